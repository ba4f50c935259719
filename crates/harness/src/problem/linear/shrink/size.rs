//! How large a linear program is, and what it is made of.

use modecheck_generators::edit_program::{ends, is_fixed};
use modecheck_model::linear_program::LinearProgram;
use modecheck_model::print::show_decimal;
use modecheck_model::{Bounds, Rational};

use super::parts::count_entries;
use crate::problem::shape::weigh;
use crate::problem::{Shape, Size};

fn sides(program: &LinearProgram) -> impl Iterator<Item = &Bounds> {
    program.rows.iter().map(|row| &row.bounds)
}

fn bounds(program: &LinearProgram) -> impl Iterator<Item = &Bounds> {
    program.columns.iter().map(|column| &column.bounds)
}

/// The costs, entries, sides, bounds and constant. The two ends of an equality are one number.
pub(super) fn numbers_of(program: &LinearProgram) -> impl Iterator<Item = &Rational> {
    let entries = program.rows.iter().flat_map(|row| &row.terms);
    let entries = program.objective.terms.entries().iter().chain(entries);
    let limits = sides(program).chain(bounds(program));
    let limits = limits.flat_map(|it| ends(it).skip(usize::from(is_fixed(it))));
    entries
        .map(|(_, entry)| entry)
        .chain(limits)
        .chain([&program.objective.constant])
}

pub(super) fn cost(number: &Rational) -> usize {
    match show_decimal(number) {
        Some(decimal) => weigh(&decimal),
        None => 2 * weigh(&number.to_string()),
    }
}

fn is_range(sides: &Bounds) -> bool {
    ends(sides).count() == 2 && !is_fixed(sides)
}

fn has_own_lower(bounds: &Bounds) -> bool {
    bounds.lower != Some(Rational::ZERO)
}

pub fn size(program: &LinearProgram) -> Size {
    let objective = &program.objective;
    let of_row = |it: &Bounds| usize::from(is_fixed(it)) + 2 * usize::from(is_range(it));
    let of_column = |it: &Bounds| usize::from(has_own_lower(it)) + usize::from(it.upper.is_some());
    Size {
        parts: program.rows.len() + program.columns.len(),
        references: count_entries(program)
            + objective.terms.entries().len()
            + usize::from(objective.is_maximized)
            + sides(program).map(of_row).sum::<usize>()
            + bounds(program).map(of_column).sum::<usize>(),
        digits: numbers_of(program).map(cost).sum(),
    }
}

pub fn shape(program: &LinearProgram) -> Shape {
    let is_long = |number: &Rational| number.bits().0.max(number.bits().1) > 16;
    let features = [
        sides(program).any(is_range),
        sides(program).any(is_fixed),
        bounds(program).any(has_own_lower),
        bounds(program).any(|it| it.upper.is_some()),
        program.objective.is_maximized,
        !program.objective.constant.is_zero(),
        numbers_of(program).any(is_long),
    ];
    let counts = [program.rows.len(), program.columns.len()];
    Shape(
        counts
            .into_iter()
            .chain(features.map(usize::from))
            .collect(),
    )
}
