//! Deciding, minimising and finding conflicts, with any built-in back end.
//!
//! All work runs on the caller's thread, under one budget that the caller can cancel.
//!
//! `modecheck` exports these types, and so every public method of theirs is a promise. What only
//! the other crates need is therefore a free function.

pub mod backend;
pub mod certificate;
pub mod conflict;
mod decide;
mod minimize;
mod options;
mod program;
pub mod script;

pub use backend::{Backend, UnknownBackend};
pub use certificate::{Certificate, CertificateError, verify, verify_optimum};
pub use decide::{Answer, Between, DecideError, OnVerdict, Outcome};
pub use decide::{decide, first_wrong_lp, on_large_stack, share_of_time};
pub use minimize::{answer_check, minimize};
pub use modecheck_solver::is_in_class;
pub use options::Options;
pub use program::solve_program;
