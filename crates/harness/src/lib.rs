//! Campaigns, hunts and shrinking, on any solver.
//!
//! A module uses only those that are listed before it:
//!
//! | Module | Holds |
//! |---|---|
//! | [`record`] | What is stored of a run and of a campaign, as data |
//! | `wrong_lp` | Whether a floating-point solver is to blame for one LP |
//! | [`problem`] | The [`Problem`](problem::Problem) trait, and each kind of problem |
//! | [`tool`] | What `--backend` names, and how a program's output is read |
//! | [`run`] | One run, and the requests to the helper processes |
//! | [`judge`] | The runs of one instance, and who is right |
//! | [`store`] | A campaign's folder: its tables and its findings |
//! | [`shrink`] | Making a fault's instance smaller |
//! | `pool` | The threads that work through the instances |
//! | [`campaign`], [`hunt`] | Where instances come from, and what happens to a finding |

#![allow(
    missing_docs,
    reason = "an internal crate, with comments where a name does not say enough"
)]

pub mod campaign;
pub mod console;
mod error;
pub mod hunt;
pub mod judge;
mod pool;
pub mod problem;
pub mod record;
pub mod run;
pub mod settings;
pub mod shrink;
pub mod store;
pub mod tool;
mod wrong_lp;

pub use error::{HarnessError, Result};
