//! What is asked, and what becomes of a route that may answer it.

use modecheck_checker::{Replayed, replay_within, value_of};
use modecheck_model::certificate::{Certificate, Leg, OptimumProof, Refutation};
use modecheck_model::plan::Bound;
use modecheck_model::schedule::Schedule;
use modecheck_model::{Measure, ModeVector, Objective, Optimum, Rational};

use super::corridor::{Corridor, Route};
use super::motion::Motion;
use super::work::Worked;
use crate::Query;
use crate::chain::{Effort, Run};
use crate::optimum::{Best, mix_for};

/// A verdict, or with an objective: does some witness meet the bound?
pub(crate) struct Question<'a> {
    pub query: &'a Query<'a>,
    pub of: Option<(&'a Objective, Bound<'a>)>,
    /// How near a schedule must come to an infimum that it cannot have.
    pub epsilon: &'a Rational,
}

pub(crate) enum Found {
    /// The formula holds. Only an exact back end can tell how.
    Witness(Option<Certificate>, Option<Schedule>),
    /// The best along one route. Its proof has no lower bound.
    Value(Box<Best>),
}

impl Question<'_> {
    pub(super) fn is_average(&self) -> bool {
        self.of.is_some_and(|it| it.0.measure == Measure::Average)
    }

    pub(super) fn replays(&self, schedule: &Schedule) -> bool {
        let Query {
            model,
            formula,
            session,
            ..
        } = self.query;
        replay_within(model, formula, schedule, session.budget()) == Ok(Some(Replayed::True))
    }

    /// A witness along the route, if it has a run. One that ignores a demand must be replayed.
    pub(super) fn follow(
        &self,
        route: Route,
        is_abstract: bool,
        motion: &Motion,
    ) -> Worked<Option<Found>> {
        let is_weakened = is_abstract || route.transitions.iter().any(|it| it.is_weakened);
        let is_exact = self.query.session.backend().is_exact();
        if is_weakened && !is_exact {
            return Ok(None);
        }
        let mut corridor = Corridor::new(motion, route);
        let Some(run) = corridor.settle()? else {
            return Ok(None);
        };
        if !is_exact {
            return Ok(Some(Found::Witness(None, None)));
        }
        if let Some((objective, _)) = self.of {
            let is_path = corridor.is_path() && !is_abstract;
            return Ok(self
                .least_total(corridor, &run, is_path, objective)?
                .map(|it| Found::Value(it.into())));
        }
        let mut schedule = corridor.schedule(&run.legs);
        if is_weakened && !self.replays(&schedule) {
            return Ok(None);
        }
        if self.query.options.schedule {
            (self.query.on_proof)(&Certificate::Schedule(schedule.clone()));
            let tidy = corridor.run(Effort::TidyRun).ok().flatten();
            let tidy = tidy.map(|run| corridor.schedule(&run.legs));
            schedule = tidy
                .filter(|it| !is_weakened || self.replays(it))
                .unwrap_or(schedule);
        }
        let certificate = Certificate::Schedule(schedule.clone());
        Ok(Some(Found::Witness(Some(certificate), Some(schedule))))
    }

    fn least_total(
        &self,
        mut corridor: Corridor,
        run: &Run,
        is_path: bool,
        objective: &Objective,
    ) -> Worked<Option<Best>> {
        let (model, automaton) = (self.query.model, corridor.motion.automaton);
        let rates: ModeVector = objective.rates(model).cast();
        let counted = corridor.layout().intervals[corridor.latest()].start;
        let growth = |times: &[ModeVector]| {
            times[..counted]
                .iter()
                .map(|it| rates.dot(it))
                .sum::<Rational>()
        };
        let total = |legs: &[Leg]| {
            objective.at_start(model) + rates.dot(&Leg::total_times(&legs[..counted]))
        };

        let lowest = corridor.lowest(&rates)?;
        let least = objective.at_start(model) + growth(&lowest.times);
        let (mut legs, mut limit) = (lowest.run.legs, lowest.times);
        let mut optimum = Optimum::Unbounded;
        if !lowest.is_ray {
            corridor.limit(
                automaton.expression(objective),
                &least - &objective.constant,
            );
            let effort = if self.query.options.schedule {
                Effort::TidyRun
            } else {
                Effort::SmallRun
            };
            optimum = Optimum::Approached(least.clone());
            if let Some(attaining) = corridor.run(effort)? {
                (legs, limit, optimum) = (attaining.legs, Vec::new(), Optimum::Attained(least));
            }
        }
        let (own, other) = mix_for(&optimum, &total(&legs), || growth(&limit), self.epsilon);
        let mut near = legs.clone();
        for (leg, limit) in near.iter_mut().zip(&limit) {
            leg.times = leg.times.scaled(&own).plus(&limit.scaled(&other));
        }
        let schedule = corridor.schedule(&near);
        if !is_path {
            let schedules = [schedule, corridor.schedule(&run.legs)].into_iter();
            return Ok(schedules.into_iter().find_map(|it| self.value(it)));
        }
        let proof = OptimumProof {
            value: optimum.clone(),
            upper: Certificate::Path(corridor.path(&legs)?),
            limit: if limit.is_empty() {
                limit
            } else {
                corridor.intervals(&limit).concat()
            },
            lower: Refutation::default(),
        };
        Ok(Some(Best {
            optimum,
            proof: Some(proof),
            schedule: Some(schedule),
            value: Some(total(&near)),
        }))
    }

    /// What a schedule shows by itself, if it satisfies the formula and meets the bound.
    pub fn value(&self, schedule: Schedule) -> Option<Best> {
        let (
            (objective, bound),
            Query {
                model,
                formula,
                session,
                ..
            },
        ) = (self.of?, self.query);
        let optimum = self
            .replays(&schedule)
            .then(|| value_of(model, formula, objective, &schedule, session.budget()))??;
        let meets_bound = match (bound, optimum.value()) {
            (Bound::Below(bound) | Bound::AtMost(bound), Some(value)) if value < bound => true,
            (Bound::AtMost(bound), Some(value)) => value == bound && optimum.is_attained(),
            (Bound::Below(_), Some(_)) => false,
            _ => true,
        };
        let proof = optimum.is_attained().then(|| OptimumProof {
            value: optimum.clone(),
            upper: Certificate::Schedule(schedule.clone()),
            limit: Vec::new(),
            lower: Refutation::default(),
        });
        meets_bound.then(|| Best {
            value: optimum.value().cloned(),
            optimum,
            proof,
            schedule: Some(schedule),
        })
    }
}
