//! Holding a solver's reply to the solver's own contract, on the doubles that it read.
//!
//! All arithmetic is exact, and any doubt counts for the solver.

mod false_point;
mod missed_point;
#[cfg(test)]
mod tests;

use modecheck_lp::{Bounds, LpError, Reply};
use modecheck_model::{Rational, Vector};

use super::contract::Contract;
use super::program::{Program, Solution, exact};
use super::{Claim, Excuse};

/// A point is *moderate* if no entry is larger than this. A solver may miss other points.
const MODERATE: i64 = 1_000_000_000;

/// How a reply is wrong, and what accounts for it.
#[derive(Debug)]
pub(super) struct Judgement {
    pub claim: Claim,
    /// How far the reply is from being right.
    pub violation: f64,
    pub excuse: Excuse,
    /// A moderate solution that the solver missed, if that is its bug.
    pub missed_point: Option<Vector>,
}

/// `None` if the reply has the true status and optimum, and any point of it keeps the contract.
pub(super) fn judge(
    program: &Program,
    reply: &Reply,
    contract: &Contract,
) -> Result<Option<Judgement>, LpError> {
    let judge = Judge { program, contract };
    let truth = program.solve()?;
    if let Some(point) = point_of(reply) {
        return judge.returned_point(&point, &truth);
    }
    Ok(Some(match (reply, truth) {
        (Reply::Infeasible, Solution::Infeasible { .. }) => return Ok(None),
        (Reply::Infeasible, _) => judge.false_infeasible()?,
        (_, Solution::Infeasible { .. }) => judge.false_feasible()?,
        (Reply::Unbounded, Solution::Optimal { point, .. }) => judge.false_unbounded(&point)?,
        _ => return Ok(None),
    }))
}

/// The reply's point, unless it has none or a value is not finite.
pub(super) fn point_of(reply: &Reply) -> Option<Vector> {
    let Reply::Optimal(values) = reply else {
        return None;
    };
    let entry = |(column, &value)| Some((column, Rational::from_f64(value)?));
    values.iter().enumerate().map(entry).collect()
}

#[derive(Clone, Copy)]
struct Judge<'a> {
    program: &'a Program,
    contract: &'a Contract,
}

impl Judge<'_> {
    fn returned_point(
        self,
        point: &Vector,
        truth: &Solution,
    ) -> Result<Option<Judgement>, LpError> {
        let objective = &self.program.objective;
        let (violation, excuse) = self.violation_at(point);
        let value = objective.dot(point);
        let shortfall = |best: &Vector| objective.dot(best) - &value;
        let claim = match truth {
            Solution::Infeasible { .. } => Claim::Feasible,
            Solution::Optimal { point: best, .. } if -shortfall(best) > margin(&value) => {
                Claim::BetterThanOptimal
            }
            _ if excuse == Excuse::Bug => Claim::FalsePoint,
            Solution::Optimal { point: best, .. } if shortfall(best) <= margin(&value) => {
                return Ok(None);
            }
            _ => return self.worse_than_optimal(point).map(Some),
        };
        Ok(Some(Judgement {
            claim,
            violation,
            excuse,
            missed_point: None,
        }))
    }

    fn is_dropped(self, coefficient: &Rational) -> bool {
        coefficient.abs() <= exact(self.contract.dropped)
    }

    /// The program less the bounds that the solver takes for infinite.
    fn without_huge_bounds(self) -> Program {
        let within = |infinity: f64| {
            move |bounds: &Bounds| Bounds {
                lower: bounds.lower.clone().filter(|end| end.to_f64() > -infinity),
                upper: bounds.upper.clone().filter(|end| end.to_f64() < infinity),
            }
        };
        let contract = self.contract;
        (self.program).with_bounds(within(contract.infinite_bound), within(contract.infinity))
    }

    /// The program less those bounds, and less the coefficients that the solver drops.
    fn as_read(self) -> Program {
        let mut program = self.without_huge_bounds();
        for (terms, _) in &mut program.rows {
            let kept = terms.entries().iter().filter(|(_, a)| !self.is_dropped(a));
            *terms = kept.cloned().collect();
        }
        program
    }
}

/// Objective values this near to `value` count as equal to it.
fn margin(value: &Rational) -> Rational {
    (value.abs() + Rational::ONE) * Rational::new(1, 1_000_000)
}

/// The size of each entry.
fn sizes(vector: &Vector) -> impl Iterator<Item = Rational> {
    vector.into_iter().map(|(_, entry)| entry.abs())
}

fn largest(vector: &Vector) -> Rational {
    sizes(vector).max().unwrap_or_default()
}

fn is_moderate(point: &Vector) -> bool {
    largest(point) <= MODERATE.into()
}

/// The sizes of the terms of `form · point`, added up.
fn magnitude(form: &Vector, point: &Vector) -> Rational {
    form.into_iter()
        .map(|(c, a)| (a * point.get(*c)).abs())
        .sum()
}
