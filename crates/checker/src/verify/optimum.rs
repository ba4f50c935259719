//! Optima: schedules that come down to the value, and a refutation of any that do better.

use modecheck_model::WaypointId;
use modecheck_model::certificate::{Certificate, Leg, OptimumProof, Tail, Witness};
use modecheck_model::plan::{Bound, Plan};
use modecheck_model::{Formula, Measure, ModeVector, Model, Objective, Optimum, Rational, Verdict};

use super::witness::{self, Role, within};
use super::{Invalid, Part, Violation, check_question, refutation, require, verify};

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
    let claim = OptimumClaim {
        model,
        formula,
        objective,
        proof,
    };
    match (objective.measure, &proof.value, &proof.upper) {
        (Measure::Total, _, Certificate::Witness(witness)) => claim.total(witness),
        (Measure::Average, Optimum::Attained(value), Certificate::Witness(witness)) => {
            claim.average(value, witness)
        }
        (Measure::Peak, Optimum::Attained(value), upper) if upper.verdict() == Verdict::Sat => {
            claim.peak(value)
        }
        _ => Err(Violation::WrongKind.at(Part::Optimum)),
    }?;
    Ok(proof.value.clone())
}

struct OptimumClaim<'a> {
    model: &'a Model,
    formula: &'a Formula,
    objective: &'a Objective,
    proof: &'a OptimumProof,
}

impl OptimumClaim<'_> {
    fn plan(&self, bound: Bound) -> Plan {
        Plan::bounded(self.model, self.formula, self.objective, bound)
    }

    fn refutes(&self, bound: Bound) -> Result<(), Invalid> {
        refutation::check(self.model, &self.plan(bound), &self.proof.lower)
    }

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

    /// A mix of a witness with a limit or a ray has the same modes and no more tight rows, so it is
    /// a witness too.
    fn total(&self, witness: &Witness) -> Result<(), Invalid> {
        let plan = self.plan(Bound::Any);
        witness::check(self.model, &plan, witness, Role::Run)?;
        let mut best = witness.clone();
        let role = match self.proof.value {
            Optimum::Attained(_) => Role::Run,
            Optimum::Approached(_) => Role::Limit,
            Optimum::Unbounded => Role::Ray,
        };
        if role == Role::Run {
            self.go_to_limit(Vec::new())?;
        } else {
            self.go_to_limit(best.times_mut())?;
            witness::check(self.model, &plan, &best, role)
                .map_err(|it| it.fault.at(Part::Limit))?;
        }
        let times = best.times_up_to(plan.latest.unwrap_or(WaypointId::START));
        let growth = self.objective.rates(self.model).cast().dot(&times);
        let (value, better) = match &self.proof.value {
            Optimum::Attained(value) => (value, Bound::Below(value)),
            Optimum::Approached(value) => (value, Bound::AtMost(value)),
            Optimum::Unbounded => {
                let falls = require(growth.is_negative(), Violation::DoesNotFall);
                let alone = require(self.proof.lower.is_empty(), Violation::WrongKind);
                return falls.and(alone).map_err(|fault| fault.at(Part::Optimum));
            }
        };
        equal(self.objective.at_start(self.model) + growth, value)?;
        self.refutes(better)
    }

    /// The rounds of a spiral can grow so fast that at each goal only its direction counts, and that
    /// direction can tend to its limit from round to round.
    fn average(&self, value: &Rational, witness: &Witness) -> Result<(), Invalid> {
        let plan = self.plan(Bound::Any);
        witness::check(self.model, &plan, witness, Role::Run)?;
        let mut best = witness.clone();
        self.go_to_limit(match &mut best.tail {
            Tail::Spiral(spiral) => spiral.directions.iter_mut().collect(),
            _ => Vec::new(),
        })?;
        witness::check(self.model, &plan, &best, Role::Limit)
            .map_err(|it| it.fault.at(Part::Limit))?;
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
        equal(highest.ok_or(Violation::Zeno.at(Part::Limit))?, value)?;
        self.refutes(Bound::Below(value))
    }

    fn peak(&self, value: &Rational) -> Result<(), Invalid> {
        self.go_to_limit(Vec::new())?;
        let enough = self.objective.restrict(self.model, |rate| rate <= value);
        verify(&enough, self.formula, &self.proof.upper)?;
        let fewer = self.objective.restrict(self.model, |rate| rate < value);
        refutation::check(&fewer, &Plan::new(&fewer, self.formula), &self.proof.lower)
    }
}

fn equal(shown: Rational, claimed: &Rational) -> Result<(), Invalid> {
    require(shown == *claimed, Violation::OtherValue(shown))
        .map_err(|fault| fault.at(Part::Optimum))
}
