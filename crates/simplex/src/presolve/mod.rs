//! Presolve: a smaller LP, and the way from its bases back to those of the whole.
//!
//! A row's own variable is treated like any column. So a redundant row is a column singleton that is
//! implied free, and a singleton row is an equation of two variables. A reduction that rounding has
//! made wrong costs only pivots, as the simplex goes on with the whole LP.

mod columns;
mod equations;
mod postsolve;
mod reduced;
mod rows;

use std::collections::VecDeque;

use crate::{Control, Range, Simplex, Timeout};
use equations::Equations;
use postsolve::Journal;
use rows::Summary;

/// How far, relative to its size, a number may be from another and still count as equal.
const TOLERANCE: f64 = 1e-10;
/// Presolve ends when it has looked at each entry about this often.
const MOST_VISITS: usize = 60;

pub(crate) struct Presolve {
    equations: Equations,
    ranges: Vec<Range>,
    costs: Vec<f64>,
    /// What each equation implies, where that is known.
    summaries: Vec<Option<Summary>>,
    open_rows: Queue,
    open_columns: Queue,
    journal: Journal,
    most_work: usize,
}

/// The lines that may allow a reduction.
struct Queue {
    waiting: VecDeque<u32>,
    is_waiting: Vec<bool>,
}

impl Queue {
    fn of_all(lines: usize) -> Self {
        Self {
            waiting: (0..lines as u32).collect(),
            is_waiting: vec![true; lines],
        }
    }

    fn push(&mut self, line: u32) {
        if !std::mem::replace(&mut self.is_waiting[line as usize], true) {
            self.waiting.push_back(line);
        }
    }

    fn pop(&mut self) -> Option<usize> {
        let line = self.waiting.pop_front()? as usize;
        self.is_waiting[line] = false;
        Some(line)
    }
}

impl Presolve {
    pub fn run(simplex: &Simplex, costs: Vec<f64>, control: Control) -> Result<Self, Timeout> {
        let (rows, vars) = (simplex.basis.len(), simplex.vars());
        let mut this = Self {
            equations: Equations::new(simplex.matrix.rows(), vars),
            ranges: simplex.given.clone(),
            costs,
            most_work: MOST_VISITS * (simplex.matrix.entries() + vars),
            summaries: vec![None; rows],
            open_rows: Queue::of_all(rows),
            open_columns: Queue::of_all(vars),
            journal: Journal::new(simplex.matrix.row_vars.clone()),
        };
        for var in 0..vars {
            this.fix_if_fixed(var);
        }
        while !(this.open_rows.waiting.is_empty() && this.open_columns.waiting.is_empty()) {
            control.check_time()?;
            for _ in 0..this.open_rows.waiting.len() {
                let row = this
                    .open_rows
                    .pop()
                    .filter(|_| this.equations.work < this.most_work);
                row.into_iter().for_each(|row| this.reduce_row(row));
            }
            for _ in 0..this.open_columns.waiting.len() {
                let var = this
                    .open_columns
                    .pop()
                    .filter(|_| this.equations.work < this.most_work);
                var.into_iter().for_each(|var| this.reduce_column(var));
            }
        }
        Ok(this)
    }
}

/// The tolerance for numbers of this size.
fn slack(size: f64) -> f64 {
    TOLERANCE * (1.0 + size.abs())
}
