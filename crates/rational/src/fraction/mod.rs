//! Fractions that need not be in lowest terms.
//!
//! The solution of a large linear system has thousands of long numbers over one denominator. To
//! reduce one takes a gcd, which costs hundreds of times as much as adding it to a sum.

mod sum;
mod text;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::Neg;
use std::sync::Arc;

use rug::Complete;

use crate::{Integer, Rational};
pub use sum::FractionSum;
pub use text::{FractionReader, FractionWriter};

/// A denominator of up to this many bits is cheap to reduce, which often leaves a machine word.
const SHORT: u32 = 128;

/// An exact number, which may share its denominator with others.
///
/// ```
/// use modecheck_rational::{Fraction, Integer, Rational};
///
/// let denominator = std::sync::Arc::new(Integer::from(6) << 200);
/// let third = Fraction::new(Integer::from(2) << 200, &denominator);
/// assert!(third == Rational::new(1, 3));
/// assert_eq!(third.reduced().to_string(), "1/3");
/// ```
#[derive(Clone)]
pub struct Fraction(Form);

#[derive(Clone)]
enum Form {
    Reduced(Rational),
    /// It is not 0, and its denominator is positive.
    Shared(Integer, Arc<Integer>),
}

use Form::{Reduced, Shared};

impl Fraction {
    /// 0.
    pub const ZERO: Self = Self(Reduced(Rational::ZERO));

    /// `numerator / denominator`. Panics unless the denominator is positive.
    pub fn new(numerator: Integer, denominator: &Arc<Integer>) -> Self {
        assert!(denominator.is_positive(), "a denominator is positive");
        if numerator.is_zero() {
            Self::ZERO
        } else if denominator.significant_bits() <= SHORT {
            Rational::from_gmp((numerator, &**denominator).into()).into()
        } else {
            Self(Shared(numerator, denominator.clone()))
        }
    }

    /// The same number in lowest terms.
    #[inline]
    pub fn reduced(&self) -> Rational {
        match &self.0 {
            Reduced(value) => value.clone(),
            Shared(top, bottom) => Rational::from_gmp((top, &**bottom).into()),
        }
    }

    /// Its numerator and its positive denominator, as they stand.
    pub fn parts(&self) -> (Cow<'_, Integer>, Cow<'_, Integer>) {
        match &self.0 {
            Reduced(it) => (Cow::Owned(it.numerator()), Cow::Owned(it.denominator())),
            Shared(top, bottom) => (Cow::Borrowed(top), Cow::Borrowed(bottom)),
        }
    }

    /// How the number compares with 0.
    #[inline]
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Reduced(value) => value.sign(),
            Shared(top, _) => top.cmp0(),
        }
    }

    /// Whether the number is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(&self.0, Reduced(value) if value.is_zero())
    }

    /// Whether the number is above 0.
    #[inline]
    pub fn is_positive(&self) -> bool {
        self.sign().is_gt()
    }

    /// Whether the number is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }

    /// The lengths in bits of the numerator and of the denominator, as they stand.
    #[inline]
    pub fn bits(&self) -> (u32, u32) {
        match &self.0 {
            Reduced(value) => value.bits(),
            Shared(top, bottom) => (top.significant_bits(), bottom.significant_bits()),
        }
    }

    /// Its product with a number. It keeps the denominator where it can.
    pub fn times(self, factor: &Rational) -> Self {
        match self.0 {
            _ if factor.is_one() => self,
            _ if factor.is_zero() => Self::ZERO,
            Reduced(value) => (value * factor).into(),
            Shared(top, bottom) => {
                Self::with_scale(top * factor.numerator(), bottom, factor.denominator())
            }
        }
    }

    /// `top / (bottom · scale)`, for a short and positive scale.
    fn with_scale(mut top: Integer, mut bottom: Arc<Integer>, mut scale: Integer) -> Self {
        if scale != 1 {
            let common = top.gcd_ref(&scale).complete();
            top.div_exact_mut(&common);
            scale.div_exact_mut(&common);
        }
        if scale != 1 {
            bottom = Arc::new(scale * &*bottom);
        }
        Self::new(top, &bottom)
    }

    /// `self − other`.
    pub fn minus(&self, other: &Rational) -> Self {
        match &self.0 {
            _ if other.is_zero() => self.clone(),
            Reduced(value) => (value - other).into(),
            Shared(top, bottom) => {
                let scale = other.denominator();
                let top = (top * &scale).complete() - other.numerator() * &**bottom;
                Self::with_scale(top, bottom.clone(), scale)
            }
        }
    }

    /// Compares the sizes of `self / divisor` and `other / other_divisor`.
    pub fn cmp_quotients(&self, divisor: &Self, other: &Self, other_divisor: &Self) -> Ordering {
        let side = |a: &Self, b: &Self, c: &Self, d: &Self| {
            (&*a.parts().0 * &*b.parts().0).complete() * (&*c.parts().1 * &*d.parts().1).complete()
        };
        side(self, other_divisor, divisor, other).cmp_abs(&side(
            other,
            divisor,
            other_divisor,
            self,
        ))
    }

    /// `(m, e)` such that the number is close to `m · 2^e`. Unless it is 0, `m` has 31 or 32 bits.
    pub fn leading_bits(&self) -> (i64, i64) {
        let ((top, bottom), (above, below)) = (self.parts(), self.bits());
        let (cut_above, cut_below) = (i64::from(above) - 63, i64::from(below) - 32);
        let leading = |number: &Integer, cut: i64| {
            (&*number.as_abs() >> cut as isize)
                .complete()
                .to_i64_wrapping()
        };
        let size = leading(&top, cut_above) / leading(&bottom, cut_below);
        (size * self.sign() as i64, cut_above - cut_below)
    }

    /// The number times `2^shift`, within a few units in the last place of a double.
    pub fn shifted_to_f64(&self, shift: i64) -> f64 {
        if self.is_zero() {
            return 0.0;
        }
        let (top, bottom) = self.parts();
        let ((top, above), (bottom, below)) = (top.to_f64_exp(), bottom.to_f64_exp());
        top / bottom * ((i64::from(above) - i64::from(below) + shift) as f64).exp2()
    }
}

impl Default for Fraction {
    #[inline]
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<Rational> for Fraction {
    #[inline]
    fn from(value: Rational) -> Self {
        Self(Reduced(value))
    }
}

impl Neg for Fraction {
    type Output = Self;

    fn neg(self) -> Self {
        Self(match self.0 {
            Reduced(value) => Reduced(-value),
            Shared(top, bottom) => Shared(-top, bottom),
        })
    }
}

impl PartialEq<Rational> for Fraction {
    fn eq(&self, other: &Rational) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd<Rational> for Fraction {
    #[inline]
    fn partial_cmp(&self, other: &Rational) -> Option<Ordering> {
        Some(match &self.0 {
            Reduced(value) => value.cmp(other),
            _ if self.sign() != other.sign() => self.sign().cmp(&other.sign()),
            Shared(top, bottom) => {
                (other.denominator() * top).cmp(&(other.numerator() * &**bottom))
            }
        })
    }
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (_, Reduced(other)) => self == other,
            (Reduced(own), _) => other == own,
            (Shared(a, b), Shared(c, d)) => (a * &**d).complete() == (c * &**b).complete(),
        }
    }
}

impl Eq for Fraction {}

impl fmt::Debug for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.reduced(), f)
    }
}
