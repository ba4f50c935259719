//! LTL formulas, as parsed.

use std::fmt;

use crate::{Constraint, Rational};

/// The delays `[a,b]` of a deadline, both included, with `0 ≤ a ≤ b`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Window(Box<[Rational; 2]>);

impl Window {
    /// The window between two delays, unless the first is negative or past the second.
    pub fn new(opens: impl Into<Rational>, closes: impl Into<Rational>) -> Option<Self> {
        let (opens, closes) = (opens.into(), closes.into());
        (!opens.is_negative() && opens <= closes).then(|| Self(Box::new([opens, closes])))
    }

    /// The least delay.
    pub fn opens(&self) -> &Rational {
        &self.0[0]
    }

    /// The greatest delay.
    pub fn closes(&self) -> &Rational {
        &self.0[1]
    }

    /// The time from the least delay to the greatest.
    pub fn width(&self) -> Rational {
        self.closes() - self.opens()
    }
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{},{}]", self.opens(), self.closes())
    }
}

/// An LTL formula over zones. `a -> b` is `!a | b`, and `(x < 1)` is `!(x >= 1)`.
///
/// These are all the operators. Further syntax is an abbreviation, as those two are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    /// Holds at every instant.
    True,
    /// Holds at no instant.
    False,
    /// The point lies in the model's zone of this index.
    Zone(usize),
    /// The point meets this constraint.
    Constraint(Constraint),
    /// `!φ`
    Not(Box<Formula>),
    /// `φ & ψ & …`, of two or more.
    And(Vec<Formula>),
    /// `φ | ψ | …`, of two or more.
    Or(Vec<Formula>),
    /// `F φ`
    Eventually(Box<Formula>),
    /// `G φ`
    Always(Box<Formula>),
    /// `φ U ψ`
    Until(Box<Formula>, Box<Formula>),
    /// `F[a,b] φ`: `φ` holds after some delay of the window.
    EventuallyWithin(Window, Box<Formula>),
    /// `G[a,b] φ`: `φ` holds after every delay of the window.
    AlwaysWithin(Window, Box<Formula>),
    /// `φ U[a,b] ψ`: `ψ` holds after some delay of the window, and `φ` after every shorter delay.
    UntilWithin(Window, Box<Formula>, Box<Formula>),
}

impl Formula {
    /// The conjunction of any number of formulas.
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(parts, Self::True, Self::And)
    }

    /// The disjunction of any number of formulas.
    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(parts, Self::False, Self::Or)
    }

    fn join(
        parts: impl IntoIterator<Item = Self>,
        empty: Self,
        many: fn(Vec<Self>) -> Self,
    ) -> Self {
        let mut parts = Vec::from_iter(parts);
        if parts.len() > 1 {
            many(parts)
        } else {
            parts.pop().unwrap_or(empty)
        }
    }

    /// `!self`
    pub fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    /// `F self`
    pub fn eventually(self) -> Self {
        Self::Eventually(Box::new(self))
    }

    /// `G self`
    pub fn always(self) -> Self {
        Self::Always(Box::new(self))
    }

    /// `self U target`
    pub fn until(self, target: Self) -> Self {
        Self::Until(Box::new(self), Box::new(target))
    }

    /// `F[a,b] self`
    pub fn eventually_within(self, window: Window) -> Self {
        Self::EventuallyWithin(window, Box::new(self))
    }

    /// `G[a,b] self`
    pub fn always_within(self, window: Window) -> Self {
        Self::AlwaysWithin(window, Box::new(self))
    }

    /// `self U[a,b] target`
    pub fn until_within(self, window: Window, target: Self) -> Self {
        Self::UntilWithin(window, Box::new(self), Box::new(target))
    }

    /// The window of the outermost operator, if that is a deadline.
    pub fn window(&self) -> Option<&Window> {
        match self {
            Self::EventuallyWithin(window, _)
            | Self::AlwaysWithin(window, _)
            | Self::UntilWithin(window, ..) => Some(window),
            _ => None,
        }
    }

    /// Whether any operator in it is a deadline.
    pub fn has_deadline(&self) -> bool {
        self.window().is_some() || self.operands().into_iter().any(Self::has_deadline)
    }

    /// The operands, from left to right, to change in place.
    pub fn operands_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::True | Self::False | Self::Zone(_) | Self::Constraint(_) => Vec::new(),
            Self::Not(inner)
            | Self::Eventually(inner)
            | Self::Always(inner)
            | Self::EventuallyWithin(_, inner)
            | Self::AlwaysWithin(_, inner) => vec![inner],
            Self::And(parts) | Self::Or(parts) => parts.iter_mut().collect(),
            Self::Until(kept, target) | Self::UntilWithin(_, kept, target) => vec![kept, target],
        }
    }

    /// The operands, from left to right.
    pub fn operands(&self) -> Vec<&Self> {
        match self {
            Self::True | Self::False | Self::Zone(_) | Self::Constraint(_) => Vec::new(),
            Self::Not(inner)
            | Self::Eventually(inner)
            | Self::Always(inner)
            | Self::EventuallyWithin(_, inner)
            | Self::AlwaysWithin(_, inner) => vec![inner],
            Self::And(parts) | Self::Or(parts) => parts.iter().collect(),
            Self::Until(kept, target) | Self::UntilWithin(_, kept, target) => vec![kept, target],
        }
    }
}
