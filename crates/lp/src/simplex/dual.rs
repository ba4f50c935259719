//! The dual simplex method, as a search for a feasible point.
//!
//! Feasibility has no objective, so each call makes one up for which the current basis is dual
//! feasible. Every basis is then a warm start. The costs are pseudo-random, which keeps ties rare.

use modecheck_planted::PlantedFault;

use super::BasisStatus::{AtLower, AtUpper, Basic, Free};
use super::{BasisStatus, Breakpoint, MAX_STALLED_STEPS, Pricing, Simplex, entry, ratio_test};
use crate::lu::Position;
use crate::sparse_lp::SparseLp;
use crate::{LpError, Session, Terms, Var};

/// Most warm starts end within this many steps, too few for exact pricing weights to pay off.
const APPROXIMATE_STEPS: usize = 50;

/// How the dual method ends.
pub(crate) enum DualResult<T> {
    Feasible,
    Infeasible(InfeasibleRow<T>),
    /// Rounding errors kept it from ending.
    NumericalFailure,
}

/// The row of a basic variable that no non-basic one can bring back within its bounds.
pub(crate) struct InfeasibleRow<T> {
    pub var: Var,
    pub too_low: bool,
    /// The Farkas ray over the variables.
    pub ray: Terms<T>,
}

/// The basic variable that is to leave, and which of its bounds it violates.
#[derive(Clone, Copy)]
struct Leaving {
    position: Position,
    too_low: bool,
}

impl<T: Pricing> Simplex<T> {
    pub fn dual(
        &mut self,
        problem: &SparseLp<T>,
        session: &Session,
    ) -> Result<DualResult<T>, LpError> {
        let mut stalled = 0;
        let mut has_costs = false;
        let is_warm = self.lu.is_some();
        for step in 0..self.step_limit() {
            self.prepare(problem, session)?;
            let bland = stalled > MAX_STALLED_STEPS;
            let Some(Leaving { position, too_low }) = self.choose_leaving(problem, bland) else {
                return Ok(DualResult::Feasible);
            };
            let (numbers, violated) = (T::NAME, self.suspects.len());
            session.log_progress(format_args!(
                "dual simplex in {numbers}, {violated} violated bounds"
            ));
            if !std::mem::replace(&mut has_costs, true) {
                self.invent_costs();
            }
            let leaving = self.basis[position];
            let multipliers = self.btran(&[(position, T::integer(1))], session)?;
            let row = self.non_basic_sum(problem, &multipliers, session)?;
            let candidates = self.entering_candidates(problem, &row, too_low);
            let Some(entering) = ratio_test(candidates, bland, session)? else {
                return Ok(DualResult::Infeasible(InfeasibleRow::new(
                    leaving, too_low, row,
                )));
            };
            let column = self.ftran(&problem.columns[entering.var], session)?;
            if !T::EXACT && !agree(&entry(&column, position), &entering.rate) {
                if self.lu.as_ref().is_some_and(|lu| lu.is_fresh()) {
                    break;
                }
                self.drop_factorisation();
                continue;
            }
            // A free variable never leaves again, so its step is progress too.
            let idle = entering.room.vanishes() && self.statuses[entering.var] != Free;
            stalled = if idle { stalled + 1 } else { 0 };
            self.update_costs(&row, &entering, leaving, session)?;
            let approximate = is_warm && step < APPROXIMATE_STEPS;
            T::update_weights(self, position, &multipliers, &column, approximate, session)?;
            let bound = if too_low { AtLower } else { AtUpper };
            self.pivot(problem, entering.var, column, position, bound, session)?;
        }
        Ok(DualResult::NumericalFailure)
    }

    /// Recomputes a row that doubles found infeasible, as a Farkas ray for the caller to check.
    pub fn ray_of(
        &mut self,
        problem: &SparseLp<T>,
        &InfeasibleRow { var, too_low, .. }: &InfeasibleRow<f64>,
        session: &Session,
    ) -> Result<Option<Terms<T>>, LpError> {
        self.factorise(problem, session)?;
        let Basic(position) = self.statuses[var] else {
            return Ok(None);
        };
        let multipliers = self.btran(&[(position, T::integer(1))], session)?;
        let row = self.non_basic_sum(problem, &multipliers, session)?;
        Ok(Some(InfeasibleRow::new(var, too_low, row).ray))
    }

    fn choose_leaving(&mut self, problem: &SparseLp<T>, bland: bool) -> Option<Leaving> {
        let tolerance = match T::EXACT && PlantedFault::ExactTolerance.is_on() {
            true => T::integer(1).over(&T::integer(1 << 30)),
            false => T::TOLERANCE,
        };
        let mut best: Option<(Leaving, T::Weight)> = None;
        self.suspects.retain(|&position| {
            let var = self.basis[position];
            let (bounds, value) = (&problem.bounds[var], &self.values[var]);
            let violation = match (&bounds.lower, &bounds.upper) {
                (Some(lower), _) if value < lower => lower.minus(value),
                (_, Some(upper)) if value > upper => upper.minus(value),
                _ => T::default(),
            };
            let violated = violation.size() > tolerance;
            if violated {
                let merit = T::merit(&violation, self.weights[position]);
                if best.is_none_or(|(best, best_merit)| match bland {
                    true => var < self.basis[best.position],
                    false => merit > best_merit,
                }) {
                    let too_low = !violation.is_negative();
                    best = Some((Leaving { position, too_low }, merit));
                }
            }
            self.suspected[position] = violated;
            violated
        });
        best.map(|(leaving, _)| leaving)
    }

    /// The variables that move the leaving one, which equals `−Σ row`, towards its bound.
    fn entering_candidates(
        &self,
        problem: &SparseLp<T>,
        row: &Terms<T>,
        too_low: bool,
    ) -> Vec<Breakpoint<T>> {
        let helpful = row.iter().filter(|(var, rate)| {
            self.can_move(problem, *var, rate.is_negative() == too_low)
                && (T::EXACT || rate.size() > T::LEAST_PIVOT)
        });
        let breakpoints = helpful.map(|(var, rate)| Breakpoint {
            var: *var,
            room: self.costs[*var].size(),
            rate: rate.clone(),
        });
        breakpoints.collect()
    }

    fn invent_costs(&mut self) {
        for (var, cost) in self.costs.iter_mut_enumerated() {
            *cost = uneven_cost(var, self.statuses[var]);
        }
    }

    fn update_costs(
        &mut self,
        row: &Terms<T>,
        entering: &Breakpoint<T>,
        leaving: Var,
        session: &Session,
    ) -> Result<(), LpError> {
        let step = self.costs[entering.var].over(&entering.rate).negated();
        for (var, rate) in row {
            session.check_time_before(rate)?;
            let cost = &mut self.costs[*var];
            cost.add_product(&step, rate);
            // Rounding and Harris's test can give a cost the wrong sign. The objective is made up,
            // so the cost can simply be shifted.
            if !T::EXACT
                && (cost.is_negative() == (self.statuses[*var] == AtLower)
                    || cost.size() < T::TOLERANCE)
            {
                *cost = uneven_cost::<T>(*var, self.statuses[*var]).times(&T::LEAST_PIVOT);
            }
        }
        self.costs[leaving] = step;
        Ok(())
    }
}

impl<T: Pricing> InfeasibleRow<T> {
    fn new(var: Var, too_low: bool, mut ray: Terms<T>) -> Self {
        ray.push((var, T::integer(1)));
        if too_low {
            ray.iter_mut().for_each(|entry| entry.1 = entry.1.negated());
        }
        Self { var, too_low, ray }
    }
}

/// A cost between 64 and 127 in size that pushes a variable against its bound.
fn uneven_cost<T: Pricing>(var: Var, status: BasisStatus) -> T {
    let size = 64 + ((var.index() as u32).wrapping_mul(0x9e37_79b1) >> 26) as i32;
    T::integer(match status {
        AtLower => size,
        AtUpper => -size,
        Free | Basic(_) => 0,
    })
}

/// Whether the pivot came out the same by column as by row.
fn agree<T: Pricing>(by_column: &T, by_row: &T) -> bool {
    by_column.minus(by_row).size().times(&T::integer(100_000)) < by_row.size()
}
