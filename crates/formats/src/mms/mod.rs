//! The `.mms` language. `docs/language.md` describes it.
//!
//! [`parse`] turns text into the tree of [`syntax`], and [`elaborate`] turns that into a model.
//! [`reader`] takes turns between them, so that the tree of a whole file is never held.

mod constants;
mod elaborate;
mod parse;
mod reader;
mod scope;
mod syntax;

pub(super) use constants::Constants;
pub use parse::MAX_FORMULA_DEPTH;

use super::cursor::{Cursor, LineBreaks};
use super::error::{Parsed, ReadError};
use super::input::{Input, ReadOptions};
use super::lexer::TokenKind;
use super::names::NameTable;
use elaborate::Elaborator;
use modecheck_model::net::Place;
use modecheck_model::{Check, Constraint, Formula, Model};
use parse::Parser;
use scope::Scope;

/// Reads a model. It need not have a check.
///
/// ```
/// use modecheck_formats::parse_model;
///
/// let model = parse_model("vars x\nmode up: x' = 1/2\ncheck F (x >= 3)").unwrap();
/// assert_eq!(parse_model(&model.to_string()).unwrap(), model);
/// ```
pub fn parse_model(text: &str) -> Result<Model, ReadError> {
    reader::read(text, &[]).map(|input| input.model)
}

/// Reads a model with the constants that the options [set](ReadOptions::set), and keeps them all.
///
/// ```
/// use modecheck_formats::{ReadOptions, parse_model_with};
///
/// let options = ReadOptions::default().with_set("n", "3");
/// let input = parse_model_with("const n = 8\nvars t[1..n]", &options).unwrap();
/// assert_eq!(input.model.vars, ["t[1]", "t[2]", "t[3]"]);
/// assert!(input.parse_check("F (t[n] >= 1)").is_ok());
/// ```
pub fn parse_model_with(text: &str, options: &ReadOptions) -> Result<Input, ReadError> {
    options.refuse_target()?;
    reader::read(text, &options.set)
}

/// Reads a formula over the variables and zones of a model.
pub fn parse_formula(model: &Model, text: &str) -> Result<Formula, ReadError> {
    parse_part(
        Scope::of(model, Constants::default()),
        text,
        |parser| parser.formula(),
        Elaborator::formula,
    )
}

/// Reads a formula and perhaps an objective, as a check of the model with no name and no `expect`.
pub fn parse_check(model: &Model, text: &str) -> Result<Check, ReadError> {
    parse_check_with(model, Constants::default(), text)
}

pub(super) fn parse_check_with(
    model: &Model,
    constants: Constants,
    text: &str,
) -> Result<Check, ReadError> {
    parse_part(
        Scope::of(model, constants),
        text,
        |parser| Ok((parser.formula()?, parser.goal()?)),
        |elaborator, (formula, goal)| elaborator.question(formula, goal.as_ref()),
    )
}

/// Reads targets such as `p >= 2, q = 0 | p + q >= 3`. A place may be called `start` or `F` there.
pub(super) fn parse_targets(
    places: &[Place],
    aliases: &[(String, usize)],
    text: &str,
) -> Result<Vec<Vec<Constraint>>, ReadError> {
    let mut scope = Scope::new();
    scope.vars = NameTable::of("place", places.iter().map(|place| &place.name));
    for (alias, place) in aliases {
        scope.vars.alias(alias, *place);
    }
    parse_part(
        scope,
        text,
        |parser| parser.targets(),
        |elaborator, targets| targets.iter().map(|it| elaborator.target(it)).collect(),
    )
}

/// Reads a text that is no file, and declares nothing.
fn parse_part<'a, Syntax, T>(
    scope: Scope<'a>,
    text: &'a str,
    parse: impl FnOnce(&mut Parser<'_, 'a>) -> Parsed<Syntax>,
    elaborate: impl FnOnce(&mut Elaborator<'a>, &Syntax) -> Parsed<T>,
) -> Result<T, ReadError> {
    let mut cursor = Cursor::new(text, LineBreaks::Ignored);
    let mut elaborator = Elaborator::new(scope);
    let syntax = parse(&mut Parser::new(&mut cursor, &elaborator.scope));
    let part = syntax.and_then(|syntax| {
        cursor.expect(TokenKind::End, "an operator or the end of the formula")?;
        elaborate(&mut elaborator, &syntax)
    });
    part.map_err(|error| elaborator.locate(*error, text))
}
