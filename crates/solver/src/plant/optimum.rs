//! The optimum of a plant. The relaxation bounds it from below, and the joint modes of that bound's
//! witness from above.

use modecheck_budget::Counters;
use modecheck_checker::{value_of_joint, verify_optimum};
use modecheck_lp::{LpError, Session};
use modecheck_model::certificate::{Certificate, OptimumProof, Refutation};
use modecheck_model::plan::{Bound, Plan};
use modecheck_model::plant::{JointModes, Lowered, lower};
use modecheck_model::schedule::{Ending, JointSchedule};
use modecheck_model::{Formula, Measure, Model, Objective, Optimum, Rational};

use super::relaxed::{Relaxer, Split};
use super::transfer::Transfer;
use super::{for_a_try, had_better_list, is_outside, is_witness, unguarded};
use crate::optimum::{infimum, relaxed_infimum};
use crate::{Best, Between, Minimized, NoOptimum, Options, SolveError, Solved, open_session};

pub(super) struct PlantMinimizer<'a> {
    pub model: &'a Model,
    pub formula: &'a Formula,
    pub objective: &'a Objective,
    pub epsilon: &'a Rational,
    pub options: &'a Options,
    pub session: &'a Session,
    pub counters: Counters,
    pub lower: Option<Rational>,
    pub upper: Option<(Rational, Option<JointSchedule>)>,
}

pub(super) type Outcome = Result<Best<JointSchedule>, NoOptimum>;

/// The objective applies to the formula.
pub(crate) fn minimize(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    epsilon: &Rational,
    options: &Options,
) -> Solved<Minimized<JointSchedule>> {
    let session = &open_session(options)?;
    let mut this = PlantMinimizer {
        model,
        formula,
        objective,
        epsilon,
        options,
        session,
        counters: Counters::default(),
        lower: None,
        upper: None,
    };
    let best = match objective.measure {
        Measure::Peak => this.peak(),
        _ => this.by_lowering(),
    };
    let best = match best {
        Err(SolveError::Lp(LpError::Timeout)) => Err(NoOptimum::Timeout),
        other => other?,
    };
    this.counters.lp_calls += session.calls();
    this.counters.pivots += session.pivots();
    let upper = this
        .upper
        .filter(|_| best.is_err() && options.backend.is_exact());
    Ok(Minimized {
        best,
        between: upper.map(|(upper, schedule)| Between {
            lower: this.lower.clone(),
            upper,
            schedule,
        }),
        floor: this.lower.filter(|_| options.backend.is_exact()),
        counters: this.counters,
    })
}

impl PlantMinimizer<'_> {
    fn lowered(&self, modes: Vec<Vec<usize>>) -> Lowered {
        lower(self.model, modes, self.formula, Some(self.objective))
    }

    pub fn note_upper(&mut self, value: Option<&Rational>, schedule: &Option<JointSchedule>) {
        if let Some(value) =
            value.filter(|&it| self.upper.as_ref().is_none_or(|least| *it < least.0))
        {
            self.upper = Some((value.clone(), schedule.clone()));
        }
    }

    fn by_lowering(&mut self) -> Solved<Outcome> {
        let all = JointModes::of(self.model);
        if all.components.len() > 1
            && self.options.backend.is_exact()
            && let Some(best) = self.by_relaxation(&all)?
        {
            return Ok(Ok(best));
        }
        match all.list() {
            Ok(modes) => self.minimize_over(&self.lowered(modes), self.options, true),
            Err(_) => Ok(Err(NoOptimum::TooManyJointModes)),
        }
    }

    /// Its lower bounds are the plant's only if those are `all` its joint modes.
    fn minimize_over(
        &mut self,
        plain: &Lowered,
        options: &Options,
        is_all: bool,
    ) -> Solved<Outcome> {
        let objective = plain.objective.as_ref().unwrap_or(self.objective);
        let minimized = infimum(
            &plain.model,
            &plain.formula,
            objective,
            self.epsilon,
            options,
        )?;
        let Minimized {
            best,
            between,
            floor,
            counters,
        } = minimized.map(|it| plain.raise(&it));
        self.counters += counters;
        if let Some(it) = between {
            self.note_upper(Some(&it.upper), &it.schedule);
        }
        self.lower = self.lower.take().max(floor.filter(|_| is_all));
        let Ok(mut best) = best else {
            return Ok(best);
        };
        best.proof = best.proof.map(|proof| raised(plain, proof));
        self.prefer_a_loop(&mut best.schedule)?;
        self.note_upper(best.optimum.value(), &best.schedule);
        Ok(Ok(best))
    }

    /// An `initial` is settled by the start, from which any periodic schedule is as good.
    fn prefer_a_loop(&mut self, schedule: &mut Option<JointSchedule>) -> Solved {
        let is_initial = self.objective.measure == Measure::Initial;
        if let Some(it) = schedule
            .as_mut()
            .filter(|it| is_initial && it.steps.ending == Ending::Continues)
        {
            let mut fixed = self.model.clone();
            (fixed.start, fixed.free_start) = (it.start.clone(), Vec::new());
            let answer = crate::decide(&fixed, self.formula, &for_a_try(self.options))?;
            self.counters += answer.counters;
            *it = answer
                .into_joint_schedule(&fixed)
                .unwrap_or_else(|| it.clone());
        }
        Ok(())
    }

    fn by_relaxation(&mut self, all: &JointModes) -> Solved<Option<Best<JointSchedule>>> {
        let (model, formula, objective) = (self.model, self.formula, self.objective);
        let mut relaxer = Relaxer::new(model, all, formula, Some(objective), self.session);
        let (proof, split) = loop {
            let minimized = relaxed_infimum(&relaxer.relaxation, self.options)?;
            self.counters += minimized.counters;
            self.session.check_time()?;
            let Some(proof) = minimized.best.ok().and_then(|it| it.proof) else {
                return Ok(None);
            };
            self.lower = proof.value.value().cloned();
            let Certificate::Witness(witness) = &proof.upper else {
                return Err(SolveError::Inconsistent);
            };
            match relaxer.split(witness.clone(), &proof.limit)? {
                Some(split) => break (proof, split),
                None if relaxer.has_room() => {}
                None => return Ok(None),
            }
        };
        log::info!("the relaxation's optimum is {}", proof.value);
        let (plain, lower) = (
            self.lowered(relaxer.joint_modes()),
            relaxer.refutation(proof.lower),
        );
        let split = split.filter(|_| proof.limit.is_empty());
        if let Some(best) =
            split.and_then(|it| self.transferred(&relaxer, &plain, it, &proof.value, &lower))
        {
            return Ok(Some(best));
        }
        if let Some(best) = self.without_guards(&proof.value, &lower)? {
            return Ok(Some(best));
        }
        if had_better_list(all, &plain) {
            return Ok(None);
        }
        let options = match is_outside(&plain) {
            true => for_a_try(self.options),
            false => self.options.clone(),
        };
        let best = self.minimize_over(&plain, &options, false)?;
        self.session.check_time()?;
        Ok(best
            .ok()
            .filter(|it| it.optimum == proof.value)
            .map(|mut best| {
                (best.proof.iter_mut()).for_each(|it| it.lower = lower.clone());
                best
            }))
    }

    /// A best schedule of a question without guards, if it keeps them and attains the lower bound.
    fn without_guards(
        &mut self,
        least: &Optimum,
        lower: &Refutation,
    ) -> Solved<Option<Best<JointSchedule>>> {
        let (model, formula, objective) = (self.model, self.formula, self.objective);
        for (free, asked, options) in unguarded(model, formula, self.options) {
            let minimized = crate::minimize(&free, &asked, objective, self.epsilon, &options)?;
            self.counters += minimized.counters;
            let schedule = minimized.best.ok().and_then(|it| it.schedule);
            let Some(schedule) = schedule.filter(|it| is_witness(model, formula, it, self.session))
            else {
                continue;
            };
            let value = value_of_joint(model, formula, objective, &schedule, self.session.budget());
            self.note_upper(
                value.as_ref().and_then(Optimum::value),
                &Some(schedule.clone()),
            );
            if least.is_attained() && value.as_ref() == Some(least) {
                let proof = OptimumProof {
                    value: least.clone(),
                    upper: Certificate::JointSchedule(schedule.clone()),
                    limit: Vec::new(),
                    lower: lower.clone(),
                };
                return Ok(Some(Best {
                    optimum: least.clone(),
                    proof: self.options.certificate.then_some(proof),
                    schedule: self.options.schedule.then_some(schedule),
                    value: least.value().cloned(),
                }));
            }
        }
        Ok(None)
    }

    fn transferred(
        &self,
        relaxer: &Relaxer,
        plain: &Lowered,
        split: Split,
        value: &Optimum,
        lower: &Refutation,
    ) -> Option<Best<JointSchedule>> {
        let objective = plain.objective.as_ref()?;
        let plan = Plan::bounded(&plain.model, &plain.formula, objective, Bound::Any);
        let moved = Transfer::new(relaxer, plain, &plan, split)?;
        let proof = OptimumProof {
            value: value.clone(),
            upper: Certificate::Witness(moved.witness.clone()),
            limit: Vec::new(),
            lower: lower.clone(),
        };
        let (proof, wants_schedule) = (raised(plain, proof), self.options.schedule);
        let schedule = wants_schedule
            .then_some(moved)
            .map(|it| it.schedule(false, self.session));
        verify_optimum(self.model, self.formula, self.objective, &proof).ok()?;
        Some(Best {
            optimum: value.clone(),
            proof: self.options.certificate.then_some(proof),
            value: value.value().filter(|_| wants_schedule).cloned(),
            schedule,
        })
    }
}

fn raised(plain: &Lowered, proof: OptimumProof) -> OptimumProof {
    let (modes, upper) = (plain.modes.clone(), proof.upper);
    OptimumProof {
        upper: Certificate::Lowered {
            modes,
            proof: upper.into(),
        },
        ..proof
    }
}
