//! The best value of an objective, for any kind of problem.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Optimum, Rational};

/// An [`Optimum`], or the +∞ of an objective that is maximised.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum OptimalValue {
    /// Some solution has this value.
    Attained(Rational),
    /// Solutions come arbitrarily close to this value, and none has it.
    Approached(Rational),
    /// Solutions have arbitrarily low values.
    MinusInfinity,
    /// Solutions have arbitrarily high values.
    PlusInfinity,
}

impl From<Optimum> for OptimalValue {
    fn from(optimum: Optimum) -> Self {
        match optimum {
            Optimum::Attained(value) => Self::Attained(value),
            Optimum::Approached(value) => Self::Approached(value),
            Optimum::Unbounded => Self::MinusInfinity,
        }
    }
}

impl OptimalValue {
    /// That of an objective that can be improved for ever.
    pub fn unbounded(is_maximized: bool) -> Self {
        match is_maximized {
            true => Self::PlusInfinity,
            false => Self::MinusInfinity,
        }
    }

    /// The value, if it is finite.
    pub fn value(&self) -> Option<&Rational> {
        match self {
            Self::Attained(value) | Self::Approached(value) => Some(value),
            Self::MinusInfinity | Self::PlusInfinity => None,
        }
    }

    /// Whether some solution has the value.
    pub fn is_attained(&self) -> bool {
        matches!(self, Self::Attained(_))
    }

    /// The value as it is printed: a fraction, `-inf` or `inf`.
    pub fn number(&self) -> String {
        (self.value()).map_or_else(|| self.to_f64().to_string(), Rational::to_string)
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Attained(value) | Self::Approached(value) => value.to_f64(),
            Self::MinusInfinity => f64::NEG_INFINITY,
            Self::PlusInfinity => f64::INFINITY,
        }
    }

    /// Reads what [`Display`](fmt::Display) writes. An infinite value needs no `approached`.
    pub fn parse(text: &str) -> Option<Self> {
        match text.strip_suffix(" approached").unwrap_or(text) {
            "-inf" => Some(Self::MinusInfinity),
            "inf" => Some(Self::PlusInfinity),
            _ => Optimum::parse(text).map(Self::from),
        }
    }
}

impl fmt::Display for OptimalValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let how = if self.is_attained() {
            "attained"
        } else {
            "approached"
        };
        write!(f, "{} {how}", self.number())
    }
}
