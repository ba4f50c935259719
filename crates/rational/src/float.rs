//! Conversions to and from floating point.

use crate::Rational;
use crate::Repr::{Big, Small};

impl Rational {
    /// The nearest double, or an infinity past their range.
    pub fn to_f64(&self) -> f64 {
        const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
        match &self.0 {
            Small(numerator, denominator)
                if denominator.get() == 1
                    || numerator.unsigned_abs().max(denominator.get()) <= EXACT =>
            {
                *numerator as f64 / denominator.get() as f64
            }
            Small(..) => self.nearest(self.gmp().to_f64()),
            Big(value) => self.nearest(value.to_f64()),
        }
    }

    /// GMP truncates, so the neighbour away from zero may be nearer.
    fn nearest(&self, truncated: f64) -> f64 {
        let outer = if self.is_negative() {
            truncated.next_down()
        } else {
            truncated.next_up()
        };
        match (Self::from_f64(truncated), Self::from_f64(outer)) {
            (Some(below), Some(above)) if (&above - self).abs() < (self - &below).abs() => outer,
            _ => truncated,
        }
    }

    /// The exact value of a finite double.
    pub fn from_f64(value: f64) -> Option<Self> {
        // A fast path: most doubles that occur are a 64-bit integer over a small power of two.
        const SHIFT: u32 = 62;
        let shifted = value * (1u64 << SHIFT) as f64;
        if value.abs() < (1u64 << SHIFT) as f64 && shifted.fract() == 0.0 {
            let numerator = shifted as i128;
            let twos = numerator.trailing_zeros().min(SHIFT);
            return Some(Self::reduced(numerator >> twos, 1 << (SHIFT - twos)));
        }
        rug::Rational::from_f64(value).map(Self::from_gmp)
    }

    /// The first convergent of `value`'s continued fraction that lies within `tolerance` of it,
    /// if one has a denominator of at most `max_denominator`.
    pub fn approximate(value: f64, tolerance: f64, max_denominator: u32) -> Option<Self> {
        const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        let (mut previous, mut current) = ((0.0, 1.0), (1.0, 0.0));
        let mut rest = value.abs();
        loop {
            let whole = rest.floor();
            let next = (
                whole * current.0 + previous.0,
                whole * current.1 + previous.1,
            );
            if !(next.0 < EXACT && next.1 <= f64::from(max_denominator)) {
                return None;
            }
            if (next.0 - value.abs() * next.1).abs() <= tolerance * next.1 {
                // Convergents are in lowest terms.
                return Some(Self::reduced(
                    (next.0.copysign(value) as i64).into(),
                    (next.1 as i64).into(),
                ));
            }
            (previous, current, rest) = (current, next, 1.0 / (rest - whole));
        }
    }
}
