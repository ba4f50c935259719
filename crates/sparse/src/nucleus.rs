//! Markowitz elimination of the part of a matrix that has no singletons.

use modecheck_budget::Budget;

use crate::dense::Dense;
use crate::{Entry, Factors, Field, Lists, NONE, NoFactors};

/// How many lines with a stable entry are searched for each pivot.
const SEARCHED_LINES: usize = 4;
/// What is left is stored densely once one entry in this many is not 0.
const DENSE_FROM: usize = 4;
const LEAST_DENSE_SIZE: usize = 12;

/// The lines (rows, or columns) of each length, as doubly linked lists.
#[derive(Clone, Debug, Default)]
struct ByLength {
    /// The first `lines` nodes are the lines, and the others the heads of the rings.
    next: Vec<u32>,
    previous: Vec<u32>,
    lines: usize,
}

impl ByLength {
    fn reset(&mut self, lines: usize) {
        self.lines = lines;
        for links in [&mut self.next, &mut self.previous] {
            links.clear();
            links.extend(0..=2 * lines as u32);
        }
    }

    #[inline]
    fn remove(&mut self, line: usize) {
        let (next, previous) = (self.next[line], self.previous[line]);
        self.next[previous as usize] = next;
        self.previous[next as usize] = previous;
    }

    #[inline]
    fn insert(&mut self, line: usize, length: usize) {
        let head = self.lines + length;
        let next = std::mem::replace(&mut self.next[head], line as u32);
        self.previous[next as usize] = line as u32;
        (self.next[line], self.previous[line]) = (next, head as u32);
    }

    fn with_length(&self, length: usize) -> impl Iterator<Item = usize> {
        let after = |node: &usize| Some(self.next[*node] as usize).filter(|&it| it < self.lines);
        std::iter::successors(after(&(self.lines + length)), after)
    }
}

#[derive(Clone, Copy)]
struct Pivot {
    row: usize,
    column: usize,
    /// The Markowitz count: a bound on the new entries that it causes.
    fill: usize,
}

/// Rows and columns are numbered afresh.
#[derive(Clone, Debug, Default)]
pub(crate) struct Nucleus<T: Field> {
    matrix_rows: Vec<u32>,
    matrix_columns: Vec<u32>,
    columns: Lists<Entry<T>>,
    rows: Lists<u32>,
    /// For each column, its part of `U` so far, by the matrix's rows.
    above: Lists<Entry<T>>,
    /// The quality of each column's best pivot, where that is known.
    best: Vec<Option<T::Quality>>,
    rows_by_length: ByLength,
    columns_by_length: ByLength,
    entries: usize,
    /// How much of the pivot's row is added to other rows, with the last column that had each row.
    multipliers: Vec<(u32, T, u32)>,
    /// Each row's place among the multipliers, or `NONE`.
    places: Vec<u32>,
    pivot_row: Vec<u32>,
    dense: Dense<T>,
}

impl<T: Field> Nucleus<T> {
    /// Makes as many more steps as there are pivots.
    pub fn eliminate<'a>(
        &mut self,
        column: impl Fn(usize) -> &'a [Entry<T>],
        budget: &Budget,
        factors: &mut Factors<T>,
    ) -> Result<(), NoFactors>
    where
        T: 'a,
    {
        self.load(column, factors);
        let mut checked = factors.work;
        for left in (1..=self.matrix_rows.len()).rev() {
            if left >= LEAST_DENSE_SIZE && self.entries * DENSE_FROM >= left * left {
                return self.finish_densely(budget, factors);
            }
            let Some(pivot) = self.choose_pivot(left) else {
                break;
            };
            self.pivot(pivot, budget, factors)?;
            if factors.work - checked > 4096 {
                checked = factors.work;
                if budget.is_spent() {
                    return Err(NoFactors::Timeout);
                }
            }
        }
        Ok(())
    }

    fn load<'a>(&mut self, column: impl Fn(usize) -> &'a [Entry<T>], factors: &Factors<T>)
    where
        T: 'a,
    {
        let all = factors.step_of_row.len();
        for (lines, steps) in [
            (&mut self.matrix_rows, &factors.step_of_row),
            (&mut self.matrix_columns, &factors.step_of_column),
        ] {
            lines.clear();
            lines.extend((0..all as u32).filter(|&line| steps[line as usize] == NONE));
        }
        let size = self.matrix_rows.len();
        self.places.clear();
        self.places.resize(all, NONE);
        for (row, &name) in self.matrix_rows.iter().enumerate() {
            self.places[name as usize] = row as u32;
        }
        let sources = || self.matrix_columns.iter().map(|&at| column(at as usize));
        self.columns.reset(sources().map(|it| it.len() as u32 + 4));
        self.above.reset(sources().map(|it| it.len() as u32 + 4));
        self.pivot_row.clear();
        self.pivot_row.resize(size, 4);
        self.entries = 0;
        for (at, entries) in sources().enumerate() {
            for (name, value) in entries {
                match self.places[*name as usize] {
                    NONE => self.above.push(at, (*name, value.negated())),
                    row => {
                        self.columns.push(at, (row, value.clone()));
                        self.pivot_row[row as usize] += 1;
                        self.entries += 1;
                    }
                }
            }
        }
        self.rows.reset(self.pivot_row.iter().copied());
        for (at, entries) in self.columns.iter().enumerate() {
            for (row, _) in entries {
                self.rows.push(*row as usize, at as u32);
            }
        }
        self.places.fill(NONE);
        self.best.clear();
        self.best.resize(size, None);
        self.rows_by_length.reset(size);
        self.columns_by_length.reset(size);
        for line in 0..size {
            self.rows_by_length.insert(line, self.rows.length(line));
            (self.columns_by_length).insert(line, self.columns.length(line));
        }
    }

    /// The stable entry with the least bound on fill-in, among those of the shortest lines.
    fn choose_pivot(&mut self, left: usize) -> Option<Pivot> {
        let (columns, rows, best_of) = (&self.columns, &self.rows, &mut self.best);
        let mut chosen: Option<(Pivot, T::Quality)> = None;
        let mut consider = |chosen: &mut Option<(Pivot, T::Quality)>, pivot: Pivot, value: &T| {
            let best = *best_of[pivot.column].get_or_insert_with(|| {
                let qualities = columns.get(pivot.column).iter().map(|it| it.1.quality());
                let best = qualities.reduce(|a, b| if b > a { b } else { a });
                best.unwrap_or_default()
            });
            let quality = value.quality();
            let is_better = chosen.is_none_or(|it| pivot.fill < it.0.fill || quality > it.1);
            if is_better && T::is_stable(quality, best) {
                *chosen = Some((pivot, quality));
            }
        };
        let mut searched = 0;
        for length in 1..=left {
            let mut is_enough = |chosen: &Option<(Pivot, _)>| {
                searched += usize::from(chosen.is_some());
                chosen.is_some_and(|it| {
                    searched >= SEARCHED_LINES || it.0.fill <= (length - 1) * (length - 1)
                })
            };
            for column in self.columns_by_length.with_length(length) {
                for (row, value) in columns.get(column) {
                    let row = *row as usize;
                    let fill = (length - 1) * (rows.length(row) - 1);
                    if chosen.is_none_or(|it| fill <= it.0.fill) {
                        consider(&mut chosen, Pivot { row, column, fill }, value);
                    }
                }
                if is_enough(&chosen) {
                    return chosen.map(|it| it.0);
                }
            }
            for row in self.rows_by_length.with_length(length) {
                for &column in rows.get(row) {
                    let (column, entries) = (column as usize, columns.get(column as usize));
                    let fill = (length - 1) * (entries.len() - 1);
                    if chosen.is_none_or(|it| fill < it.0.fill) {
                        let value = &entries[place_of(entries, row)].1;
                        consider(&mut chosen, Pivot { row, column, fill }, value);
                    }
                }
                if is_enough(&chosen) {
                    return chosen.map(|it| it.0);
                }
            }
        }
        chosen.map(|it| it.0)
    }

    fn pivot(
        &mut self,
        Pivot { row, column, .. }: Pivot,
        budget: &Budget,
        factors: &mut Factors<T>,
    ) -> Result<(), NoFactors> {
        self.rows_by_length.remove(row);
        self.columns_by_length.remove(column);
        self.entries -= self.columns.length(column);
        let inverse = self.take_entry(row, column).inverse();
        self.multipliers.clear();
        for (other, value) in self.columns.get(column) {
            self.places[*other as usize] = self.multipliers.len() as u32;
            (self.multipliers).push((*other, value.times(&inverse).negated(), NONE));
            forget(&mut self.rows, *other as usize, column);
        }
        self.columns.empty(column);
        let name = |(row, value, _): &(u32, T, _)| (self.matrix_rows[*row as usize], value.clone());
        factors.lower.add(self.multipliers.iter().map(name));
        factors.upper.add(self.above.get(column).iter().cloned());
        factors.add_step(self.matrix_rows[row], self.matrix_columns[column], inverse);

        let mut others = std::mem::take(&mut self.pivot_row);
        others.clear();
        others.extend(self.rows.get(row));
        for &other in others.iter().filter(|&&other| other as usize != column) {
            let other = other as usize;
            let value = self.take_entry(row, other);
            if value.is_long() && budget.is_spent() {
                return Err(NoFactors::Timeout);
            }
            self.entries -= 1 + self.columns.length(other);
            if !self.multipliers.is_empty() {
                self.update_column(other, &value);
            }
            let length = self.columns.length(other);
            self.entries += length;
            factors.work += 16 + 2 * (length + self.multipliers.len());
            (self.above).push(other, (self.matrix_rows[row], value.negated()));
            self.best[other] = None;
            self.columns_by_length.remove(other);
            self.columns_by_length.insert(other, length);
        }
        self.pivot_row = others;
        for &(other, ..) in &self.multipliers {
            let other = other as usize;
            self.places[other] = NONE;
            self.rows_by_length.remove(other);
            self.rows_by_length.insert(other, self.rows.length(other));
        }
        factors.work += 64 + 16 * self.multipliers.len();
        Ok(())
    }

    fn take_entry(&mut self, row: usize, column: usize) -> T {
        let place = place_of(self.columns.get(column), row);
        self.columns.swap_remove(column, place).1
    }

    /// Adds the multipliers, times the column's entry in the pivot's row.
    fn update_column(&mut self, column: usize, factor: &T) {
        let (mut met, mut has_cancelled) = (0, false);
        for (row, value) in self.columns.get_mut(column) {
            if let Some(multiplier) = self
                .multipliers
                .get_mut(self.places[*row as usize] as usize)
            {
                value.add_product(&multiplier.1, factor);
                has_cancelled |= value.vanishes();
                multiplier.2 = column as u32;
                met += 1;
            }
        }
        if has_cancelled {
            for place in (0..self.columns.length(column)).rev() {
                if self.columns.get(column)[place].1.vanishes() {
                    let row = self.columns.swap_remove(column, place).0;
                    forget(&mut self.rows, row as usize, column);
                }
            }
        }
        if met < self.multipliers.len() {
            for (row, multiplier, last_column) in &self.multipliers {
                if *last_column != column as u32 {
                    self.columns.push(column, (*row, multiplier.times(factor)));
                    self.rows.push(*row as usize, column as u32);
                }
            }
        }
    }

    fn finish_densely(
        &mut self,
        budget: &Budget,
        factors: &mut Factors<T>,
    ) -> Result<(), NoFactors> {
        let lines = 0..self.matrix_rows.len();
        let mut rows = Vec::new();
        for row in lines.clone() {
            if factors.is_open(self.matrix_rows[row]) {
                self.places[row] = rows.len() as u32;
                rows.push(self.matrix_rows[row]);
            }
        }
        let is_open =
            |at: &usize| factors.step_of_column[self.matrix_columns[*at] as usize] == NONE;
        let mut columns = Vec::from_iter(lines.filter(is_open));
        columns.sort_by_key(|&column| self.columns.length(column));
        self.dense.reset(rows);
        factors.first_dense = factors.rows.len();
        for column in columns {
            let entries = self.columns.get(column).iter();
            let entries = entries.map(|(row, value)| (self.places[*row as usize], value.clone()));
            let (name, above) = (self.matrix_columns[column], self.above.get(column));
            (self.dense).eliminate(name, entries, above, budget, factors)?;
        }
        Ok(())
    }
}

#[inline]
fn place_of<T>(column: &[Entry<T>], row: usize) -> usize {
    let place = column.iter().position(|entry| entry.0 as usize == row);
    place.expect("rows and columns list the same entries")
}

#[inline]
fn forget(rows: &mut Lists<u32>, row: usize, column: usize) {
    let place = rows.get(row).iter().position(|&it| it as usize == column);
    rows.swap_remove(row, place.expect("rows and columns list the same entries"));
}
