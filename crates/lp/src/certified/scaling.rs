//! A copy of an exact problem in doubles, scaled by powers of two.

use index_vec::IndexVec;
use modecheck_rational::Rational;
use modecheck_simplex::Range;

use crate::sparse_lp::SparseLp;
use crate::{Bounds, Terms, Var};

const PASSES: usize = 3;

#[derive(Debug, Default)]
pub(crate) struct Scaled {
    pub problem: SparseLp<f64>,
    /// A variable's true value is its scaled value times its unit.
    pub units: IndexVec<Var, f64>,
    /// Whether some number was too large or too small for a double.
    pub overflowed: bool,
}

impl Scaled {
    /// Copies the new variables, and the new bounds of those in `changed`.
    pub fn sync(&mut self, exact: &SparseLp<Rational>, changed: &[Var]) {
        self.problem.is_staircase = exact.is_staircase;
        let known = self.units.len();
        let double = |(var, value): &(Var, Rational)| (*var, value.to_f64());
        let terms = |var| Some(exact.terms(var)?.iter().map(double).collect());
        let added = Vec::from_iter(exact.vars_from(known).map(terms));
        self.choose_units(&added);
        for (var, terms) in exact.vars_from(known).zip(added) {
            let bounds = self.bounds(var, &exact.bounds[var]);
            match terms {
                None => self.problem.add_var(bounds),
                Some(mut terms) => {
                    for (column, value) in &mut terms {
                        *value *= self.units[*column] / self.units[var];
                        self.overflowed |= !value.is_normal();
                    }
                    self.problem.add_row(terms, bounds)
                }
            };
        }
        for &var in changed {
            self.problem.bounds[var] = self.bounds(var, &exact.bounds[var]);
        }
    }

    /// The binary logarithm of a variable's unit.
    pub fn exponent(&self, var: Var) -> i64 {
        self.units[var].log2().round() as i64
    }

    /// The costs whose minimum is the objective's maximum, unless doubles cannot hold them.
    pub fn costs(&self, objective: &Terms) -> Option<Vec<f64>> {
        let scaled = |(var, weight): &(Var, Rational)| (*var, -weight.to_f64() * self.units[*var]);
        let terms = Vec::from_iter(objective.iter().map(scaled));
        let logarithms = terms.iter().map(|term| term.1.abs().log2());
        let typical = power_of_two((logarithms.sum::<f64>() / terms.len() as f64).exp2());
        let mut costs = vec![0.0; self.units.len()];
        for (var, cost) in terms {
            costs[var.index()] = cost / typical;
        }
        (!objective.is_empty() && costs.iter().all(|cost| cost.abs() < 1e100)).then_some(costs)
    }

    fn bounds(&mut self, var: Var, exact: &Bounds) -> Bounds<f64> {
        let mut scale = |bound: &Rational| {
            let scaled = bound.to_f64() / self.units[var];
            self.overflowed |= !scaled.is_finite();
            scaled
        };
        Bounds {
            lower: exact.lower.as_ref().map(&mut scale),
            upper: exact.upper.as_ref().map(&mut scale),
        }
    }

    /// Geometric scaling of the new rows and columns, which ends with each row's largest entry near 1.
    fn choose_units(&mut self, added: &[Option<Terms<f64>>]) {
        let known = self.units.len();
        self.units.resize(known + added.len(), 1.0);
        let new = || (known..).map(Var::new).zip(added);
        let rows = || new().filter_map(|(var, terms)| Some((var, terms.as_ref()?)));
        for _ in 0..PASSES {
            let mut columns = vec![Spread::EMPTY; added.len()];
            for (_, terms) in rows() {
                let unit = self.spread(terms).middle();
                for (column, value) in terms.iter().filter(|entry| entry.0 >= known) {
                    let spread = &mut columns[column.index() - known];
                    *spread = spread.with(value / unit);
                }
            }
            for (unit, spread) in self.units.raw[known..].iter_mut().zip(columns) {
                *unit = 1.0 / spread.middle();
            }
        }
        for (var, terms) in rows() {
            self.units[var] = power_of_two(self.spread(terms).largest);
        }
    }

    fn spread(&self, terms: &Terms<f64>) -> Spread {
        terms.iter().fold(Spread::EMPTY, |spread, (column, value)| {
            spread.with(value * self.units[*column])
        })
    }
}

pub(super) fn range(bounds: &Bounds<f64>) -> Range {
    let lower = bounds.lower.unwrap_or(f64::NEG_INFINITY);
    Range::new(lower, bounds.upper.unwrap_or(f64::INFINITY))
}

/// The least and the largest absolute value in a row or column.
#[derive(Clone, Copy)]
struct Spread {
    least: f64,
    largest: f64,
}

impl Spread {
    const EMPTY: Self = Self {
        least: f64::INFINITY,
        largest: 0.0,
    };

    fn with(self, value: f64) -> Self {
        Self {
            least: self.least.min(value.abs()),
            largest: self.largest.max(value.abs()),
        }
    }

    fn middle(self) -> f64 {
        power_of_two((self.least * self.largest).sqrt())
    }
}

/// The nearest power of two, or 1 if there is none.
fn power_of_two(value: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    let rounded = f64::from_bits((value * std::f64::consts::SQRT_2).to_bits() & EXPONENT);
    if rounded.is_normal() { rounded } else { 1.0 }
}
