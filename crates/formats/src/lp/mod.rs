//! Linear programs in the CPLEX LP format.

mod write;

pub use write::show_lp;
