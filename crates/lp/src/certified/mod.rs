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
use crate::{Bounds, LpError, Session, Terms, Var};
use scaling::Scaling;

/// On an LP with fewer entries, presolve takes longer than the pivots that it saves.
const PRESOLVE_FROM: usize = 500;

/// The simplex in doubles, on a scaled copy of the LP.
#[derive(Debug, Default)]
pub(crate) struct Proposer {
    scaling: Scaling,
    simplex: Simplex,
    has_basis: bool,
    sum: Accumulator,
}

impl Proposer {
    pub fn sync(&mut self, problem: &SparseLp<Rational>, changed: &[Var]) {
        self.scaling.sync(problem, changed, &mut self.simplex);
    }

    /// Moves the basis to a feasible one, and with an objective, to one that maximises it.
    pub fn propose(
        &mut self,
        problem: &SparseLp<Rational>,
        objective: Option<&Terms>,
        session: &Session,
    ) -> Result<Outcome, LpError> {
        let is_cold = !std::mem::replace(&mut self.has_basis, true);
        if self.scaling.overflowed {
            if is_cold {
                self.simplex.set_statuses(&crash(problem));
            }
            return Ok(Outcome::GaveUp);
        }
        let costs = objective.and_then(|objective| self.scaling.costs(objective));
        let from = modecheck_simplex::knob("FROM", PRESOLVE_FROM as f64) as usize;
        if is_cold
            && problem.entries >= from
            && (!problem.is_staircase || modecheck_simplex::knob("STAIR", 0.0) > 0.0)
        {
            return session.control(|control| self.simplex.solve_afresh(costs.as_deref(), control));
        }
        if is_cold {
            self.simplex.set_statuses(&crash(&self.in_doubles(problem)));
        }
        session.control(|control| self.simplex.solve(costs.as_deref(), control))
    }

    /// The scaled problem, in which a crash basis can tell stable pivots from the others.
    fn in_doubles(&self, problem: &SparseLp<Rational>) -> SparseLp<f64> {
        let (mut copy, units) = (SparseLp::default(), &self.scaling.units);
        copy.is_staircase = problem.is_staircase;
        for var in problem.bounds.indices() {
            let range = self.simplex.range(var.index());
            let [lower, upper] =
                [range.lower, range.upper].map(|end| end.is_finite().then_some(end));
            let scaled =
                |(at, value): &(Var, Rational)| (*at, value.to_f64() * units[*at] / units[var]);
            match problem.terms(var) {
                Some(terms) => {
                    copy.add_row(terms.iter().map(scaled).collect(), Bounds { lower, upper })
                }
                None => copy.add_var(Bounds { lower, upper }),
            };
        }
        copy
    }

    pub fn statuses(&self) -> &[BasisStatus] {
        self.simplex.statuses()
    }

    pub fn set_basis(&mut self, statuses: &[BasisStatus]) {
        self.simplex.set_statuses(statuses);
    }
}
