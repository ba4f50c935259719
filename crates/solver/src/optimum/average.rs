//! `minimize average`
//!
//! A run passes each goal at times that grow without bound, so its average is at least the least
//! cost of that goal's direction. A spiral whose rounds grow fast enough has the highest of those
//! costs exactly, so the optimum is always attained, though perhaps by no periodic schedule.

use modecheck_lp::LpError;
use modecheck_model::certificate::{Certificate, Tail, Witness};
use modecheck_model::plan::{Bound, Plan};
use modecheck_model::{Optimum, Rational, Row, Vector};

use super::{Best, Candidate, Stop, Task};
use crate::chain::{self, Cost, Effort, Ruling};
use crate::geometry::Geometry;
use crate::route::{Route, Visits};
use crate::{SolveError, schedule};

impl Task<'_> {
    pub(super) fn average(&mut self) -> Result<Best, Stop> {
        let plan = self.plan(Bound::Any);
        let system = plan.system(self.model);
        let geometry = Geometry::new(&system, &plan.rows, &plan.opposites);
        let (best, lower) =
            self.descend(|task, route| task.least_average(&plan, &geometry, route))?;
        let Candidate {
            route,
            value,
            mut witness,
            mut limit,
        } = best;
        let value = value.ok_or(SolveError::Inconsistent)?;
        let (mut near, mut wants_schedule) = (None, self.wants_schedule());
        if let Tail::Stay { direction, .. } = &mut witness.tail {
            *direction = limit.pop().unwrap_or_default();
        } else if wants_schedule {
            let periodic = |most: &Rational| self.periodic(&plan, &geometry, &route, most);
            let found = periodic(&value).and_then(|exact| match exact {
                Some(exact) => Ok((Some(exact), None)),
                None => Ok((None, periodic(&(&value + self.epsilon))?)),
            });
            match found {
                Ok((Some(exact), _)) => (witness, limit) = (exact, Vec::new()),
                Ok((None, close)) => near = close,
                // The optimum is proved, and stands without its schedule.
                Err(SolveError::Lp(LpError::Timeout)) => wants_schedule = false,
                Err(error) => return Err(error.into()),
            }
        }
        let near = wants_schedule.then(|| near.as_ref().unwrap_or(&witness));
        let optimum = Optimum::Attained(value);
        Ok(Best {
            value: near.and_then(|near| match &near.tail {
                Tail::Stay { direction, .. } => self.mean(direction),
                Tail::Loop { legs, .. } => {
                    self.mean(&legs.iter().flat_map(|leg| &leg.times).cloned().collect())
                }
                Tail::Spiral { .. } => None,
            }),
            schedule: near.map(|near| schedule::of_witness(&geometry, &plan, near)),
            proof: self.proof(&optimum, Certificate::Witness(witness), limit, lower),
            optimum,
        })
    }

    /// The cost of a unit of time along a direction, unless that is zero.
    fn mean(&self, times: &Vector) -> Option<Rational> {
        let duration: Rational = times.into_iter().map(|entry| &entry.1).sum();
        duration
            .is_positive()
            .then(|| self.rates.dot(times) / duration)
    }

    /// The candidate's limit has its directions alone.
    fn least_average(
        &self,
        plan: &Plan,
        geometry: &Geometry,
        route: Route,
    ) -> Result<Candidate, SolveError> {
        let (chain, goals) = route.chain(plan, Visits::Any);
        let mut lowest = chain::lowest(
            geometry,
            &chain,
            &self.rates,
            Cost::Directions,
            self.session,
        )?;
        let limit = lowest.times.split_off(chain.segments.len());
        let highest = limit
            .iter()
            .filter_map(|direction| self.mean(direction))
            .max();
        Ok(Candidate {
            value: Some(self.tidy(highest.ok_or(SolveError::Inconsistent)?)),
            witness: route.witness(goals, Visits::Any, lowest.run),
            limit,
            route,
        })
    }

    /// A loop through the route's goals whose average is at most this, if there is one.
    fn periodic(
        &self,
        plan: &Plan,
        geometry: &Geometry,
        route: &Route,
        most: &Rational,
    ) -> Result<Option<Witness>, SolveError> {
        let time = Vector::unit(self.model.vars.len()).scaled(&(&self.objective.time - most));
        let excess = Row {
            normal: self.objective.terms.plus(&time),
            bound: Rational::ZERO,
        };
        let rows = [&plan.rows[..], &[excess]].concat();
        let opposites = [&plan.opposites[..], &[None]].concat();
        let (mut chain, goals) = route.chain(plan, Visits::Periodic);
        chain.directions[0].rows.push(plan.rows.len());
        let geometry = Geometry::new(geometry.model, &rows, &opposites);
        Ok(
            match chain::decide(&geometry, &chain, Effort::TidyRun, self.session)? {
                Ruling::Holds(run) => Some(route.witness(goals, Visits::Periodic, run)),
                Ruling::Fails(_) => None,
            },
        )
    }
}
