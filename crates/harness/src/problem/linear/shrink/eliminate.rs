//! Removing a row or column whose effect the rest takes over. These steps lead on where dropping
//! anything would make the program infeasible or unbounded.

use modecheck_generators::edit_program::{ends, nearest, scale_row, scaled, shift};
use modecheck_model::linear_program::{LinearProgram, RangedRow};
use modecheck_model::{Bounds, Rational, Vector};

use super::Candidates;
use super::numbers::{is_decimal, normalise};
use super::parts::{fix_columns, remove_row};
use crate::problem::minimise::changed;

/// Turns a singleton row into bounds of its column.
pub(super) fn row_into_bound(program: &LinearProgram, index: usize) -> Candidates {
    let row = program.rows.get(index)?;
    let [(column, entry)] = row.terms.entries() else {
        return Some(Vec::new());
    };
    let implied = scaled(&row.bounds, &entry.recip());
    let old = &program.columns[*column].bounds;
    let tighter = |new: Option<Rational>, end: &Option<Rational>| {
        new.map(|new| nearest(old, new)).or(end.clone())
    };
    let bounds = Bounds::new(
        tighter(implied.lower, &old.lower),
        tighter(implied.upper, &old.upper),
    );
    let candidate = ends(&bounds).all(is_decimal).then(|| {
        changed(program, |program| {
            program.columns[*column].bounds = bounds.clone();
            remove_row(program, index);
        })
    });
    Some(Vec::from_iter(candidate))
}

/// Takes the row of an entry to be tight, and substitutes it for the entry's column. The column's
/// bounds are dropped, or else take the row's place.
pub(super) fn substitute(program: &LinearProgram, entry: usize) -> Candidates {
    let rows = program.rows.iter().enumerate();
    let mut entries = rows.flat_map(|(row, it)| it.terms.support().map(move |at| (row, at)));
    let (row, column) = entries.nth(entry)?;
    let mut candidates = Vec::new();
    let mut sides = Vec::from_iter(ends(&program.rows[row].bounds));
    sides.dedup();
    for side in sides.into_iter().filter(|_| program.columns.len() > 1) {
        let pivoted = changed(program, |program| pivot(program, row, column, side));
        candidates.push(changed(&pivoted, |program| remove_row(program, row)));
        candidates.extend((pivoted.rows[row].bounds != Bounds::FREE).then_some(pivoted));
    }
    Some(candidates)
}

/// Rows are multiplied by the pivot, not divided, so that decimals stay finite.
fn pivot(program: &mut LinearProgram, row: usize, column: usize, side: &Rational) {
    let equation = program.rows[row].terms.clone();
    let pivot = equation.get(column);
    // The column's bounds, as a row, undergo the same substitution as all others.
    program.rows[row].terms = Vector::unit(column);
    program.rows[row].bounds = std::mem::take(&mut program.columns[column].bounds);
    let eliminate = |row: &mut RangedRow| {
        let entry = row.terms.get(column);
        if !entry.is_zero() {
            let factor = -entry * pivot.abs() / pivot;
            scale_row(row, &pivot.abs());
            row.terms = row.terms.plus(&equation.scaled(&factor));
            shift(&mut row.bounds, &(factor * side));
            normalise(row);
        }
    };
    program.rows.iter_mut().for_each(eliminate);
    let mut costs = RangedRow {
        terms: program.objective.terms.clone(),
        ..RangedRow::default()
    };
    eliminate(&mut costs);
    program.objective.terms = costs.terms;
    fix_columns(program, column..column + 1, &Rational::ZERO);
}

/// Replaces a row and a later one by their sum or their difference.
pub(super) fn merge_rows(program: &LinearProgram, pair: usize) -> Candidates {
    let count = program.rows.len();
    let mut pairs = (0..count).flat_map(|first| (first + 1..count).map(move |it| (first, it)));
    let (first, second) = pairs.nth(pair)?;
    let merged = |sign: i32| {
        let (row, mut other) = (&program.rows[first], program.rows[second].clone());
        scale_row(&mut other, &sign.into());
        let add = |a: &Option<Rational>, b: Option<Rational>| Some(a.as_ref()? + b?);
        let Bounds { lower, upper } = other.bounds;
        let bounds = Bounds::new(add(&row.bounds.lower, lower), add(&row.bounds.upper, upper));
        (bounds != Bounds::FREE).then(|| {
            changed(program, |program| {
                program.rows[first].terms = row.terms.plus(&other.terms);
                program.rows[first].bounds = bounds;
                remove_row(program, second);
            })
        })
    };
    Some([1, -1].into_iter().filter_map(merged).collect())
}
