//! A square system of integer equations, factorised modulo the prime.

use modecheck_sparse::{Entry, Factors, Lists};

use super::residue::{R, R2, Residue, balanced, product, shed};

/// The equations and unknowns are numbered by the steps of the factorisation.
pub(super) struct System {
    /// The matrix is the sum of `PRIME^k · planes[k]`, each of which has digits and is stored by row.
    pub planes: Vec<Lists<Entry<i64>>>,
    /// The two triangles by row: one to solve from the first unknown, then one from the last.
    forward: Triangle,
    backward: Triangle,
}

struct Triangle {
    /// Negated, and without the diagonal.
    rows: Lists<Entry<Residue>>,
    inverse_diagonal: Vec<Residue>,
}

impl System {
    /// The system of a matrix, whose planes are stored by row, or that of its transpose.
    pub fn new(
        planes: &[Lists<Entry<i64>>],
        factors: &Factors<Residue>,
        is_transposed: bool,
    ) -> Self {
        let size = factors.rows.len();
        let by_step = |plane: &Lists<Entry<i64>>| {
            let mut rows = Lists::default();
            for &row in &factors.rows {
                let entries = plane.get(row as usize).iter();
                rows.add(entries.map(|it| (factors.step_of_column[it.0 as usize], it.1)));
            }
            if is_transposed {
                rows.transposed(size)
            } else {
                rows
            }
        };
        let triangle = |columns: &Lists<_>, inverse_diagonal| Triangle {
            rows: if is_transposed {
                columns.clone()
            } else {
                columns.transposed(size)
            },
            inverse_diagonal,
        };
        let lower = triangle(&factors.lower, vec![Residue(R); size]);
        let upper = triangle(&factors.upper, factors.inverse_pivots.clone());
        let (forward, backward) = if is_transposed {
            (upper, lower)
        } else {
            (lower, upper)
        };
        let planes = planes.iter().map(by_step).collect();
        Self {
            planes,
            forward,
            backward,
        }
    }

    pub fn size(&self) -> usize {
        self.forward.inverse_diagonal.len()
    }

    /// The digits that solve the system modulo the prime.
    pub fn solve_modulo(&self, sides: &[i128], digits: &mut [i64]) {
        for (row, side) in sides.iter().enumerate() {
            digits[row] = self
                .forward
                .solve_row(row, product(shed(*side), R2), digits);
        }
        for row in (0..sides.len()).rev() {
            digits[row] = balanced(
                self.backward
                    .solve_row(row, product(digits[row], R), digits),
            );
        }
    }
}

impl Triangle {
    /// A whole row is added up before it is reduced. `side` comes multiplied by `R`, as residues do.
    #[inline(always)]
    fn solve_row(&self, row: usize, side: i128, digits: &[i64]) -> i64 {
        let terms = self.rows.get(row).iter();
        let terms = terms.map(|&(at, Residue(factor))| product(factor, digits[at as usize]));
        let sum = terms.fold(side, i128::wrapping_add);
        shed(product(shed(sum), self.inverse_diagonal[row].0))
    }
}
