//! `minimize total`, and an `initial` once it is lowered.

use modecheck_model::certificate::{Certificate, Witness};
use modecheck_model::plan::{Bound, Plan};
use modecheck_model::{ModeVector, Optimum, Rational, WaypointId};

use super::{Abort, Best, BoundResult, Incumbent, Minimizer};
use crate::Solved;
use crate::chain::{self, Cost};
use crate::decimals::round_below;
use crate::geometry::Geometry;
use crate::route::{Route, Visits};
use crate::schedule;

impl Minimizer<'_> {
    pub(super) fn total(&mut self) -> Result<Best, Abort> {
        let plan = self.plan(Bound::Any);
        let geometry = Geometry::of_plan(self.model, &plan);
        let (best, lower) = self.descend(Self::least_total)?;
        self.lower.clone_from(&best.value);
        let at_most = best
            .value
            .as_ref()
            .map(|value| self.ask(Bound::AtMost(value)));
        let at_most = at_most
            .transpose()
            .inspect_err(|_| self.note_incumbent(&plan, &geometry, &best))?;
        let (mut witness, mut limit) = (best.witness, best.limit);
        let (optimum, lower) = match best.value.zip(at_most) {
            None => (Optimum::Unbounded, lower),
            Some((value, at_most)) => match at_most {
                BoundResult::Refuted(lower) => (Optimum::Approached(value), lower),
                BoundResult::Met(_, attaining) => {
                    (witness, limit) = (attaining.map_or(witness, |it| *it), Vec::new());
                    (Optimum::Attained(value), lower)
                }
            },
        };
        let near = (self.wants_schedule()).then(|| self.near(&plan, &optimum, &witness, &limit));
        Ok(Best {
            value: near.as_ref().map(|near| self.total_of(&plan, near)),
            schedule: near
                .map(|near| schedule::of_witness(&geometry, &plan, &near, &self.options.horizon)),
            proof: self.proof(&optimum, Certificate::Witness(witness), limit, lower),
            optimum,
        })
    }

    pub(super) fn least_total(
        &self,
        plan: &Plan,
        geometry: &Geometry,
        route: Route,
    ) -> Solved<Incumbent> {
        let (chain, goals) = route.chain(plan, Visits::Any);
        let legs = route.positions(plan)[plan.latest.unwrap_or(WaypointId::START)];
        let (rates, cost) = (&self.rates, Cost::Legs(legs));
        let lowest = chain::lowest(geometry, &chain, rates, cost, self.session)?;
        let growth: Rational = lowest.times[..legs].iter().map(|it| rates.dot(it)).sum();
        let value = self.objective.at_start(self.model) + growth;
        Ok(Incumbent {
            value: (!lowest.is_ray).then(|| self.rounded(value)),
            witness: route.witness(goals, Visits::Any, lowest.run),
            limit: lowest.times,
            route,
        })
    }

    fn total_of(&self, plan: &Plan, witness: &Witness) -> Rational {
        let times = witness.times_up_to(plan.latest.unwrap_or(WaypointId::START));
        self.objective.at_start(self.model) + self.rates.dot(&times)
    }

    /// The witness, moved towards its limit or along its ray until it is good enough.
    pub(super) fn near(
        &self,
        plan: &Plan,
        optimum: &Optimum,
        witness: &Witness,
        limit: &[ModeVector],
    ) -> Witness {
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
                let own = round_below(&(self.epsilon / (value - least)));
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
