//! Sparse rows of integers, each of which gives a basic variable in terms of the others.

use std::mem;

use modecheck_rational::Rational;

use super::value::{Limit, Value};

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub var: u32,
    /// The position of its [`Cell`] in the variable's column.
    cell: u32,
    pub factor: Rational,
}

/// Where an entry is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub row: u32,
    entry: u32,
}

/// `scale · basic = Σ factor · var`, in coprime integers with a positive scale.
#[derive(Debug, Default)]
pub(super) struct Row {
    pub basic: u32,
    pub scale: Rational,
    pub entries: Vec<Entry>,
    /// The value of the right side. Keeping it undivided avoids most fractions.
    pub sum: Value,
}

#[derive(Debug, Default)]
pub(super) struct Matrix {
    pub rows: Vec<Row>,
    pub columns: Vec<Vec<Cell>>,
    /// During a pivot: by variable, its position in the pivot row.
    positions: Vec<u32>,
    /// During a pivot: by position in the pivot row, the last row that had the variable too.
    last_met: Vec<u32>,
}

impl Matrix {
    pub fn add_var(&mut self) {
        self.columns.push(Vec::new());
        self.positions.push(ABSENT);
    }

    pub fn add_row(&mut self, row: Row, terms: Vec<(u32, Rational)>) -> u32 {
        let index = self.rows.len() as u32;
        self.rows.push(row);
        (terms.into_iter()).for_each(|(var, factor)| self.insert(index, var, factor));
        index
    }

    #[inline]
    fn insert(&mut self, row: u32, var: u32, factor: Rational) {
        let (entries, column) = (
            &mut self.rows[row as usize].entries,
            &mut self.columns[var as usize],
        );
        let (entry, cell) = (entries.len() as u32, column.len() as u32);
        column.push(Cell { row, entry });
        entries.push(Entry { var, cell, factor });
    }

    /// Takes an entry out of its row, and leaves its column as it is.
    #[inline]
    fn take_entry(&mut self, row: u32, entry: u32) -> Entry {
        let entries = &mut self.rows[row as usize].entries;
        let taken = entries.swap_remove(entry as usize);
        if let Some(moved) = entries.get(entry as usize) {
            self.columns[moved.var as usize][moved.cell as usize].entry = entry;
        }
        taken
    }

    #[inline]
    fn remove_cell(&mut self, var: u32, cell: u32) {
        let column = &mut self.columns[var as usize];
        column.swap_remove(cell as usize);
        if let Some(moved) = column.get(cell as usize) {
            self.rows[moved.row as usize].entries[moved.entry as usize].cell = cell;
        }
    }

    /// Takes a row out of the columns, so that it is no longer kept up to date.
    pub fn detach(&mut self, row: u32) {
        for index in 0..self.rows[row as usize].entries.len() {
            let Entry { var, cell, .. } = self.rows[row as usize].entries[index];
            self.remove_cell(var, cell);
        }
    }

    /// Moves a variable that is not basic by a step, and shows each changed row to `changed`.
    #[inline]
    pub fn shift(&mut self, var: u32, step: &Value, mut changed: impl FnMut(&Row)) {
        for cell in &self.columns[var as usize] {
            let row = &mut self.rows[cell.row as usize];
            (row.sum).add_multiple(&row.entries[cell.entry as usize].factor, step);
            changed(row);
        }
    }

    /// Makes the variable of this entry basic, whose value was `from`. The row's basic variable
    /// takes the value `to`. Shows each changed row to `changed`.
    pub fn pivot(
        &mut self,
        row: u32,
        entry: u32,
        from: &Limit,
        to: &Limit,
        mut changed: impl FnMut(&Row),
    ) {
        let entering = self.take_entry(row, entry);
        self.remove_cell(entering.var, entering.cell);
        let (from, pivot) = (Value::from(from), &mut self.rows[row as usize]);
        let leaving = mem::replace(&mut pivot.basic, entering.var);
        let factor = -mem::replace(&mut pivot.scale, entering.factor.abs());
        pivot.sum.add_multiple(&-&entering.factor, &from);
        pivot.sum.add_multiple(&factor, &to.into());
        self.insert(row, leaving, factor);
        let pivot = &mut self.rows[row as usize];
        if entering.factor.is_positive() {
            let factors = pivot.entries.iter_mut().map(|it| &mut it.factor);
            factors.chain(pivot.sum.parts()).for_each(Rational::negate);
        }
        changed(pivot);

        // Removing a cell from a column may renumber the pivot row's, so the sums use a copy.
        let (scale, sum, entries) = (
            pivot.scale.clone(),
            pivot.sum.clone(),
            pivot.entries.clone(),
        );
        (entries.iter().zip(0..)).for_each(|(it, at)| self.positions[it.var as usize] = at);
        self.last_met.clear();
        self.last_met.resize(entries.len(), ABSENT);
        while let Some(cell) = self.columns[entering.var as usize].pop() {
            let mut factor = self.take_entry(cell.row, cell.entry).factor;
            let target = &mut self.rows[cell.row as usize];
            target.sum.add_multiple(&-&factor, &from);
            if !scale.is_one() {
                let (common, mut multiplier) = (scale.gcd(&factor), scale.clone());
                multiplier.divide_exactly(&common);
                factor.divide_exactly(&common);
                if !multiplier.is_one() {
                    target.numbers().for_each(|it| it.multiply_by(&multiplier));
                }
            }
            target.sum.add_multiple(&factor, &sum);
            self.add_multiple(cell.row, &factor, &entries);
            let target = &mut self.rows[cell.row as usize];
            target.cancel();
            changed(target);
        }
        (entries.iter()).for_each(|it| self.positions[it.var as usize] = ABSENT);
    }

    #[inline]
    fn add_multiple(&mut self, row: u32, factor: &Rational, pivot: &[Entry]) {
        let mut index = self.rows[row as usize].entries.len();
        loop {
            let entries = &mut self.rows[row as usize].entries[..index];
            let cancelled = entries.iter_mut().rposition(|entry| {
                let position = self.positions[entry.var as usize];
                position != ABSENT && {
                    self.last_met[position as usize] = row;
                    (entry.factor).add_product(factor, &pivot[position as usize].factor);
                    entry.factor.is_zero()
                }
            });
            let Some(cancelled) = cancelled else { break };
            index = cancelled;
            let Entry { var, cell, .. } = self.take_entry(row, index as u32);
            self.remove_cell(var, cell);
        }
        for (position, entry) in pivot.iter().enumerate() {
            if self.last_met[position] != row {
                let mut product = Rational::ZERO;
                product.add_product(factor, &entry.factor);
                self.insert(row, entry.var, product);
            }
        }
    }
}

impl Row {
    fn numbers(&mut self) -> impl Iterator<Item = &mut Rational> {
        let factors = self.entries.iter_mut().map(|it| &mut it.factor);
        factors.chain([&mut self.scale]).chain(self.sum.parts())
    }

    /// Divides the row by the common divisor of its integers.
    #[inline]
    fn cancel(&mut self) {
        if self.scale.is_one() {
            return;
        }
        let mut common = self.scale.clone();
        for entry in &self.entries {
            common = common.gcd(&entry.factor);
            if common.is_one() {
                return;
            }
        }
        self.numbers().for_each(|it| it.divide_exactly(&common));
    }
}
