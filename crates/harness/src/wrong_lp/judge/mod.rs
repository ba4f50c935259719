//! Checks a solver's reply against the solver's own tolerances, on the doubles that it was given.
//!
//! All arithmetic is exact, and any doubt counts for the solver.

mod false_point;
mod missed_point;
#[cfg(test)]
mod tests;

use modecheck_lp::{LpError, Reply};
use modecheck_model::linear_program::{Bounds, LinearProgram};
use modecheck_model::{Rational, Vector};

use super::claim::{Claim, ErrorClass};
use super::contract::Contract;
use super::doubles::exact;
use super::exact::{Solution, solve};

/// A point is *moderate* if no entry is larger than this. A solver may miss other points.
const MODERATE: i64 = 1_000_000_000;

/// How a reply is wrong, and what accounts for it.
#[derive(Debug)]
pub(super) struct Judgement {
    pub claim: Claim,
    /// How far the reply is from being right.
    pub violation: f64,
    pub class: ErrorClass,
    /// A moderate solution that the solver missed, if that is its bug.
    pub missed_point: Option<Vector>,
}

/// `None` if the reply has the true status and optimum, and any point of it keeps the contract.
pub(super) fn judge(
    program: &LinearProgram,
    reply: &Reply,
    contract: &Contract,
) -> Result<Option<Judgement>, LpError> {
    let judge = Judge { program, contract };
    let truth = solve(program)?;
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
    program: &'a LinearProgram,
    contract: &'a Contract,
}

impl Judge<'_> {
    fn returned_point(
        self,
        point: &Vector,
        truth: &Solution,
    ) -> Result<Option<Judgement>, LpError> {
        let objective = &self.program.objective.terms;
        let (violation, class) = self.violation_at(point);
        let value = objective.dot(point);
        let shortfall = |best: &Vector| &value - objective.dot(best);
        let claim = match truth {
            Solution::Infeasible { .. } => Claim::Feasible,
            Solution::Optimal { point: best, .. } if -shortfall(best) > margin(&value) => {
                Claim::BetterThanOptimal
            }
            _ if class == ErrorClass::Bug => Claim::FalsePoint,
            Solution::Optimal { point: best, .. } if shortfall(best) <= margin(&value) => {
                return Ok(None);
            }
            _ => return self.worse_than_optimal(point).map(Some),
        };
        Ok(Some(Judgement {
            claim,
            violation,
            class,
            missed_point: None,
        }))
    }

    fn is_dropped(self, coefficient: &Rational) -> bool {
        coefficient.abs() <= exact(self.contract.dropped)
    }

    /// The program without the bounds that the solver takes for infinite.
    fn without_huge_bounds(self) -> LinearProgram {
        let limit = |bounds: &mut Bounds, infinity: f64| {
            bounds.lower.take_if(|end| end.to_f64() <= -infinity);
            bounds.upper.take_if(|end| end.to_f64() >= infinity);
        };
        let mut program = self.program.clone();
        for column in &mut program.columns {
            limit(&mut column.bounds, self.contract.infinite_bound);
        }
        for row in &mut program.rows {
            limit(&mut row.bounds, self.contract.infinity);
        }
        program
    }

    /// The program without those bounds, and without the coefficients that the solver drops.
    fn as_read(self) -> LinearProgram {
        let mut program = self.without_huge_bounds();
        for row in &mut program.rows {
            let kept = row.terms.into_iter().filter(|(_, a)| !self.is_dropped(a));
            row.terms = kept.cloned().collect();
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
    let terms = form.into_iter();
    terms.map(|(c, a)| (a * point.get(*c)).abs()).sum()
}
