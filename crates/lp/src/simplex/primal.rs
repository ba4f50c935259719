//! The primal simplex method, from a feasible basis.

use super::{Limit, PATIENCE, Place, Priced, Simplex, first_limit};
use crate::problem::{Entries, Problem};
use crate::{LpError, Session};

/// How the primal method ends.
pub(crate) enum Climb<T> {
    /// With the objective in terms of the non-basic variables, none of which can raise it.
    Top(Entries<T>),
    Unbounded,
    /// Floating point lost its way.
    Lost,
}

impl<T: Priced> Simplex<T> {
    /// Maximises an objective over distinct variables.
    pub fn climb(
        &mut self,
        problem: &Problem<T>,
        objective: &Entries<T>,
        session: &Session,
    ) -> Result<Climb<T>, LpError> {
        let mut stalled = 0;
        for _ in 0..self.step_limit() {
            self.prepare(problem, session)?;
            let bland = stalled > PATIENCE;
            let reduced = self.reduced_objective(problem, objective);
            let mut gainful = reduced.iter().filter(|(var, gain)| {
                self.can_move(problem, *var, !gain.is_negative()) && gain.size() > T::LEAST_PIVOT
            });
            let steepest = match bland {
                true => gainful.next(),
                false => gainful.reduce(|best, next| {
                    if next.1.size() > best.1.size() {
                        next
                    } else {
                        best
                    }
                }),
            };
            let Some((entering, gain)) = steepest else {
                return Ok(Climb::Top(reduced));
            };
            let (entering, up) = (*entering, !gain.is_negative());
            let column = self.in_basis(&problem.columns[entering]);
            let Some(limit) = first_limit(self.limits(problem, entering, up, &column), bland)
            else {
                return Ok(Climb::Unbounded);
            };
            stalled = if limit.room > T::TOLERANCE {
                0
            } else {
                stalled + 1
            };
            let reached = if limit.rate.is_negative() {
                Place::Lower
            } else {
                Place::Upper
            };
            match self.places[limit.var] {
                Place::Basic(position) => {
                    self.exchange(problem, entering, column, position, reached)
                }
                _ => {
                    self.rest(problem, entering, reached);
                    self.shift_basics(&limit.room.times(&limit.rate), &column);
                }
            }
            session.count_pivots(1);
        }
        Ok(Climb::Lost)
    }

    fn reduced_objective(&mut self, problem: &Problem<T>, objective: &Entries<T>) -> Entries<T> {
        let mut basic = Vec::new();
        for (var, weight) in objective {
            match self.places[*var] {
                Place::Basic(position) => basic.push((position, weight.negated())),
                _ => *self.by_var.entry(*var) = weight.clone(),
            }
        }
        let multipliers = self.multipliers(basic);
        self.non_basic_sum(problem, &multipliers)
    }

    /// The bounds that lie ahead of the entering variable and of the basic ones.
    fn limits(
        &self,
        problem: &Problem<T>,
        entering: usize,
        up: bool,
        column: &Entries<T>,
    ) -> Vec<Limit<T>> {
        let direction = T::integer(if up { 1 } else { -1 });
        let basic = column
            .iter()
            .map(|(position, fall)| (self.head[*position], fall.times(&direction).negated()));
        let moving = basic
            .chain([(entering, direction.clone())])
            .filter(|(_, rate)| rate.size() > T::LEAST_PIVOT);
        let limit = |(var, rate): (usize, T)| {
            let (bounds, value) = (&problem.bounds[var], &self.values[var]);
            let room = match rate.is_negative() {
                true => value.minus(bounds.lower.as_ref()?),
                false => bounds.upper.as_ref()?.minus(value),
            };
            Some(Limit {
                var,
                room: if room.is_negative() {
                    T::default()
                } else {
                    room
                },
                rate,
            })
        };
        moving.filter_map(limit).collect()
    }
}
