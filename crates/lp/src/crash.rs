//! A crash basis: a first basis, found in linear time, that saves the most obvious pivots.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};
use modecheck_rational::{Fraction, Rational};
use modecheck_simplex::BasisStatus::{self, AtLower, AtUpper, Basic};

use crate::sparse_lp::SparseLp;
use crate::{Bounds, Var};

/// The basis stays triangular, because a row takes only a column that no earlier such row mentions.
struct Crash<'a> {
    problem: &'a SparseLp<Rational>,
    statuses: IndexVec<Var, BasisStatus>,
    is_mentioned: IndexVec<Var, bool>,
    /// The value of each row in the basis so far, roughly once it is long.
    values: IndexVec<Var, Rational>,
}

/// Starts from the slack basis, in which each row's own variable is basic.
pub(crate) fn crash(problem: &SparseLp<Rational>) -> Vec<BasisStatus> {
    let status = |var| match problem.equation_of[var] {
        Some(_) => Basic,
        None => problem.non_basic(var, AtLower).0,
    };
    let value = |column| Some(problem.non_basic(column, AtLower).1);
    let mut crash = Crash {
        statuses: problem.bounds.indices().map(status).collect(),
        values: problem.complete(value).unwrap_or_default(),
        is_mentioned: index_vec![false; problem.bounds.len()],
        problem,
    };
    if problem.is_staircase {
        crash.solve_equalities();
    }
    crash.make_forced_pivots();
    crash.solve_equalities();
    crash.statuses.raw
}

impl<'a> Crash<'a> {
    /// If just one column can fix a violated row, it replaces that row in the basis, which may
    /// violate further rows. Pivots along such a path would take time quadratic in its length.
    fn make_forced_pivots(&mut self) {
        let problem = self.problem;
        let mut waiting = VecDeque::from_iter(0..problem.equations.len());
        let mut is_tried = vec![false; problem.equations.len()];
        while let Some(equation) = waiting.pop_front() {
            let row = problem.row_var(equation);
            let (bounds, value) = (&problem.bounds[row], &self.values[row]);
            let (status, lack) = match (&bounds.lower, &bounds.upper) {
                (Some(end), _) if value < end => (AtLower, end - value),
                (_, Some(end)) if value > end => (AtUpper, end - value),
                _ => continue,
            };
            if std::mem::replace(&mut is_tried[equation], true) {
                continue;
            }
            let terms = problem.terms(row).unwrap_or_default();
            let mut helpers = terms.iter().filter(|term| self.helps(term, &lack));
            if let (Some(term), None) = (helpers.next(), helpers.next())
                && self.candidates(row).any(|candidate| candidate.0 == term.0)
            {
                waiting.extend(problem.columns[term.0].iter().map(|entry| entry.0));
                self.swap(equation, term, &lack, status);
            }
        }
    }

    fn solve_equalities(&mut self) {
        let problem = self.problem;
        for equation in 0..problem.equations.len() {
            let row = problem.row_var(equation);
            let bounds = &problem.bounds[row];
            let is_open = self.statuses[row] == Basic && problem.is_fixed(row);
            let Some(side) = bounds.lower.as_ref().filter(|_| is_open) else {
                continue;
            };
            // A column is less likely to leave again if it has few bounds, and moves away from them.
            let lack = side - &self.values[row];
            let best = self.candidates(row).min_by_key(|term| {
                let Bounds { lower, upper } = &problem.bounds[term.0];
                let bounds = lower.iter().chain(upper).count();
                let hinders = problem.is_staircase && !lack.is_zero() && !self.helps(term, &lack);
                (bounds, hinders, problem.columns[term.0].len())
            });
            if let Some(term) = best {
                self.swap(equation, term, &lack, AtLower);
            }
        }
    }

    /// Whether the term's column has room to give its row what that lacks.
    fn helps(&self, (column, rate): &(Var, Rational), lack: &Rational) -> bool {
        let up = rate.is_negative() == lack.is_negative();
        self.problem.can_move(*column, self.statuses[*column], up)
    }

    fn candidates(&self, row: Var) -> impl Iterator<Item = &'a (Var, Rational)> {
        let terms = self.problem.terms(row).unwrap_or_default();
        let is_open = |column: Var| !self.is_mentioned[column] && !self.problem.is_fixed(column);
        terms.iter().filter(move |term| is_open(term.0))
    }

    fn swap(
        &mut self,
        equation: usize,
        term: &(Var, Rational),
        lack: &Rational,
        status: BasisStatus,
    ) {
        let (column, step) = (term.0, shortened(lack / &term.1));
        for (other, rate) in &self.problem.columns[column] {
            self.values[self.problem.row_var(*other)].add_product(&step, rate);
        }
        for (var, _) in &self.problem.equations[equation] {
            self.is_mentioned[*var] = true;
        }
        let row = self.problem.row_var(equation);
        self.statuses[row] = self.problem.non_basic(row, status).0;
        self.statuses[column] = Basic;
    }
}

/// Values only guide the choices. Exact ones would grow with each equation of a chain.
fn shortened(value: Rational) -> Rational {
    const MOST_BITS: u32 = 256;
    if value.bits().0.max(value.bits().1) <= MOST_BITS {
        return value;
    }
    let (leading, exponent) = Fraction::from(value).leading_bits();
    let exponent = exponent.clamp(-i64::from(MOST_BITS), MOST_BITS.into());
    Rational::from(leading) * Rational::from(2).pow(exponent as i32)
}
