//! A first basis, found in linear time, that spares the pivots which need no search.

use std::collections::VecDeque;

use super::{Place, Priced, Simplex};
use crate::problem::{Bounds, Problem};

/// The basis stays triangular, because a row takes only a column that no earlier such row mentions.
struct Crash<'a, T: Priced> {
    simplex: &'a mut Simplex<T>,
    problem: &'a Problem<T>,
    is_mentioned: Vec<bool>,
}

impl<T: Priced> Simplex<T> {
    /// From the basis of all rows, with the columns at rest.
    pub(super) fn crash(&mut self, problem: &Problem<T>) {
        let mut crash = Crash {
            is_mentioned: vec![false; self.places.len()],
            simplex: self,
            problem,
        };
        crash.follow_forced_repairs();
        crash.solve_equalities();
    }
}

impl<T: Priced> Crash<'_, T> {
    /// A broken row that just one column can mend takes that column, which may break further rows.
    /// Pivots along such a path would take time quadratic in its length.
    fn follow_forced_repairs(&mut self) {
        let problem = self.problem;
        let at_rest = |column: usize| Some(self.simplex.values[column].clone());
        let mut values = problem.complete(at_rest).unwrap_or_default();
        let mut waiting = VecDeque::from_iter(0..problem.equations.len());
        let mut is_tried = vec![false; problem.equations.len()];
        while let Some(equation) = waiting.pop_front() {
            let row = problem.row_var(equation);
            let (place, lack) = match (&problem.bounds[row], &values[row]) {
                (
                    Bounds {
                        lower: Some(end), ..
                    },
                    value,
                ) if value < end => (Place::Lower, end.minus(value)),
                (
                    Bounds {
                        upper: Some(end), ..
                    },
                    value,
                ) if value > end => (Place::Upper, end.minus(value)),
                _ => continue,
            };
            if std::mem::replace(&mut is_tried[equation], true) {
                continue;
            }
            let mut helpers = problem
                .terms(row)
                .into_iter()
                .flatten()
                .filter(|(column, rate)| {
                    let up = rate.is_negative() == lack.is_negative();
                    self.simplex.can_move(problem, *column, up)
                });
            if let (Some((column, rate)), None) = (helpers.next(), helpers.next())
                && self.candidates(row).any(|candidate| candidate == *column)
            {
                let step = lack.over(rate);
                for (other, rate) in &problem.columns[*column] {
                    values[problem.row_var(*other)].add_product(&step, rate);
                    waiting.push_back(*other);
                }
                self.swap(equation, *column, place);
            }
        }
    }

    fn solve_equalities(&mut self) {
        let problem = self.problem;
        for equation in 0..problem.equations.len() {
            let row = problem.row_var(equation);
            if self.simplex.head[equation] != row || !is_fixed(&problem.bounds[row]) {
                continue;
            }
            // A column with fewer bounds is less likely to leave again.
            let best = self.candidates(row).min_by_key(|&column| {
                let Bounds { lower, upper } = &problem.bounds[column];
                (
                    lower.iter().chain(upper).count(),
                    problem.columns[column].len(),
                )
            });
            if let Some(column) = best {
                self.swap(equation, column, Place::Lower);
            }
        }
    }

    fn candidates(&self, row: usize) -> impl Iterator<Item = usize> {
        let terms = self.problem.terms(row).unwrap_or_default();
        let sizes = terms.iter().map(|term| term.1.size());
        let largest = sizes.fold(T::default(), |a, b| if b > a { b } else { a });
        let fit = terms.iter().filter(move |(column, value)| {
            !self.is_mentioned[*column]
                && !is_fixed(&self.problem.bounds[*column])
                && value.is_stable_beside(&largest)
        });
        fit.map(|term| term.0)
    }

    fn swap(&mut self, equation: usize, column: usize, place: Place) {
        for (var, _) in &self.problem.equations[equation] {
            self.is_mentioned[*var] = true;
        }
        let row = std::mem::replace(&mut self.simplex.head[equation], column);
        self.simplex.rest(self.problem, row, place);
        self.simplex.places[column] = Place::Basic(equation);
    }
}

fn is_fixed<T: PartialEq>(bounds: &Bounds<T>) -> bool {
    bounds.lower.is_some() && bounds.lower == bounds.upper
}
