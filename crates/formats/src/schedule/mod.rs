//! Schedules as text. Version 1 has one mode in each step. Version 2 also has a start, and a mode
//! of each component.

mod joint_modes;
mod names;
mod read;
mod start;
mod write;

use modecheck_model::Model;
use modecheck_model::plant::needs_joint_schedule;
use modecheck_model::schedule::{JointSchedule, Schedule};

use self::write::Writer;
use crate::error::{ReadError, ReadErrorKind};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Version {
    Plain = 1,
    Joint = 2,
}

/// Reads a schedule of any model, in either version of the format. Every step of it takes some time.
pub fn parse_joint_schedule(model: &Model, text: &str) -> Result<JointSchedule, ReadError> {
    read::schedule(model, text).map_err(|error| error.locate(text))
}

/// A schedule of this model as the text that [`parse_joint_schedule`] reads. That is in version 2 of
/// the format if the model has components or a free start, and else in version 1.
///
/// # Panics
///
/// If the schedule refers to a mode that the model does not have.
pub fn show_joint_schedule(model: &Model, schedule: &JointSchedule) -> String {
    let version = match needs_joint_schedule(model) || schedule.start != model.start {
        true => Version::Joint,
        false => Version::Plain,
    };
    Writer::new(model, schedule, version)
        .with_decimals()
        .finish()
}

/// Reads a schedule over the modes of a model. Every step of it takes some time.
///
/// It refuses a model with components or a free start, which [`parse_joint_schedule`] takes.
pub fn parse_schedule(model: &Model, text: &str) -> Result<Schedule, ReadError> {
    if needs_joint_schedule(model) {
        let cause = "the model has components or a free start, so it takes a joint schedule; \
                     read that with `parse_joint_schedule`";
        return Err(ReadError::new(ReadErrorKind::Refused, cause));
    }
    let schedule = parse_joint_schedule(model, text)?.to_schedule(model);
    Ok(schedule.expect("the model needs no joint schedule"))
}

/// A schedule as the text that [`parse_schedule`] reads.
///
/// A model with components or a free start needs [`show_joint_schedule`]. No reader takes this text for it.
pub fn show_schedule(model: &Model, schedule: &Schedule) -> String {
    let schedule = JointSchedule::of(model, schedule.clone());
    Writer::new(model, &schedule, Version::Plain).finish()
}
