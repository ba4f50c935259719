//! The certified back end: a simplex in doubles proposes an answer, and rationals confirm it.
//!
//! A proposal is first [rounded](rounding) to small fractions and checked by substitution. Failing
//! that, its basis is solved exactly, and [refined](refinement) if it is slightly wrong. What is still
//! open after that is left to exact pivots.

mod refinement;
mod rounding;
mod scaling;

use modecheck_rational::Rational;
use modecheck_simplex::{BasisStatus, Outcome, Simplex};

use crate::accumulator::Accumulator;
use crate::crash::crash;
use crate::sparse_lp::SparseLp;
use crate::{LpError, Session, Terms, Var};
use scaling::{Scaled, range};

/// The simplex in doubles, on a scaled copy of the LP.
#[derive(Debug, Default)]
pub(crate) struct Proposer {
    scaled: Scaled,
    simplex: Simplex,
    has_basis: bool,
    sum: Accumulator,
}

impl Proposer {
    pub fn sync(&mut self, problem: &SparseLp<Rational>, changed: &[Var]) {
        self.scaled.sync(problem, changed);
        let (scaled, known) = (&self.scaled.problem, self.simplex.vars());
        for var in changed.iter().filter(|var| var.index() < known) {
            self.simplex.set_range(var.index(), range(&scaled.bounds[*var]));
        }
        for var in scaled.vars_from(known) {
            let range = range(&scaled.bounds[var]);
            match scaled.terms(var) {
                Some(terms) => self.simplex.add_row(terms.iter().map(|it| (it.0.index() as u32, it.1)), range),
                None => self.simplex.add_var(range),
            };
        }
    }

    /// Moves the basis to a feasible one, and with an objective, to one that maximises it.
    pub fn propose(&mut self, objective: Option<&Terms>, session: &Session) -> Result<Outcome, LpError> {
        let is_cold = !std::mem::replace(&mut self.has_basis, true);
        if is_cold && std::env::var("NOCRASH").is_err() {
            self.simplex.set_statuses(&crash(&self.scaled.problem));
        }
        if self.scaled.overflowed {
            return Ok(Outcome::GaveUp);
        }
        let costs = objective.and_then(|objective| self.scaled.costs(objective));
        session.control(|control| match &costs {
            Some(costs) if is_cold => self.simplex.minimize(costs, control),
            _ => match (self.simplex.find_feasible(control)?, &costs) {
                (Outcome::Solved, Some(costs)) => self.simplex.minimize(costs, control),
                (outcome, _) => Ok(outcome),
            },
        })
    }

    pub fn statuses(&self) -> &[BasisStatus] {
        self.simplex.statuses()
    }

    pub fn set_basis(&mut self, statuses: &[BasisStatus]) {
        self.simplex.set_statuses(statuses);
    }
}
