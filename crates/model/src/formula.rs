//! LTL formulas, as parsed.

use crate::Constraint;

/// An LTL formula over zones. `a -> b` is `!a | b`, and `(x < 1)` is `!(x >= 1)`.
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

    /// The operands, from left to right, to change in place.
    pub fn operands_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::True | Self::False | Self::Zone(_) | Self::Constraint(_) => Vec::new(),
            Self::Not(inner) | Self::Eventually(inner) | Self::Always(inner) => vec![inner],
            Self::And(parts) | Self::Or(parts) => parts.iter_mut().collect(),
            Self::Until(kept, target) => vec![kept, target],
        }
    }

    /// The operands, from left to right.
    pub fn operands(&self) -> Vec<&Self> {
        match self {
            Self::True | Self::False | Self::Zone(_) | Self::Constraint(_) => Vec::new(),
            Self::Not(inner) | Self::Eventually(inner) | Self::Always(inner) => vec![inner],
            Self::And(parts) | Self::Or(parts) => parts.iter().collect(),
            Self::Until(kept, target) => vec![kept, target],
        }
    }
}
