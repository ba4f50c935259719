//! A scratch vector that costs what its non-zeros cost.

use std::mem;

use crate::problem::Entries;
use crate::scalar::Scalar;

const WORD: usize = u64::BITS as usize;

/// Dense values with a bit for each one in use. The bits give the non-zeros in order, which a
/// triangular solve needs, with no sorting and no graph search.
#[derive(Debug, Default)]
pub(crate) struct Work<T> {
    values: Vec<T>,
    used: Vec<u64>,
}

impl<T: Scalar> Work<T> {
    pub fn grow(&mut self, length: usize) {
        if length > self.values.len() {
            self.values.resize(length, T::default());
            self.used.resize(length.div_ceil(WORD), 0);
        }
    }

    #[inline]
    pub fn get(&self, index: usize) -> &T {
        &self.values[index]
    }

    #[inline]
    pub fn entry(&mut self, index: usize) -> &mut T {
        self.used[index / WORD] |= 1 << (index % WORD);
        &mut self.values[index]
    }

    #[inline]
    pub fn add(&mut self, factor: &T, entries: &[(usize, T)]) {
        for (index, value) in entries {
            self.entry(*index).add_product(factor, value);
        }
    }

    /// Takes out each non-zero, in increasing or decreasing order. `visit` may add later ones.
    #[inline]
    pub fn sweep(&mut self, increasing: bool, mut visit: impl FnMut(&mut Self, usize, T)) {
        let words = self.used.len();
        for turn in 0..words {
            let word = if increasing { turn } else { words - 1 - turn };
            while self.used[word] != 0 {
                let bits = self.used[word];
                let bit = if increasing {
                    bits.trailing_zeros()
                } else {
                    bits.ilog2()
                };
                self.used[word] = bits ^ (1 << bit);
                let index = word * WORD + bit as usize;
                let value = mem::take(&mut self.values[index]);
                if !value.vanishes() {
                    visit(self, index, value);
                }
            }
        }
    }

    /// Empties the vector into a list.
    pub fn take(&mut self) -> Entries<T> {
        let count = self
            .used
            .iter()
            .map(|bits| bits.count_ones() as usize)
            .sum();
        let mut entries = Vec::with_capacity(count);
        self.sweep(true, |_, index, value| entries.push((index, value)));
        entries
    }
}
