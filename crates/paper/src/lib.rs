//! The constructions of "Verifying linear temporal specifications of constant-rate multi-mode
//! systems", to the letter.
//!
//! [`decide`] is the paper's own algorithm. A formula is flattened and unfolded into an
//! [`Automaton`], each path scheme of which is a linear formula, each of which is a [`horn`]
//! formula. It is slow, and shares no encoding with the main solver, whose faults it is there to
//! catch. [`explain`] shows those stages, and the formula's place among the [`Fragment`]s.

mod atoms;
mod automaton;
mod bounded;
mod closed_form;
mod decide;
mod encode;
mod explain;
mod flat;
mod fragment;
mod guess;
pub mod horn;
mod linear;
mod route;
mod usage;

pub use automaton::{Automaton, AutomatonError, PathScheme, Transition};
pub use decide::{Answer, Outcome, Unsupported, decide};
pub use explain::{Explanation, explain};
pub use fragment::{Complexity, Fragment, Operator};
pub use usage::Counters;
