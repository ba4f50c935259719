//! A crash basis: a first basis, found in linear time, that saves the most obvious pivots.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};

use super::BasisStatus::{AtLower, AtUpper, Basic};
use super::{BasisStatus, Pricing, Simplex};
use crate::Bounds;
use crate::Var;
use crate::lu::Position;
use crate::scalar::largest;
use crate::sparse_lp::SparseLp;

/// The basis stays triangular, because a row takes only a column that no earlier such row mentions.
struct Crash<'a, T: Pricing> {
    simplex: &'a mut Simplex<T>,
    problem: &'a SparseLp<T>,
    is_mentioned: IndexVec<Var, bool>,
}

impl<T: Pricing> Simplex<T> {
    /// Starts from the slack basis, in which each row's own variable is basic.
    pub(super) fn crash(&mut self, problem: &SparseLp<T>) {
        let mut crash = Crash {
            is_mentioned: index_vec![false; self.statuses.len()],
            simplex: self,
            problem,
        };
        crash.make_forced_pivots();
        crash.solve_equalities();
    }
}

impl<T: Pricing> Crash<'_, T> {
    /// If just one column can fix a violated row, it replaces that row in the basis, which may
    /// violate further rows. Pivots along such a path would take time quadratic in its length.
    fn make_forced_pivots(&mut self) {
        let problem = self.problem;
        let current = |column: Var| Some(self.simplex.values[column].clone());
        let mut values = problem.complete(current).unwrap_or_default();
        let mut waiting = VecDeque::from_iter(0..problem.equations.len());
        let mut is_tried = vec![false; problem.equations.len()];
        while let Some(equation) = waiting.pop_front() {
            let row = problem.row_var(equation);
            let (bounds, value) = (&problem.bounds[row], &values[row]);
            let (status, lack) = match (&bounds.lower, &bounds.upper) {
                (Some(end), _) if value < end => (AtLower, end.minus(value)),
                (_, Some(end)) if value > end => (AtUpper, end.minus(value)),
                _ => continue,
            };
            if std::mem::replace(&mut is_tried[equation], true) {
                continue;
            }
            let terms = problem.terms(row).unwrap_or_default();
            let mut helpers = terms.iter().filter(|(column, rate)| {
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
                self.swap(equation, *column, status);
            }
        }
    }

    fn solve_equalities(&mut self) {
        let problem = self.problem;
        for equation in 0..problem.equations.len() {
            let row = problem.row_var(equation);
            if self.simplex.basis[equation] != row || !is_fixed(&problem.bounds[row]) {
                continue;
            }
            // A column with fewer bounds is less likely to leave again.
            let best = self.candidates(row).min_by_key(|&column| {
                let Bounds { lower, upper } = &problem.bounds[column];
                let bounds = lower.iter().chain(upper).count();
                (bounds, problem.columns[column].len())
            });
            if let Some(column) = best {
                self.swap(equation, column, AtLower);
            }
        }
    }

    fn candidates(&self, row: Var) -> impl Iterator<Item = Var> {
        let terms = self.problem.terms(row).unwrap_or_default();
        let largest = largest(terms.iter().map(|term| &term.1));
        let fit = terms.iter().filter(move |(column, value)| {
            !self.is_mentioned[*column]
                && !is_fixed(&self.problem.bounds[*column])
                && value.is_stable_beside(&largest)
        });
        fit.map(|term| term.0)
    }

    fn swap(&mut self, equation: usize, column: Var, status: BasisStatus) {
        let position = Position::new(equation);
        for (var, _) in &self.problem.equations[equation] {
            self.is_mentioned[*var] = true;
        }
        let row = std::mem::replace(&mut self.simplex.basis[position], column);
        self.simplex.make_non_basic(self.problem, row, status);
        self.simplex.statuses[column] = Basic(position);
    }
}

fn is_fixed<T: PartialEq>(bounds: &Bounds<T>) -> bool {
    bounds.lower.is_some() && bounds.lower == bounds.upper
}
