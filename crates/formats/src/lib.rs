//! The file formats: `.mms` models and schedules, and other tools' nets, linear programs and scripts.

mod certificates;
mod cursor;
pub mod decimal;
mod error;
mod file;
mod input;
mod lexer;
mod lp;
mod mms;
mod mps;
mod names;
mod net_file;
mod number;
mod pnml;
mod portable;
mod program_file;
mod schedule;
pub mod smtlib;
mod spec;
mod text;
mod warning;

pub use certificates::read_certificates;
pub use error::{ReadError, ReadErrorKind};
pub use file::{
    Contents, is_model_file, is_problem_file, is_program_file, read_contents, read_input,
    read_joint_schedule, read_model, read_program, read_schedule,
};
pub use input::{Input, ReadOptions};
pub use lp::show_lp;
pub use mms::{MAX_FORMULA_DEPTH, parse_check, parse_formula, parse_model, parse_model_with};
pub use mps::{ExplicitZeros, MpsSlot, parse_mps, program_of, show_free_mps, show_mps, write_mps};
pub use portable::portable;
pub use program_file::ProgramFile;
pub use schedule::{parse_joint_schedule, parse_schedule, show_joint_schedule, show_schedule};
pub use text::{MAX_TEXT_BYTES, NotUnicode, decode_unicode, read_text, read_unpacked};
pub use warning::ReadWarning;
