//! A sparse accumulator: a scratch vector whose cost is in proportion to its non-zeros.

use std::mem;

use modecheck_rational::Rational;

use crate::sparse_lp::Entries;
use crate::{LpError, Session, Var};

const WORD: usize = u64::BITS as usize;

/// What sparse vectors are indexed by.
pub(crate) trait Index: Copy {
    fn get(self) -> usize;
}

impl Index for usize {
    fn get(self) -> usize {
        self
    }
}

impl Index for u32 {
    fn get(self) -> usize {
        self as usize
    }
}

impl Index for Var {
    fn get(self) -> usize {
        self.index()
    }
}

/// Dense values with a bit for each one in use. The bits give the non-zeros in order, which a
/// triangular solve needs, with no sorting and no graph search.
#[derive(Debug, Default)]
pub(crate) struct Accumulator {
    values: Vec<Rational>,
    used: Vec<u64>,
}

impl Accumulator {
    pub fn grow(&mut self, length: usize) {
        if length > self.values.len() {
            self.values.resize(length, Rational::ZERO);
            self.used.resize(length.div_ceil(WORD), 0);
        }
    }

    #[inline]
    pub fn get(&self, index: usize) -> &Rational {
        &self.values[index]
    }

    #[inline]
    pub fn entry(&mut self, index: impl Index) -> &mut Rational {
        let index = index.get();
        self.used[index / WORD] |= 1 << (index % WORD);
        &mut self.values[index]
    }

    #[inline]
    pub fn add(&mut self, factor: &Rational, entries: &[(impl Index, Rational)]) {
        for (index, value) in entries {
            self.entry(*index).add_product(factor, value);
        }
    }

    /// Takes out each non-zero, in increasing or decreasing order. `visit` may add later ones.
    #[inline]
    pub fn sweep(&mut self, increasing: bool, mut visit: impl FnMut(&mut Self, usize, Rational)) {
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
                if !value.is_zero() {
                    visit(self, index, value);
                }
            }
        }
    }

    /// Like [`Self::sweep`], for a `visit` that does arithmetic: it fails once the budget is spent.
    #[inline]
    pub fn try_sweep(
        &mut self,
        increasing: bool,
        session: &Session,
        mut visit: impl FnMut(&mut Self, usize, Rational),
    ) -> Result<(), LpError> {
        let mut stopped = false;
        self.sweep(increasing, |this, index, value| {
            stopped = stopped || session.check_time_before(&value).is_err();
            if !stopped {
                visit(this, index, value);
            }
        });
        (!stopped).then_some(()).ok_or(LpError::Timeout)
    }

    /// Empties the vector into a list.
    pub fn take<I: From<usize>>(&mut self) -> Entries<Rational, I> {
        let counts = self.used.iter().map(|bits| bits.count_ones() as usize);
        let mut entries = Vec::with_capacity(counts.sum());
        self.sweep(true, |_, index, value| entries.push((index.into(), value)));
        entries
    }
}
