//! Models with components, limits, guards or a free start. `docs/plants.md` has the method.
//!
//! The relaxation refutes, or its witness is split into joint modes. The plain question over those
//! is then decided. Only if that settles nothing are all the joint modes listed.

mod dwell;
mod mix;
mod optimum;
mod peak;
mod relaxed;
mod rounds;
mod stretch;
mod transfer;
mod wrap;

use std::collections::BTreeSet;

use modecheck_checker::{Replayed, replay_joint_within};
use modecheck_lp::{LpError, Session};
use modecheck_model::certificate::Certificate;
use modecheck_model::plan::{Plan, Weakening};
use modecheck_model::plant::{JointMode, JointModes, Lowered, has_guards, is_plain, lower};
use modecheck_model::schedule::{Ending, JointSchedule};
use modecheck_model::{Formula, Model, Verdict};

use crate::outside::{LassoDemands, find_lasso};
use crate::{Answer, OnProof, Options, SolveError, Solved, Unknown, decide_plain, open_session};
pub use dwell::with_dwell;
pub(crate) use optimum::minimize;
use relaxed::{Relaxed, Relaxer};

/// Outside the decided class, this many joint modes are listed rather than chosen from.
const FEW_JOINT_MODES: usize = 256;

/// A question about a plant, and the work done on it by searches with sessions of their own.
struct PlantQuery<'a> {
    model: &'a Model,
    formula: &'a Formula,
    options: &'a Options,
    session: &'a Session,
    on_proof: OnProof<'a>,
    answer: Answer,
}

pub(crate) fn decide(
    model: &Model,
    formula: &Formula,
    options: &Options,
    on_proof: OnProof,
) -> Solved<Answer> {
    let session = &open_session(options)?;
    let mut query = PlantQuery {
        model,
        formula,
        options,
        session,
        on_proof,
        answer: Answer::unknown(Unknown::Timeout),
    };
    match query.run() {
        Err(SolveError::Lp(LpError::Timeout)) => query.answer.verdict = Err(Unknown::Timeout),
        other => other?,
    }
    let mut answer = query.answer;
    answer.counters.lp_calls += session.calls();
    answer.counters.pivots += session.pivots();
    if let Err(Unknown::Outside { why, .. }) = &mut answer.verdict
        && has_guards(model)
    {
        *why = Plan::new(model, formula)
            .weakening()
            .unwrap_or(Weakening::Guard);
    }
    Ok(answer)
}

/// Whether an exact back end is sure to give a verdict, by a plan alone.
pub fn is_in_class(model: &Model, formula: &Formula) -> bool {
    if is_plain(model) {
        return Plan::new(model, formula).weakening().is_none();
    }
    let is_listed = !has_guards(model) && JointModes::of(model).list().is_ok();
    is_listed && !is_outside(&lower(model, Vec::new(), formula, None))
}

/// Whether the formula is decided, and how, in a sentence.
pub(crate) fn method(model: &Model, formula: &Formula) -> String {
    let (all, plain) = (
        JointModes::of(model),
        lower(model, Vec::new(), formula, None),
    );
    let over_modes = match has_guards(model) {
        true => format!(
            "not decided ({}); a search through convex cells may find a witness or show that there is none",
            Weakening::Guard
        ),
        false => crate::method(&plain.model, &plain.formula),
    };
    match all.list() {
        _ if all.components.len() == 1 => over_modes,
        Ok(modes) => format!(
            "{over_modes}, if the relaxation of its {} joint modes does not settle it",
            modes.len()
        ),
        Err(why) => format!(
            "not decided ({why}); their relaxation mostly gives a witness or shows that there is none"
        ),
    }
}

/// The options for a try whose failure proves nothing, and that could take all the time there is.
fn for_a_try(options: &Options) -> Options {
    let budget = options
        .budget
        .within(options.budget.left().map(|it| it / 3));
    Options {
        budget,
        ..options.clone()
    }
}

/// A guard takes a decided formula out of the class. But a schedule that ignores the guards may keep
/// them all the same, and one that stays inside them all does. These are those two questions, if they are decided.
fn unguarded(
    model: &Model,
    formula: &Formula,
    options: &Options,
) -> Vec<(Model, Formula, Options)> {
    if !has_guards(model) || !options.backend.is_exact() {
        return Vec::new();
    }
    let mut free = model.clone();
    let zones = BTreeSet::from_iter(free.modes.iter_mut().filter_map(|mode| mode.guard.take()));
    let kept = Formula::all(zones.into_iter().map(Formula::Zone)).always();
    let options = Options {
        certificate: false,
        schedule: true,
        ..for_a_try(options)
    };
    let formulas = [formula.clone(), Formula::all([formula.clone(), kept])].into_iter();
    let decided = formulas.filter(|it| !is_outside(&lower(&free, Vec::new(), it, None)));
    decided
        .map(|it| (free.clone(), it, options.clone()))
        .collect()
}

/// The plant's certificate for one of `sat` about its lowering.
fn raised(plain: &Lowered, proof: Certificate) -> Certificate {
    match proof {
        Certificate::Schedule(schedule) => Certificate::JointSchedule(plain.raise(&schedule)),
        proof => Certificate::Lowered {
            modes: plain.modes.clone(),
            proof: proof.into(),
        },
    }
}

fn is_outside(plain: &Lowered) -> bool {
    Plan::new(&plain.model, &plain.formula)
        .weakening()
        .is_some()
}

/// Whether the question over all the joint modes is the better one to ask.
fn had_better_list(all: &JointModes, some: &Lowered) -> bool {
    is_outside(some) && all.list().is_ok_and(|it| it.len() <= FEW_JOINT_MODES)
}

impl PlantQuery<'_> {
    fn run(&mut self) -> Solved {
        let all = JointModes::of(self.model);
        if self.tries_without_guards()? {
            return Ok(());
        }
        if all.components.len() > 1 && self.tries_relaxation(&all)? {
            return Ok(());
        }
        match all.list() {
            Ok(modes) => {
                log::info!("deciding it over all {} joint modes", modes.len());
                let answer = self.decide_over(&self.lowered(modes), self.options)?;
                self.conclude(answer);
            }
            Err(_) => self.last_resort()?,
        }
        Ok(())
    }

    fn lowered(&self, modes: Vec<JointMode>) -> Lowered {
        lower(self.model, modes, self.formula, None)
    }

    fn conclude(&mut self, answer: Answer) {
        let counters = self.answer.counters;
        self.answer = Answer { counters, ..answer };
    }

    /// Its certificate and its schedule are the plant's. A refutation holds for these joint modes alone.
    fn decide_over(&mut self, plain: &Lowered, options: &Options) -> Solved<Answer> {
        let on_proof = |proof: &Certificate| (self.on_proof)(&raised(plain, proof.clone()));
        let mut answer = decide_plain(&plain.model, &plain.formula, options, &on_proof)?;
        self.answer.counters += answer.counters;
        answer.joint_schedule = answer.schedule.take().map(|it| plain.raise(&it));
        if answer.verdict == Ok(Verdict::Sat) {
            answer.certificate = answer.certificate.map(|it| raised(plain, it));
        }
        Ok(answer)
    }

    fn tries_relaxation(&mut self, all: &JointModes) -> Solved<bool> {
        log::info!("relaxing {} components", all.components.len());
        let mut relaxer = Relaxer::new(self.model, all, self.formula, None, self.session);
        let relaxed = relaxer.decide(self.options);
        self.answer.counters.nodes += relaxer.nodes;
        let witness = match relaxed? {
            Relaxed::Refuted(proof) => {
                self.answer.verdict = Ok(Verdict::Unsat);
                self.answer.certificate = proof.map(Certificate::Refutation);
                return Ok(true);
            }
            Relaxed::Met(witness) => witness,
            Relaxed::Unsettled => return Ok(false),
        };
        let plain = self.lowered(relaxer.joint_modes());
        log::info!(
            "its witness is split into {} joint modes",
            plain.modes.len()
        );
        let plan = Plan::new(&plain.model, &plain.formula);
        let checks = |proof: &Certificate| {
            modecheck_checker::verify(self.model, self.formula, proof).is_ok()
        };
        if let Some(moved) =
            witness.and_then(|it| transfer::Transfer::new(&relaxer, &plain, &plan, it))
        {
            let proof = raised(&plain, Certificate::Witness(moved.witness.clone()));
            if checks(&proof) {
                if self.options.schedule {
                    (self.on_proof)(&proof);
                    self.answer.joint_schedule = Some(moved.schedule(true, self.session));
                }
                self.answer.verdict = Ok(Verdict::Sat);
                self.answer.certificate = self.options.certificate.then_some(proof);
                return Ok(true);
            }
        }
        if had_better_list(all, &plain) {
            return Ok(false);
        }
        // The joint modes of one mix that balances the plant can lead anywhere, and are far fewer.
        let few = Some(relaxer.steady_modes()).filter(|it| 2 * it.len() < plain.modes.len());
        for plain in few.map(|it| self.lowered(it)).into_iter().chain([plain]) {
            let options = match is_outside(&plain) {
                true => for_a_try(self.options),
                false => self.options.clone(),
            };
            let answer = self.decide_over(&plain, &options)?;
            if answer.verdict == Ok(Verdict::Sat) {
                self.conclude(answer);
                return Ok(true);
            }
            self.session.check_time()?;
        }
        Ok(false)
    }

    fn tries_without_guards(&mut self) -> Solved<bool> {
        for (free, formula, options) in unguarded(self.model, self.formula, self.options) {
            let answer = crate::decide(&free, &formula, &options)?;
            self.answer.counters += answer.counters;
            match answer.into_joint_schedule(&free) {
                Some(schedule) if self.takes(&schedule) => return Ok(true),
                Some(_) => {}
                None => break,
            }
        }
        Ok(false)
    }

    /// Makes a schedule the answer, if it is replayed as true.
    fn takes(&mut self, schedule: &JointSchedule) -> bool {
        let is_true = is_witness(self.model, self.formula, schedule, self.session);
        if is_true {
            self.answer.verdict = Ok(Verdict::Sat);
            self.answer.joint_schedule = self.options.schedule.then(|| schedule.clone());
            self.answer.certificate = Some(Certificate::JointSchedule(schedule.clone()));
        }
        is_true
    }

    /// A lasso picks a mode of each component, and so needs no list.
    fn last_resort(&mut self) -> Solved {
        self.answer.verdict = Err(Unknown::TooManyJointModes);
        let (demands, depth) = (LassoDemands::default(), self.options.depth);
        if self.options.backend.is_exact() {
            match find_lasso(self.model, self.formula, &demands, depth, self.session) {
                Ok(found) => _ = found.is_some_and(|it| self.takes(&it)),
                Err(SolveError::Lp(LpError::Timeout)) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

/// Whether it has a loop, and is replayed as true within the budget.
fn is_witness(
    model: &Model,
    formula: &Formula,
    schedule: &JointSchedule,
    session: &Session,
) -> bool {
    schedule.steps.ending != Ending::Continues
        && replay_joint_within(model, formula, schedule, session.budget())
            == Ok(Some(Replayed::True))
}
