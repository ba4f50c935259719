//! Conflict-driven clause learning modulo a theory.
//!
//! A [`Solver`] assigns variables until none is left to branch on, and then hands back. Its caller
//! may add variables and clauses, or decide a literal, and let it go on. Each clause that it learns
//! goes to the proof with the clauses from which unit propagation derives it.

mod analyze;
mod assignment;
mod branching;
mod clauses;
mod propagate;
mod reduce;
mod restarts;
mod solver;
mod theory;

pub use branching::Branching;
pub use solver::{Solver, Status};
pub use theory::{Conflict, Theory};
