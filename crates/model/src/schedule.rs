//! Schedules: which mode to use for how long.

use serde::{Deserialize, Serialize};

use crate::Rational;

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
