//! What is asked, and what becomes of a route that may answer it.

use modecheck_checker::{Replayed, replay_within, value_of};
use modecheck_model::certificate::{Certificate, OptimumProof, Refutation};
use modecheck_model::plan::Bound;
use modecheck_model::schedule::Schedule;
use modecheck_model::{Measure, ModeVector, Objective, Optimum, Rational};

use super::corridor::{Corridor, Route};
use super::motion::Motion;
use super::work::Worked;
use crate::chain::{Effort, Run};
use crate::optimum::Best;
use crate::{Query, SolveError};

/// A verdict, or with an objective: does some witness meet the bound?
pub(crate) struct Question<'a> {
    pub query: &'a Query<'a>,
    pub of: Option<(&'a Objective, Bound<'a>)>,
    /// How near a schedule must come to an infimum that it cannot have.
    pub epsilon: &'a Rational,
}

pub(crate) enum Found {
    /// The formula holds. Only an exact back end can tell how.
    Witness(Option<Box<Certificate>>, Option<Schedule>),
    /// The best along one route. Its proof has no lower bound.
    Value(Box<Best>),
}

impl Found {
    /// A schedule that is its own certificate.
    pub(super) fn replayed(schedule: Schedule) -> Self {
        let certificate = Certificate::Schedule(schedule.clone());
        Self::Witness(Some(certificate.into()), Some(schedule))
    }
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
            let tidy = corridor.tidy().map(|run| corridor.schedule(&run.legs));
            schedule = tidy
                .filter(|it| !is_weakened || self.replays(it))
                .unwrap_or(schedule);
        }
        Ok(Some(Found::replayed(schedule)))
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
        let total = |times: &mut dyn Iterator<Item = &ModeVector>| {
            objective.at_start(model)
                + times
                    .take(counted)
                    .map(|it| rates.dot(it))
                    .sum::<Rational>()
        };
        let limit_to = |corridor: &mut Corridor, most: Rational| {
            corridor.limit(automaton.expression(objective), most - &objective.constant);
            corridor.run(Effort::SmallRun)
        };

        let lowest = corridor.lowest(&rates)?;
        let least = (!lowest.is_ray).then(|| total(&mut lowest.times.iter()));
        let attaining = least
            .clone()
            .map(|it| limit_to(&mut corridor, it))
            .transpose()?
            .flatten();
        let (optimum, legs, limit, near) = match (least, attaining) {
            (Some(least), Some(run)) => {
                (Optimum::Attained(least), run.legs.clone(), Vec::new(), run)
            }
            (least, _) => {
                corridor.lift_limit();
                let most = least
                    .as_ref()
                    .map_or_else(|| -self.epsilon.recip(), |it| it + self.epsilon);
                let near = limit_to(&mut corridor, most)?.ok_or(SolveError::Inconsistent)?;
                (
                    least.map_or(Optimum::Unbounded, Optimum::Approached),
                    lowest.run.legs,
                    lowest.times,
                    near,
                )
            }
        };
        let near = self
            .query
            .options
            .schedule
            .then(|| corridor.tidy())
            .flatten()
            .unwrap_or(near);
        let schedule = corridor.schedule(&near.legs);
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
            value: Some(total(&mut near.legs.iter().map(|it| &it.times))),
        }))
    }

    /// What a schedule shows by itself, if it satisfies the formula and meets the bound.
    pub fn value(&self, schedule: Schedule) -> Option<Best> {
        let ((objective, bound), query) = (self.of?, self.query);
        let budget = query.session.budget();
        let optimum = self
            .replays(&schedule)
            .then(|| value_of(query.model, query.formula, objective, &schedule, budget))??;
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
