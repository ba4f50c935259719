//! The `.mms` language. `docs/language.md` describes it.

mod deadline;
mod formula;
mod linear;
mod spellings;
mod statements;

pub use formula::MAX_FORMULA_DEPTH;

use super::cursor::{Cursor, LineBreaks};
use super::error::{Parsed, ReadError};
use super::lexer::TokenKind;
use super::names::{Name, NameTable, is_reserved};
use modecheck_model::net::Place;
use modecheck_model::{Check, Constraint, Formula, Model};
use spellings::Infix;

/// Reads a model. It need not have a check.
///
/// ```
/// use modecheck_formats::parse_model;
///
/// let model = parse_model("vars x\nmode up: x' = 1/2\ncheck F (x >= 3)").unwrap();
/// assert_eq!(parse_model(&model.to_string()).unwrap(), model);
/// ```
pub fn parse_model(text: &str) -> Result<Model, ReadError> {
    statements::model(text).map_err(|error| error.locate(text))
}

/// Reads a formula over the variables and zones of a model.
pub fn parse_formula(model: &Model, text: &str) -> Result<Formula, ReadError> {
    parse_part(model, text, Parser::formula)
}

/// Reads a formula and perhaps a `minimize`, as a check of the model with no name and no `expect`.
pub fn parse_check(model: &Model, text: &str) -> Result<Check, ReadError> {
    parse_part(model, text, |parser| {
        let mut check = Check::new(parser.formula()?);
        check.objective = parser.objective()?;
        Ok(check)
    })
}

fn parse_part<'a, T>(
    model: &'a Model,
    text: &'a str,
    part: impl FnOnce(&mut Parser<'a>) -> Parsed<T>,
) -> Result<T, ReadError> {
    let mut parser = Parser::new(Cursor::new(text, LineBreaks::Ignored), model);
    let parsed = part(&mut parser).and_then(|parsed| {
        let wanted = "an operator or the end of the formula";
        parser
            .cursor
            .expect(TokenKind::End, wanted)
            .map(|()| parsed)
    });
    parsed.map_err(|error| error.locate(text))
}

/// Reads targets such as `p >= 2, q = 0 | p + q >= 3`. A place may be called `start` or `F` there.
pub(super) fn parse_targets(
    places: &[Place],
    aliases: &[(String, usize)],
    text: &str,
) -> Result<Vec<Vec<Constraint>>, ReadError> {
    let no_names = Model::default();
    let mut parser = Parser::new(Cursor::new(text, LineBreaks::Ignored), &no_names);
    parser.vars = NameTable::of("place", places.iter().map(|place| &place.name));
    parser.reserves_words = false;
    for (alias, place) in aliases {
        parser.vars.alias(alias, *place);
    }
    parser.targets().map_err(|error| error.locate(text))
}

/// A position in a text, and the names that constraints and formulas may use there.
struct Parser<'a> {
    cursor: Cursor<'a>,
    vars: NameTable<'a>,
    zones: NameTable<'a>,
    /// Kept so that the error for a mode in a formula can say that it is a mode.
    modes: NameTable<'a>,
    /// Whether keywords and operators are names only in quotes.
    reserves_words: bool,
}

impl<'a> Parser<'a> {
    /// A parser that knows the names of this model.
    fn new(cursor: Cursor<'a>, model: &'a Model) -> Self {
        Self {
            cursor,
            vars: NameTable::of("variable", &model.vars),
            zones: NameTable::of("zone", model.zones.iter().map(|zone| &zone.name)),
            modes: NameTable::of("mode", model.modes.iter().map(|mode| &mode.name)),
            reserves_words: true,
        }
    }

    fn at_reserved_word(&self) -> bool {
        self.reserves_words
            && self.cursor.at(TokenKind::Word)
            && is_reserved(self.cursor.token.text)
    }

    /// Reads a name where it is used, as opposed to declared.
    fn name(&mut self, wanted: &str) -> Parsed<Name<'a>> {
        if self.at_reserved_word() {
            return Err(self.cursor.expected(wanted));
        }
        self.cursor.name(wanted)
    }

    fn variable(&self, name: &Name<'_>, keywords: &[&str]) -> Parsed<usize> {
        match self.vars.get(&name.text) {
            Some(var) => Ok(var),
            None if self.zones.get(&name.text).is_some() => {
                Err(name.error("is a zone, and a variable is needed here"))
            }
            None if name.text == "time" => Err(name.error(
                "is an unknown variable; outside `minimize`, bound the time as in `F[0,5] goal`",
            )),
            None => Err(self.vars.unknown_beside(name, keywords)),
        }
    }

    fn targets(&mut self) -> Parsed<Vec<Vec<Constraint>>> {
        let (mut targets, mut target) = (Vec::new(), Vec::new());
        loop {
            if !self.cursor.eat_word("true") {
                self.closed_chain(&mut target)?;
            }
            if self.cursor.eat(TokenKind::Comma) || self.eat_infix(Infix::And) {
                continue;
            }
            targets.push(std::mem::take(&mut target));
            if !self.eat_infix(Infix::Or) {
                let wanted = "`,`, `|` or the end of the target";
                return self.cursor.expect(TokenKind::End, wanted).map(|()| targets);
            }
        }
    }
}
