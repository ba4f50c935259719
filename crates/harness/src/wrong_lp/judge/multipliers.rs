//! Duals and Farkas vectors. A Farkas vector is a dual for costs of 0, whose bound is positive.

use modecheck_model::linear_program::Bounds;
use modecheck_model::{Rational, Vector};

use super::{Breach, Judge, Judgement, largest, magnitude};
use crate::record::lp_answer::Printed;
use crate::wrong_lp::claim::Claim;
use crate::wrong_lp::contract::RESIDUAL;
use crate::wrong_lp::doubles::exact;
use crate::wrong_lp::exact::{Line, half_spaces, reduced_costs};
use crate::wrong_lp::said::{PrintedEntries, Said};

/// A row's multiplier or a column's reduced cost. It is positive on a lower bound.
struct Price<'a> {
    line: Line,
    bounds: &'a Bounds,
    value: Rational,
    /// How much of it printing, rounding and the tolerance may account for.
    doubt: Rational,
}

impl Price<'_> {
    /// The part of its size that is beyond doubt, if there is one.
    fn certain(&self) -> Option<Rational> {
        Some(self.value.abs() - &self.doubt).filter(Rational::is_positive)
    }

    fn bound(&self) -> Option<&Rational> {
        match self.value.is_positive() {
            true => self.bounds.lower.as_ref(),
            false => self.bounds.upper.as_ref(),
        }
    }
}

impl<'a> Judge<'a> {
    pub(super) fn false_dual(self, said: &Said) -> Option<Judgement> {
        let costs = &self.program.objective.terms;
        let fault = |dual: &PrintedEntries| {
            let prices = self.prices(costs, dual, &Rational::ONE);
            let multipliers = || dual.values.clone();
            if let Some((size, line)) = wrong_sign(&prices) {
                return Some((size, Breach::Sign(multipliers(), line)));
            }
            if let Some(point) = &said.point {
                let (gap, line) = self.complementarity_gap(&prices, point)?;
                let is_wide = gap > self.margin(&said.value_at_point(costs)?);
                return is_wide.then(|| (gap, Breach::Slack(multipliers(), line)));
            }
            let (value, bound) = (said.value.as_ref()?, self.weighted_bounds(&prices));
            let gap = (&value.value - bound.value).abs();
            (gap > self.margin(value) + bound.error).then(|| (gap, Breach::Sum(multipliers())))
        };
        mildest(Claim::FalseDual, said.duals.iter().map(fault))
    }

    pub(super) fn false_farkas(self, farkas: &PrintedEntries) -> Option<Judgement> {
        // Bounds that cross need no row to refute them.
        if self.program.columns.iter().any(|it| it.bounds.is_crossed()) {
            return None;
        }
        let length = largest(&farkas.values).max(Rational::ONE);
        let fault = |sign: i64| {
            let farkas = farkas.scaled(&sign.into());
            let prices = self.prices(&Vector::default(), &farkas, &length);
            if let Some((size, line)) = wrong_sign(&prices) {
                return Some((size, Breach::Sign(farkas.values, line)));
            }
            let bound = self.weighted_bounds(&prices);
            let is_absurd = (&bound.value + bound.error).is_positive();
            (!is_absurd).then(|| (bound.value.abs(), Breach::Sum(farkas.values)))
        };
        mildest(Claim::FalseFarkas, [1, -1].into_iter().map(fault))
    }

    /// The price of each row and column. The absolute tolerance is taken `length` times.
    fn prices(
        self,
        costs: &Vector,
        multipliers: &PrintedEntries,
        length: &Rational,
    ) -> Vec<Price<'a>> {
        let program = self.program;
        let reduced = reduced_costs(program, costs, &multipliers.values);
        let mut sizes = Vec::from_iter(costs.to_dense(reduced.len()).iter().map(Rational::abs));
        let mut errors = vec![Rational::ZERO; reduced.len()];
        for (index, row) in program.rows.iter().enumerate() {
            for (column, a) in &row.terms {
                let size = (a * multipliers.values.get(index)).abs();
                errors[*column] += a.abs() * multipliers.errors.get(index);
                if self.is_dropped(a) {
                    errors[*column] += &size;
                }
                sizes[*column] += size;
            }
        }
        // Elimination spreads the round-off of the largest sum.
        let largest = sizes.iter().max().cloned().unwrap_or_default();
        let residual = if self.leeway.is_none { 0.0 } else { RESIDUAL };
        let spread = exact(self.leeway.round_off) * largest + exact(residual) * length;
        let relative = exact(self.leeway.relative);
        let price = |line: Line| {
            let (value, error) = match line {
                Line::Row(row) => (
                    multipliers.values.get(row),
                    multipliers.errors.get(row).clone(),
                ),
                Line::Column(c) => (&reduced[c], &errors[c] + &relative * &sizes[c]),
            };
            Price {
                line,
                bounds: line.bounds(program),
                value: value.clone(),
                doubt: error + &spread + self.dual_tolerance(&line.terms(program)) * length,
            }
        };
        Line::all(program).map(price).collect()
    }

    /// The dual objective: the sum of each price times its bound.
    fn weighted_bounds(self, prices: &[Price]) -> Printed {
        let (mut value, mut error) = (Rational::ZERO, Rational::ZERO);
        for price in prices {
            let bound = price.bound().cloned().unwrap_or_default();
            value += &price.value * &bound;
            error += price.value.abs() * exact(self.leeway.primal);
            error += (&price.value * &bound).abs() * exact(self.leeway.relative);
            error += match price.certain() {
                Some(_) => &price.doubt * bound.abs(),
                // The solver's own price may have either sign, and sit at either bound.
                None => {
                    let ends = price.bounds.lower.iter().chain(&price.bounds.upper);
                    let farthest = ends.map(Rational::abs).max().unwrap_or_default();
                    (price.value.abs() * Rational::from(2) + &price.doubt) * farthest
                }
            };
        }
        Printed { value, error }
    }

    /// The sum of each price times the point's distance from its bound, and the line that adds the
    /// most. Only what is beyond doubt is counted.
    fn complementarity_gap(
        self,
        prices: &[Price],
        point: &PrintedEntries,
    ) -> Option<(Rational, Line)> {
        let allowance = self.allowance(&half_spaces(self.program), &point.values);
        let gaps = Vec::from_iter(prices.iter().filter_map(|price| {
            let (size, bound) = (price.certain()?, price.bound()?);
            let form = price.line.terms(self.program);
            let at = point.value_of(&form);
            let dropped = form.into_iter().filter(|(_, a)| self.is_dropped(a));
            let doubt = at.error
                + &allowance
                + magnitude(&dropped.cloned().collect(), &point.values)
                + exact(self.leeway.relative) * (bound.abs() + magnitude(&form, &point.values));
            let slack = Some((at.value - bound).abs() - doubt).filter(Rational::is_positive)?;
            Some((size * slack, price.line))
        }));
        let gap: Rational = gaps.iter().map(|it| &it.0).sum();
        let (_, line) = gaps.into_iter().max_by(|a, b| a.0.cmp(&b.0))?;
        Some((gap, line))
    }
}

/// The largest price that has the sign of a bound that is absent.
fn wrong_sign(prices: &[Price]) -> Option<(Rational, Line)> {
    let wrong = prices
        .iter()
        .filter(|it| it.certain().is_some() && it.bound().is_none());
    wrong
        .map(|it| (it.value.abs(), it.line))
        .max_by(|a, b| a.0.cmp(&b.0))
}

/// A vector that may have either sign is false only if each reading is. The nearer one is shown.
fn mildest(
    claim: Claim,
    faults: impl Iterator<Item = Option<(Rational, Breach)>>,
) -> Option<Judgement> {
    let faults: Vec<_> = faults.collect::<Option<_>>()?;
    // The reading whose signs all fit is most likely the one that was meant.
    let distance = |it: &(Rational, Breach)| (matches!(it.1, Breach::Sign(..)), it.0.clone());
    let (size, breach) = faults.into_iter().min_by_key(distance)?;
    Some(Judgement::of_breach(claim, size.to_f64(), breach))
}
