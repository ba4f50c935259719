//! Closed intervals.

use crate::Rational;

/// A closed interval, in which a missing end is infinite. The default is the whole line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bounds<T = Rational> {
    /// The least value.
    pub lower: Option<T>,
    /// The greatest value.
    pub upper: Option<T>,
}

impl Bounds {
    /// No bounds.
    pub const FREE: Self = Self::new(None, None);

    /// These ends.
    pub const fn new(lower: Option<Rational>, upper: Option<Rational>) -> Self {
        Self { lower, upper }
    }

    /// A lower bound.
    pub fn at_least(lower: impl Into<Rational>) -> Self {
        Self::new(Some(lower.into()), None)
    }

    /// An upper bound.
    pub fn at_most(upper: impl Into<Rational>) -> Self {
        Self::new(None, Some(upper.into()))
    }

    /// Both bounds.
    pub fn between(lower: impl Into<Rational>, upper: impl Into<Rational>) -> Self {
        Self::new(Some(lower.into()), Some(upper.into()))
    }

    /// One value.
    pub fn exactly(value: impl Into<Rational>) -> Self {
        let value = value.into();
        Self::between(value.clone(), value)
    }

    /// Whether `value` is within the bounds.
    pub fn contains(&self, value: &impl PartialOrd<Rational>) -> bool {
        self.lower.as_ref().is_none_or(|lower| value >= lower)
            && self.upper.as_ref().is_none_or(|upper| value <= upper)
    }

    /// The upper bound, or else the lower one.
    pub fn end(&self, is_upper: bool) -> Option<&Rational> {
        if is_upper { &self.upper } else { &self.lower }.as_ref()
    }

    /// Whether the lower bound is above the upper one.
    pub fn is_crossed(&self) -> bool {
        matches!((&self.lower, &self.upper), (Some(lower), Some(upper)) if lower > upper)
    }
}
