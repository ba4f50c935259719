//! Removing rows, columns, entries and costs.

use std::ops::Range;

use modecheck_generators::edit_program::{ends, nearest, restricted};
use modecheck_model::linear_program::LinearProgram;
use modecheck_model::{Bounds, Rational, Vector};

use super::Candidates;
use crate::problem::minimise::{Removal, changed};

pub(super) const REMOVALS: [Removal<LinearProgram>; 4] = [
    Removal {
        count: |program| program.rows.len(),
        remove: remove_rows,
    },
    Removal {
        count: |program| program.columns.len(),
        remove: |program, columns| fix_columns(program, columns, &Rational::ZERO),
    },
    Removal {
        count: |program| program.objective.terms.entries().len(),
        remove: remove_costs,
    },
    Removal {
        count: count_entries,
        remove: remove_entries,
    },
];

pub(super) fn count_entries(program: &LinearProgram) -> usize {
    program
        .rows
        .iter()
        .map(|row| row.terms.entries().len())
        .sum()
}

fn remove_rows(program: &mut LinearProgram, rows: Range<usize>) {
    if rows.len() < program.rows.len() {
        program.rows.raw.drain(rows);
    }
}

/// Removes a row. The last one stays, but says nothing.
pub(super) fn remove_row(program: &mut LinearProgram, row: usize) {
    match &mut program.rows.raw[..] {
        [only] => (only.terms, only.bounds) = (Vector::default(), Bounds::at_least(0)),
        _ => remove_rows(program, row..row + 1),
    }
}

/// Fixes columns as near to a value as their bounds allow, and moves them into the sides.
pub(super) fn fix_columns(program: &mut LinearProgram, columns: Range<usize>, near: &Rational) {
    if columns.len() == program.columns.len() {
        return;
    }
    let new_index = |column: usize| match column < columns.start {
        true => Some(column),
        false => (column >= columns.end).then(|| column - columns.len()),
    };
    let value = |column: usize| nearest(&program.columns[column].bounds, near.clone());
    for row in &mut program.rows {
        *row = restricted(row, new_index, value);
    }
    let costs = program.objective.terms.entries().iter();
    let costs = costs.filter_map(|(column, cost)| Some((new_index(*column)?, cost.clone())));
    program.objective.terms = costs.collect();
    program.columns.raw.drain(columns);
}

/// Fixes a column at a bound, or at a small value.
pub(super) fn fix_column(program: &LinearProgram, column: usize) -> Candidates {
    let bounds = &program.columns.get(column)?.bounds;
    let values = ends(bounds).cloned().chain([1, -1].map(Rational::from));
    let fixed = |value| changed(program, |it| fix_columns(it, column..column + 1, &value));
    Some(values.map(fixed).collect())
}

fn remove_costs(program: &mut LinearProgram, costs: Range<usize>) {
    let mut kept = program.objective.terms.entries().to_vec();
    kept.drain(costs);
    program.objective.terms = kept.into();
}

fn remove_entries(program: &mut LinearProgram, entries: Range<usize>) {
    let mut positions = 0..;
    for row in &mut program.rows {
        let numbered = row.terms.entries().iter().zip(&mut positions);
        let kept = numbered.filter(|(_, position)| !entries.contains(position));
        row.terms = kept.map(|(entry, _)| entry.clone()).collect();
    }
}

pub(super) fn with_plain_names(program: &LinearProgram) -> LinearProgram {
    changed(program, |program| {
        (program.name, program.objective.name) = ("lp".into(), "obj".into());
        for (number, column) in (1..).zip(&mut program.columns) {
            column.name = format!("x{number}");
        }
        for (number, row) in (1..).zip(&mut program.rows) {
            row.name = format!("r{number}");
        }
    })
}
