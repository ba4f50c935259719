//! Random choices that are the same in every version.
//!
//! `rand` may alter how it maps words to ranges from one version to the next. ChaCha's words are
//! fixed by its specification, so everything here is derived from those alone.

use std::ops::RangeInclusive;

use modecheck_model::{Rational, Vector};
use rand::{Rng as _, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) struct Rng(ChaCha8Rng);

impl Rng {
    /// The stream of a seed for one purpose, which is named in at most 24 bytes.
    pub fn new(seed: u64, purpose: &str) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        key[8..8 + purpose.len()].copy_from_slice(purpose.as_bytes());
        Self(ChaCha8Rng::from_seed(key))
    }

    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform in `0..limit`.
    pub fn below(&mut self, limit: usize) -> usize {
        let limit = limit as u64;
        let unbiased = u64::MAX - u64::MAX % limit;
        loop {
            let word = self.word();
            if word < unbiased {
                return (word % limit) as usize;
            }
        }
    }

    pub fn count(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    pub fn integer(&mut self, range: RangeInclusive<i64>) -> Rational {
        let offset = self.below((range.end() - range.start() + 1) as usize);
        Rational::from(range.start() + offset as i64)
    }

    /// An integer other than 0, at most `size` in size.
    pub fn nonzero(&mut self, size: i64) -> Rational {
        let magnitude = self.integer(1..=size);
        if self.chance(1, 2) {
            magnitude
        } else {
            -magnitude
        }
    }

    /// A positive fraction whose two parts are at most `size`.
    pub fn fraction(&mut self, size: i64) -> Rational {
        self.integer(1..=size) / self.integer(1..=size)
    }

    /// Uniform among the integers from 0 to `2^bits − 1`.
    pub fn bits(&mut self, bits: usize) -> Rational {
        (0..bits).step_by(32).fold(Rational::ZERO, |high, done| {
            let width = (bits - done).min(32);
            high * Rational::from(1u64 << width) + Rational::from(self.word() >> (64 - width))
        })
    }

    /// True in `times` out of `of` draws.
    pub fn chance(&mut self, times: usize, of: usize) -> bool {
        self.below(of) < times
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    pub fn permutation(&mut self, length: usize) -> Vec<usize> {
        let mut order = Vec::from_iter(0..length);
        self.shuffle(&mut order);
        order
    }

    /// A few different indices below `limit`: `wanted` of them, or all that there are.
    pub fn distinct(&mut self, wanted: usize, limit: usize) -> Vec<usize> {
        let mut chosen = Vec::new();
        while chosen.len() < wanted.min(limit) {
            let index = self.below(limit);
            if !chosen.contains(&index) {
                chosen.push(index);
            }
        }
        chosen
    }

    /// A vector with up to `terms` entries, each an integer at most `size` in size.
    pub fn sparse(&mut self, length: usize, terms: usize, size: i64) -> Vector {
        let support = self.distinct(terms, length).into_iter();
        support.map(|index| (index, self.nonzero(size))).collect()
    }
}
