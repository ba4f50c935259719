//! Systems, formulas, schedules and certificates as data.
//!
//! Names become indices on reading: a variable, mode or zone is its position in the [`Model`].

pub mod certificate;
mod formula;
mod fresh;
mod ids;
pub mod linear_program;
mod model;
pub mod net;
mod optimum;
pub mod plan;
pub mod print;
pub mod schedule;
mod vector;
mod zone;

pub use formula::{Formula, Window};
pub use fresh::FreshNames;
pub use ids::{ModeId, VarId};
pub use modecheck_rational::{Integer, Rational};
pub use model::{Check, Mode, Model, Verdict};
pub use optimum::{Measure, Objective, Optimum};
pub use vector::Vector;
pub use zone::{Constraint, Relation, Row, Zone};
