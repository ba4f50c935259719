//! The primal simplex method on short numbers, from a feasible basis.

use modecheck_rational::Rational;
use modecheck_simplex::BasisStatus::{AtLower, AtUpper, Basic};

use super::basis::{Breakpoint, Column, Simplex, ratio_test};
use super::{Found, Meter, primal_patience};
use crate::outcome::as_fractions;
use crate::sparse_lp::SparseLp;
use crate::{LpError, Session, Terms, Var};

impl Simplex {
    /// Maximises an objective over distinct variables. `None` once it is time for long steps.
    pub fn primal(
        &mut self,
        problem: &SparseLp<Rational>,
        objective: &Terms,
        meter: &mut Meter,
        session: &Session,
    ) -> Result<Option<Found>, LpError> {
        let mut stalled = 0;
        loop {
            self.prepare(problem, session)?;
            session.log_progress(format_args!("primal simplex in rationals"));
            let bland = stalled > primal_patience(problem);
            let reduced = self.reduced_objective(problem, objective, session)?;
            let mut gainful = (reduced.iter()).filter(|(var, gain)| {
                problem.can_move(*var, self.statuses[*var], gain.is_positive())
            });
            let steepest = match bland {
                true => gainful.next(),
                false => gainful.reduce(|best, next| {
                    if next.1.abs() > best.1.abs() {
                        next
                    } else {
                        best
                    }
                }),
            };
            let Some((entering, gain)) = steepest else {
                return Ok(Some(Found::Optimal(as_fractions(reduced))));
            };
            let (entering, up) = (*entering, gain.is_positive());
            let column = self.ftran(&problem.columns[entering], session)?;
            let breakpoints = self.breakpoints(problem, entering, up, &column);
            let Some(Breakpoint { var, room, rate }) = ratio_test(breakpoints, bland, session)?
            else {
                return Ok(Some(Found::Unbounded));
            };
            stalled = if room.is_zero() { stalled + 1 } else { 0 };
            let reached = if rate.is_negative() { AtLower } else { AtUpper };
            if self.statuses[var] == Basic {
                self.pivot(
                    problem,
                    entering,
                    column,
                    self.positions[var],
                    reached,
                    session,
                )?;
            } else {
                // A bound flip: the entering variable reaches its own other bound first.
                self.make_non_basic(problem, entering, reached);
                self.shift_basics(&(room * rate), &column, session)?;
                session.count_pivots(1);
            }
            if meter.says_hand_over(&reduced) {
                return Ok(None);
            }
        }
    }

    fn reduced_objective(
        &mut self,
        problem: &SparseLp<Rational>,
        objective: &Terms,
        session: &Session,
    ) -> Result<Terms, LpError> {
        let mut basic = Vec::new();
        for (var, weight) in objective {
            match self.statuses[*var] {
                Basic => basic.push((self.positions[*var], -weight)),
                _ => *self.by_var.entry(*var) = weight.clone(),
            }
        }
        let multipliers = self.btran(&basic, session)?;
        self.non_basic_sum(problem, &multipliers, session)
    }

    /// The bounds that lie ahead of the entering variable and of the basic ones.
    fn breakpoints(
        &self,
        problem: &SparseLp<Rational>,
        entering: Var,
        up: bool,
        column: &Column,
    ) -> impl Iterator<Item = Breakpoint> {
        let basic = column
            .iter()
            .map(|(position, fall)| (self.basis[*position], -fall));
        let moving = basic.chain([(entering, Rational::ONE)]);
        moving.filter_map(move |(var, rate)| {
            let rate = if up { rate } else { -rate };
            let room = (problem.bounds[var].end(rate.is_positive())? - &self.values[var]).abs();
            Some(Breakpoint { var, room, rate })
        })
    }
}
