//! LU factorisation: first the singletons, which cause no fill-in, then the nucleus that is left.

use modecheck_budget::Budget;

use crate::nucleus::Nucleus;
use crate::{Entry, Field, Lists, NONE};

/// A square matrix as `L·U`. Step `k` pivots on one row and one column, and the factors are indexed
/// by step. They are stored by column, negated, and without their diagonals. That of `L` is 1.
#[derive(Clone, Debug, Default)]
pub struct Factors<T> {
    /// The row of each step.
    pub rows: Vec<u32>,
    /// The column of each step.
    pub columns: Vec<u32>,
    /// The step of each row.
    pub step_of_row: Vec<u32>,
    /// The step of each column.
    pub step_of_column: Vec<u32>,
    /// The inverse of the diagonal of `U`.
    pub inverse_pivots: Vec<T>,
    /// `L`.
    pub lower: Lists<Entry<T>>,
    /// `U`.
    pub upper: Lists<Entry<T>>,
    /// The first step whose matrix was stored densely.
    pub first_dense: usize,
    /// A measure of the time taken, in which a sparse multiply-add counts as 1.
    pub work: usize,
}

/// Why a matrix was not factorised.
#[derive(Debug)]
pub enum NoFactors {
    /// These columns and rows, in pairs, are left without a pivot.
    Singular(Vec<(usize, usize)>),
    /// The budget is spent.
    Timeout,
}

impl<T: Field> Factors<T> {
    fn reset(&mut self, size: usize) {
        self.rows.clear();
        self.columns.clear();
        for steps in [&mut self.step_of_row, &mut self.step_of_column] {
            steps.clear();
            steps.resize(size, NONE);
        }
        self.inverse_pivots.clear();
        self.lower.clear();
        self.upper.clear();
        (self.first_dense, self.work) = (size, 0);
    }

    /// Adds a step, whose columns of `L` and `U` the caller adds.
    #[inline]
    pub(crate) fn add_step(&mut self, row: u32, column: u32, inverse_pivot: T) {
        let step = self.rows.len() as u32;
        self.step_of_row[row as usize] = step;
        self.step_of_column[column as usize] = step;
        self.rows.push(row);
        self.columns.push(column);
        self.inverse_pivots.push(inverse_pivot);
    }

    #[inline]
    pub(crate) fn is_open(&self, row: u32) -> bool {
        self.step_of_row[row as usize] == NONE
    }

    /// Pivots on an entry that is alone in its row or in its column, if that is safe.
    fn pivot_on_singleton(&mut self, row: u32, column: u32, entries: &[Entry<T>]) -> bool {
        let pivot = entries.iter().find(|entry| entry.0 == row);
        let is_safe = |it: &&Entry<T>| T::is_stable(it.1.quality(), it.1.quality());
        let Some((_, pivot)) = pivot.filter(is_safe) else {
            return false;
        };
        let (inverse, steps) = (pivot.inverse(), &self.step_of_row);
        let is_open = |entry: &&Entry<T>| steps[entry.0 as usize] == NONE;
        let above = entries.iter().filter(|entry| !is_open(entry));
        self.upper.add(above.map(|it| (it.0, it.1.negated())));
        let below = entries.iter().filter(is_open).filter(|it| it.0 != row);
        (self.lower).add(below.map(|it| (it.0, it.1.times(&inverse).negated())));
        self.add_step(row, column, inverse);
        true
    }

    fn unpivoted(&self) -> Vec<(usize, usize)> {
        let open = |steps: &[u32]| Vec::from_iter((0..steps.len()).filter(|&at| steps[at] == NONE));
        (open(&self.step_of_column).into_iter())
            .zip(open(&self.step_of_row))
            .collect()
    }
}

/// The workspace of a factorisation, which is worth keeping for the next one.
#[derive(Clone, Debug, Default)]
pub struct Elimination<T: Field> {
    /// The columns of each row that no unit column covers.
    rows: Lists<u32>,
    /// How many entries each line has in the lines that cross it and have had no pivot.
    in_row: Vec<u32>,
    in_column: Vec<u32>,
    singletons: Vec<u32>,
    nucleus: Nucleus<T>,
}

impl<T: Field> Elimination<T> {
    /// Factorises the matrix with these `size` columns, none of which has an entry that is 0.
    pub fn run<'a>(
        &mut self,
        size: usize,
        column: impl Fn(usize) -> &'a [Entry<T>] + Copy,
        budget: &Budget,
        factors: &mut Factors<T>,
    ) -> Result<(), NoFactors>
    where
        T: 'a,
    {
        factors.reset(size);
        self.take_unit_columns(size, column, factors);
        self.take_column_singletons(column, factors);
        self.take_row_singletons(column, factors);
        factors.work += 8 * size + 4 * self.rows.room();
        if factors.rows.len() < size {
            self.nucleus.eliminate(column, budget, factors)?;
        }
        if factors.rows.len() < size {
            return Err(NoFactors::Singular(factors.unpivoted()));
        }
        factors.lower.renumber(&factors.step_of_row);
        factors.upper.renumber(&factors.step_of_row);
        Ok(())
    }

    /// Most of a basis is often slack columns, which are not worth listing by row.
    fn take_unit_columns<'a>(
        &mut self,
        size: usize,
        column: impl Fn(usize) -> &'a [Entry<T>],
        factors: &mut Factors<T>,
    ) where
        T: 'a,
    {
        for counts in [&mut self.in_row, &mut self.in_column] {
            counts.clear();
            counts.resize(size, 0);
        }
        self.singletons.clear();
        for at in 0..size as u32 {
            let entries = column(at as usize);
            let is_taken = matches!(entries, [(row, _)]
                if factors.is_open(*row) && factors.pivot_on_singleton(*row, at, entries));
            if !is_taken {
                self.singletons.push(at);
                for (row, _) in entries {
                    self.in_row[*row as usize] += 1;
                }
            }
        }
        for &row in &factors.rows {
            self.in_row[row as usize] = 0;
        }
        self.rows.reset(self.in_row.iter().copied());
        self.singletons.retain(|&at| {
            let mut count = 0;
            for (row, _) in column(at as usize) {
                if factors.is_open(*row) {
                    self.rows.push(*row as usize, at);
                    count += 1;
                }
            }
            self.in_column[at as usize] = count;
            count == 1
        });
    }

    fn take_column_singletons<'a>(
        &mut self,
        column: impl Fn(usize) -> &'a [Entry<T>],
        factors: &mut Factors<T>,
    ) where
        T: 'a,
    {
        while let Some(single) = self.singletons.pop() {
            let entries = column(single as usize);
            if let Some(&(row, _)) = entries.iter().find(|entry| factors.is_open(entry.0))
                && factors.pivot_on_singleton(row, single, entries)
            {
                for &other in self.rows.get(row as usize) {
                    self.in_column[other as usize] -= 1;
                    if self.in_column[other as usize] == 1 {
                        self.singletons.push(other);
                    }
                }
            }
        }
    }

    fn take_row_singletons<'a>(
        &mut self,
        column: impl Fn(usize) -> &'a [Entry<T>],
        factors: &mut Factors<T>,
    ) where
        T: 'a,
    {
        let is_single = |row: &u32| self.in_row[*row as usize] == 1 && factors.is_open(*row);
        (self.singletons).extend((0..self.in_row.len() as u32).filter(is_single));
        while let Some(single) = self.singletons.pop() {
            let mut columns = self.rows.get(single as usize).iter();
            if let Some(&at) = columns.find(|&&at| factors.step_of_column[at as usize] == NONE)
                && factors.pivot_on_singleton(single, at, column(at as usize))
            {
                for (other, _) in factors.lower.get(factors.rows.len() - 1) {
                    self.in_row[*other as usize] -= 1;
                    if self.in_row[*other as usize] == 1 {
                        self.singletons.push(*other);
                    }
                }
            }
        }
    }
}
