//! Arithmetic modulo one prime, by Montgomery's method.

use modecheck_sparse::Field;

/// The largest prime below 2⁵⁵. Products of two digits leave room in 128 bits for 2¹⁸ of them.
pub(super) const PRIME: i64 = (1 << 55) - 55;

/// The inverse of the prime modulo 2¹²⁸. Each of Newton's steps doubles the correct bits.
const INVERSE: i128 = {
    let (mut inverse, mut steps) = (PRIME as i128, 0);
    while steps < 6 {
        inverse = inverse.wrapping_mul(2i128.wrapping_sub(inverse.wrapping_mul(PRIME as i128)));
        steps += 1;
    }
    inverse
};

/// `R = 2⁶⁴` and its powers, modulo the prime.
pub(super) const R: i64 = ((1i128 << 64) % PRIME as i128) as i64;
pub(super) const R2: i64 = (R as i128 * R as i128 % PRIME as i128) as i64;
const R3: i64 = (R as i128 * R2 as i128 % PRIME as i128) as i64;

#[inline(always)]
pub(super) fn product(a: i64, b: i64) -> i128 {
    i128::from(a).wrapping_mul(i128::from(b))
}

/// A number congruent to `value / R`, whose size is at most `|value| / R` plus half the prime.
#[inline(always)]
pub(super) fn shed(value: i128) -> i64 {
    let multiple = (value as i64).wrapping_mul(INVERSE as i64);
    ((value >> 64) as i64).wrapping_sub((product(multiple, PRIME) >> 64) as i64)
}

/// The congruent digit, from `−PRIME / 2` to `PRIME / 2`, of a number of at most one and a half times
/// the prime in size.
#[inline(always)]
pub(super) fn balanced(value: i64) -> i64 {
    let excess = i64::from(value > PRIME / 2) - i64::from(value < -(PRIME / 2));
    value.wrapping_sub(excess.wrapping_mul(PRIME))
}

/// The congruent digit of any number.
pub(super) fn digit_of(value: i128) -> i64 {
    balanced(shed(product(shed(value), R2)))
}

/// `value / PRIME`, if that is whole. Multiplying by the inverse is one to one, and takes the
/// multiples of the prime, and so nothing else, to the small numbers.
#[inline(always)]
pub(super) fn quotient(value: i128) -> Option<i128> {
    let quotient = value.wrapping_mul(INVERSE);
    (quotient.unsigned_abs() <= (i128::MAX / PRIME as i128) as u128).then_some(quotient)
}

/// A number modulo the prime, held as the digit of its product with `R`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Residue(pub i64);

impl Residue {
    pub fn new(digit: i64) -> Self {
        Self(balanced(shed(product(digit, R2))))
    }
}

impl Field for Residue {
    type Quality = ();

    fn quality(&self) {}

    #[inline]
    fn vanishes(&self) -> bool {
        self.0 == 0
    }

    #[inline]
    fn negated(&self) -> Self {
        Self(-self.0)
    }

    /// By Euclid's algorithm.
    fn inverse(&self) -> Self {
        let (mut larger, mut smaller) = ((PRIME, 0), (self.0.abs(), self.0.signum()));
        while smaller.0 > 1 {
            let times = larger.0 / smaller.0;
            (larger, smaller) = (
                smaller,
                (larger.0 % smaller.0, larger.1 - times * smaller.1),
            );
        }
        Self(balanced(shed(product(smaller.1, R3))))
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        Self(balanced(shed(product(self.0, other.0))))
    }

    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) {
        self.0 = balanced(self.0.wrapping_add(shed(product(a.0, b.0))));
    }

    #[inline]
    fn add_products(&mut self, a: [&Self; 4], b: [&Self; 4]) {
        let products = (a.into_iter().zip(b)).map(|(a, b)| product(a.0, b.0));
        self.0 = balanced(
            self.0
                .wrapping_add(shed(products.fold(0, i128::wrapping_add))),
        );
    }
}
