//! The file formats: `.mms` models and schedules, and other tools' nets and linear programs.

mod cursor;
mod error;
mod lexer;
mod mms;
mod names;
mod number;
mod schedule;

pub use error::{ReadError, ReadErrorKind};
pub use mms::{
    MAX_FORMULA_DEPTH, parse_formula, parse_model, show_constraint, show_formula, show_row,
    show_terms,
};
pub use names::show_name;
pub use schedule::{MAX_REPEAT_DEPTH, parse_schedule, show_schedule};
