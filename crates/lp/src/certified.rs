//! The certified back end: a simplex in doubles proposes an answer, and rationals confirm it.
//!
//! A proposal is first rounded to small fractions and checked by substitution. Failing that, its
//! basis is solved in rationals, and exact pivots go on from there if it is wrong.

use index_vec::IndexVec;
use modecheck_planted::PlantedFault;
use modecheck_rational::Rational;

use crate::accumulator::Accumulator;
use crate::scalar::{Scalar, largest};
use crate::scaling::Scaled;
use crate::simplex::BasisStatus::{AtLower, AtUpper, Basic, Free};
use crate::simplex::{DualResult, InfeasibleRow, Simplex};
use crate::sparse_lp::{Entries, SparseLp};
use crate::{LpError, Session, Terms, Var};

/// What floating point has established, or left to exact pivots.
pub(crate) enum Proposal {
    /// A point that is feasible within the tolerances.
    Point,
    /// A Farkas ray, confirmed.
    Ray(Terms),
    /// Nothing, except perhaps a good basis.
    Nothing,
}

/// The simplex in doubles, on a scaled copy of the LP.
#[derive(Debug, Default)]
pub(crate) struct Proposer {
    scaled: Scaled,
    simplex: Simplex<f64>,
    sum: Accumulator<Rational>,
}

impl Proposer {
    pub fn sync(&mut self, problem: &SparseLp<Rational>, changed: &[Var]) {
        self.scaled.sync(problem, changed);
        self.simplex.sync(&self.scaled.problem, changed);
    }

    pub fn propose(
        &mut self,
        problem: &SparseLp<Rational>,
        exact: &mut Simplex<Rational>,
        session: &Session,
    ) -> Result<Proposal, LpError> {
        if self.scaled.overflowed {
            return Ok(Proposal::Nothing);
        }
        let row = match self.simplex.dual(&self.scaled.problem, session)? {
            DualResult::Feasible => return Ok(Proposal::Point),
            DualResult::NumericalFailure => return Ok(Proposal::Nothing),
            DualResult::Infeasible(row) => row,
        };
        let confirmed =
            |ray: &Terms| PlantedFault::UncheckedRay.is_on() || problem.is_negative(ray);
        let multipliers = self.multipliers(problem, &row);
        let mut try_sum = |rounded| Some(self.sum_of(problem, &rounded)).filter(confirmed);
        let mut ray = (round_each(&multipliers, round).and_then(&mut try_sum))
            .or_else(|| round_by_least(&multipliers).and_then(try_sum));
        if ray.is_none() {
            self.copy_basis_to(problem, exact);
            ray = exact.ray_of(problem, &row, session)?.filter(confirmed);
        }
        Ok(ray.map_or(Proposal::Nothing, Proposal::Ray))
    }

    /// Moves the basis towards the optimum. Only exact pivots can say whether it got there.
    pub fn optimise(&mut self, objective: &Terms, session: &Session) -> Result<(), LpError> {
        let Scaled { problem, units, .. } = &self.scaled;
        let scale = |(var, weight): &(Var, Rational)| (*var, weight.to_f64() * units[*var]);
        let mut objective: Terms<f64> = objective.iter().map(scale).collect();
        let largest = largest(objective.iter().map(|entry| &entry.1));
        if largest.is_normal() {
            objective.iter_mut().for_each(|entry| entry.1 /= largest);
            self.simplex.primal(problem, &objective, session)?;
        }
        Ok(())
    }

    pub fn copy_basis_to(&self, problem: &SparseLp<Rational>, exact: &mut Simplex<Rational>) {
        exact.set_basis(problem, &self.simplex.statuses);
    }

    pub fn copy_basis_from(&mut self, exact: &Simplex<Rational>) {
        if self.simplex.statuses != exact.statuses {
            self.simplex
                .set_basis(&self.scaled.problem, &exact.statuses);
        }
    }

    /// A proposed value with its last digits cut, so that noise seldom tells equal values apart.
    pub fn estimate(&self, var: Var) -> Rational {
        const CUT: u64 = (1 << 26) - 1;
        let scaled = self.simplex.values[var];
        let value = if scaled.abs() < f64::LEAST_PIVOT {
            0.0
        } else {
            scaled * self.scaled.units[var]
        };
        let bits = value.to_bits().saturating_add(CUT / 2) & !CUT;
        Rational::from_f64(f64::from_bits(bits)).unwrap_or_default()
    }

    /// The proposed point in small fractions, if that is feasible.
    pub fn rounded_point(&self, problem: &SparseLp<Rational>) -> Option<IndexVec<Var, Rational>> {
        let point = problem.complete(|var| match self.simplex.statuses[var] {
            AtLower => problem.bounds[var].lower.clone(),
            AtUpper => problem.bounds[var].upper.clone(),
            Free => Some(Rational::ZERO),
            Basic(_) => round(self.simplex.values[var] * self.scaled.units[var]),
        })?;
        (PlantedFault::UncheckedPoint.is_on() || problem.holds_at(&point.raw)).then_some(point)
    }

    /// The multiplier of each unscaled equation in the ray, where the basic variable's has size 1.
    fn multipliers(&self, problem: &SparseLp<Rational>, row: &InfeasibleRow<f64>) -> Entries<f64> {
        let units = &self.scaled.units;
        let multiplier = |&(var, value): &(Var, f64)| {
            let equation = problem.equation_of[var]?;
            Some((equation, -value * units[row.var] / units[var]))
        };
        row.ray.iter().filter_map(multiplier).collect()
    }

    /// The sum of the equations with these multipliers.
    fn sum_of(&mut self, problem: &SparseLp<Rational>, multipliers: &Entries<Rational>) -> Terms {
        self.sum.grow(problem.bounds.len());
        for (equation, multiplier) in multipliers {
            self.sum.add(multiplier, &problem.equations[*equation]);
        }
        self.sum.take()
    }
}

/// A nearby fraction with a small denominator. Giving up on the others saves checking them.
fn round(value: f64) -> Option<Rational> {
    Rational::approximate(value, 1e-11 * value.abs().max(1.0), 100_000)
}

fn round_each(
    values: &Entries<f64>,
    round: impl Fn(f64) -> Option<Rational>,
) -> Option<Entries<Rational>> {
    let rounded = values.iter().map(|&(at, value)| Some((at, round(value)?)));
    rounded.collect()
}

/// Divides the values by the smallest one, and then rounds them. When one row has long numbers, the
/// multipliers of a ray have small denominators only after that division.
fn round_by_least(values: &Entries<f64>) -> Option<Entries<Rational>> {
    let sizes = || values.iter().map(|entry| entry.1.abs());
    let noise = 1e-13 * sizes().reduce(f64::max)?;
    let unit = sizes().filter(|&size| size > noise).reduce(f64::min)?;
    round_each(values, |value| {
        Rational::approximate(value / unit, noise / unit, 1000)
    })
}
