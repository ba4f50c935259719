//! The four operations: in machine words where both operands fit, else in GMP.

use std::iter::Sum;
use std::num::NonZeroU64;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use crate::Rational;
use crate::Repr::{Big, Small};

const UNIT: NonZeroU64 = NonZeroU64::MIN;

/// The greatest common divisor of `a` and a positive `b`.
#[inline]
pub(crate) fn gcd(a: u64, b: u64) -> i64 {
    if a == 1 || b == 1 {
        return 1;
    }
    // One division first: the binary method is slow on operands of unlike size.
    let (mut a, mut b) = (a.min(b), a.max(b));
    if a == 0 {
        return b as i64;
    }
    b %= a;
    if b == 0 {
        return a as i64;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    (a << twos) as i64
}

#[inline]
fn wide(a: i64, b: i64) -> i128 {
    i128::from(a).wrapping_mul(i128::from(b))
}

/// `a/b + c/d`, with only the divisions that lowest terms need.
fn add_fractions(a: i64, b: i64, c: i64, d: i64) -> Rational {
    let common = gcd(b as u64, d as u64);
    if common == 1 {
        return Rational::reduced(wide(a, d) + wide(c, b), wide(b, d));
    }
    let numerator = wide(a, d / common) + wide(c, b / common);
    let remainder = (numerator.unsigned_abs() % common as u128) as u64;
    let cancelled = gcd(remainder, common as u64);
    Rational::reduced(
        numerator / i128::from(cancelled),
        wide(b / common, d / cancelled),
    )
}

fn multiply_fractions(a: i64, b: i64, c: i64, d: i64) -> Rational {
    let left = gcd(a.unsigned_abs(), d as u64);
    let right = gcd(c.unsigned_abs(), b as u64);
    Rational::reduced(wide(a / left, c / right), wide(b / right, d / left))
}

#[inline]
fn add(x: &Rational, y: &Rational) -> Rational {
    match (&x.0, &y.0) {
        (Small(a, UNIT), Small(c, UNIT)) => Rational::reduced(i128::from(*a) + i128::from(*c), 1),
        (Small(0, _), _) => y.clone(),
        (_, Small(0, _)) => x.clone(),
        (Small(a, b), Small(c, d)) => add_fractions(*a, b.get() as i64, *c, d.get() as i64),
        _ => Rational::from_gmp((&*x.gmp() + &*y.gmp()).into()),
    }
}

#[inline]
fn subtract(x: &Rational, y: &Rational) -> Rational {
    match &y.0 {
        Small(c, d) => add(x, &Rational(Small(-c, *d))),
        Big(y) => Rational::from_gmp((&*x.gmp() - &**y).into()),
    }
}

#[inline]
fn multiply(x: &Rational, y: &Rational) -> Rational {
    match (&x.0, &y.0) {
        (Small(a, UNIT), Small(c, UNIT)) => Rational::reduced(wide(*a, *c), 1),
        (Small(0, _), _) | (_, Small(0, _)) => Rational::ZERO,
        (Small(1, UNIT), _) => y.clone(),
        (_, Small(1, UNIT)) => x.clone(),
        (Small(-1, UNIT), _) => -y,
        (_, Small(-1, UNIT)) => -x,
        (Small(a, b), Small(c, d)) => multiply_fractions(*a, b.get() as i64, *c, d.get() as i64),
        _ => Rational::from_gmp((&*x.gmp() * &*y.gmp()).into()),
    }
}

#[inline]
fn divide(x: &Rational, y: &Rational) -> Rational {
    multiply(x, &y.recip())
}

macro_rules! operator {
    ($trait:ident $method:ident, $assign_trait:ident $assign:ident, $function:ident) => {
        operator!(@binary $trait $method $function, Rational, Rational);
        operator!(@binary $trait $method $function, Rational, &Rational);
        operator!(@binary $trait $method $function, &Rational, Rational);
        operator!(@binary $trait $method $function, &Rational, &Rational);
        operator!(@assign $assign_trait $assign $function, Rational);
        operator!(@assign $assign_trait $assign $function, &Rational);
    };
    (@binary $trait:ident $method:ident $function:ident, $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = Rational;

            #[inline]
            fn $method(self, other: $right) -> Rational {
                $function(&self, &other)
            }
        }
    };
    (@assign $trait:ident $method:ident $function:ident, $right:ty) => {
        impl $trait<$right> for Rational {
            #[inline]
            fn $method(&mut self, other: $right) {
                *self = $function(self, &other);
            }
        }
    };
}

operator!(Add add, AddAssign add_assign, add);
operator!(Sub sub, SubAssign sub_assign, subtract);
operator!(Mul mul, MulAssign mul_assign, multiply);
operator!(Div div, DivAssign div_assign, divide);

impl Neg for Rational {
    type Output = Rational;

    #[inline]
    fn neg(self) -> Rational {
        match self.0 {
            Small(numerator, denominator) => Rational(Small(-numerator, denominator)),
            Big(mut value) => {
                rug::ops::NegAssign::neg_assign(&mut *value);
                Rational(Big(value))
            }
        }
    }
}

impl Neg for &Rational {
    type Output = Rational;

    #[inline]
    fn neg(self) -> Rational {
        -self.clone()
    }
}

impl Sum for Rational {
    fn sum<I: Iterator<Item = Rational>>(terms: I) -> Rational {
        terms.fold(Rational::ZERO, |sum, term| sum + term)
    }
}

impl<'a> Sum<&'a Rational> for Rational {
    fn sum<I: Iterator<Item = &'a Rational>>(terms: I) -> Rational {
        terms.fold(Rational::ZERO, |sum, term| sum + term)
    }
}
