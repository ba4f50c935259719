//! `minimize total`

use modecheck_model::certificate::{Certificate, Witness};
use modecheck_model::plan::{Bound, Plan};
use modecheck_model::{Optimum, Rational, Vector};

use super::{Best, Candidate, Reply, Stop, Task};
use crate::SolveError;
use crate::chain::{self, Cost};
use crate::geometry::Geometry;
use crate::route::{Route, Visits};
use crate::schedule::{self, power_of_two_below};

impl Task<'_> {
    pub(super) fn total(&mut self) -> Result<Best, Stop> {
        let plan = self.plan(Bound::Any);
        let system = plan.system(self.model);
        let geometry = Geometry::new(&system, &plan.rows, &plan.opposites);
        let (best, lower) =
            self.descend(|task, route| task.least_total(&plan, &geometry, route))?;
        let Candidate {
            value,
            mut witness,
            mut limit,
            ..
        } = best;
        let (optimum, lower) = match value {
            None => (Optimum::Unbounded, lower),
            Some(value) => match self.ask(Bound::AtMost(&value))? {
                Reply::Refuted(lower) => (Optimum::Approached(value), lower),
                Reply::Met(_, attaining) => {
                    (witness, limit) = (attaining.map_or(witness, |it| *it), Vec::new());
                    (Optimum::Attained(value), lower)
                }
            },
        };
        let near = self
            .wants_schedule()
            .then(|| self.near(&plan, &optimum, &witness, &limit));
        Ok(Best {
            value: near.as_ref().map(|near| self.total_of(&plan, near)),
            schedule: near.map(|near| schedule::of_witness(&geometry, &plan, &near)),
            proof: self.proof(&optimum, Certificate::Witness(witness), limit, lower),
            optimum,
        })
    }

    /// No goal stands beside a `total`, so the tail stays in its zone.
    fn least_total(
        &self,
        plan: &Plan,
        geometry: &Geometry,
        route: Route,
    ) -> Result<Candidate, SolveError> {
        let (chain, goals) = route.chain(plan, Visits::Any);
        let legs = route.positions(plan)[plan.latest.unwrap_or(0)];
        let lowest = chain::lowest(
            geometry,
            &chain,
            &self.rates,
            Cost::Legs(legs),
            self.session,
        )?;
        let growth: Rational = lowest.times[..legs]
            .iter()
            .map(|times| self.rates.dot(times))
            .sum();
        Ok(Candidate {
            value: (!lowest.is_ray)
                .then(|| self.tidy(self.objective.at_start(self.model) + growth)),
            witness: route.witness(goals, Visits::Any, lowest.run),
            limit: lowest.times,
            route,
        })
    }

    fn total_of(&self, plan: &Plan, witness: &Witness) -> Rational {
        let times = witness.times_up_to(plan.latest.unwrap_or(0));
        self.objective.at_start(self.model) + self.rates.dot(&times)
    }

    /// The witness, moved towards its limit or along its ray until it is good enough.
    fn near(&self, plan: &Plan, optimum: &Optimum, witness: &Witness, limit: &[Vector]) -> Witness {
        let mix = |own: &Rational, other: &Rational| {
            let mut mixed = witness.clone();
            for (times, limit) in mixed.times_mut().into_iter().zip(limit) {
                *times = times.scaled(own).plus(&limit.scaled(other));
            }
            mixed
        };
        let value = self.total_of(plan, witness);
        match optimum {
            Optimum::Approached(least) if &value - least > *self.epsilon => {
                let own = power_of_two_below(&(self.epsilon / (value - least)));
                mix(&own, &(Rational::ONE - &own))
            }
            Optimum::Unbounded => {
                let fall = &value - self.total_of(plan, &mix(&Rational::ONE, &Rational::ONE));
                let steps = ((value + self.epsilon.recip()) / fall).ceil();
                mix(&Rational::ONE, &steps.max(Rational::ZERO))
            }
            _ => witness.clone(),
        }
    }
}
