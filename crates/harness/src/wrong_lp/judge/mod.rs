//! Checks a solver's answer against the solver's own tolerances, on the numbers that it read.
//!
//! All arithmetic is exact, and any doubt counts for the solver.

mod false_point;
mod leeway;
mod missed_point;
mod multipliers;
#[cfg(test)]
mod tests;
mod vectors;

use modecheck_lp::{Budget, LpError, Reply};
use modecheck_model::linear_program::{Bounds, LinearProgram};
use modecheck_model::{Rational, Vector};

use self::leeway::Leeway;
use super::claim::{Claim, ErrorClass};
use super::contract::Contract;
use super::doubles::exact;
use super::exact::{Line, Solution, has_direction, reduced_costs, solve};
use super::said::{PrintedEntries, Said};
use crate::record::lp_answer::{LpStatus, Printed};

/// A point is *moderate* if no entry is larger than this. A solver may miss other points.
const MODERATE: i64 = 1_000_000_000;

/// How an answer is wrong, and what accounts for it.
#[derive(Debug)]
pub(super) struct Judgement {
    pub claim: Claim,
    /// How far the answer is from being right.
    pub violation: f64,
    pub class: ErrorClass,
    /// A moderate solution that the solver missed, if that is its bug.
    pub missed_point: Option<Vector>,
    /// Where the solver's own vector fails, if that is its bug.
    pub breach: Option<Breach>,
}

/// Where a solver's own vector fails. Multipliers are by row, and positive on a lower bound.
#[derive(Clone, Debug)]
pub(super) enum Breach {
    /// The point or the ray leaves these bounds.
    Outside(Line),
    /// The point has another objective value, or the ray does not improve it.
    Objective,
    /// The multiplier or the reduced cost of this line has the sign of a bound that is absent.
    Sign(Vector, Line),
    /// It has the sign of a bound that the point is not at.
    Slack(Vector, Line),
    /// The weighted bounds do not add up to what they should.
    Sum(Vector),
}

impl Judgement {
    fn new(claim: Claim, violation: f64, class: ErrorClass) -> Self {
        Self {
            claim,
            violation,
            class,
            missed_point: None,
            breach: None,
        }
    }

    fn of_breach(claim: Claim, violation: f64, breach: Breach) -> Self {
        Self {
            breach: Some(breach),
            ..Self::new(claim, violation, ErrorClass::Bug)
        }
    }

    pub fn is_bug(&self) -> bool {
        self.class == ErrorClass::Bug
    }
}

/// [`Judge::judge`] for a built-in solver.
pub(super) fn judge(
    program: &LinearProgram,
    reply: &Reply,
    contract: &Contract,
) -> Result<Option<Judgement>, LpError> {
    let budget = Budget::default();
    let judge = Judge {
        is_built_in: true,
        ..Judge::new(program, Some(contract), &budget)
    };
    judge.judge(&Said::of_reply(reply), &solve(program, &budget)?)
}

#[derive(Clone, Copy)]
pub(super) struct Judge<'a> {
    program: &'a LinearProgram,
    contract: &'a Contract,
    leeway: Leeway,
    /// Of a built-in solver it is known what each status means, and that the value is its point's.
    is_built_in: bool,
    budget: &'a Budget,
}

impl<'a> Judge<'a> {
    /// `program` is plain, and has the numbers that the solver read. An exact solver has no contract.
    pub fn new(
        program: &'a LinearProgram,
        contract: Option<&'a Contract>,
        budget: &'a Budget,
    ) -> Self {
        Self {
            program,
            contract: contract.unwrap_or(&Contract::EXACT),
            leeway: contract.map_or(Leeway::NONE, |it| Leeway::new(it, program)),
            is_built_in: false,
            budget,
        }
    }
}

impl Judge<'_> {
    /// `None` if the answer has the true status and optimum, and its vectors keep the contract.
    pub fn judge(self, said: &Said, truth: &Solution) -> Result<Option<Judgement>, LpError> {
        let at_point = said.value_at_point(&self.program.objective.terms);
        let mut first = match said.point.as_ref().zip(at_point) {
            Some((point, value)) => self.returned_point(point, value, truth)?,
            None => self.status_and_value(said, truth)?,
        };
        // The value may have more digits than the point.
        if first.is_none()
            && said
                .point
                .as_ref()
                .is_some_and(|it| is_moderate(&it.values))
            && self.false_objective(said).is_none()
        {
            first = self.status_and_value(said, truth)?;
        }
        if let Some(first) = &mut first
            && self.leeway.is_none
        {
            first.class = ErrorClass::Bug;
        }
        Ok(match first {
            Some(first) if first.is_bug() => Some(first),
            milder => self.false_vector(said).or(milder),
        })
    }

    /// Whether [`Self::judge`] would find nothing. It spares the LPs that give a fault its class.
    pub fn is_right(self, said: &Said, truth: &Solution) -> Result<bool, LpError> {
        let objective = &self.program.objective.terms;
        let agrees = match (said.status, truth) {
            (LpStatus::Optimal, Solution::Optimal { point: best, .. }) => {
                let at_point = said.value_at_point(objective);
                let mut values = said.value.iter().chain(&at_point);
                values.all(|value| self.is_near(value, &objective.dot(best)))
            }
            _ => self.has_status(said.status, truth)?,
        };
        Ok(agrees && self.false_vector(said).is_none())
    }

    /// Many programs say "unbounded" as soon as the dual is infeasible.
    pub fn has_status(self, status: LpStatus, truth: &Solution) -> Result<bool, LpError> {
        Ok(match (status, truth) {
            (status, Solution::Optimal { .. }) => status == LpStatus::Optimal,
            (LpStatus::Unbounded, Solution::Infeasible { .. }) => {
                !self.is_built_in && has_direction(self.program, self.budget)?
            }
            (LpStatus::Infeasible, Solution::Infeasible { .. })
            | (LpStatus::Unbounded, Solution::Unbounded)
            | (LpStatus::InfeasibleOrUnbounded, _) => true,
            _ => false,
        })
    }

    fn status_and_value(self, said: &Said, truth: &Solution) -> Result<Option<Judgement>, LpError> {
        use LpStatus::{Infeasible, Optimal, Unbounded};
        if let (Some(value), Solution::Optimal { .. } | Solution::Unbounded) = (&said.value, truth)
        {
            return self.false_value(value, truth);
        }
        if self.has_status(said.status, truth)? {
            return Ok(None);
        }
        // Where a status has two meanings, it is a bug only if both are.
        let milder = |claim, first: Judgement, second: ErrorClass| {
            let class = first.class.max(second);
            let missed_point = first.missed_point.filter(|_| class == ErrorClass::Bug);
            Judgement {
                missed_point,
                ..Judgement::new(claim, first.violation, class)
            }
        };
        Ok(Some(match (said.status, truth) {
            (Infeasible, _) => self.false_infeasible()?,
            (Unbounded, Solution::Infeasible { .. }) if !self.is_built_in => milder(
                Claim::Feasible,
                self.false_feasible()?,
                self.false_direction()?.class,
            ),
            (_, Solution::Infeasible { .. }) => self.false_feasible()?,
            (Optimal, _) if self.is_built_in => return Ok(None),
            (Optimal, _) => self.missed_direction()?,
            (Unbounded, Solution::Optimal { point, .. }) => self.false_unbounded(point)?,
            (_, Solution::Optimal { point, .. }) => milder(
                Claim::NoOptimum,
                self.false_infeasible()?,
                self.false_unbounded(point)?.class,
            ),
            (_, Solution::Unbounded) => return Ok(None),
        }))
    }

    /// The program has solutions, and the solver calls this value optimal.
    fn false_value(self, value: &Printed, truth: &Solution) -> Result<Option<Judgement>, LpError> {
        let Solution::Optimal { point, .. } = truth else {
            return self.worse_than_optimal(value, None).map(Some);
        };
        let optimum = self.program.objective.terms.dot(point);
        if self.is_near(value, &optimum) {
            return Ok(None);
        }
        let claim = match value.value < optimum {
            true => Claim::BetterThanOptimal,
            false => Claim::WorseThanOptimal,
        };
        let widened = self.with_drift(value, truth);
        Ok(Some(if self.is_near(&widened, &optimum) {
            let distance = (&value.value - optimum).abs().to_f64();
            Judgement::new(claim, distance, ErrorClass::Tolerance)
        } else if claim == Claim::BetterThanOptimal {
            self.better_than_optimal(value)?
        } else {
            self.worse_than_optimal(&widened, None)?
        }))
    }

    fn returned_point(
        self,
        point: &PrintedEntries,
        value: Printed,
        truth: &Solution,
    ) -> Result<Option<Judgement>, LpError> {
        let objective = &self.program.objective.terms;
        let at_point = self.violation_at(point);
        let is_near = |best| self.is_near(&value, &objective.dot(best));
        let claim = match truth {
            Solution::Infeasible { .. } => Claim::Feasible,
            Solution::Optimal { point: best, .. }
                if !is_near(best) && value.value < objective.dot(best) =>
            {
                Claim::BetterThanOptimal
            }
            _ if at_point.is_bug() => Claim::FalsePoint,
            Solution::Optimal { point: best, .. } if is_near(best) => return Ok(None),
            _ => {
                let value = self.with_drift(&value, truth);
                return self.worse_than_optimal(&value, Some(point)).map(Some);
            }
        };
        Ok(Some(Judgement { claim, ..at_point }))
    }

    /// The value, with a further error: how far the optimum moves if each bound that it rests on
    /// shifts by the tolerance, and what summing its terms may lose.
    fn with_drift(self, value: &Printed, truth: &Solution) -> Printed {
        let mut value = value.clone();
        if let Solution::Optimal { point, multipliers } = truth
            && !self.is_built_in
        {
            let costs = &self.program.objective.terms;
            let reduced = reduced_costs(self.program, costs, &-multipliers);
            let prices: Rational = sizes(multipliers)
                .chain(reduced.iter().map(Rational::abs))
                .sum();
            value.error += exact(self.leeway.primal) * prices;
            value.error += exact(self.leeway.relative) * magnitude(costs, point);
        }
        value
    }

    /// Objective values this near to `value` count as equal to it.
    fn margin(self, value: &Printed) -> Rational {
        match self.leeway.is_none {
            true => value.error.clone(),
            false => &value.error + (value.value.abs() + Rational::ONE) * equal_within(),
        }
    }

    fn is_near(self, value: &Printed, other: &Rational) -> bool {
        (&value.value - other).abs() <= self.margin(value)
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
        if self.leeway.is_none {
            return program;
        }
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

/// The margin within which floating-point optima are equal, absolute plus relative.
pub(super) fn equal_within() -> Rational {
    Rational::new(1, 1_000_000)
}

/// The size of each entry.
fn sizes(vector: &Vector) -> impl Iterator<Item = Rational> {
    vector.into_iter().map(|(_, entry)| entry.abs())
}

pub(super) fn largest(vector: &Vector) -> Rational {
    sizes(vector).max().unwrap_or_default()
}

fn is_moderate(point: &Vector) -> bool {
    largest(point) <= MODERATE.into()
}

/// The sizes of the terms of `form · point`, added up.
pub(super) fn magnitude(form: &Vector, point: &Vector) -> Rational {
    let terms = form.into_iter();
    terms.map(|(c, a)| (a * point.get(*c)).abs()).sum()
}
