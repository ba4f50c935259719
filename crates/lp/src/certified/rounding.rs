//! Guessing an exact answer from its doubles, which is quick and often right on small integer data.

use index_vec::IndexVec;
use modecheck_planted::PlantedFault;
use modecheck_rational::Rational;
use modecheck_simplex::BasisStatus::Basic;

use super::Proposer;
use crate::outcome::as_fractions;
use crate::sparse_lp::{Entries, SparseLp};
use crate::{Terms, Var};

impl Proposer {
    /// A proposed value with its last digits cut, so that noise seldom tells equal values apart.
    pub fn estimate(&self, var: Var) -> Rational {
        const CUT: u64 = (1 << 26) - 1;
        let scaled = self.simplex.value(var.index());
        let value = if scaled.abs() < 1e-9 {
            0.0
        } else {
            scaled * self.scaling.units[var]
        };
        let bits = value.to_bits().saturating_add(CUT / 2) & !CUT;
        Rational::from_f64(f64::from_bits(bits)).unwrap_or_default()
    }

    /// The proposed point in small fractions, if that is feasible.
    pub fn rounded_point(&self, problem: &SparseLp<Rational>) -> Option<IndexVec<Var, Rational>> {
        let point = problem.complete(|var| match self.statuses()[var.index()] {
            Basic => round(self.simplex.value(var.index()) * self.scaling.units[var]),
            status => Some(problem.non_basic(var, status).1),
        })?;
        (PlantedFault::UncheckedPoint.is_on() || problem.holds_at(&point.raw)).then_some(point)
    }

    /// The proposed Farkas ray for a basic variable, if it is one with multipliers in small fractions.
    pub(super) fn rounded_ray(
        &mut self,
        problem: &SparseLp<Rational>,
        var: Var,
        too_low: bool,
    ) -> Option<Terms> {
        // Of the unscaled equations, such that the basic variable's factor has size 1.
        let units = &self.scaling.units;
        let factor = if too_low { -units[var] } else { units[var] };
        let multipliers = Vec::from_iter(self.simplex.multipliers().map(|(equation, value)| {
            (
                equation as usize,
                value * factor / units[problem.row_var(equation as usize)],
            )
        }));
        self.sum.grow(problem.bounds.len());
        let mut try_sum = |multipliers: Entries<Rational>| {
            for (equation, multiplier) in &multipliers {
                self.sum.add(multiplier, &problem.equations[*equation]);
            }
            let ray: Terms = self.sum.take();
            (PlantedFault::UncheckedRay.is_on() || problem.is_negative(&as_fractions(ray.clone())))
                .then_some(ray)
        };
        (round_each(&multipliers, round).and_then(&mut try_sum))
            .or_else(|| round_by_least(&multipliers).and_then(try_sum))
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
