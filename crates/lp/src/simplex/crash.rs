//! A first basis that already solves most equality rows, each of which would cost a pivot.

use super::{Place, Priced, Simplex};
use crate::problem::{Bounds, Problem};

impl<T: Priced> Simplex<T> {
    /// Swaps the variables of equality rows for columns. The basis stays triangular, because a row
    /// takes only a column that no earlier such row mentions.
    pub(super) fn crash(&mut self, problem: &Problem<T>) {
        let is_fixed = |bounds: &Bounds<T>| bounds.lower.is_some() && bounds.lower == bounds.upper;
        let mut is_mentioned = vec![false; self.places.len()];
        for position in 0..self.head.len() {
            let row = self.head[position];
            let Some(terms) = problem
                .terms(row)
                .filter(|_| is_fixed(&problem.bounds[row]))
            else {
                continue;
            };
            let sizes = terms.iter().map(|term| term.1.size());
            let largest = sizes.fold(T::default(), |a, b| if b > a { b } else { a });
            let candidates = terms.iter().filter(|(column, value)| {
                !is_mentioned[*column]
                    && !is_fixed(&problem.bounds[*column])
                    && value.is_stable_beside(&largest)
            });
            // A column with fewer bounds is less likely to leave again.
            let best = candidates.map(|term| term.0).min_by_key(|&column| {
                let Bounds { lower, upper } = &problem.bounds[column];
                let ends = lower.iter().chain(upper).count();
                (ends, problem.columns[column].len())
            });
            if let Some(column) = best {
                terms.iter().for_each(|term| is_mentioned[term.0] = true);
                self.rest(problem, row, Place::Lower);
                (self.head[position], self.places[column]) = (column, Place::Basic(position));
            }
        }
    }
}
