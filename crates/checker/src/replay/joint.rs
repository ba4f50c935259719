//! Replaying a schedule of a plant: its start, its limits and its guards, and then the formula.
//!
//! It reads them as the model states them, and so can catch the faults of the lowering.

use std::collections::BTreeMap;

use modecheck_budget::Budget;
use modecheck_model::plant::{free_vars, modes_by_component};
use modecheck_model::print::{show_constraint, show_limit, show_name};
use modecheck_model::schedule::{Ending, JointSchedule, Schedule, Step, times_of};
use modecheck_model::{Constraint, Formula, Model, Rational, Relation, check_indices};

use super::failure::shown_point;
use super::stretch::{duration, until};
use super::{BadSchedule, Cause, Failure, Replayed, motion, replay_within};

/// Evaluates any formula, exactly, on the run that a joint schedule makes. It is false too if the
/// run starts where it may not, or breaks a limit or a guard.
pub fn replay_joint(
    model: &Model,
    formula: &Formula,
    schedule: &JointSchedule,
) -> Result<Replayed, BadSchedule> {
    let replayed = replay_joint_within(model, formula, schedule, &Budget::default())?;
    Ok(replayed.expect("the default budget never runs out"))
}

/// Like [`replay_joint`], but gives `None` soon after the budget is spent.
pub fn replay_joint_within(
    model: &Model,
    formula: &Formula,
    schedule: &JointSchedule,
    budget: &Budget,
) -> Result<Option<Replayed>, BadSchedule> {
    check_indices(model, formula, None)?;
    check_shape(model, schedule)?;
    let plain = &schedule.realized(model);
    motion::check(plain, &schedule.steps)?;
    let run = Run {
        model,
        plain,
        schedule,
    };
    let mut first = run.wrong_start();
    for breach in run.limits().chain(run.guards()) {
        if budget.is_spent() {
            return Ok(None);
        }
        first = first.into_iter().chain(breach).min_by_key(Breach::when);
    }
    match first {
        Some(breach) => Ok(Some(Replayed::False(run.describe(breach).into()))),
        None => replay_within(plain, formula, &schedule.steps, budget),
    }
}

fn check_shape(model: &Model, schedule: &JointSchedule) -> Result<(), BadSchedule> {
    if let Some(var) = schedule.start.support().find(|&it| it >= model.vars.len()) {
        return Err(BadSchedule::Variable(var));
    }
    let components = modes_by_component(model);
    for (index, joint) in schedule.modes.iter().enumerate() {
        if let Some(&mode) = joint.iter().find(|&&it| it >= model.modes.len()) {
            return Err(BadSchedule::Mode(mode));
        }
        let mut pairs = components.iter().zip(joint);
        if joint.len() != components.len() || pairs.any(|(own, it)| own.binary_search(it).is_err())
        {
            return Err(BadSchedule::JointMode(index));
        }
    }
    Ok(())
}

/// The first time at which the run breaks a constraint of the model.
struct Breach {
    time: Rational,
    just_after: bool,
    cause: Cause,
    constraint: Constraint,
    guard: Option<usize>,
}

impl Breach {
    fn when(&self) -> (Rational, bool) {
        (self.time.clone(), self.just_after)
    }
}

/// A row's slack, which must not be negative while certain joint modes run.
struct Watch {
    /// For each joint mode, the rate at which it adds to the slack.
    gains: Vec<Rational>,
    is_watched: Vec<bool>,
}

/// What some steps add to a slack: in all, and at least while a watched mode runs.
#[derive(Default)]
struct Sweep {
    drift: Rational,
    low: Option<Rational>,
}

impl Watch {
    fn sweep(&self, steps: &[Step]) -> Sweep {
        let mut whole = Sweep::default();
        for step in steps {
            let (drift, low) = match step {
                Step::Run(mode, time) => {
                    let drift = &self.gains[*mode] * time;
                    let low = self.is_watched[*mode].then(|| drift.clone().min(Rational::ZERO));
                    (drift, low)
                }
                Step::Repeat(count, body) => {
                    let Sweep { drift, low } = self.sweep(body);
                    let before_last = &drift * (count - Rational::ONE);
                    (
                        drift * count,
                        low.map(|it| it + before_last.min(Rational::ZERO)),
                    )
                }
            };
            let low = low.map(|it| it + &whole.drift);
            whole.low = whole.low.into_iter().chain(low).min();
            whole.drift += drift;
        }
        whole
    }

    /// When the slack is first negative under watch, and whether that is just after this time.
    fn first_breach(&self, schedule: &Schedule, mut slack: Rational) -> Option<(Rational, bool)> {
        let mut time = Rational::ZERO;
        let mut steps = match (
            self.breaking(&schedule.prefix, &mut slack, &mut time),
            &schedule.ending,
        ) {
            (Some(step), _) => std::slice::from_ref(step),
            (None, Ending::Loop(round)) => self.skip_rounds(round, &mut slack, &mut time)?,
            (None, Ending::Continues) => return None,
        };
        loop {
            match self.breaking(steps, &mut slack, &mut time)? {
                Step::Run(..) if slack.is_negative() => return Some((time, false)),
                Step::Run(mode, _) => return Some((time - slack / &self.gains[*mode], true)),
                Step::Repeat(_, body) => steps = self.skip_rounds(body, &mut slack, &mut time)?,
            }
        }
    }

    /// Goes on to the first step with a breach, or else to the end.
    fn breaking<'s>(
        &self,
        steps: &'s [Step],
        slack: &mut Rational,
        time: &mut Rational,
    ) -> Option<&'s Step> {
        steps.iter().find(|&step| {
            let step = std::slice::from_ref(step);
            let Sweep { drift, low } = self.sweep(step);
            let breaks = low.is_some_and(|low| (low + &*slack).is_negative());
            if !breaks {
                *slack += drift;
                *time += duration(step);
            }
            breaks
        })
    }

    /// Goes on to the first round with a breach, if going round for ever has one.
    fn skip_rounds<'s>(
        &self,
        round: &'s [Step],
        slack: &mut Rational,
        time: &mut Rational,
    ) -> Option<&'s [Step]> {
        let Sweep { drift, low } = self.sweep(round);
        let least = low? + &*slack;
        if !least.is_negative() {
            let rounds = drift
                .is_negative()
                .then(|| (least / -&drift).floor() + Rational::ONE)?;
            *time += &rounds * duration(round);
            *slack += rounds * drift;
        }
        Some(round)
    }
}

struct Run<'a> {
    model: &'a Model,
    plain: &'a Model,
    schedule: &'a JointSchedule,
}

fn holds(constraint: &Constraint, value: Rational) -> bool {
    match constraint.relation {
        Relation::AtMost => value <= constraint.bound,
        Relation::AtLeast => value >= constraint.bound,
        Relation::Equal => value == constraint.bound,
    }
}

impl Run<'_> {
    fn wrong_start(&self) -> Option<Breach> {
        let (model, start, free) = (self.model, &self.schedule.start, free_vars(self.model));
        let fixed = (0..model.vars.len()).filter(|var| free.binary_search(var).is_err());
        let fixed =
            fixed.map(|var| Constraint::on(var, Relation::Equal, model.start.get(var).clone()));
        let mut all = fixed.chain(model.free_start.iter().cloned());
        Some(Breach {
            constraint: all.find(|it| !holds(it, it.terms.dot(start)))?,
            time: Rational::ZERO,
            just_after: false,
            cause: Cause::Start,
            guard: None,
        })
    }

    /// For each limit, its first breach. A joint mode that breaks it is watched, and has no slack.
    fn limits(&self) -> impl Iterator<Item = Option<Breach>> {
        let components = modes_by_component(self.model).len();
        self.model.limits.iter().map(move |limit| {
            let load = |joint: &[usize]| {
                let component =
                    |mode: usize| self.model.modes[mode].component.unwrap_or(components - 1);
                let running = limit
                    .terms
                    .into_iter()
                    .filter(|it| joint[component(it.0)] == it.0);
                running.map(|it| &it.1).sum()
            };
            let modes = &self.schedule.modes;
            let watch = Watch {
                gains: vec![Rational::ZERO; modes.len()],
                is_watched: modes.iter().map(|it| !holds(limit, load(it))).collect(),
            };
            let (time, _) = watch.first_breach(&self.schedule.steps, -Rational::ONE)?;
            Some(Breach {
                time,
                just_after: true,
                cause: Cause::Limit,
                constraint: limit.clone(),
                guard: None,
            })
        })
    }

    /// For each row of each guard, its first breach.
    fn guards(&self) -> impl Iterator<Item = Option<Breach>> {
        let (model, joints) = (self.model, &self.schedule.modes);
        let mut under = BTreeMap::<usize, Vec<bool>>::new();
        for (index, joint) in joints.iter().enumerate() {
            for zone in joint.iter().filter_map(|&mode| model.modes[mode].guard) {
                under
                    .entry(zone)
                    .or_insert_with(|| vec![false; joints.len()])[index] = true;
            }
        }
        under.into_iter().flat_map(move |(zone, is_watched)| {
            let rows = (model.constraints(zone)).flat_map(|it| it.rows().map(move |row| (it, row)));
            rows.map(move |(constraint, row)| {
                let gains = self.plain.modes.iter().map(|it| -row.normal.dot(&it.rates));
                let watch = Watch {
                    gains: gains.collect(),
                    is_watched: is_watched.clone(),
                };
                let slack = &row.bound - row.normal.dot(&self.plain.start);
                let (time, just_after) = watch.first_breach(&self.schedule.steps, slack)?;
                Some(Breach {
                    time,
                    just_after,
                    cause: Cause::Guard,
                    constraint: constraint.clone(),
                    guard: Some(zone),
                })
            })
        })
    }

    fn describe(&self, breach: Breach) -> Failure {
        let (model, steps) = (self.model, until(&self.schedule.steps, &breach.time));
        let point = self.plain.start.plus(&self.plain.effect(&times_of(&steps)));
        let is_limit = breach.cause == Cause::Limit;
        let subject = match is_limit {
            true => show_limit(model, &breach.constraint),
            false => show_constraint(model, &breach.constraint),
        };
        let zones = breach
            .guard
            .map(|zone| show_name(&model.zones[zone].name).into());
        Failure {
            time: breach.time,
            just_after: breach.just_after,
            point: shown_point(model, &point, (!is_limit).then_some(&breach.constraint)),
            cause: breach.cause,
            subject: super::failure::cut(subject),
            zones: zones.into_iter().collect(),
            deadline: None,
        }
    }
}
