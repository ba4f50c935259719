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
    /// `to − from`.
    pub fn step(from: &Limit, to: &Limit) -> Self {
        Self {
            real: &to.real - &from.real,
            infinitesimal: i32::from(to.nudge - from.nudge).into(),
        }
    }

    /// Adds `factor · other`.
    #[inline]
    pub fn add_multiple(&mut self, factor: &Rational, other: &Self) {
        self.real.add_product(factor, &other.real);
        if !other.infinitesimal.is_zero() {
            self.infinitesimal.add_product(factor, &other.infinitesimal);
        }
    }

    pub fn parts(&mut self) -> [&mut Rational; 2] {
        [&mut self.real, &mut self.infinitesimal]
    }

    /// How it compares with `scale · limit`, for a positive scale.
    #[inline]
    pub fn compare(&self, scale: &Rational, limit: &Limit) -> Ordering {
        let real = match scale.is_one() {
            true => self.real.cmp(&limit.real),
            false => self.real.cmp_product(scale, &limit.real),
        };
        real.then_with(|| (self.infinitesimal).cmp_product(scale, &i32::from(limit.nudge).into()))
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
