//! Reading the line `start y = 5/2, r = 0.25`.

use modecheck_model::plant::free_vars;
use modecheck_model::print::show_name;
use modecheck_model::{Model, Rational, Vector};

use super::names::indexed_name;
use super::read::at_keyword;
use crate::cursor::Cursor;
use crate::error::{Parsed, quote};
use crate::lexer::TokenKind;
use crate::names::NameTable;

/// The point at time 0. The line must be there if the model leaves some start free.
pub(super) fn read(model: &Model, cursor: &mut Cursor<'_>) -> Parsed<Vector> {
    let (line, free) = (cursor.token, free_vars(model));
    let mut picked = vec![None::<Rational>; model.vars.len()];
    if at_keyword(cursor, "start") {
        cursor.advance();
        read_values(model, &free, cursor, &mut picked)?;
    }
    if let Some(&var) = free.iter().find(|&&var| picked[var].is_none()) {
        let name = show_name(&model.vars[var]);
        return Err(line.error(format!(
            "the model leaves the start of {} free, so the schedule must pick it, as in {} before the steps",
            quote(&name),
            quote(&format!("start {name} = 1")),
        )));
    }
    let value = |(var, picked): (usize, Option<Rational>)| {
        (var, picked.unwrap_or_else(|| model.start.get(var).clone()))
    };
    Ok(picked.into_iter().enumerate().map(value).collect())
}

fn read_values(
    model: &Model,
    free: &[usize],
    cursor: &mut Cursor<'_>,
    picked: &mut [Option<Rational>],
) -> Parsed<()> {
    let vars = NameTable::<usize>::of("variable", &model.vars);
    loop {
        let name = indexed_name(cursor, "a variable")?;
        let var = vars.find(&name)?;
        cursor.expect(TokenKind::Equal, "`=`")?;
        let (value, fixed) = (cursor.fraction("a number")?, model.start.get(var));
        if free.binary_search(&var).is_err() && value != *fixed {
            let cause =
                format!("starts at {fixed} in the model, so a schedule cannot pick its start");
            return Err(name.error(&cause));
        }
        if picked[var].replace(value).is_some() {
            return Err(name.error("is given a start twice"));
        }
        if !cursor.eat(TokenKind::Comma) {
            return cursor.end_line("`,` or the end of the line");
        }
        cursor.eat(TokenKind::Newline);
    }
}
