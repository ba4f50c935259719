//! Cutting a small part out of a linear program.

use modecheck_model::linear_program::{Column, LinearProgram, ObjectiveRow};
use modecheck_model::{Bounds, Rational};

use super::edit::{nearest, restricted};
use crate::rng::Rng;

/// The most columns that one row brings in, so that a dense row leaves room for others.
const NEW_COLUMNS: usize = 6;

/// A short program is gone through again and again, for up to this many rows in all.
const VISITS: usize = 500;

/// Some rows and columns of a program, by index.
pub(super) struct Part {
    rows: Vec<usize>,
    columns: Vec<usize>,
}

impl Part {
    pub fn whole(program: &LinearProgram) -> Self {
        Self {
            rows: Vec::from_iter(0..program.rows.len()),
            columns: Vec::from_iter(0..program.columns.len()),
        }
    }

    /// Goes round from a random row, and takes up to `size` rows, each of which shares a column with
    /// those before it. That needs no index by columns, which would cost more than all the rest.
    pub fn connected(program: &LinearProgram, size: usize, rng: &mut Rng) -> Self {
        let (mut rows, mut columns) = (Vec::new(), Vec::new());
        let mut is_taken = vec![false; program.columns.len()];
        let count = program.rows.len();
        let round = (0..count).cycle().skip(rng.below(count.max(1)));
        for index in round.take(count.max(VISITS)) {
            let row = &program.rows[index];
            let is_linked = row
                .terms
                .support()
                .any(|at| rows.is_empty() || is_taken[at]);
            if !is_linked || row.bounds == Bounds::FREE || rows.contains(&index) {
                continue;
            }
            rows.push(index);
            let new = Vec::from_iter(row.terms.support().filter(|at| !is_taken[*at]));
            let room = NEW_COLUMNS.min(2 * size - columns.len());
            for at in rng.distinct(room, new.len()) {
                is_taken[new[at]] = true;
                columns.push(new[at]);
            }
            if rows.len() == size {
                break;
            }
        }
        rows.sort_unstable();
        columns.sort_unstable();
        Self { rows, columns }
    }

    /// The relaxation of this part, with the other columns fixed as near to 0 as they may be. It has
    /// no constant, no crossed bounds and no row without sides.
    pub fn of(&self, program: &LinearProgram) -> LinearProgram {
        let new_index = |column| self.columns.binary_search(&column).ok();
        let value = |column: usize| nearest(&program.columns[column].bounds, Rational::ZERO);
        let rows = self.rows.iter().map(|at| &program.rows[*at]);
        let rows = rows.filter(|row| row.bounds != Bounds::FREE);
        let uncrossed = |at: &usize| {
            let mut column: Column = program.columns[*at].clone();
            if column.bounds.is_crossed() {
                std::mem::swap(&mut column.bounds.lower, &mut column.bounds.upper);
            }
            column
        };
        let costs = self
            .columns
            .iter()
            .map(|at| program.objective.terms.get(*at).clone());
        let part = LinearProgram {
            name: program.name.clone(),
            columns: self.columns.iter().map(uncrossed).collect(),
            rows: rows.map(|row| restricted(row, new_index, value)).collect(),
            objective: ObjectiveRow {
                name: program.objective.name.clone(),
                is_maximized: program.objective.is_maximized,
                terms: costs.enumerate().collect(),
                ..ObjectiveRow::default()
            },
        };
        part.relaxed()
    }
}
