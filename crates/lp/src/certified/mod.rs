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
use scaling::Scaling;

/// On an LP with fewer entries, presolve takes longer than the pivots that it saves.
const PRESOLVE_FROM: usize = 500;
/// A feasible point is often a few steps from the crash basis, and then found before presolve would end.
const STEPS_BEFORE_PRESOLVE: usize = 600;

/// The simplex in doubles, on a scaled copy of the LP.
#[derive(Debug, Default)]
pub(crate) struct Proposer {
    scaling: Scaling,
    simplex: Simplex,
    sum: Accumulator,
}

impl Proposer {
    /// Takes in the problem's new variables and the new bounds of those in `changed`. Then it moves
    /// the basis to a feasible one, and with an objective, to one that maximises it.
    pub fn propose(
        &mut self,
        problem: &SparseLp<Rational>,
        changed: &[Var],
        objective: Option<&Terms>,
        session: &Session,
    ) -> Result<Outcome, LpError> {
        let is_cold = self.simplex.vars() == 0;
        let may_presolve = is_cold && problem.entries >= PRESOLVE_FROM && !problem.is_staircase;
        if may_presolve && objective.is_some_and(|it| !it.is_empty()) {
            return self.start_over(problem, objective, session);
        }
        self.scaling.sync(problem, changed, &mut self.simplex);
        if is_cold {
            self.simplex.set_statuses(&crash(problem));
        }
        if self.scaling.overflowed {
            return Ok(Outcome::GaveUp);
        }
        let costs = objective.and_then(|objective| self.scaling.costs(objective));
        let outcome = session.control(|control| match may_presolve {
            true => self
                .simplex
                .find_feasible_within(STEPS_BEFORE_PRESOLVE, control),
            false => self.simplex.solve(costs.as_deref(), control),
        })?;
        match outcome {
            Outcome::GaveUp if is_cold => self.start_over(problem, objective, session),
            _ => Ok(outcome),
        }
    }

    /// Scales the LP anew, and solves it with presolve.
    fn start_over(
        &mut self,
        problem: &SparseLp<Rational>,
        objective: Option<&Terms>,
        session: &Session,
    ) -> Result<Outcome, LpError> {
        (self.scaling, self.simplex) = (Scaling::thorough(), Simplex::default());
        self.scaling.sync(problem, &[], &mut self.simplex);
        if self.scaling.overflowed {
            self.simplex.set_statuses(&crash(problem));
            return Ok(Outcome::GaveUp);
        }
        let costs = objective.and_then(|objective| self.scaling.costs(objective));
        session.control(|control| self.simplex.solve_afresh(costs.as_deref(), control))
    }

    pub fn statuses(&self) -> &[BasisStatus] {
        self.simplex.statuses()
    }

    pub fn set_basis(&mut self, statuses: &[BasisStatus]) {
        self.simplex.set_statuses(statuses);
    }
}
