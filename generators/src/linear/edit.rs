//! Edits of a linear program that generating, mutating and shrinking share.

use modecheck_model::linear_program::{LinearProgram, RangedRow};
use modecheck_model::{Bounds, Rational, Vector};

/// Moves both ends by `step`.
pub fn shift(bounds: &mut Bounds, step: &Rational) {
    for end in bounds.lower.iter_mut().chain(&mut bounds.upper) {
        *end += step;
    }
}

/// The bounds of `factor` times a value, for a factor other than 0.
pub fn scaled(bounds: &Bounds, factor: &Rational) -> Bounds {
    let [lower, upper] = [&bounds.lower, &bounds.upper].map(|end| Some(end.as_ref()? * factor));
    match factor.is_negative() {
        true => Bounds::new(upper, lower),
        false => Bounds::new(lower, upper),
    }
}

/// The value within the bounds that is nearest to this one.
pub fn nearest(bounds: &Bounds, value: Rational) -> Rational {
    match bounds {
        Bounds {
            lower: Some(lower), ..
        } if value < *lower => lower.clone(),
        Bounds {
            upper: Some(upper), ..
        } if value > *upper => upper.clone(),
        _ => value,
    }
}

/// The finite ends.
pub fn ends(bounds: &Bounds) -> impl Iterator<Item = &Rational> + Clone {
    bounds.lower.iter().chain(&bounds.upper)
}

/// Whether they allow just one value.
pub fn is_fixed(bounds: &Bounds) -> bool {
    bounds.lower.is_some() && bounds.lower == bounds.upper
}

/// Sets one entry.
pub fn set_entry(terms: &mut Vector, column: usize, value: Rational) {
    let others = terms.entries().iter().filter(|entry| entry.0 != column);
    *terms = others.cloned().chain([(column, value)]).collect();
}

/// Multiplies a row by a factor other than 0.
pub fn scale_row(row: &mut RangedRow, factor: &Rational) {
    (row.terms, row.bounds) = (row.terms.scaled(factor), scaled(&row.bounds, factor));
}

/// The terms of the objective, and then of each row.
pub fn all_terms(program: &mut LinearProgram) -> impl Iterator<Item = &mut Vector> {
    let rows = program.rows.iter_mut().map(|row| &mut row.terms);
    [&mut program.objective.terms].into_iter().chain(rows)
}

/// Multiplies a column's entries and cost by a factor other than 0, and divides its bounds by it.
pub fn scale_column(program: &mut LinearProgram, column: usize, factor: &Rational) {
    for terms in all_terms(program).filter(|terms| !terms.get(column).is_zero()) {
        set_entry(terms, column, terms.get(column) * factor);
    }
    let bounds = &mut program.columns[column].bounds;
    *bounds = scaled(bounds, &factor.recip());
}

/// Turns a maximisation into the same minimisation, or the reverse.
pub fn negate_objective(program: &mut LinearProgram) {
    let objective = &mut program.objective;
    objective.is_maximized = !objective.is_maximized;
    (objective.terms, objective.constant) = (-&objective.terms, -&objective.constant);
}

/// The row over the columns that have a new index. The others move into its sides, at their values.
pub fn restricted(
    row: &RangedRow,
    new_index: impl Fn(usize) -> Option<usize>,
    value: impl Fn(usize) -> Rational,
) -> RangedRow {
    let (mut terms, mut bounds) = (Vec::new(), row.bounds.clone());
    for (column, factor) in &row.terms {
        match new_index(*column) {
            Some(index) => terms.push((index, factor.clone())),
            None => shift(&mut bounds, &-(factor * value(*column))),
        }
    }
    RangedRow {
        name: row.name.clone(),
        terms: terms.into(),
        bounds,
    }
}
