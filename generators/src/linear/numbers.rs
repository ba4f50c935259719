//! The numbers of a linear program. All are finite decimals, so that a file states them exactly.

use modecheck_model::{Rational, Vector};

use crate::rng::Rng;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numbers {
    Small,
    Decimal,
    /// Narrow enough that a row's value at a point usually fits the 15 digits of a double.
    Wide,
}

fn power_of_ten(least: i32, greatest: i32, rng: &mut Rng) -> Rational {
    Rational::from(10).pow(least + rng.count(0..=(greatest - least) as usize) as i32)
}

impl Numbers {
    /// An entry of the matrix. Many are ±1, as in real programs, so that terms often cancel.
    pub(super) fn coefficient(self, rng: &mut Rng) -> Rational {
        match self {
            _ if rng.chance(1, 3) => rng.nonzero(1),
            Self::Small => rng.nonzero(5),
            Self::Decimal => rng.nonzero(99) * power_of_ten(-2, -1, rng),
            Self::Wide => rng.nonzero(99) * power_of_ten(-4, 3, rng),
        }
    }

    /// A positive distance, such as a slack, or the size of a value or a multiplier.
    pub(super) fn step(self, rng: &mut Rng) -> Rational {
        match self {
            Self::Small => rng.integer(1..=4),
            Self::Decimal => rng.integer(1..=50) / Rational::from(10),
            Self::Wide => rng.integer(1..=9) * power_of_ten(-2, 3, rng),
        }
    }

    /// A step in either direction, or none.
    pub(super) fn value(self, rng: &mut Rng) -> Rational {
        rng.integer(-1..=1) * self.step(rng)
    }

    /// A factor for these terms. It is ±1 once they are long, or copies of copies would keep growing.
    pub(super) fn factor(self, terms: &Vector, rng: &mut Rng) -> Rational {
        let bits = terms.into_iter().map(|(_, a)| a.bits().0.max(a.bits().1));
        match (self, bits.max().unwrap_or(0)) {
            _ if rng.chance(1, 3) => rng.nonzero(1),
            (Self::Small, ..=3) => rng.nonzero(3),
            (Self::Decimal, ..=7) => rng.nonzero(30) / Rational::from(10),
            (Self::Wide, ..=17) => rng.nonzero(3) * power_of_ten(-2, 2, rng),
            _ => rng.nonzero(1),
        }
    }
}
