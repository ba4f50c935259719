//! Quick operations for numbers that are mostly integers, such as the rows of a tableau.

use std::cmp::Ordering;
use std::num::NonZeroU64;

use rug::Complete;
use rug::ops::NegAssign;

use crate::Repr::{Big, Small};
use crate::arithmetic::gcd;
use crate::{Integer, Rational};

const UNIT: NonZeroU64 = NonZeroU64::MIN;

impl Rational {
    /// Whether the number is 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1, UNIT))
    }

    /// Adds `a · b`.
    #[inline]
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        if let (Small(sum, UNIT), Small(a, UNIT), Small(b, UNIT)) = (&mut self.0, &a.0, &b.0)
            && let Some(new) = a.checked_mul(*b).and_then(|it| it.checked_add(*sum))
            && new != i64::MIN
        {
            *sum = new;
        } else {
            self.add_long_product(a, b);
        }
    }

    #[inline(never)]
    fn add_long_product(&mut self, a: &Self, b: &Self) {
        if !a.is_zero() && !b.is_zero() {
            *self += a * b;
        }
    }

    /// Changes its sign.
    #[inline]
    pub fn negate(&mut self) {
        match &mut self.0 {
            Small(numerator, _) => *numerator = numerator.wrapping_neg(),
            Big(value) => value.neg_assign(),
        }
    }

    /// Multiplies it by a number.
    #[inline]
    pub fn multiply_by(&mut self, factor: &Self) {
        if let (Small(a, UNIT), Small(b, UNIT)) = (&mut self.0, &factor.0)
            && let Some(product) = a.checked_mul(*b).filter(|&it| it != i64::MIN)
        {
            *a = product;
        } else {
            *self *= factor;
        }
    }

    /// How it compares with `a · b`.
    #[inline]
    pub fn cmp_product(&self, a: &Self, b: &Self) -> Ordering {
        match (&self.0, &a.0, &b.0) {
            (Small(own, UNIT), Small(a, UNIT), Small(b, UNIT)) => {
                i128::from(*own).cmp(&i128::from(*a).wrapping_mul(i128::from(*b)))
            }
            _ => self.cmp(&(a * b)),
        }
    }

    /// The greatest number of which both are integer multiples. It is 0 only if both are.
    #[inline]
    pub fn gcd(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Small(a, UNIT), Small(b, UNIT)) => {
                Self(Small(gcd(a.unsigned_abs(), b.unsigned_abs()), UNIT))
            }
            _ => self.long_gcd(other),
        }
    }

    #[inline(never)]
    fn long_gcd(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Small(a, b), Small(c, d)) => {
                let common = gcd(b.get(), d.get());
                let multiple = i128::from(b.get() / common as u64) * i128::from(d.get());
                Self::reduced(gcd(a.unsigned_abs(), c.unsigned_abs()).into(), multiple)
            }
            (Big(a), Big(b)) if a.is_integer() && b.is_integer() => {
                a.numer().gcd_ref(b.numer()).complete().into()
            }
            _ => {
                let numerator: Integer = self.numerator().gcd(&other.numerator());
                let denominator = self.denominator().lcm(&other.denominator());
                Self::from_gmp((numerator, denominator).into())
            }
        }
    }

    /// The [`Self::gcd`] of all the numbers.
    pub fn content<'a>(numbers: impl IntoIterator<Item = &'a Self>) -> Self {
        (numbers.into_iter()).fold(Self::ZERO, |common, number| common.gcd(number))
    }

    /// Divides by a number, quickly if the two and the quotient are integers.
    #[inline]
    pub fn divide_exactly(&mut self, divisor: &Self) {
        match (&mut self.0, &divisor.0) {
            (Small(a, UNIT), Small(b, UNIT)) if *b != 0 && *a % b == 0 => *a /= b,
            _ => *self /= divisor,
        }
    }
}
