//! Numbers with an infinitesimal part, by which a strict bound becomes a closed one.

use std::cmp::Ordering;

use modecheck_rational::Rational;

/// `real + nudge · δ`, where δ is positive and as small as need be.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Limit {
    /// Its real part.
    pub real: Rational,
    /// −1 for a strict upper bound, 1 for a strict lower bound, and otherwise 0.
    pub nudge: i8,
}

/// `real + infinitesimal · δ`.
#[derive(Clone, Debug, Default)]
pub(super) struct Value {
    pub real: Rational,
    pub infinitesimal: Rational,
}

impl Value {
    /// Adds `factor · other`.
    #[inline]
    pub fn add_multiple(&mut self, factor: &Rational, other: &Self) {
        self.real.add_product(factor, &other.real);
        if !other.infinitesimal.is_zero() {
            self.infinitesimal.add_product(factor, &other.infinitesimal);
        }
    }

    #[inline]
    pub fn parts(&mut self) -> [&mut Rational; 2] {
        [&mut self.real, &mut self.infinitesimal]
    }

    #[inline]
    pub fn compare(&self, limit: &Limit) -> Ordering {
        let nudge = || Rational::from(i32::from(limit.nudge));
        (self.real.cmp(&limit.real)).then_with(|| self.infinitesimal.cmp(&nudge()))
    }
}

impl From<&Limit> for Value {
    #[inline]
    fn from(limit: &Limit) -> Self {
        Self {
            real: limit.real.clone(),
            infinitesimal: i32::from(limit.nudge).into(),
        }
    }
}
