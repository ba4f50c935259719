//! The numbers that the simplex runs on: doubles with tolerances, and rationals without.

use std::fmt::Debug;

use modecheck_rational::Rational;

pub(crate) trait Scalar: Clone + Debug + Default + PartialOrd {
    /// What the log calls these numbers.
    const NAME: &str;
    const EXACT: bool;
    /// How far a value may be outside its bounds, or a reduced cost on the wrong side of zero.
    const TOLERANCE: Self;
    /// A pivot must be larger than this.
    const LEAST_PIVOT: Self;

    fn integer(value: i32) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    fn is_negative(&self) -> bool;
    /// Zero, or rounding noise.
    fn vanishes(&self) -> bool;
    /// Whether dividing by this is safe in a column whose largest entry is `largest`.
    fn is_stable_beside(&self, largest: &Self) -> bool;
    /// Of two pivots, the larger is safer in floating point, the shorter cheaper in rationals.
    fn is_better_pivot_than(&self, other: &Self) -> bool;

    /// Whether arithmetic on it takes much longer than a look at the clock.
    #[inline]
    fn is_long(&self) -> bool {
        false
    }

    #[inline]
    fn size(&self) -> Self {
        if self.is_negative() {
            self.negated()
        } else {
            self.clone()
        }
    }

    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) {
        *self = self.plus(&a.times(b));
    }
}

/// The greatest absolute value, or 0.
pub(crate) fn largest<'a, T: Scalar + 'a>(values: impl Iterator<Item = &'a T>) -> T {
    (values.map(T::size)).fold(T::default(), |a, b| if b > a { b } else { a })
}

macro_rules! field_operations {
    () => {
        field_operations!(plus +, minus -, times *, over /);

        #[inline]
        fn integer(value: i32) -> Self {
            value.into()
        }

        #[inline]
        fn negated(&self) -> Self {
            -self
        }
    };
    ($($name:ident $operator:tt),*) => {$(
        #[inline]
        fn $name(&self, other: &Self) -> Self {
            self $operator other
        }
    )*};
}

impl Scalar for f64 {
    const NAME: &str = "doubles";
    const EXACT: bool = false;
    const TOLERANCE: Self = 1e-10;
    const LEAST_PIVOT: Self = 1e-9;

    field_operations!();

    #[inline]
    fn is_negative(&self) -> bool {
        *self < 0.0
    }

    #[inline]
    fn vanishes(&self) -> bool {
        self.abs() < 1e-14
    }

    fn is_stable_beside(&self, largest: &Self) -> bool {
        self.abs() >= (0.1 * largest).max(1e-11)
    }

    fn is_better_pivot_than(&self, other: &Self) -> bool {
        self.abs() > other.abs()
    }
}

impl Scalar for Rational {
    const NAME: &str = "rationals";
    const EXACT: bool = true;
    const TOLERANCE: Self = Rational::ZERO;
    const LEAST_PIVOT: Self = Rational::ZERO;

    field_operations!();

    #[inline]
    fn is_negative(&self) -> bool {
        Rational::is_negative(self)
    }

    #[inline]
    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    #[inline]
    fn is_long(&self) -> bool {
        self.bits().0.max(self.bits().1) > 1024
    }

    fn is_stable_beside(&self, _: &Self) -> bool {
        true
    }

    fn is_better_pivot_than(&self, other: &Self) -> bool {
        let length = |(numerator, denominator): (u32, u32)| numerator + denominator;
        length(self.bits()) < length(other.bits())
    }
}
