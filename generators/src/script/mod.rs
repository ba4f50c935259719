//! SMT-LIB scripts: drafting them for a family, mutating them, and the edits that shrinking shares.

mod clauses;
mod conjunction;
mod draft;
mod mutate;
mod nested;
mod restate;

pub(crate) use clauses::{clauses, diamonds, disjunctions, jobs};
pub use conjunction::Conjunction;
pub(crate) use draft::{Draft, Numbers};
pub use mutate::mutate_script;
pub(crate) use nested::{ite_chains, nested_terms};
