//! `minimize average`
//!
//! A run passes each goal at times that grow without bound, so its average is at least the least
//! cost of that goal's direction. A spiral whose rounds grow fast enough has the highest of those
//! costs exactly, so the optimum is always attained, though perhaps by no periodic schedule.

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
        let mut near = None;
        if let Tail::Stay { direction, .. } = &mut witness.tail {
            *direction = limit.pop().unwrap_or_default();
        } else if self.wants_schedule() {
            match self.periodic(&plan, &geometry, &route, &value)? {
                Some(periodic) => (witness, limit) = (periodic, Vec::new()),
                None => near = self.periodic(&plan, &geometry, &route, &(&value + self.epsilon))?,
            }
        }
        let near = self
            .wants_schedule()
            .then(|| near.as_ref().unwrap_or(&witness));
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
