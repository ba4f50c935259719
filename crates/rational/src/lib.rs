//! Exact rationals. They are held in machine words while they fit, and in GMP when they do not.

mod arithmetic;
mod bounds;
mod float;
mod fraction;
mod integers;
mod text;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::num::NonZeroU64;

pub use bounds::Bounds;
pub use fraction::{Fraction, FractionReader, FractionSum, FractionWriter};
pub use rug::Integer;
pub use text::{MAX_EXPONENT, ParseRationalError};

/// An exact fraction of any size.
///
/// ```
/// use modecheck_rational::Rational;
///
/// let tenth: Rational = "0.1".parse().unwrap();
/// assert_eq!(&tenth + &tenth + &tenth, Rational::new(3, 10));
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Repr);

/// Always in lowest terms, and `Small` whenever it fits, so equal numbers are equal structurally.
/// Both words of `Small` are at most `i64::MAX` in size: negating and inverting cannot overflow.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, NonZeroU64),
    Big(Box<rug::Rational>),
}

use Repr::{Big, Small};

impl Rational {
    /// 0.
    pub const ZERO: Self = Self(Small(0, NonZeroU64::MIN));
    /// 1.
    pub const ONE: Self = Self(Small(1, NonZeroU64::MIN));

    /// The fraction `numerator / denominator`. Panics if the denominator is 0.
    pub fn new(numerator: i64, denominator: i64) -> Self {
        Self::from(numerator) / Self::from(denominator)
    }

    /// From a fraction that is in lowest terms with a positive denominator.
    #[inline]
    fn reduced(numerator: i128, denominator: i128) -> Self {
        const LIMIT: u128 = i64::MAX as u128;
        if numerator.unsigned_abs() <= LIMIT
            && denominator.unsigned_abs() <= LIMIT
            && let Some(denominator) = NonZeroU64::new(denominator as u64)
        {
            return Self(Small(numerator as i64, denominator));
        }
        Self::spilled(numerator, denominator)
    }

    #[cold]
    fn spilled(numerator: i128, denominator: i128) -> Self {
        Self(Big(Box::new((numerator, denominator).into())))
    }

    fn from_gmp(value: rug::Rational) -> Self {
        match (value.numer().to_i64(), value.denom().to_i64()) {
            (Some(numerator), Some(denominator)) => {
                Self::reduced(numerator.into(), denominator.into())
            }
            _ => Self(Big(Box::new(value))),
        }
    }

    fn gmp(&self) -> Cow<'_, rug::Rational> {
        match &self.0 {
            Small(numerator, denominator) => Cow::Owned((*numerator, denominator.get()).into()),
            Big(value) => Cow::Borrowed(value),
        }
    }

    /// How the number compares with 0.
    #[inline]
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Small(numerator, _) => numerator.cmp(&0),
            Big(value) => value.cmp0(),
        }
    }

    /// Whether the number is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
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

    /// Whether the denominator is 1.
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, denominator) => denominator.get() == 1,
            Big(value) => value.is_integer(),
        }
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// `1 / self`. Panics on 0.
    #[inline]
    pub fn recip(&self) -> Self {
        match &self.0 {
            Small(0, _) => panic!("division by zero"),
            Small(numerator, denominator) => Self::reduced(
                i128::from(numerator.signum()) * i128::from(denominator.get()),
                numerator.abs().into(),
            ),
            Big(value) => Self(Big(Box::new(value.recip_ref().into()))),
        }
    }

    /// The greatest integer that is not above the number.
    pub fn floor(&self) -> Self {
        match &self.0 {
            Small(numerator, denominator) => numerator.div_euclid(denominator.get() as i64).into(),
            Big(value) => Integer::from(value.floor_ref()).into(),
        }
    }

    /// The least integer that is not below the number.
    pub fn ceil(&self) -> Self {
        -(-self).floor()
    }

    /// The number to an integer power. Panics on a negative power of 0.
    pub fn pow(&self, exponent: i32) -> Self {
        Self::from_gmp(rug::ops::Pow::pow(self.gmp().into_owned(), exponent))
    }

    /// The numerator in lowest terms, which carries the sign.
    pub fn numerator(&self) -> Integer {
        match &self.0 {
            Small(numerator, _) => (*numerator).into(),
            Big(value) => value.numer().clone(),
        }
    }

    /// The positive denominator in lowest terms.
    pub fn denominator(&self) -> Integer {
        match &self.0 {
            Small(_, denominator) => denominator.get().into(),
            Big(value) => value.denom().clone(),
        }
    }

    /// The least positive integer whose product with each of `numbers` is an integer.
    pub fn common_denominator<'a>(numbers: impl IntoIterator<Item = &'a Self>) -> Self {
        let fractions = numbers.into_iter().filter(|number| !number.is_integer());
        let multiple = |lcm: Integer, number: &Self| lcm.lcm(&number.denominator());
        fractions.fold(Integer::from(1), multiple).into()
    }

    /// The number, if it is an integer below 2⁶³ in size.
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Small(numerator, NonZeroU64::MIN) => Some(numerator),
            _ => None,
        }
    }

    /// The lengths in bits of the numerator and of the denominator.
    #[inline]
    pub fn bits(&self) -> (u32, u32) {
        match &self.0 {
            Small(numerator, denominator) => (
                u64::BITS - numerator.unsigned_abs().leading_zeros(),
                u64::BITS - denominator.leading_zeros(),
            ),
            Big(value) => (
                value.numer().significant_bits(),
                value.denom().significant_bits(),
            ),
        }
    }
}

impl Default for Rational {
    #[inline]
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! from_primitive {
    ($($primitive:ty),*) => {$(
        impl From<$primitive> for Rational {
            #[inline]
            fn from(value: $primitive) -> Self {
                Self::reduced(value as i128, 1)
            }
        }
    )*};
}

from_primitive!(i32, u32, i64, u64, i128, usize);

impl From<Integer> for Rational {
    fn from(value: Integer) -> Self {
        Self::from_gmp(value.into())
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a, b), Small(c, d)) if b == d => a.cmp(c),
            (Small(a, b), Small(c, d)) => {
                (i128::from(*a) * i128::from(d.get())).cmp(&(i128::from(*c) * i128::from(b.get())))
            }
            _ if self.sign() != other.sign() => self.sign().cmp(&other.sign()),
            _ => self.gmp().cmp(&other.gmp()),
        }
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
