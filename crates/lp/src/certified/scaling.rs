//! An exact problem in doubles, scaled by powers of two.

use index_vec::IndexVec;
use modecheck_rational::Rational;
use modecheck_simplex::{Effort, Range, Simplex, extend_units, typical_size};
use modecheck_sparse::Lists;

use crate::sparse_lp::SparseLp;
use crate::{Bounds, Terms, Var};

#[derive(Debug, Default)]
pub(super) struct Scaling {
    /// A variable's true value is its scaled value times its unit.
    pub units: IndexVec<Var, f64>,
    /// Whether some number was too large or too small for a double.
    pub overflowed: bool,
    effort: Effort,
}

impl Scaling {
    pub fn thorough() -> Self {
        Self {
            effort: Effort::Thorough,
            ..Self::default()
        }
    }

    /// Passes on the new variables, and the new bounds of those in `changed`.
    pub fn sync(&mut self, exact: &SparseLp<Rational>, changed: &[Var], simplex: &mut Simplex) {
        let known = self.units.len();
        for &var in changed.iter().filter(|var| var.index() < known) {
            simplex.set_range(var.index(), self.scaled(var, range(&exact.bounds[var])));
        }
        if known == exact.bounds.len() {
            return;
        }
        let (mut row_vars, mut rows) = (Vec::new(), Lists::default());
        for var in exact.vars_from(known) {
            if let Some(terms) = exact.terms(var) {
                row_vars.push(var.index());
                rows.add(terms.iter().map(|it| (it.0.index() as u32, it.1.to_f64())));
            }
        }
        let ranges = Vec::from_iter(exact.bounds.raw[known..].iter().map(range));
        extend_units(
            &mut self.units.raw,
            &ranges,
            row_vars.iter().copied().zip(rows.iter()),
            self.effort,
        );
        let mut rows = rows.iter();
        for (var, range) in exact.vars_from(known).zip(ranges) {
            let range = self.scaled(var, range);
            match exact.equation_of[var].and_then(|_| rows.next()) {
                None => simplex.add_var(range),
                Some(terms) => {
                    let terms = terms.iter().map(|&(column, value)| {
                        let value = value * self.units[column as usize] / self.units[var];
                        self.overflowed |= !value.is_normal();
                        (column, value)
                    });
                    simplex.add_row(terms, range)
                }
            };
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
        let typical = typical_size(terms.iter().map(|term| term.1));
        let mut costs = vec![0.0; self.units.len()];
        for (var, cost) in terms {
            costs[var.index()] = cost / typical;
        }
        (!objective.is_empty() && costs.iter().all(|cost| cost.abs() < 1e100)).then_some(costs)
    }

    fn scaled(&mut self, var: Var, range: Range) -> Range {
        let range = Range::new(range.lower / self.units[var], range.upper / self.units[var]);
        self.overflowed |= range.lower == f64::INFINITY || range.upper == f64::NEG_INFINITY;
        range
    }
}

/// A bound that is too far away for a double is left out, like one that is absent.
fn range(bounds: &Bounds) -> Range {
    let end = |end: &Option<Rational>, infinity| end.as_ref().map_or(infinity, Rational::to_f64);
    Range::new(
        end(&bounds.lower, f64::NEG_INFINITY),
        end(&bounds.upper, f64::INFINITY),
    )
}
