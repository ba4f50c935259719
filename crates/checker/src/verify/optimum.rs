//! Optima: schedules that come down to the value, and a refutation of any that do better.

use modecheck_budget::Budget;
use modecheck_model::WaypointId;
use modecheck_model::automaton::Automaton;
use modecheck_model::certificate::{Certificate, Leg, OptimumProof, PathEnding, Tail, Witness};
use modecheck_model::plan::{Bound, Plan};
use modecheck_model::plant::{is_plain_question, up_to_rate};
use modecheck_model::schedule::Schedule;
use modecheck_model::{Formula, Measure, ModeVector, Model, Objective, Optimum, Rational, Verdict};

use super::witness::{self, Role, within};
use super::{Invalid, Part, Violation, check_question, path, plant, refute_plain, require};
use super::{verify, verify_plain};
use crate::value_of;

/// The optimum that `proof` proves for `objective` under `formula`, or the first rule it breaks.
pub fn verify_optimum(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    proof: &OptimumProof,
) -> Result<Optimum, Invalid> {
    check_question(model, formula, Some(objective))?;
    let applies = objective.applies_to(formula);
    applies.map_err(|why| Violation::Meaningless(why).at(Part::Optimum))?;
    let (upper, lower) = (&proof.upper, &proof.lower);
    if is_plain_question(model, Some(objective)) {
        check_upper(model, formula, objective, upper, proof)?;
        match (objective.measure, better_than(&proof.value)) {
            (Measure::Peak, Some(Bound::Below(value))) => {
                let fewer = objective.restrict(model, |rate| rate < value);
                refute_plain(&fewer, formula, None, lower)
            }
            (_, Some(bound)) => refute_plain(model, formula, Some((objective, bound)), lower),
            (_, None) => Ok(()),
        }?;
        return Ok(proof.value.clone());
    }
    match (objective.measure, &proof.value) {
        (Measure::Peak, Optimum::Attained(value))
            if upper.verdict() == Verdict::Sat && proof.limit.is_empty() =>
        {
            verify(&up_to_rate(model, objective, value, false), formula, upper)?;
            plant::refute(
                &up_to_rate(model, objective, value, true),
                formula,
                None,
                lower,
            )?;
        }
        (Measure::Peak, _) => return Err(Violation::WrongKind.at(Part::Optimum)),
        (_, Optimum::Attained(value)) if let Certificate::JointSchedule(schedule) = upper => {
            verify(model, formula, upper)?;
            let steps = &Certificate::Schedule(schedule.steps.clone());
            check_upper(&schedule.realized(model), formula, objective, steps, proof)?;
            plant::refute(
                model,
                formula,
                Some((objective, Bound::Below(value))),
                lower,
            )?;
        }
        (_, value) => {
            let Certificate::Lowered {
                modes,
                proof: upper,
            } = upper
            else {
                return Err(Violation::WrongKind.at(Part::Optimum));
            };
            let plain = plant::lowered(model, modes, formula, Some(objective))?;
            let lowered = plain.objective.as_ref().unwrap_or(objective);
            check_upper(&plain.model, &plain.formula, lowered, upper, proof)?;
            if let Some(bound) = better_than(value) {
                plant::refute(model, formula, Some((objective, bound)), lower)?;
            }
        }
    }
    Ok(proof.value.clone())
}

/// What must be refuted, unless nothing is lower.
fn better_than(optimum: &Optimum) -> Option<Bound<'_>> {
    match optimum {
        Optimum::Attained(value) => Some(Bound::Below(value)),
        Optimum::Approached(value) => Some(Bound::AtMost(value)),
        Optimum::Unbounded => None,
    }
}

/// In a plain model, schedules come down to the proof's value.
fn check_upper(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    upper: &Certificate,
    proof: &OptimumProof,
) -> Result<(), Invalid> {
    let claim = OptimumClaim {
        model,
        formula,
        objective,
        upper,
        proof,
    };
    match (objective.measure, &proof.value, upper) {
        (Measure::Peak, Optimum::Attained(value), _) if upper.verdict() == Verdict::Sat => {
            claim.peak(value)
        }
        (_, Optimum::Attained(value), Certificate::Schedule(schedule)) => {
            claim.replays(value, schedule)
        }
        (_, _, Certificate::Witness(_) | Certificate::Path(_)) if objective.is_taken_once() => {
            claim.total()
        }
        (Measure::Average, Optimum::Attained(value), _) => claim.average(value, upper),
        _ => Err(Violation::WrongKind.at(Part::Optimum)),
    }
}

struct OptimumClaim<'a> {
    model: &'a Model,
    formula: &'a Formula,
    objective: &'a Objective,
    upper: &'a Certificate,
    proof: &'a OptimumProof,
}

impl OptimumClaim<'_> {
    /// Replaces these vectors by the proof's limit, which may use no mode that they do not.
    fn go_to_limit(&self, vectors: Vec<&mut ModeVector>) -> Result<(), Invalid> {
        let limit = &self.proof.limit;
        let (found, due) = (limit.len(), vectors.len());
        let replaced =
            require(found == due, Violation::LimitLength { found, due }).and_then(|()| {
                let mut pairs = vectors.into_iter().zip(limit);
                pairs.try_for_each(|(times, limit)| {
                    within(limit, &std::mem::replace(times, limit.clone()))
                })
            });
        replaced.map_err(|fault| fault.at(Part::Limit))
    }

    fn replays(&self, value: &Rational, schedule: &Schedule) -> Result<(), Invalid> {
        self.go_to_limit(Vec::new())?;
        verify_plain(self.model, self.formula, self.upper)?;
        let budget = &Budget::default();
        match value_of(self.model, self.formula, self.objective, schedule, budget) {
            Some(Optimum::Attained(shown)) => equal(shown, value),
            _ => Err(Violation::WrongKind.at(Part::Optimum)),
        }
    }

    /// Checks a witness or a path of a `total`, and returns the times up to its latest instant.
    fn times_of(&self, upper: &Certificate, role: Role) -> Result<ModeVector, Invalid> {
        let (model, formula, objective) = (self.model, self.formula, self.objective);
        match upper {
            Certificate::Witness(witness) => {
                let plan = Plan::bounded(model, formula, objective, Bound::Any);
                witness::check(model, &plan, witness, role)?;
                Ok(witness.times_up_to(plan.latest.unwrap_or(WaypointId::START)))
            }
            Certificate::Path(path) if !matches!(path.ending, PathEnding::Residue(_)) => {
                let automaton =
                    Automaton::new(model, formula, Some((objective, Bound::Any)), false);
                Ok(path::follow(&automaton, path, role)?.picked)
            }
            _ => Err(Violation::WrongKind.at(Part::Optimum)),
        }
    }

    /// A mix of a witness with a limit or a ray has the same modes and no more tight rows, so it is
    /// a witness too.
    fn total(&self) -> Result<(), Invalid> {
        let mut times = self.times_of(self.upper, Role::Run)?;
        let role = match self.proof.value {
            Optimum::Attained(_) => Role::Run,
            Optimum::Approached(_) => Role::Limit,
            Optimum::Unbounded => Role::Ray,
        };
        let mut best = self.upper.clone();
        self.go_to_limit(match &mut best {
            Certificate::Witness(witness) if role != Role::Run => witness.times_mut(),
            Certificate::Path(path) if role != Role::Run => path.times_mut(),
            _ => Vec::new(),
        })?;
        if role != Role::Run {
            times = (self.times_of(&best, role)).map_err(|it| it.fault.at(Part::Limit))?;
        }
        let growth = self.objective.rates(self.model).cast().dot(&times);
        let Some(value) = self.proof.value.value() else {
            let falls = require(growth.is_negative(), Violation::DoesNotFall);
            let alone = require(self.proof.lower.is_empty(), Violation::WrongKind);
            return falls.and(alone).map_err(|fault| fault.at(Part::Optimum));
        };
        equal(self.objective.at_start(self.model) + growth, value)
    }

    /// A finite beginning does not change an average, so that of a path is that of its residue.
    fn average(&self, value: &Rational, upper: &Certificate) -> Result<(), Invalid> {
        let residue = match upper {
            Certificate::Path(path) => {
                let automaton = Automaton::new(self.model, self.formula, None, false);
                path::follow(&automaton, path, Role::Run)?.residue
            }
            _ => None,
        };
        let shown = match (upper, &residue) {
            (Certificate::Witness(witness), _) => {
                self.average_of(self.model, self.formula, witness)
            }
            (_, Some((model, formula, witness))) => self.average_of(model, formula, witness),
            _ => Err(Violation::WrongKind.at(Part::Optimum)),
        };
        equal(shown?, value)
    }

    /// The rounds of a spiral can grow so fast that at each goal only its direction counts, and that
    /// direction can tend to its limit from round to round.
    fn average_of(
        &self,
        model: &Model,
        formula: &Formula,
        witness: &Witness,
    ) -> Result<Rational, Invalid> {
        let plan = Plan::bounded(model, formula, self.objective, Bound::Any);
        witness::check(model, &plan, witness, Role::Run)?;
        let mut best = witness.clone();
        self.go_to_limit(match &mut best.tail {
            Tail::Spiral(spiral) => spiral.directions.iter_mut().collect(),
            _ => Vec::new(),
        })?;
        witness::check(model, &plan, &best, Role::Limit).map_err(|it| it.fault.at(Part::Limit))?;
        let directions = match best.tail {
            Tail::Stay { direction, .. } => vec![direction],
            Tail::Loop { legs, .. } => vec![Leg::total_times(&legs)],
            Tail::Spiral(spiral) => spiral.directions,
        };
        let rates = self.objective.rates(self.model).cast();
        let mean = |times: &ModeVector| {
            let duration = times.total();
            duration.is_positive().then(|| rates.dot(times) / duration)
        };
        let means: Option<Vec<_>> = directions.iter().map(mean).collect();
        let highest = means.into_iter().flatten().max();
        highest.ok_or(Violation::Zeno.at(Part::Limit))
    }

    fn peak(&self, value: &Rational) -> Result<(), Invalid> {
        self.go_to_limit(Vec::new())?;
        let enough = self.objective.restrict(self.model, |rate| rate <= value);
        verify_plain(&enough, self.formula, self.upper)
    }
}

fn equal(shown: Rational, claimed: &Rational) -> Result<(), Invalid> {
    require(shown == *claimed, Violation::OtherValue(shown))
        .map_err(|fault| fault.at(Part::Optimum))
}
