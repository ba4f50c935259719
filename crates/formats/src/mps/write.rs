//! Writing a linear program as MPS.

use std::collections::BTreeMap;
use std::fmt::{Display, Write};

use modecheck_model::linear_program::{Bounds, Column, ColumnId, LinearProgram, LpRowId};
use modecheck_model::print::show_decimal;
use modecheck_model::{FreshNames, Rational};

use crate::portable::show_number;

/// Where a number stands in an MPS file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MpsSlot {
    /// A column's coefficient in a row, or with `None` in the objective.
    Entry(ColumnId, Option<LpRowId>),
    /// A row's right-hand side.
    Rhs(LpRowId),
    /// A column's lower bound.
    Lower(ColumnId),
    /// A column's upper bound.
    Upper(ColumnId),
}

/// Zeros that are written even where MPS implies them, each as `0` or `-0` by its sign. With them, a
/// program that was made from doubles reads back with the same bits.
pub type ExplicitZeros = BTreeMap<MpsSlot, f64>;

/// A linear program as the text that [`parse_mps`](super::parse_mps) reads.
///
/// The layout is free, but fields that are short enough also stand in the fixed layout's columns.
/// Names are written as they are. Numbers are exact: in decimals, or else as a fraction like `1/3`.
/// MPS takes a column's bound of 10³⁰ or more for infinite, so such a bound does not read back.
pub fn show_mps(program: &LinearProgram, zeros: &ExplicitZeros) -> String {
    write(program, &program.name, zeros, plain_number)
}

/// A [`portable`](crate::portable) program as free MPS, for other solvers to read.
pub fn show_free_mps(program: &LinearProgram) -> String {
    // Without this word, CLP guesses the layout line by line.
    let title = format!("{} FREE", program.name);
    write(program, &title, &ExplicitZeros::new(), show_number)
}

fn write(
    program: &LinearProgram,
    title: &str,
    zeros: &ExplicitZeros,
    number: fn(&Rational) -> String,
) -> String {
    // `None` for a zero that may be left out.
    let spell = |slot, value: &Rational| match value.is_zero() {
        true => zeros.get(&slot).map(f64::to_string),
        false => Some(number(value)),
    };
    let objective = &program.objective;
    let objective_name: &str = &match objective.name.as_str() {
        "" => FreshNames::avoiding(program.rows.iter().map(|row| &row.name)).claim("obj"),
        name => name.into(),
    };
    let mut text = format!("NAME          {title}\n");
    if objective.is_maximized {
        text += "OBJSENSE\n    MAX\n";
    }
    text += &format!("ROWS\n N  {objective_name}\n");

    // MPS lists the coefficients column by column.
    let mut entries = vec![Vec::new(); program.columns.len()];
    for (column, cost) in &objective.terms {
        entries[*column].push((None, number(cost)));
    }
    for (slot, zero) in zeros {
        if let MpsSlot::Entry(column, row) = *slot {
            entries[column.index()].push((row, zero.to_string()));
        }
    }
    let (mut sides, mut ranges) = (String::new(), String::new());
    if !objective.constant.is_zero() {
        let side = number(&-&objective.constant);
        add_line(&mut sides, ["", "rhs", objective_name], side);
    }
    for (id, row) in program.rows.iter_enumerated() {
        let (kind, side) = type_and_side(&row.bounds);
        text += &format!(" {kind}  {}\n", row.name);
        for (column, factor) in &row.terms {
            entries[*column].push((Some(id), number(factor)));
        }
        if let Some(side) = side.and_then(|side| spell(MpsSlot::Rhs(id), side)) {
            add_line(&mut sides, ["", "rhs", &row.name], side);
        }
        if let (Some(lower), Some(upper)) = (&row.bounds.lower, &row.bounds.upper)
            && lower != upper
        {
            add_line(
                &mut ranges,
                ["", "range", &row.name],
                number(&(upper - lower)),
            );
        }
    }

    text += "COLUMNS\n";
    let marker = |kind| format!("    marker    'MARKER'                 '{kind}'\n");
    for (column, mut entries) in program.columns.iter().zip(entries) {
        text.extend(column.is_integer.then(|| marker("INTORG")));
        // Only an entry declares a column.
        if entries.is_empty() {
            entries.push((None, "0".to_owned()));
        }
        entries.sort_by_key(|(row, _)| *row);
        for (row, factor) in entries {
            let row = row.map_or(objective_name, |row| &program.rows[row].name);
            add_line(&mut text, ["", &column.name, row], factor);
        }
        text.extend(column.is_integer.then(|| marker("INTEND")));
    }
    text.extend(["RHS\n", &sides]);
    if !ranges.is_empty() {
        text.extend(["RANGES\n", &ranges]);
    }
    text += "BOUNDS\n";
    for (id, column) in program.columns.iter_enumerated() {
        let Bounds { lower, upper } = &column.bounds;
        let lower = lower.as_ref().and_then(|it| spell(MpsSlot::Lower(id), it));
        let upper = upper.as_ref().and_then(|it| spell(MpsSlot::Upper(id), it));
        add_bounds(&mut text, column, lower, upper);
    }
    text + "ENDATA\n"
}

/// The type of a row with these bounds, and its right-hand side.
///
/// A reader of doubles finds a range's other end by adding or subtracting the width, which rounds.
/// So a range is given from its lower end only if that leads to the right upper end.
fn type_and_side(bounds: &Bounds) -> (char, Option<&Rational>) {
    let adds_up = |lower: f64, upper: f64| lower + (upper - lower) == upper;
    match (&bounds.lower, &bounds.upper) {
        (None, None) => ('N', None),
        (Some(lower), None) => ('G', Some(lower)),
        (Some(lower), Some(upper)) if lower == upper => ('E', Some(lower)),
        (Some(lower), Some(upper)) if adds_up(lower.to_f64(), upper.to_f64()) => ('G', Some(lower)),
        (_, Some(upper)) => ('L', Some(upper)),
    }
}

/// Writes the bounds that differ from the default, and those that readers would guess differently.
/// `low` and `high` are the ends as text, unless they are infinite or a plain zero.
fn add_bounds(text: &mut String, column: &Column, low: Option<String>, high: Option<String>) {
    let (Bounds { lower, upper }, name) = (&column.bounds, column.name.as_str());
    let is_free = lower.is_none() && upper.is_none() && !column.is_semi_continuous;
    match (lower, low.as_deref()) {
        (None, _) if is_free => return *text += &format!(" FR bounds    {name}\n"),
        (None, _) => *text += &format!(" MI bounds    {name}\n"),
        (_, None) if !upper.as_ref().is_some_and(Rational::is_negative) => {}
        (_, low) => add_line(text, ["LO", "bounds", name], low.unwrap_or("0")),
    }
    let high = high.as_deref().unwrap_or("0");
    match (upper, column.is_semi_continuous) {
        (Some(_), false) => add_line(text, ["UP", "bounds", name], high),
        (Some(_), true) => add_line(text, ["SC", "bounds", name], high),
        (None, true) => add_line(text, ["SC", "bounds", name], "1e30"),
        (None, false) if column.is_integer => *text += &format!(" PL bounds    {name}\n"),
        (None, false) => {}
    }
}

fn add_line(text: &mut String, [kind, first, second]: [&str; 3], value: impl Display) {
    writeln!(text, " {kind:2} {first:8}  {second:8}  {value}").expect("a string takes any text");
}

fn plain_number(value: &Rational) -> String {
    show_decimal(value).unwrap_or_else(|| value.to_string())
}
