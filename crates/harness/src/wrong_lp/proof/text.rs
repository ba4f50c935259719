//! Numbers, rows and vectors as text. Names go only into blocks of code, where they are never markup.

use modecheck_model::linear_program::{Bounds, LinearProgram};
use modecheck_model::print::show_decimal;
use modecheck_model::{Rational, Vector};

use crate::wrong_lp::exact::Line;

/// A number with more characters than this is of no use on paper.
const LONGEST: usize = 40;

/// A short decimal or fraction, or else `≈` and the nearest double.
pub(super) fn number(value: &Rational) -> String {
    let is_short = |text: &String| text.len() <= LONGEST;
    let fraction = || Some(value.to_string()).filter(is_short);
    let exact = show_decimal(value).filter(is_short).or_else(fraction);
    exact.unwrap_or_else(|| format!("≈{:?}", value.to_f64()))
}

pub(super) fn name(file: &LinearProgram, line: Line) -> String {
    let name = match line {
        Line::Row(row) => &file.rows[row].name,
        Line::Column(column) => &file.columns[column].name,
    };
    name.replace(char::is_control, "?")
}

/// Such as `2 x - y + 3`.
pub(super) fn sum(file: &LinearProgram, terms: &Vector, constant: &Rational) -> String {
    let term = |(column, a): &(usize, Rational)| {
        let name = name(file, Line::Column(*column));
        match a.abs() == Rational::ONE {
            true => (a.is_negative(), name),
            false => (a.is_negative(), format!("{} {name}", number(&a.abs()))),
        }
    };
    let mut parts = Vec::from_iter(terms.into_iter().map(term));
    if parts.is_empty() || !constant.is_zero() {
        parts.push((constant.is_negative(), number(&constant.abs())));
    }
    let mut text = String::new();
    for (is_negative, part) in parts {
        text += match (text.is_empty(), is_negative) {
            (true, true) => "-",
            (true, false) => "",
            (false, true) => " - ",
            (false, false) => " + ",
        };
        text += &part;
    }
    text
}

/// Such as `1 <= middle <= 2`.
pub(super) fn between(middle: &str, bounds: &Bounds) -> String {
    match (
        bounds.lower.as_ref().map(number),
        bounds.upper.as_ref().map(number),
    ) {
        (Some(lower), _) if bounds.lower == bounds.upper => format!("{middle} = {lower}"),
        (Some(lower), Some(upper)) => format!("{lower} <= {middle} <= {upper}"),
        (Some(lower), None) => format!("{middle} >= {lower}"),
        (None, Some(upper)) => format!("{middle} <= {upper}"),
        (None, None) => format!("{middle} free"),
    }
}

/// A row's terms or a column's name. A long row is only named.
pub(super) fn form(file: &LinearProgram, line: Line) -> String {
    let terms = line.terms(file);
    match terms.entries().len() <= super::LARGEST_SHOWN {
        true => sum(file, &terms, &Rational::ZERO),
        false => name(file, line),
    }
}

/// A row with its name, or a column, within these bounds.
pub(super) fn constraint(file: &LinearProgram, line: Line, bounds: &Bounds) -> String {
    let text = between(&form(file, line), bounds);
    match line {
        Line::Row(_) => format!("{}: {text}", name(file, line)),
        Line::Column(_) => text,
    }
}

/// A block of code.
pub(super) fn block(lines: impl IntoIterator<Item = String>) -> String {
    let lines = Vec::from_iter(lines.into_iter().map(|line| format!("    {line}")));
    match lines.is_empty() {
        true => "    (none)".into(),
        false => lines.join("\n"),
    }
}

/// The whole LP.
pub(super) fn program(file: &LinearProgram) -> String {
    let objective = &file.objective;
    let sense = if objective.is_maximized {
        "maximise"
    } else {
        "minimise"
    };
    let first = format!(
        "{sense} {}",
        sum(file, &objective.terms, &objective.constant)
    );
    let lines = Line::all(file).map(|line| constraint(file, line, line.bounds(file)));
    block([first].into_iter().chain(lines))
}

/// Each entry of a vector by column.
pub(super) fn by_column(file: &LinearProgram, vector: &Vector) -> String {
    entries(file, vector, file.columns.len(), Line::Column)
}

/// Each entry of a vector by row.
pub(super) fn by_row(file: &LinearProgram, vector: &Vector) -> String {
    entries(file, vector, file.rows.len(), Line::Row)
}

fn entries(
    file: &LinearProgram,
    vector: &Vector,
    length: usize,
    line: fn(usize) -> Line,
) -> String {
    let entry = |index| {
        format!(
            "{} = {}",
            name(file, line(index)),
            number(vector.get(index))
        )
    };
    block(match length <= super::LARGEST_SHOWN {
        true => (0..length).map(entry).collect(),
        false => vec![format!("({length} entries, in lp.json)")],
    })
}
