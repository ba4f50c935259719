//! SMT-LIB scripts in the logics QF_LRA and QF_RDL, as data.

mod terms;

pub use terms::{Constant, ConstantId, IllFormed, Op, Sort, Term, TermId, Terms, Value};
