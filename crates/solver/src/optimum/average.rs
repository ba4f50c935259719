//! `minimize average`
//!
//! A run visits each goal at arbitrarily late times, so its average is at least the least cost per
//! time of a direction of that goal. The highest of those costs is the average of a spiral whose
//! rounds grow fast enough. So the optimum is always attained, though perhaps by no loop.

use std::borrow::Cow;

use modecheck_lp::LpError;
use modecheck_model::certificate::{Certificate, Leg, Tail, Witness};
use modecheck_model::plan::{Bound, Plan};
use modecheck_model::{ModeVector, Optimum, Rational, Row, Vector};

use super::{Abort, Best, Incumbent, Minimizer, steady};
use crate::chain::{self, Cost, Effort};
use crate::geometry::Geometry;
use crate::route::{Route, Visits};
use crate::{SolveError, Solved, schedule};

impl Minimizer<'_> {
    pub(super) fn average(&mut self) -> Result<Best, Abort> {
        if let Some(relaxation) = self.relaxation {
            self.steady = steady::least_average(relaxation, self.session)?;
        }
        let plan = self.plan(Bound::Any);
        let geometry = Geometry::of_plan(self.model, &plan);
        let (best, lower) = self.descend(Self::least_average)?;
        let (route, mut witness, mut limit) = (best.route, best.witness, best.limit);
        let value = best.value.ok_or(SolveError::Inconsistent)?;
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
                Tail::Loop { legs, .. } => self.mean(&Leg::total_times(legs)),
                Tail::Spiral(_) => None,
            }),
            schedule: near
                .map(|near| schedule::of_witness(&geometry, &plan, near, &self.options.horizon)),
            proof: self.proof(&optimum, Certificate::Witness(witness), limit, lower),
            optimum,
        })
    }

    /// The cost of a unit of time along a direction, unless that is zero.
    fn mean(&self, times: &ModeVector) -> Option<Rational> {
        let duration = self.paces.dot(times);
        (duration.is_positive()).then(|| self.rates.dot(times) / duration)
    }

    /// The result's `limit` holds just the limits of the tail's directions.
    pub(super) fn least_average(
        &self,
        plan: &Plan,
        geometry: &Geometry,
        route: Route,
    ) -> Solved<Incumbent> {
        let (chain, goals) = route.chain(plan, Visits::Any);
        let (rates, cost) = (&self.rates, Cost::Directions(&self.paces));
        let mut lowest = chain::lowest(geometry, &chain, rates, cost, self.session)?;
        let limit = lowest.times.split_off(chain.segments.len());
        let highest = limit.iter().filter_map(|it| self.mean(it)).max();
        Ok(Incumbent {
            value: Some(self.rounded(highest.ok_or(SolveError::Inconsistent)?)),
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
    ) -> Solved<Option<Witness>> {
        let time = Vector::unit(self.model.vars.len()).scaled(&(&self.objective.time - most));
        let excess = Row {
            normal: self.objective.terms.plus(&time),
            bound: Rational::ZERO,
        };
        let (mut rows, mut opposites) = (plan.rows.clone(), plan.opposites.clone());
        let (mut chain, goals) = route.chain(plan, Visits::Periodic);
        chain.directions[0].rows.push(rows.push(excess));
        opposites.push(None);
        let geometry = Geometry::new(Cow::Borrowed(&geometry.model), &rows, &opposites);
        let run = chain::decide(&geometry, &chain, Effort::TidyRun, self.session)?.run();
        Ok(run.map(|run| route.witness(goals, Visits::Periodic, run)))
    }
}
