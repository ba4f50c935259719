//! The numbers of an LP: rationals, or the doubles that stand for them.

use modecheck_rational::Rational;
use modecheck_sparse::Field;

pub(crate) trait Scalar: Field + PartialOrd + From<i32> {
    fn minus(&self, other: &Self) -> Self;
    fn is_negative(&self) -> bool;
}

impl Scalar for f64 {
    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    #[inline]
    fn is_negative(&self) -> bool {
        *self < 0.0
    }
}

impl Scalar for Rational {
    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    #[inline]
    fn is_negative(&self) -> bool {
        Rational::is_negative(self)
    }
}
