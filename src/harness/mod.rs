//! Running one back end on one instance, and judging the runs of an instance.
//!
//! The calling process never holds a model. A [`Source`] says where one comes from, and helper
//! processes read it: a worker for whatever is not measured, and a fresh process for each run.

mod attempt;
mod contender;
pub(crate) mod finding;
pub(crate) mod judge;
mod pitfalls;
mod runner;
pub(crate) mod solve;
mod source;
pub(crate) mod task;
mod transcript;

pub(crate) use attempt::Attempt;
pub(crate) use contender::{Contender, ContenderError, Engine};
pub(crate) use runner::{HarnessError, Runner};
pub(crate) use source::{Instance, LoadError, Origin, Reading, Selection, Source};
