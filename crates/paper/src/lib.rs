//! The constructions of "Verifying linear temporal specifications of constant-rate multi-mode
//! systems", exactly as the paper gives them.
//!
//! [`decide`] is the paper's own algorithm. It flattens a formula and unfolds it into an
//! [`Automaton`]. Each path scheme of the automaton becomes a linear formula, and each linear
//! formula a [`horn`] formula. It is slow, but shares no encoding with the main solver, and so can
//! catch that solver's bugs. [`explain`] shows these stages, and the formula's [`Fragment`].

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
mod procedure;

pub use automaton::{Automaton, AutomatonError, PathScheme, Transition};
pub use decide::{PaperAnswer, PaperOutcome, Unsupported, decide};
pub use explain::{Explanation, explain, explain_within};
pub use fragment::{Complexity, Fragment, Operator};
