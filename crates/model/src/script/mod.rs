//! SMT-LIB scripts in the logics QF_LRA and QF_RDL, as data.

mod cnf;
mod op;
mod queries;
mod terms;

pub use cnf::Cnf;
pub use op::Op;
pub use queries::{Assertion, AssertionStack, Logic, Query, Script};
pub use terms::{Constant, ConstantId, IllFormed, Sort, Term, TermId, Terms, Value};
