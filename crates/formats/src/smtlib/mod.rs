//! SMT-LIB scripts in the logics QF_LRA and QF_RDL.

mod commands;
mod declarations;
mod difference;
mod lexer;
mod names;
mod number;
mod sharing;
mod symbols;
mod term;
mod write;

use std::path::Path;

use modecheck_model::script::Script;

pub use lexer::{Lexer, Token, TokenKind};
pub use names::{show_symbol, written_names};
pub use write::{ModelRequest, WriteOptions, show_model, show_term, show_value, write_query};

use crate::file::{extension, non_empty};
use crate::{ReadError, read_text};

/// Whether the path ends in `.smt2`, in any case, perhaps with `.gz`.
pub fn is_script_file(path: impl AsRef<Path>) -> bool {
    extension(path.as_ref()).is_some_and(|it| it == "smt2")
}

/// The queries of a script, of which there may be none.
pub fn parse_script(text: &str) -> Result<Script, ReadError> {
    commands::read(non_empty(text)?).map_err(|error| error.locate(text))
}

/// Reads a script, which may be packed and encoded in the same ways as a model.
pub fn read_script(path: impl AsRef<Path>) -> Result<Script, ReadError> {
    let path = path.as_ref();
    parse_script(&read_text(path)?).map_err(|error| error.in_file(path.display()))
}
