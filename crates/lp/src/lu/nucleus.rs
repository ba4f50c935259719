//! Markowitz elimination of the part of a basis that has no singletons.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem;

use super::eliminate::Elimination;
use super::lists::Lists;
use super::{NoLu, Position};
use crate::Session;
use crate::scalar::{Scalar, largest};
use crate::sparse_lp::Entries;

/// How many of the shortest columns are searched for each pivot.
const SEARCHED_COLUMNS: usize = 3;

struct Pivot {
    row: usize,
    column: usize,
    /// The Markowitz count: a bound on the new entries that it causes.
    fill: usize,
}

/// Rows and columns are numbered afresh, and each row is sorted by column.
pub(super) struct Nucleus<T> {
    equations: Vec<usize>,
    positions: Vec<usize>,
    rows: Vec<Entries<T>>,
    /// The rows of each column.
    columns: Vec<Vec<usize>>,
    /// Columns by length. An item is stale if its column has another length by now.
    shortest: BinaryHeap<Reverse<(usize, usize)>>,
    pivoted_rows: Vec<bool>,
    pivoted_columns: Vec<bool>,
}

impl<T: Scalar> Nucleus<T> {
    pub fn new(
        basis_rows: &Lists<T>,
        equations: Vec<usize>,
        positions: Vec<usize>,
        basis_size: usize,
    ) -> Self {
        let size = equations.len();
        let mut column_of = vec![None; basis_size];
        for (column, &position) in positions.iter().enumerate() {
            column_of[position] = Some(column);
        }
        let restrict = |&equation: &usize| -> Entries<T> {
            let entries = basis_rows.get(equation).iter();
            entries
                .filter_map(|(position, value)| Some((column_of[*position]?, value.clone())))
                .collect()
        };
        let rows: Vec<Entries<T>> = equations.iter().map(restrict).collect();
        let mut columns = vec![Vec::new(); size];
        for (row, entries) in rows.iter().enumerate() {
            entries.iter().for_each(|entry| columns[entry.0].push(row));
        }
        Self {
            shortest: (0..size)
                .map(|column| Reverse((columns[column].len(), column)))
                .collect(),
            pivoted_rows: vec![false; size],
            pivoted_columns: vec![false; size],
            equations,
            positions,
            rows,
            columns,
        }
    }

    pub fn eliminate(mut self, done: &mut Elimination<T>, session: &Session) -> Result<(), NoLu> {
        while let Some(Pivot { row, column, .. }) = self.choose_pivot() {
            if session.budget().is_spent() {
                return Err(NoLu::Timeout);
            }
            self.pivot(row, column, done, session)?;
        }
        let unpivoted = |names: Vec<usize>, pivoted: Vec<bool>| {
            (names.into_iter().zip(pivoted)).filter_map(|(name, done)| (!done).then_some(name))
        };
        let positions = unpivoted(self.positions, self.pivoted_columns).map(Position::new);
        let missing = Vec::from_iter(positions.zip(unpivoted(self.equations, self.pivoted_rows)));
        match missing.is_empty() {
            true => Ok(()),
            false => Err(NoLu::Singular(missing)),
        }
    }

    fn at(&self, row: usize, column: usize) -> &T {
        &self.rows[row][self.rows[row].partition_point(|entry| entry.0 < column)].1
    }

    /// The stable entry with the least bound on fill-in among the shortest columns.
    fn choose_pivot(&mut self) -> Option<Pivot> {
        let mut searched = Vec::new();
        let mut best: Option<Pivot> = None;
        while searched.len() < SEARCHED_COLUMNS && best.as_ref().is_none_or(|it| it.fill > 1) {
            let Some(item @ Reverse((length, column))) = self.shortest.pop() else {
                break;
            };
            if self.pivoted_columns[column]
                || self.columns[column].len() != length
                || searched.contains(&item)
            {
                continue;
            }
            if let Some(row) = self.best_row(column) {
                searched.push(item);
                let fill = (length - 1) * (self.rows[row].len() - 1);
                let found = Pivot { row, column, fill };
                best = best.filter(|best| best.fill <= fill).or(Some(found));
            }
        }
        self.shortest.extend(searched);
        best
    }

    fn best_row(&self, column: usize) -> Option<usize> {
        let entries = || (self.columns[column].iter()).map(|&row| (row, self.at(row, column)));
        let largest = largest(entries().take_while(|_| !T::EXACT).map(|entry| entry.1));
        let stable = entries().filter(|entry| entry.1.is_stable_beside(&largest));
        let better = stable.reduce(|best, next| {
            let (old, new) = (self.rows[best.0].len(), self.rows[next.0].len());
            let better = new < old || (new == old && next.1.is_better_pivot_than(best.1));
            if better { next } else { best }
        });
        better.map(|entry| entry.0)
    }

    fn take_entry(&mut self, row: usize, column: usize) -> T {
        let index = self.rows[row].partition_point(|entry| entry.0 < column);
        self.rows[row].remove(index).1
    }

    fn forget(&mut self, row: usize, column: usize) {
        let rows = &mut self.columns[column];
        if let Some(index) = rows.iter().position(|&member| member == row) {
            rows.swap_remove(index);
        }
    }

    fn pivot(
        &mut self,
        row: usize,
        column: usize,
        done: &mut Elimination<T>,
        session: &Session,
    ) -> Result<(), NoLu> {
        (self.pivoted_rows[row], self.pivoted_columns[column]) = (true, true);
        let pivot = self.take_entry(row, column);
        let rest = mem::take(&mut self.rows[row]);
        let mut factors = Vec::new();
        for other in mem::take(&mut self.columns[column]) {
            if other != row {
                let factor = self.take_entry(other, column).over(&pivot).negated();
                (session.check_time_before(&factor)).map_err(|_| NoLu::Timeout)?;
                self.add_to_row(other, &factor, &rest);
                factors.push((self.equations[other], factor));
            }
        }
        for &(column, _) in &rest {
            self.forget(row, column);
            self.shortest
                .push(Reverse((self.columns[column].len(), column)));
        }
        let upper = (rest.iter()).map(|(column, value)| (self.positions[*column], value.negated()));
        let (equation, position) = (self.equations[row], self.positions[column]);
        done.record(equation, position, pivot, factors, upper);
        Ok(())
    }

    fn add_to_row(&mut self, row: usize, factor: &T, entries: &[(usize, T)]) {
        let mut sum = Vec::with_capacity(self.rows[row].len() + entries.len());
        let mut old = mem::take(&mut self.rows[row]).into_iter().peekable();
        for (column, value) in entries {
            while let Some(entry) = old.next_if(|entry| entry.0 < *column) {
                sum.push(entry);
            }
            let mut total = value.times(factor);
            match old.next_if(|entry| entry.0 == *column) {
                Some((_, present)) => total = total.plus(&present),
                None => self.columns[*column].push(row),
            }
            if total.vanishes() {
                self.forget(row, *column);
            } else {
                sum.push((*column, total));
            }
        }
        sum.extend(old);
        self.rows[row] = sum;
    }
}
