//! The dual simplex method on short numbers, as a search for a feasible point.
//!
//! Feasibility has no objective, so each call makes one up for which the current basis is dual
//! feasible. Every basis is then a warm start. The costs are pseudo-random, which keeps ties rare.

use modecheck_planted::PlantedFault;
use modecheck_rational::Rational;
use modecheck_simplex::BasisStatus::{AtLower, AtUpper, Free};

use super::basis::{Breakpoint, Column, Simplex, entry, ratio_test};
use super::{Found, MOST_STALLED_STEPS, Meter, logarithm, made_up_cost};
use crate::sparse_lp::{Entries, SparseLp};
use crate::{LpError, Session, Terms, Var};

/// The basic variable that is to leave, and which of its bounds it violates.
#[derive(Clone, Copy)]
struct Leaving {
    position: usize,
    too_low: bool,
}

impl Simplex {
    /// `None` once it is time for long steps.
    pub fn dual(
        &mut self,
        problem: &SparseLp<Rational>,
        meter: &mut Meter,
        session: &Session,
    ) -> Result<Option<Found>, LpError> {
        let mut stalled = 0;
        let mut has_costs = false;
        loop {
            self.prepare(problem, session)?;
            let bland = stalled > MOST_STALLED_STEPS;
            let Some(Leaving { position, too_low }) = self.choose_leaving(problem, bland) else {
                return Ok(Some(Found::Feasible));
            };
            let violated = self.suspects.len();
            session.log_progress(format_args!(
                "dual simplex in rationals, {violated} violated bounds"
            ));
            if !std::mem::replace(&mut has_costs, true) {
                self.invent_costs();
            }
            let leaving = self.basis[position];
            let multipliers = self.btran(&[(position, Rational::ONE)], session)?;
            let row = self.non_basic_sum(problem, &multipliers, session)?;
            // The leaving variable equals `−Σ row`.
            let helpful = row.iter().filter(|(var, rate)| {
                problem.can_move(*var, self.statuses[*var], rate.is_negative() == too_low)
            });
            let candidates = helpful.map(|(var, rate)| Breakpoint {
                var: *var,
                room: self.costs[*var].abs(),
                rate: rate.clone(),
            });
            let Some(entering) = ratio_test(candidates, bland, session)? else {
                return Ok(Some(Found::Infeasible(ray(leaving, too_low, row))));
            };
            let column = self.ftran(&problem.columns[entering.var], session)?;
            // A free variable never leaves again, so its step is progress too.
            let idle = entering.room.is_zero() && self.statuses[entering.var] != Free;
            stalled = if idle { stalled + 1 } else { 0 };
            self.update_costs(&row, &entering, leaving, session)?;
            self.update_weights(position, &multipliers, &column);
            let bound = if too_low { AtLower } else { AtUpper };
            self.pivot(problem, entering.var, column, position, bound, session)?;
            if meter.says_hand_over(&row) {
                return Ok(None);
            }
        }
    }

    fn choose_leaving(&mut self, problem: &SparseLp<Rational>, bland: bool) -> Option<Leaving> {
        let mut best: Option<(Leaving, i64)> = None;
        self.suspects.retain(|&position| {
            let var = self.basis[position];
            let (bounds, value) = (&problem.bounds[var], &self.values[var]);
            let violation = match (&bounds.lower, &bounds.upper) {
                (Some(lower), _) if value < lower => lower - value,
                (_, Some(upper)) if value > upper => upper - value,
                _ => Rational::ZERO,
            };
            let violated = match PlantedFault::ExactTolerance.is_on() {
                true => violation.abs() > Rational::new(1, 1 << 30),
                false => !violation.is_zero(),
            };
            if violated {
                let merit = logarithm(violation.bits()) - self.weights[position];
                if best.is_none_or(|(best, best_merit)| match bland {
                    true => var < self.basis[best.position],
                    false => merit > best_merit,
                }) {
                    let too_low = violation.is_positive();
                    best = Some((Leaving { position, too_low }, merit));
                }
            }
            self.suspected[position] = violated;
            violated
        });
        best.map(|(leaving, _)| leaving)
    }

    /// Devex on binary logarithms, which takes no floating point and no long arithmetic.
    fn update_weights(
        &mut self,
        position: usize,
        multipliers: &Entries<Rational>,
        column: &Column,
    ) {
        let sizes = multipliers.iter().map(|entry| logarithm(entry.1.bits()));
        let length = sizes.max().unwrap_or(0) + i64::from(multipliers.len().max(1).ilog2() / 2);
        let own = length - logarithm(entry(column, position).bits());
        for (other, rate) in column {
            self.weights[*other] = self.weights[*other].max(own + logarithm(rate.bits()));
        }
        self.weights[position] = own;
    }

    fn invent_costs(&mut self) {
        for (var, cost) in self.costs.iter_mut_enumerated() {
            *cost = made_up_cost(var, self.statuses[var]);
        }
    }

    fn update_costs(
        &mut self,
        row: &Terms,
        entering: &Breakpoint,
        leaving: Var,
        session: &Session,
    ) -> Result<(), LpError> {
        let step = -(&self.costs[entering.var] / &entering.rate);
        for (var, rate) in row {
            session.check_time_before(rate)?;
            self.costs[*var].add_product(&step, rate);
        }
        self.costs[leaving] = step;
        Ok(())
    }
}

/// The Farkas ray of a basic variable that no non-basic one can bring back within its bounds.
fn ray(var: Var, too_low: bool, mut row: Terms) -> Terms {
    row.push((var, Rational::ONE));
    if too_low {
        row.iter_mut().for_each(|entry| entry.1.negate());
    }
    row
}
