//! The equations, by column and by row.

use modecheck_sparse::{Entry, Lists};

use crate::lu::NOISE;

/// Equation `i` reads `Σ aᵢⱼ·xⱼ − rᵢ = 0`, where `rᵢ` is the variable that stands for the row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    columns: Lists<Entry<f64>>,
    /// Each has its non-basic variables first.
    rows: Lists<Entry<f64>>,
    non_basic: Vec<u32>,
    /// The variable that stands for each row.
    pub row_vars: Vec<u32>,
    /// The equations that the columns know of.
    known: usize,
    /// For a sum of rows. Between sums it is all zero.
    sums: Vec<f64>,
    touched: Vec<u32>,
}

impl Matrix {
    pub fn add_var(&mut self) {
        self.sums.push(0.0);
    }

    /// Adds the equation of the last variable.
    pub fn add_row(&mut self, terms: impl IntoIterator<Item = Entry<f64>>) {
        let var = self.sums.len() as u32 - 1;
        self.rows.add(terms.into_iter().chain([(var, -1.0)]));
        self.non_basic.push(0);
        self.row_vars.push(var);
    }

    /// Lists the new equations by column.
    pub fn catch_up(&mut self, is_basic: impl Fn(u32) -> bool) {
        let (vars, new) = (self.sums.len(), self.known..self.rows.count());
        if new.len() > self.known {
            self.columns.set_to_transpose(self.rows.iter(), vars);
        } else {
            (self.columns.count()..vars).for_each(|_| self.columns.add([]));
            for equation in new.clone() {
                for &(var, value) in self.rows.get(equation) {
                    self.columns.push(var as usize, (equation as u32, value));
                }
            }
        }
        self.known = new.end;
        new.for_each(|equation| self.partition(equation, &is_basic));
    }

    pub fn partition(&mut self, equation: usize, is_basic: impl Fn(u32) -> bool) {
        let (row, mut count) = (self.rows.get_mut(equation), 0);
        for place in 0..row.len() {
            if !is_basic(row[place].0) {
                row.swap(count, place);
                count += 1;
            }
        }
        self.non_basic[equation] = count as u32;
    }

    pub fn rows(&self) -> &Lists<Entry<f64>> {
        &self.rows
    }

    pub fn entries(&self) -> usize {
        self.rows.room()
    }

    #[inline]
    pub fn column(&self, var: usize) -> &[Entry<f64>] {
        self.columns.get(var)
    }

    pub fn basic_part(&self, equation: usize) -> &[Entry<f64>] {
        &self.rows.get(equation)[self.non_basic[equation] as usize..]
    }

    pub fn non_basic_part(&self, equation: usize) -> &[Entry<f64>] {
        &self.rows.get(equation)[..self.non_basic[equation] as usize]
    }

    /// Notes that a variable enters the basis, and another leaves it.
    pub fn exchange(&mut self, entering: usize, leaving: usize) {
        let find = |entries: &[Entry<f64>], var: usize| {
            let place = entries.iter().position(|entry| entry.0 as usize == var);
            place.expect("rows and columns list the same entries")
        };
        for &(equation, _) in self.columns.get(entering) {
            let (row, count) = (
                self.rows.get_mut(equation as usize),
                &mut self.non_basic[equation as usize],
            );
            *count -= 1;
            row.swap(find(row, entering), *count as usize);
        }
        for &(equation, _) in self.columns.get(leaving) {
            let (row, count) = (
                self.rows.get_mut(equation as usize),
                &mut self.non_basic[equation as usize],
            );
            let basic = &mut row[*count as usize..];
            basic.swap(find(basic, leaving), 0);
            *count += 1;
        }
    }

    /// The non-basic part of the sum of the equations, with the multipliers in the first lane.
    pub fn sum_rows<const N: usize>(&mut self, multipliers: &[Entry<[f64; N]>], sum: &mut Sparse) {
        let Self {
            rows,
            non_basic,
            sums,
            touched,
            ..
        } = self;
        let sums = &mut sums[..];
        let parts =
            (multipliers.iter().filter(|it| N == 1 || it.1[0] != 0.0)).map(|(at, lanes)| {
                let length = non_basic[*at as usize] as usize;
                (&rows.get(*at as usize)[..length], lanes[0])
            });
        let lengths = multipliers
            .iter()
            .map(|it| non_basic[it.0 as usize] as usize);
        let work: usize = lengths.sum();
        if 2 * work > sums.len() {
            for (row, factor) in parts {
                for &(var, value) in row {
                    sums[var as usize] += factor * value;
                }
            }
            let all = sums.iter_mut().enumerate();
            return sum.keep(all.map(|(var, sum)| (var as u32, std::mem::take(sum))));
        }
        if touched.len() < work {
            touched.resize(work, 0);
        }
        let (touched, mut count) = (&mut touched[..], 0);
        for (row, factor) in parts {
            for &(var, value) in row {
                let sum = &mut sums[var as usize];
                touched[count] = var;
                count += usize::from(sum.to_bits() == 0);
                *sum += factor * value;
            }
        }
        let take = |&var: &u32| (var, std::mem::take(&mut sums[var as usize]));
        sum.keep(touched[..count].iter().map(take));
    }
}

/// A sparse vector that is filled without a branch, which the processor could not predict.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sparse {
    room: Vec<Entry<f64>>,
    length: usize,
}

impl Sparse {
    /// Becomes those of the entries that are not noise.
    #[inline]
    fn keep(&mut self, entries: impl ExactSizeIterator<Item = Entry<f64>>) {
        let most = entries.len();
        self.select(most, entries.map(|entry| (entry, entry.1.abs() >= NOISE)));
    }

    /// Becomes those of the entries, of which there are at `most` so many, that come with `true`.
    #[inline]
    pub fn select(&mut self, most: usize, entries: impl Iterator<Item = (Entry<f64>, bool)>) {
        if self.room.len() < most {
            self.room.resize(most, (0, 0.0));
        }
        let (room, mut length) = (&mut self.room[..], 0);
        for (entry, is_kept) in entries {
            room[length] = entry;
            length += usize::from(is_kept);
        }
        self.length = length;
    }

    #[inline]
    pub fn entries(&self) -> &[Entry<f64>] {
        &self.room[..self.length]
    }
}
