//! Schedules: which mode to use for how long.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use crate::plant::{needs_joint_schedule, velocity};
use crate::{Model, Rational, Vector};

/// No schedule that is read has `repeat`s nested more deeply, so code may recurse on one.
pub const MAX_REPEAT_DEPTH: usize = 1_000;

/// An infinite schedule, or the first part of one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Schedule {
    /// What runs once.
    pub prefix: Vec<Step>,
    /// What runs after it.
    pub ending: Ending,
}

/// A part of a schedule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Step {
    /// A mode, and how long it runs.
    Run(usize, Rational),
    /// A whole number of repetitions, and the steps to repeat.
    Repeat(Rational, Vec<Step>),
}

/// How a schedule goes on for ever.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    /// These steps, again and again.
    Loop(Vec<Step>),
    /// In a way that is not periodic, and not listed.
    Continues,
}

/// A schedule of any model. It says where the run starts, and which modes run together in each step.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct JointSchedule {
    /// The point at time 0.
    pub start: Vector,
    /// Joint modes. Each has a mode of every component in turn, and last one of those outside any.
    pub modes: Vec<Vec<usize>>,
    /// Its steps name the joint modes by their positions.
    pub steps: Schedule,
}

impl JointSchedule {
    /// Steps that name some of these joint modes. It keeps those that are used, in the order of their use.
    pub fn new(start: Vector, modes: &[Vec<usize>], mut steps: Schedule) -> Self {
        let mut used = IndexSet::<&[usize], FxBuildHasher>::default();
        renumber(&mut steps, &mut |mode| used.insert_full(&modes[mode]).0);
        let modes = used.into_iter().map(Vec::from).collect();
        Self {
            start,
            modes,
            steps,
        }
    }

    /// A schedule of a model that has no components and no free start.
    pub fn of(model: &Model, mut steps: Schedule) -> Self {
        let mut used = IndexSet::<usize, FxBuildHasher>::default();
        renumber(&mut steps, &mut |mode| used.insert_full(mode).0);
        Self {
            start: model.start.clone(),
            modes: used.into_iter().map(|mode| vec![mode]).collect(),
            steps,
        }
    }

    /// The reverse of [`Self::of`], unless the model has components or a free start.
    pub fn to_schedule(&self, model: &Model) -> Option<Schedule> {
        let mut steps = (!needs_joint_schedule(model)).then(|| self.steps.clone())?;
        renumber(&mut steps, &mut |joint| self.modes[joint][0]);
        Some(steps)
    }

    /// The plain model of which [`Self::steps`] is a schedule. It has this start, and a mode for each joint mode.
    #[doc(hidden)]
    pub fn realized(&self, model: &Model) -> Model {
        let mut plain = Model {
            vars: model.vars.clone(),
            start: self.start.clone(),
            zones: model.zones.clone(),
            ..Model::default()
        };
        for (index, joint) in self.modes.iter().enumerate() {
            let name = match joint[..] {
                [only] => model.modes[only].name.clone(),
                _ => format!("joint {index}"),
            };
            plain.add_mode(name, velocity(model, joint));
        }
        plain
    }
}

/// Replaces the mode of every step, from the first to the last.
pub fn renumber(schedule: &mut Schedule, number: &mut impl FnMut(usize) -> usize) {
    fn each(steps: &mut [Step], number: &mut impl FnMut(usize) -> usize) {
        for step in steps {
            match step {
                Step::Run(mode, _) => *mode = number(*mode),
                Step::Repeat(_, body) => each(body, number),
            }
        }
    }
    each(&mut schedule.prefix, number);
    if let Ending::Loop(round) = &mut schedule.ending {
        each(round, number);
    }
}

/// Adds a step, or makes the last one longer if that has the same mode.
pub fn append(steps: &mut Vec<Step>, step: Step) {
    match (steps.last_mut(), step) {
        (Some(Step::Run(last, total)), Step::Run(mode, time)) if *last == mode => *total += time,
        (_, step) => steps.push(step),
    }
}

/// How long each mode runs in these steps.
pub fn times_of(steps: &[Step]) -> Vector {
    let of = |step: &Step| match step {
        Step::Run(mode, time) => vec![(*mode, time.clone())],
        Step::Repeat(count, body) => times_of(body).scaled(count).into_entries(),
    };
    steps.iter().flat_map(of).collect()
}
