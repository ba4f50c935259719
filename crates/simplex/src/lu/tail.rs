//! The last steps of a factorisation, where the factors are nearly full and need no indices.

use std::ops::Range;

use modecheck_sparse::{Entry, Factors, Lists};

use super::work::{add_scaled, is_noise};

const LEAST_SIZE: usize = 24;

/// Both triangles in one square, by column. Its methods take the part of a vector in [`Self::steps`].
#[derive(Clone, Debug, Default)]
pub(super) struct Tail {
    pub steps: Range<usize>,
    square: Vec<f64>,
}

impl Tail {
    /// Moves the dense corner out of the factors, if they have one.
    pub fn take_from(&mut self, factors: &mut Factors<f64>, spare: &mut Lists<Entry<f64>>) {
        let end = factors.rows.len();
        let (start, size) = (factors.first_dense, end - factors.first_dense);
        let below: usize = (start..end).map(|step| factors.lower.length(step)).sum();
        self.square.clear();
        self.steps = end..end;
        if size < LEAST_SIZE || 6 * below < size * size {
            return;
        }
        self.steps = start..end;
        self.square.resize(size * size, 0.0);
        for triangle in [&mut factors.lower, &mut factors.upper] {
            spare.clear();
            (triangle.iter().take(start)).for_each(|column| spare.add(column.iter().copied()));
            for (column, dense) in (triangle.iter().skip(start)).zip(self.square.chunks_mut(size)) {
                spare.add(column.iter().copied().filter(|&(row, value)| {
                    let place = (row as usize).checked_sub(start);
                    place.map(|place| dense[place] = value).is_none()
                }));
            }
            std::mem::swap(triangle, spare);
        }
    }

    pub fn entries(&self) -> usize {
        self.square.len()
    }

    #[inline]
    fn column(&self, place: usize) -> &[f64] {
        let size = self.steps.len();
        &self.square[place * size..(place + 1) * size]
    }

    pub fn solve_lower<const N: usize>(&self, values: &mut [[f64; N]]) {
        let size = values.len();
        for place in (0..size - size % 2).step_by(2) {
            let (one, other) = (self.column(place), self.column(place + 1));
            let first = values[place];
            add_scaled(&mut values[place + 1], one[place + 1], &first);
            let (second, rest) = (values[place + 1], place + 2);
            add_pair(
                &mut values[rest..],
                (&one[rest..], first),
                (&other[rest..], second),
            );
        }
    }

    pub fn solve_upper<const N: usize>(&self, values: &mut [[f64; N]], inverse_pivots: &[f64]) {
        let size = values.len();
        for place in (size % 2..size).step_by(2).rev() {
            let (one, other) = (self.column(place + 1), self.column(place));
            let first = values[place + 1].map(|lane| lane * inverse_pivots[place + 1]);
            add_scaled(&mut values[place], one[place], &first);
            let second = values[place].map(|lane| lane * inverse_pivots[place]);
            (values[place + 1], values[place]) = (first, second);
            add_pair(&mut values[..place], (one, first), (other, second));
        }
        if size % 2 == 1 {
            values[0] = values[0].map(|lane| lane * inverse_pivots[0]);
        }
    }

    pub fn solve_upper_transposed<const N: usize>(
        &self,
        values: &mut [[f64; N]],
        inverse_pivots: &[f64],
    ) {
        let first = values.iter().take_while(|value| is_noise(value)).count();
        values[..first].fill([0.0; N]);
        for place in first..values.len() {
            let sum = dot(&self.column(place)[first..place], &values[first..place]);
            add_scaled(&mut values[place], 1.0, &sum);
            values[place] = values[place].map(|lane| lane * inverse_pivots[place]);
        }
    }

    pub fn solve_lower_transposed<const N: usize>(&self, values: &mut [[f64; N]]) {
        let zeros = values.iter().rev().take_while(|value| is_noise(value));
        let end = values.len() - zeros.count();
        for place in (0..end).rev() {
            let sum = dot(&self.column(place)[place + 1..end], &values[place + 1..end]);
            add_scaled(&mut values[place], 1.0, &sum);
        }
    }
}

/// Adds two multiples of columns in one pass.
#[inline]
fn add_pair<const N: usize>(
    values: &mut [[f64; N]],
    (one, first): (&[f64], [f64; N]),
    (other, second): (&[f64], [f64; N]),
) {
    if !is_noise(&first) || !is_noise(&second) {
        for ((value, one), other) in values.iter_mut().zip(one).zip(other) {
            for lane in 0..N {
                value[lane] += one * first[lane] + other * second[lane];
            }
        }
    }
}

/// With several sums, so that one addition need not wait for the other.
#[inline]
fn dot<const N: usize>(factors: &[f64], values: &[[f64; N]]) -> [f64; N] {
    let mut sums = [[0.0; N]; 8];
    let ((factors, last_factors), (values, last_values)) =
        (factors.as_chunks::<8>(), values.as_chunks::<8>());
    for (factors, values) in factors.iter().zip(values) {
        for turn in 0..8 {
            add_scaled(&mut sums[turn], factors[turn], &values[turn]);
        }
    }
    let mut total = [0.0; N];
    for (factor, value) in last_factors.iter().zip(last_values) {
        add_scaled(&mut total, *factor, value);
    }
    sums.iter().for_each(|sum| add_scaled(&mut total, 1.0, sum));
    total
}
