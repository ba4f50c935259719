//! The primal simplex method, from a feasible basis.

use super::BasisStatus::{AtLower, AtUpper, Basic};
use super::{Breakpoint, Column, MAX_STALLED_STEPS, Pricing, Simplex, ratio_test};
use crate::sparse_lp::SparseLp;
use crate::{LpError, Session, Terms, Var};

/// How the primal method ends.
pub(crate) enum PrimalResult<T> {
    /// With the objective in terms of the non-basic variables, none of which can raise it.
    Optimal(Terms<T>),
    Unbounded,
    /// Rounding errors kept it from ending.
    NumericalFailure,
}

impl<T: Pricing> Simplex<T> {
    /// Maximises an objective over distinct variables.
    pub fn primal(
        &mut self,
        problem: &SparseLp<T>,
        objective: &Terms<T>,
        session: &Session,
    ) -> Result<PrimalResult<T>, LpError> {
        // Leaving a degenerate vertex can take many steps for each row, and Bland's rule takes far more.
        let patience = MAX_STALLED_STEPS + 10 * self.basis.len();
        let mut stalled = 0;
        for _ in 0..self.step_limit() {
            self.prepare(problem, session)?;
            session.log_progress(format_args!("primal simplex in {}", T::NAME));
            let bland = stalled > patience;
            let reduced = self.reduced_objective(problem, objective, session)?;
            let mut gainful = reduced.iter().filter(|(var, gain)| {
                self.can_move(problem, *var, !gain.is_negative()) && gain.size() > T::LEAST_PIVOT
            });
            let steepest = match bland {
                true => gainful.next(),
                false => gainful.reduce(|best, next| {
                    let steeper = next.1.size() > best.1.size();
                    if steeper { next } else { best }
                }),
            };
            let Some((entering, gain)) = steepest else {
                return Ok(PrimalResult::Optimal(reduced));
            };
            let (entering, up) = (*entering, !gain.is_negative());
            let column = self.ftran(&problem.columns[entering], session)?;
            let breakpoints = self.breakpoints(problem, entering, up, &column);
            let Some(Breakpoint { var, room, rate }) = ratio_test(breakpoints, bland, session)?
            else {
                return Ok(PrimalResult::Unbounded);
            };
            stalled = if room > T::TOLERANCE { 0 } else { stalled + 1 };
            let reached = if rate.is_negative() { AtLower } else { AtUpper };
            if let Basic(position) = self.statuses[var] {
                self.pivot(problem, entering, column, position, reached, session)?;
            } else {
                // A bound flip: the entering variable reaches its own other bound first.
                self.make_non_basic(problem, entering, reached);
                self.shift_basics(&room.times(&rate), &column, session)?;
                session.count_pivots(1);
            }
        }
        Ok(PrimalResult::NumericalFailure)
    }

    fn reduced_objective(
        &mut self,
        problem: &SparseLp<T>,
        objective: &Terms<T>,
        session: &Session,
    ) -> Result<Terms<T>, LpError> {
        let mut basic = Vec::new();
        for (var, weight) in objective {
            match self.statuses[*var] {
                Basic(position) => basic.push((position, weight.negated())),
                _ => *self.by_var.entry(*var) = weight.clone(),
            }
        }
        let multipliers = self.btran(&basic, session)?;
        self.non_basic_sum(problem, &multipliers, session)
    }

    /// The bounds that lie ahead of the entering variable and of the basic ones.
    fn breakpoints(
        &self,
        problem: &SparseLp<T>,
        entering: Var,
        up: bool,
        column: &Column<T>,
    ) -> Vec<Breakpoint<T>> {
        let direction = T::integer(if up { 1 } else { -1 });
        let basic = column
            .iter()
            .map(|(position, fall)| (self.basis[*position], fall.times(&direction).negated()));
        let moving = basic
            .chain([(entering, direction.clone())])
            .filter(|(_, rate)| rate.size() > T::LEAST_PIVOT);
        let breakpoint = |(var, rate): (Var, T)| {
            let (bounds, value) = (&problem.bounds[var], &self.values[var]);
            let room = match rate.is_negative() {
                true => value.minus(bounds.lower.as_ref()?),
                false => bounds.upper.as_ref()?.minus(value),
            };
            let room = Some(room)
                .filter(|it| !it.is_negative())
                .unwrap_or_default();
            Some(Breakpoint { var, room, rate })
        };
        moving.filter_map(breakpoint).collect()
    }
}
