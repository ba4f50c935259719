//! Systems, formulas, schedules and certificates as data.
//!
//! Names become indices on reading: a variable, mode or zone is its position in the [`Model`].

pub mod automaton;
pub mod certificate;
mod formula;
mod fresh;
mod ids;
mod indices;
mod inequality;
pub mod linear_program;
mod literal;
mod model;
pub mod net;
mod optimal_value;
mod optimum;
pub mod plan;
pub mod plant;
pub mod print;
pub mod schedule;
pub mod script;
mod vector;
mod zone;

pub use formula::{Formula, Window};
pub use fresh::FreshNames;
pub use ids::{BlockId, ChoiceId, GoalId, ModeId, NodeId, RowId, VarId, WaypointId, ZoneId};
pub use index_vec::{IndexSlice, IndexVec, index_vec};
pub use indices::{BadIndex, check_indices};
pub use inequality::{Inequality, InequalityTable, Normal};
pub use literal::{BoolVar, Lit};
pub use modecheck_rational::{Bounds, Fraction, FractionSum, Integer, Rational};
pub use model::{Check, Mode, Model, Verdict};
pub use optimal_value::OptimalValue;
pub use optimum::{Measure, Objective, Optimum};
pub use vector::{ModeVector, SparseVector, Vector};
pub use zone::{Constraint, HalfSpace, Relation, Row, Zone};
