//! The vector that a triangular solve works on.

use std::ops::Range;

use modecheck_sparse::Entry;

const WORD: usize = u64::BITS as usize;
/// Anything smaller is taken for rounding noise.
pub(crate) const NOISE: f64 = 1e-14;
/// Above this share of non-zeros, looking at every entry is cheaper than marking them.
const DENSE_FROM: f64 = 0.25;

/// `N` vectors, its lanes, that are solved together. Following the factors' indices costs more than
/// the arithmetic, so a second lane is nearly free. Between solves it is all zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Work<const N: usize> {
    values: Vec<[f64; N]>,
    /// A bit for each entry that may not be 0. They give the non-zeros in order, with no sorting
    /// and no graph search.
    marks: Vec<u64>,
    /// The share of non-zeros in recent results.
    density: f64,
    /// The non-zeros of the last result.
    pub result: Vec<Entry<[f64; N]>>,
}

impl<const N: usize> Work<N> {
    #[inline]
    pub(super) fn grow(&mut self, length: usize) {
        if length > self.values.len() {
            let words = length.div_ceil(WORD);
            self.values.resize(words * WORD, [0.0; N]);
            self.marks.resize(words, 0);
        }
    }

    #[inline]
    pub(super) fn add(&mut self, index: usize, lane: usize, value: f64) {
        self.marks[index / WORD] |= 1 << (index % WORD);
        self.values[index][lane] += value;
    }

    pub(super) fn is_sparse(&self) -> bool {
        self.density < DENSE_FROM
    }

    pub(super) fn density(&self) -> f64 {
        self.density
    }

    #[inline]
    pub(super) fn start<const SPARSE: bool>(
        &mut self,
    ) -> (Sweeper<'_, N, SPARSE>, &mut Vec<Entry<[f64; N]>>) {
        self.result.clear();
        let (values, marks) = (&mut self.values[..], &mut self.marks[..]);
        (Sweeper { values, marks }, &mut self.result)
    }

    /// After a solve of this size has moved every value into the result.
    pub(super) fn finish(&mut self, size: usize) {
        self.marks.fill(0);
        let density = self.result.len() as f64 / size.max(1) as f64;
        self.density += 0.1 * (density - self.density);
    }
}

/// A [`Work`] during a solve. It keeps the marks only if it is `SPARSE`.
pub(super) struct Sweeper<'a, const N: usize, const SPARSE: bool> {
    pub values: &'a mut [[f64; N]],
    marks: &'a mut [u64],
}

#[inline(always)]
pub(super) fn is_noise<const N: usize>(value: &[f64; N]) -> bool {
    value.iter().map(|lane| lane.abs()).sum::<f64>() < NOISE
}

#[inline(always)]
pub(super) fn add_scaled<const N: usize>(sum: &mut [f64; N], factor: f64, value: &[f64; N]) {
    for (sum, lane) in sum.iter_mut().zip(value) {
        *sum += factor * lane;
    }
}

impl<const N: usize, const SPARSE: bool> Sweeper<'_, N, SPARSE> {
    #[inline(always)]
    pub fn mark(&mut self, index: usize) {
        if SPARSE {
            self.marks[index / WORD] |= 1 << (index % WORD);
        }
    }

    #[inline(always)]
    pub fn take(&mut self, index: usize) -> [f64; N] {
        std::mem::replace(&mut self.values[index], [0.0; N])
    }

    #[inline(always)]
    pub fn scatter(&mut self, entries: &[Entry<f64>], value: &[f64; N]) {
        for &(index, factor) in entries {
            add_scaled(&mut self.values[index as usize], factor, value);
            self.mark(index as usize);
        }
    }

    /// Visits each entry that may not be 0, in increasing order. `visit` may add later ones.
    #[inline(always)]
    pub fn up(&mut self, range: Range<usize>, mut visit: impl FnMut(&mut Self, usize)) {
        if !SPARSE {
            for index in range {
                if self.values[index] != [0.0; N] {
                    visit(self, index);
                }
            }
            return;
        }
        let mut unseen = u64::MAX << (range.start % WORD);
        for word in range.start / WORD..range.end.div_ceil(WORD) {
            while self.marks[word] & unseen != 0 {
                let bit = (self.marks[word] & unseen).trailing_zeros();
                let index = word * WORD + bit as usize;
                if index >= range.end {
                    return;
                }
                unseen = !1 << bit;
                visit(self, index);
            }
            unseen = u64::MAX;
        }
    }

    /// Like [`Self::up`], in decreasing order.
    #[inline(always)]
    pub fn down(&mut self, range: Range<usize>, mut visit: impl FnMut(&mut Self, usize)) {
        if !SPARSE {
            for index in range.rev() {
                if self.values[index] != [0.0; N] {
                    visit(self, index);
                }
            }
            return;
        }
        let mut unseen = u64::MAX >> (range.end.wrapping_neg() % WORD);
        for word in (range.start / WORD..range.end.div_ceil(WORD)).rev() {
            while self.marks[word] & unseen != 0 {
                let bit = (self.marks[word] & unseen).ilog2();
                let index = word * WORD + bit as usize;
                if index < range.start {
                    return;
                }
                unseen = (1 << bit) - 1;
                visit(self, index);
            }
            unseen = u64::MAX;
        }
    }
}
