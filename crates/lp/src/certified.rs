//! Floating point proposes, rationals confirm.
//!
//! A proposal is first rounded to small fractions and checked by substitution. Failing that, its
//! basis is solved in rationals, and exact pivots go on from there if it is wrong.

use modecheck_planted::Fault;
use modecheck_rational::Rational;

use crate::problem::{Entries, Problem};
use crate::scalar::Scalar;
use crate::scaling::Scaled;
use crate::simplex::{Place, Repair, Simplex, Stuck};
use crate::work::Work;
use crate::{LpError, Session};

/// What floating point has established, or left to exact pivots.
pub(crate) enum Proposal {
    /// A point that it believes in.
    Point,
    /// A Farkas ray, confirmed.
    Ray(Entries<Rational>),
    /// Nothing, except perhaps a good basis.
    Nothing,
}

#[derive(Debug, Default)]
pub(crate) struct Proposer {
    scaled: Scaled,
    simplex: Simplex<f64>,
    sum: Work<Rational>,
}

impl Proposer {
    pub fn sync(&mut self, problem: &Problem<Rational>, changed: &[usize]) {
        self.scaled.sync(problem, changed);
        self.simplex.sync(&self.scaled.problem, changed);
    }

    pub fn propose(
        &mut self,
        problem: &Problem<Rational>,
        exact: &mut Simplex<Rational>,
        session: &Session,
    ) -> Result<Proposal, LpError> {
        if self.scaled.overflowed {
            return Ok(Proposal::Nothing);
        }
        Ok(match self.simplex.repair(&self.scaled.problem, session)? {
            Repair::Feasible => Proposal::Point,
            Repair::Lost => Proposal::Nothing,
            Repair::Infeasible(stuck) => {
                let confirmed = |ray: &Entries<Rational>| {
                    Fault::UncheckedRay.is_on() || problem.is_negative(ray)
                };
                let multipliers = self.multipliers(problem, &stuck);
                let mut try_sum = |rounded: Option<Entries<Rational>>| {
                    rounded
                        .map(|it| self.sum_of(problem, &it))
                        .filter(confirmed)
                };
                let ray = try_sum(round_each(&multipliers, round))
                    .or_else(|| try_sum(round_by_least(&multipliers)))
                    .or_else(|| {
                        self.hand_over(problem, exact);
                        exact
                            .ray_of(problem, stuck.var, stuck.too_low)
                            .filter(confirmed)
                    });
                ray.map_or(Proposal::Nothing, Proposal::Ray)
            }
        })
    }

    /// Moves the basis towards the optimum. Only exact pivots can say whether it got there.
    pub fn climb(
        &mut self,
        objective: &Entries<Rational>,
        session: &Session,
    ) -> Result<(), LpError> {
        let scale =
            |(var, weight): &(usize, Rational)| (*var, weight.to_f64() * self.scaled.units[*var]);
        let mut objective: Entries<f64> = objective.iter().map(scale).collect();
        let largest = objective
            .iter()
            .fold(0.0, |largest, entry| entry.1.abs().max(largest));
        if largest.is_normal() {
            objective.iter_mut().for_each(|entry| entry.1 /= largest);
            self.simplex
                .climb(&self.scaled.problem, &objective, session)?;
        }
        Ok(())
    }

    pub fn hand_over(&self, problem: &Problem<Rational>, exact: &mut Simplex<Rational>) {
        exact.adopt(problem, &self.simplex.places);
    }

    pub fn take_back(&mut self, exact: &Simplex<Rational>) {
        if self.simplex.places != exact.places {
            self.simplex.adopt(&self.scaled.problem, &exact.places);
        }
    }

    /// A proposed value with its last digits cut, so that noise seldom tells equal values apart.
    pub fn estimate(&self, var: usize) -> Rational {
        const CUT: u64 = (1 << 26) - 1;
        let scaled = self.simplex.values[var];
        let value = if scaled.abs() < f64::LEAST_PIVOT {
            0.0
        } else {
            scaled * self.scaled.units[var]
        };
        Rational::from_f64(f64::from_bits(
            value.to_bits().saturating_add(CUT / 2) & !CUT,
        ))
        .unwrap_or_default()
    }

    /// The proposed point in small fractions, if that is feasible.
    pub fn rounded_point(&self, problem: &Problem<Rational>) -> Option<Vec<Rational>> {
        let point = problem.complete(|var| match self.simplex.places[var] {
            Place::Lower => problem.bounds[var].lower.clone(),
            Place::Upper => problem.bounds[var].upper.clone(),
            Place::Zero => Some(Rational::ZERO),
            Place::Basic(_) => round(self.simplex.values[var] * self.scaled.units[var]),
        })?;
        (Fault::UncheckedPoint.is_on() || problem.holds_at(&point)).then_some(point)
    }

    /// The multiplier of each unscaled equation in the ray, where the stuck variable's has size 1.
    fn multipliers(&self, problem: &Problem<Rational>, stuck: &Stuck<f64>) -> Entries<f64> {
        let units = &self.scaled.units;
        let multiplier = |&(var, value): &(usize, f64)| {
            Some((
                problem.equation_of[var]?,
                -value * units[stuck.var] / units[var],
            ))
        };
        stuck.ray.iter().filter_map(multiplier).collect()
    }

    /// The sum of the equations with these multipliers.
    fn sum_of(
        &mut self,
        problem: &Problem<Rational>,
        multipliers: &Entries<Rational>,
    ) -> Entries<Rational> {
        self.sum.grow(problem.bounds.len());
        for (equation, multiplier) in multipliers {
            self.sum.add(multiplier, &problem.equations[*equation]);
        }
        self.sum.take()
    }
}

/// Most doubles that stand for long fractions fail here, which saves checking them.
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

/// Rounds multiples of the least value. Long numbers in one row make a ray whose multipliers have
/// short denominators only in that unit.
fn round_by_least(values: &Entries<f64>) -> Option<Entries<Rational>> {
    let sizes = || values.iter().map(|entry| entry.1.abs());
    let noise = 1e-13 * sizes().reduce(f64::max)?;
    let unit = sizes().filter(|&size| size > noise).reduce(f64::min)?;
    round_each(values, |value| {
        Rational::approximate(value / unit, noise / unit, 1000)
    })
}
