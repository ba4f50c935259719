//! Linear programs in the CPLEX LP format.

mod columns;
mod expression;
mod reader;
mod rows;
mod scanner;
mod section;
mod write;

pub(super) use reader::parse;
pub use write::show_lp;
