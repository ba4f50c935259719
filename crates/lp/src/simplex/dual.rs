//! The dual simplex method, as a search for a feasible point.
//!
//! Feasibility has no objective, so each call makes one up for which the current basis is optimal.
//! Every basis is then a warm start, and uneven costs keep ties rare.

use modecheck_planted::Fault;

use super::{Limit, PATIENCE, Place, Priced, Simplex, entry, first_limit};
use crate::problem::{Entries, Problem};
use crate::{LpError, Session};

/// Most warm starts end within this many steps, too few for exact weights to pay.
const HASTY_STEPS: usize = 50;

/// How the dual method ends.
pub(crate) enum Repair<T> {
    Feasible,
    Infeasible(Stuck<T>),
    /// Floating point lost its way.
    Lost,
}

/// A basic variable that nothing can bring back within its bounds.
pub(crate) struct Stuck<T> {
    pub var: usize,
    pub too_low: bool,
    /// The Farkas ray over the variables.
    pub ray: Entries<T>,
}

impl<T: Priced> Simplex<T> {
    pub fn repair(
        &mut self,
        problem: &Problem<T>,
        session: &Session,
    ) -> Result<Repair<T>, LpError> {
        let mut stalled = 0;
        let mut has_costs = false;
        let is_warm = self.lu.is_some();
        for step in 0..self.step_limit() {
            self.prepare(problem, session)?;
            let bland = stalled > PATIENCE;
            let Some((position, too_low)) = self.choose_leaving(problem, bland) else {
                return Ok(Repair::Feasible);
            };
            if !std::mem::replace(&mut has_costs, true) {
                self.invent_costs();
            }
            let multipliers = self.multipliers([(position, T::integer(1))]);
            let row = self.non_basic_sum(problem, &multipliers);
            let Some(entering) = self.choose_entering(problem, &row, too_low, bland) else {
                return Ok(Repair::Infeasible(Stuck::new(
                    self.head[position],
                    too_low,
                    row,
                )));
            };
            let column = self.in_basis(&problem.columns[entering.var]);
            if !T::EXACT && !agree(&entry(&column, position), &entering.rate) {
                if self.lu.as_ref().is_some_and(|lu| lu.is_fresh()) {
                    break;
                }
                self.refresh();
                continue;
            }
            // A free variable never leaves again, so its step is progress too.
            let idle = entering.room.vanishes() && self.places[entering.var] != Place::Zero;
            stalled = if idle { stalled + 1 } else { 0 };
            self.update_costs(&row, &entering, self.head[position]);
            let is_hasty = is_warm && step < HASTY_STEPS;
            T::reweigh(self, position, &multipliers, &column, is_hasty);
            self.exchange(
                problem,
                entering.var,
                column,
                position,
                if too_low { Place::Lower } else { Place::Upper },
            );
            session.count_pivots(1);
        }
        Ok(Repair::Lost)
    }

    /// The row of a basic variable as a would-be Farkas ray, with no need of any values.
    pub fn ray_of(
        &mut self,
        problem: &Problem<T>,
        var: usize,
        too_low: bool,
    ) -> Option<Entries<T>> {
        self.factorise(problem);
        let Place::Basic(position) = self.places[var] else {
            return None;
        };
        let multipliers = self.multipliers([(position, T::integer(1))]);
        Some(Stuck::new(var, too_low, self.non_basic_sum(problem, &multipliers)).ray)
    }

    fn choose_leaving(&mut self, problem: &Problem<T>, bland: bool) -> Option<(usize, bool)> {
        let tolerance = match T::EXACT && Fault::ExactTolerance.is_on() {
            true => T::integer(1).over(&T::integer(1 << 30)),
            false => T::TOLERANCE,
        };
        let mut best: Option<(usize, bool, T::Weight)> = None;
        self.suspects.retain(|&position| {
            let var = self.head[position];
            let (bounds, value) = (&problem.bounds[var], &self.values[var]);
            let violation = match (&bounds.lower, &bounds.upper) {
                (Some(lower), _) if value < lower => lower.minus(value),
                (_, Some(upper)) if value > upper => upper.minus(value),
                _ => T::default(),
            };
            let violated = violation.size() > tolerance;
            if violated {
                let merit = T::merit(&violation, self.weights[position]);
                if best.is_none_or(|best| {
                    if bland {
                        var < self.head[best.0]
                    } else {
                        merit > best.2
                    }
                }) {
                    best = Some((position, !violation.is_negative(), merit));
                }
            }
            self.suspected[position] = violated;
            violated
        });
        best.map(|(position, too_low, _)| (position, too_low))
    }

    /// The leaving variable is `−Σ row`. Picks the cheapest variable that moves it the right way.
    fn choose_entering(
        &self,
        problem: &Problem<T>,
        row: &Entries<T>,
        too_low: bool,
        bland: bool,
    ) -> Option<Limit<T>> {
        let helpful = row.iter().filter(|(var, rate)| {
            self.can_move(problem, *var, rate.is_negative() == too_low)
                && (T::EXACT || rate.size() > T::LEAST_PIVOT)
        });
        let limits = helpful.map(|(var, rate)| Limit {
            var: *var,
            room: self.costs[*var].size(),
            rate: rate.clone(),
        });
        first_limit(limits.collect(), bland)
    }

    fn invent_costs(&mut self) {
        for (var, cost) in self.costs.iter_mut().enumerate() {
            *cost = uneven_cost(var, self.places[var]);
        }
    }

    fn update_costs(&mut self, row: &Entries<T>, entering: &Limit<T>, leaving: usize) {
        let step = self.costs[entering.var].over(&entering.rate).negated();
        for (var, rate) in row {
            let cost = &mut self.costs[*var];
            cost.add_product(&step, rate);
            // Rounding and Harris's test can spoil a sign. The objective is ours to shift.
            if !T::EXACT
                && (cost.is_negative() == (self.places[*var] == Place::Lower)
                    || cost.size() < T::TOLERANCE)
            {
                *cost = uneven_cost::<T>(*var, self.places[*var]).times(&T::LEAST_PIVOT);
            }
        }
        self.costs[leaving] = step;
    }
}

impl<T: Priced> Stuck<T> {
    fn new(var: usize, too_low: bool, mut ray: Entries<T>) -> Self {
        ray.push((var, T::integer(1)));
        if too_low {
            ray.iter_mut().for_each(|entry| entry.1 = entry.1.negated());
        }
        Self { var, too_low, ray }
    }
}

/// A cost between 64 and 127 in size that pushes a variable against its bound.
fn uneven_cost<T: Priced>(var: usize, place: Place) -> T {
    let size = 64 + ((var as u32).wrapping_mul(0x9e37_79b1) >> 26) as i32;
    T::integer(match place {
        Place::Lower => size,
        Place::Upper => -size,
        Place::Zero | Place::Basic(_) => 0,
    })
}

/// Whether the pivot came out the same by column as by row.
fn agree<T: Priced>(by_column: &T, by_row: &T) -> bool {
    by_column.minus(by_row).size().times(&T::integer(100_000)) < by_row.size()
}
