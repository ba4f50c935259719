//! What a check minimises, and the answer.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Mode, Model, OptimalValue, Rational, Vector};

/// `minimize MEASURE EXPR`, where the expression is `terms · x + time · t + constant`.
///
/// `maximize MEASURE EXPR` is its mirror: the negated expression is minimised, and
/// [`Self::as_written`] negates the optimum again.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Objective {
    /// How a schedule turns the expression into one number.
    pub measure: Measure,
    /// The coefficient of each variable.
    pub terms: Vector,
    /// The coefficient of the time since the start.
    pub time: Rational,
    /// The constant term.
    pub constant: Rational,
    /// Whether the check says `maximize`, of the negation of this expression.
    pub is_maximized: bool,
}

impl Objective {
    /// The objective `terms · x`, with no time and no constant.
    pub fn new(measure: Measure, terms: Vector) -> Self {
        Self {
            measure,
            terms,
            time: Rational::ZERO,
            constant: Rational::ZERO,
            is_maximized: false,
        }
    }

    /// `maximize` in place of `minimize` or the reverse, with the expression as it is written.
    #[must_use]
    pub fn mirrored(&self) -> Self {
        Self {
            measure: self.measure,
            terms: -&self.terms,
            time: -&self.time,
            constant: -&self.constant,
            is_maximized: !self.is_maximized,
        }
    }

    /// An optimum, or a schedule's value, with the sign of the expression as it is written.
    pub fn as_written(&self, optimum: Optimum) -> OptimalValue {
        match (optimum, self.is_maximized) {
            (Optimum::Attained(value), true) => OptimalValue::Attained(-value),
            (Optimum::Approached(value), true) => OptimalValue::Approached(-value),
            (Optimum::Unbounded, true) => OptimalValue::PlusInfinity,
            (optimum, false) => optimum.into(),
        }
    }

    /// How fast the expression grows in a mode.
    pub fn rate(&self, mode: &Mode) -> Rational {
        self.terms.dot(&mode.rates) + &self.time
    }

    /// The expression's value at the model's start.
    pub fn at_start(&self, model: &Model) -> Rational {
        self.terms.dot(&model.start) + &self.constant
    }

    /// The rate of the expression in each of the model's modes.
    #[doc(hidden)]
    pub fn rates(&self, model: &Model) -> Vector {
        model
            .modes
            .iter()
            .map(|mode| self.rate(mode))
            .enumerate()
            .collect()
    }

    /// The model without the modes whose rate is not `allowed`.
    #[doc(hidden)]
    pub fn restrict(&self, model: &Model, allowed: impl Fn(&Rational) -> bool) -> Model {
        let mut restricted = model.clone();
        restricted.modes.retain(|mode| allowed(&self.rate(mode)));
        restricted
    }
}

/// How a schedule turns an expression into one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Measure {
    /// Its value at the latest of the instants that the witness picks for its `F` and `U`.
    Total,
    /// The limit superior of its value over the time.
    Average,
    /// Its highest rate among the modes used.
    Peak,
    /// Its value at time 0.
    Initial,
    /// An `initial` once it is lowered: its value at the end of the outermost `U`, and ever after.
    #[doc(hidden)]
    AfterSetUp,
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Total => "total",
            Self::Average => "average",
            Self::Peak => "peak",
            Self::Initial | Self::AfterSetUp => "initial",
        })
    }
}

/// The infimum of an objective over the schedules that satisfy a formula.
///
/// It prints as `6 attained`, `3/2 approached` or `-inf approached`, and parses from the same.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Optimum {
    /// Some schedule has this value.
    Attained(Rational),
    /// Schedules come arbitrarily close to this value, and none has it.
    Approached(Rational),
    /// Schedules have arbitrarily low values.
    Unbounded,
}

impl Optimum {
    /// The infimum, unless it is −∞.
    pub fn value(&self) -> Option<&Rational> {
        match self {
            Self::Attained(value) | Self::Approached(value) => Some(value),
            Self::Unbounded => None,
        }
    }

    /// Whether some schedule has the value.
    pub fn is_attained(&self) -> bool {
        matches!(self, Self::Attained(_))
    }

    /// The value as it is printed: a fraction, or `-inf`.
    pub fn infimum(&self) -> String {
        self.value().map_or("-inf".into(), Rational::to_string)
    }

    /// Reads what [`Display`](fmt::Display) writes.
    pub fn parse(text: &str) -> Option<Self> {
        match text.split_once(' ')? {
            ("-inf", "approached") => Some(Self::Unbounded),
            (value, "attained") => value.parse().ok().map(Self::Attained),
            (value, "approached") => value.parse().ok().map(Self::Approached),
            _ => None,
        }
    }
}

impl fmt::Display for Optimum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.is_attained() {
            true => write!(f, "{} attained", self.infimum()),
            false => write!(f, "{} approached", self.infimum()),
        }
    }
}
