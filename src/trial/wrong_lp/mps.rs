//! A program as MPS, with every number exact.

use modecheck_model::{Rational, Relation};

use super::program::Program;

pub(super) fn column_name(column: usize) -> String {
    format!("c{}", column + 1)
}

pub(super) fn row_name(row: usize) -> String {
    format!("r{}", row + 1)
}

/// For a program [in decimals](Program::in_decimals). The objective is negated,
/// since not every reader can be told to maximise.
pub(super) fn write(program: &Program) -> String {
    let entry = |kind: &str, first: &str, second: &str, value: &Rational| {
        format!(" {kind:2} {first:8}  {second:8}  {}\n", decimal(value))
    };
    let cost = |c| entry("", &column_name(c), "obj", &-program.objective.get(c));
    let mut columns = Vec::from_iter((0..program.columns.len()).map(cost));
    let (mut rows, mut sides, mut bounds) = <(String, String, String)>::default();
    for (index, row) in program.rows.iter().enumerate() {
        let name = row_name(index);
        let sense = match row.relation {
            Relation::AtMost => "L",
            Relation::AtLeast => "G",
            Relation::Equal => "E",
        };
        rows += &format!(" {sense}  {name}\n");
        for (column, factor) in &row.terms {
            columns[*column] += &entry("", &column_name(*column), &name, factor);
        }
        sides += &entry("", "rhs", &name, &row.bound);
    }
    for (column, ends) in program.columns.iter().enumerate() {
        let name = column_name(column);
        bounds += &match (&ends.lower, &ends.upper) {
            (Some(lower), _) => entry("LO", "bounds", &name, lower),
            (None, Some(_)) => format!(" MI bounds    {name}\n"),
            (None, None) => format!(" FR bounds    {name}\n"),
        };
        bounds.extend(
            ends.upper
                .iter()
                .map(|upper| entry("UP", "bounds", &name, upper)),
        );
    }
    let columns = columns.concat();
    format!(
        "NAME          wrong\nROWS\n N  obj\n{rows}COLUMNS\n{columns}RHS\n{sides}BOUNDS\n{bounds}ENDATA\n"
    )
}

/// A number whose denominator divides a power of ten.
fn decimal(number: &Rational) -> String {
    let (mut scaled, mut places) = (number.abs(), 0);
    while !scaled.is_integer() {
        scaled *= Rational::from(10);
        places += 1;
    }
    let digits = format!("{:0>1$}", scaled.to_string(), places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if number.is_negative() { "-" } else { "" };
    let point = if places == 0 { "" } else { "." };
    format!("{sign}{whole}{point}{fraction}")
}
