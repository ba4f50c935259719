//! Equations `Σ aᵢⱼ·xⱼ = bᵢ` from which rows and columns are removed, and which are added to one another.

use modecheck_sparse::{Entry, Lists, NONE};

/// The rows, or the columns. The entries of removed lines stay in the lines that cross them, until
/// those are next read.
struct Lines {
    entries: Lists<Entry<f64>>,
    /// The number of entries that count, or `NONE` for a line that is removed.
    lengths: Vec<u32>,
}

impl Lines {
    fn new(entries: Lists<Entry<f64>>) -> Self {
        let lengths = entries.iter().map(|line| line.len() as u32).collect();
        Self { entries, lengths }
    }

    fn read(&mut self, line: usize, crossing: &Self) -> &[Entry<f64>] {
        if self.entries.length(line) != self.lengths[line] as usize {
            (self.entries).retain(line, |entry| crossing.lengths[entry.0 as usize] != NONE);
        }
        self.entries.get(line)
    }

    fn remove(&mut self, line: usize, crossing: &mut Self) {
        for entry in self.read(line, crossing) {
            crossing.lengths[entry.0 as usize] -= 1;
        }
        self.lengths[line] = NONE;
    }

    fn find(&self, line: usize, index: usize) -> Option<usize> {
        (self.entries.get(line).iter()).position(|entry| entry.0 as usize == index)
    }

    /// Changes, removes or adds the entry for an index, whose place is given if it has one.
    fn set(&mut self, line: usize, place: Option<usize>, index: usize, value: f64) {
        match place {
            Some(place) if value == 0.0 => {
                self.entries.swap_remove(line, place);
                self.lengths[line] -= 1;
            }
            Some(place) => self.entries.get_mut(line)[place].1 = value,
            None => {
                self.entries.push(line, (index as u32, value));
                self.lengths[line] += 1;
            }
        }
    }
}

pub(super) struct Equations {
    rows: Lines,
    columns: Lines,
    pub sides: Vec<f64>,
    /// How many entries have been looked at.
    pub work: usize,
}

impl Equations {
    pub fn new(rows: &Lists<Entry<f64>>, vars: usize) -> Self {
        Self {
            columns: Lines::new(rows.transposed(vars)),
            rows: Lines::new(rows.clone()),
            sides: vec![0.0; rows.count()],
            work: 0,
        }
    }

    pub fn has_row(&self, row: usize) -> bool {
        self.rows.lengths[row] != NONE
    }

    pub fn has_column(&self, var: usize) -> bool {
        self.columns.lengths[var] != NONE
    }

    pub fn row_length(&self, row: usize) -> usize {
        self.rows.lengths[row] as usize
    }

    pub fn column_length(&self, var: usize) -> usize {
        self.columns.lengths[var] as usize
    }

    /// Drops the entries of removed columns from a row, so that [`Self::row`] can give it.
    pub fn tidy_row(&mut self, row: usize) {
        self.work += self.rows.read(row, &self.columns).len();
    }

    pub fn tidy_column(&mut self, var: usize) {
        self.work += self.columns.read(var, &self.rows).len();
    }

    pub fn row(&self, row: usize) -> &[Entry<f64>] {
        self.rows.entries.get(row)
    }

    pub fn column(&self, var: usize) -> &[Entry<f64>] {
        self.columns.entries.get(var)
    }

    /// The row is tidy afterwards, and stays as it is.
    pub fn remove_row(&mut self, row: usize) {
        self.rows.remove(row, &mut self.columns);
    }

    pub fn remove_column(&mut self, var: usize) {
        self.columns.remove(var, &mut self.rows);
    }

    /// Adds to one coefficient.
    pub fn add(&mut self, row: usize, var: usize, change: f64) {
        let in_column = self.columns.find(var, row);
        let in_row = in_column.and_then(|_| self.rows.find(row, var));
        self.work += (self.column(var).len() + in_row.unwrap_or(0)) / 4;
        let value = sum(
            in_column.map_or(0.0, |place| self.column(var)[place].1),
            change,
        );
        if value != 0.0 || in_column.is_some() {
            self.rows.set(row, in_row, var, value);
            self.columns.set(var, in_column, row, value);
        }
    }
}

/// The sum, or 0 if all its digits are rounding errors.
pub(super) fn sum(a: f64, b: f64) -> f64 {
    if (a + b).abs() <= 1e-13 * a.abs() {
        0.0
    } else {
        a + b
    }
}
