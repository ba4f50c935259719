//! A copy of an exact problem in doubles, scaled by powers of two.

use index_vec::IndexVec;
use modecheck_rational::Rational;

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
