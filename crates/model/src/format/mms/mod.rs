//! The `.mms` language. `docs/language.md` describes it.

mod formula;
mod linear;
mod print;
mod statements;

pub use formula::MAX_FORMULA_DEPTH;
pub use print::{show_constraint, show_formula, show_row, show_terms};

use super::ReadError;
use super::cursor::{Cursor, Lines};
use super::error::{Fault, Parsed};
use super::lexer::Kind;
use super::names::{Name, Table, is_reserved};
use crate::{Formula, Model};

/// Reads a model. It need not have a check.
///
/// ```
/// use modecheck_model::format::parse_model;
///
/// let model = parse_model("vars x\nmode up: x' = 1/2\ncheck F (x >= 3)").unwrap();
/// assert_eq!(parse_model(&model.to_string()).unwrap(), model);
/// ```
pub fn parse_model(text: &str) -> Result<Model, ReadError> {
    statements::model(text).map_err(|fault| fault.locate(text))
}

/// Reads a formula over the variables and zones of a model.
pub fn parse_formula(model: &Model, text: &str) -> Result<Formula, ReadError> {
    let mut parser = Parser {
        cursor: Cursor::new(text, Lines::Ignored),
        vars: Table::of("variable", &model.vars),
        zones: Table::of("zone", model.zones.iter().map(|zone| &zone.name)),
    };
    let formula = parser.formula().and_then(|formula| {
        parser.refuse_objective()?;
        let wanted = "an operator or the end of the formula";
        parser.cursor.expect(Kind::End, wanted).map(|()| formula)
    });
    formula.map_err(|fault| fault.locate(text))
}

/// A position in a text, and the names that constraints and formulas may use there.
struct Parser<'a> {
    cursor: Cursor<'a>,
    vars: Table<'a>,
    zones: Table<'a>,
}

impl<'a> Parser<'a> {
    fn at_reserved_word(&self) -> bool {
        self.cursor.at(Kind::Word) && is_reserved(self.cursor.token.text)
    }

    /// The use of a name.
    fn name(&mut self, wanted: &str) -> Parsed<Name<'a>> {
        if self.at_reserved_word() {
            return Err(self.cursor.expected(wanted));
        }
        self.cursor.name(wanted)
    }

    fn variable(&self, name: &Name<'_>) -> Parsed<usize> {
        match self.vars.get(&name.text) {
            Some(var) => Ok(var),
            None if self.zones.get(&name.text).is_some() => {
                Err(name.fault("is a zone, and a variable is needed here"))
            }
            None => Err(self.vars.unknown(name)),
        }
    }

    fn refuse_objective(&self) -> Parsed<()> {
        let token = self.cursor.token;
        match token.is_word("minimize") {
            true => Err(Fault::refused(token.offset, "`minimize` is not supported")),
            false => Ok(()),
        }
    }
}
