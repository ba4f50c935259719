//! What elimination asks of its numbers.

use std::cmp::Reverse;

use modecheck_rational::Rational;

/// A field whose default value is 0.
pub trait Field: Clone + Default {
    /// Ranks pivots: the greater is the better.
    type Quality: Copy + Default + PartialOrd + std::fmt::Debug;

    /// Its rank as a pivot.
    fn quality(&self) -> Self::Quality;

    /// Whether a pivot is safe in a column whose best one has the quality `best`.
    #[inline]
    fn is_stable(_pivot: Self::Quality, _best: Self::Quality) -> bool {
        true
    }

    /// Whether it is 0, or rounding noise.
    fn vanishes(&self) -> bool;

    /// Whether arithmetic on it takes much longer than a look at the clock.
    #[inline]
    fn is_long(&self) -> bool {
        false
    }

    /// `−self`.
    fn negated(&self) -> Self;

    /// `1 / self`.
    fn inverse(&self) -> Self;

    /// `self · other`.
    fn times(&self, other: &Self) -> Self;

    /// Adds `a · b`.
    fn add_product(&mut self, a: &Self, b: &Self);

    /// Adds four products.
    #[inline]
    fn add_products(&mut self, a: [&Self; 4], b: [&Self; 4]) {
        for (a, b) in a.into_iter().zip(b) {
            self.add_product(a, b);
        }
    }
}

/// For a matrix that is scaled to have entries near 1.
impl Field for f64 {
    type Quality = f64;

    #[inline]
    fn quality(&self) -> f64 {
        self.abs()
    }

    #[inline]
    fn is_stable(pivot: f64, best: f64) -> bool {
        pivot >= 0.1 * best && pivot >= 1e-11
    }

    #[inline]
    fn vanishes(&self) -> bool {
        self.abs() < 1e-14
    }

    #[inline]
    fn negated(&self) -> f64 {
        -self
    }

    #[inline]
    fn inverse(&self) -> f64 {
        1.0 / self
    }

    #[inline]
    fn times(&self, other: &f64) -> f64 {
        self * other
    }

    #[inline]
    fn add_product(&mut self, a: &f64, b: &f64) {
        *self += a * b;
    }

    #[inline]
    fn add_products(&mut self, a: [&f64; 4], b: [&f64; 4]) {
        *self += (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3]);
    }
}

/// Every pivot is safe, and the shortest is the cheapest.
impl Field for Rational {
    type Quality = Reverse<u32>;

    #[inline]
    fn quality(&self) -> Reverse<u32> {
        let (numerator, denominator) = self.bits();
        Reverse(numerator + denominator)
    }

    #[inline]
    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    #[inline]
    fn is_long(&self) -> bool {
        self.bits().0.max(self.bits().1) > 1024
    }

    #[inline]
    fn negated(&self) -> Self {
        -self
    }

    #[inline]
    fn inverse(&self) -> Self {
        self.recip()
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        self * other
    }

    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) {
        Rational::add_product(self, a, b);
    }
}
