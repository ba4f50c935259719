//! The paper's figure: the complexity of model checking for each set of operators.

use std::collections::BTreeSet;
use std::fmt;

use modecheck_model::Formula;

use Operator::{Always, And, Eventually, Not, Or, Until};

/// An operator of the paper's logic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `U`
    Until,
    /// `F`
    Eventually,
    /// `G`
    Always,
    /// `&`
    And,
    /// `|`
    Or,
    /// `!`
    Not,
}

impl Operator {
    fn at_root_of(formula: &Formula) -> Option<Self> {
        match formula {
            Formula::True | Formula::False | Formula::Zone(_) | Formula::Constraint(_) => None,
            Formula::Until(..) | Formula::UntilWithin(..) => Some(Until),
            Formula::Eventually(_) | Formula::EventuallyWithin(..) => Some(Eventually),
            Formula::Always(_) | Formula::AlwaysWithin(..) => Some(Always),
            Formula::And(_) => Some(And),
            Formula::Or(_) => Some(Or),
            Formula::Not(_) => Some(Not),
        }
    }

    fn symbol(self) -> &'static str {
        match self {
            Until => "U",
            Eventually => "F",
            Always => "G",
            And => "&",
            Or => "|",
            Not => "!",
        }
    }
}

/// How hard it is to model-check a fragment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Complexity {
    /// With no temporal operator only the start point matters. The figure leaves these sets out.
    Static,
    /// Solved in polynomial time, and as hard as any problem that is.
    PComplete,
    /// In NP, and as hard as SUBSET-SUM.
    NpComplete,
    /// No algorithm answers every instance.
    Undecidable,
}

impl fmt::Display for Complexity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Static => "not temporal: evaluated at the start point",
            Self::PComplete => "P-complete",
            Self::NpComplete => "NP-complete",
            Self::Undecidable => "undecidable",
        })
    }
}

/// The formulas that use no operator outside a given set.
///
/// ```
/// use modecheck_paper::{Complexity, Fragment, Operator};
///
/// let fragment = Fragment::from_iter([Operator::Eventually, Operator::And]);
/// assert_eq!(fragment.to_string(), "{F, &}");
/// assert_eq!(fragment.complexity(), Complexity::NpComplete);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fragment(BTreeSet<Operator>);

impl Fragment {
    /// The smallest fragment that holds the formula as it is written.
    pub fn of(formula: &Formula) -> Self {
        subformulas(formula)
            .filter_map(Operator::at_root_of)
            .collect()
    }

    /// Its complexity when every zone is bounded, which is what the paper's figure shows.
    pub fn complexity(&self) -> Complexity {
        if self.is_within(&[And, Or, Not]) {
            Complexity::Static
        } else if self.is_within(&[Eventually, Always, Not]) || self.is_polynomial_unbounded() {
            Complexity::PComplete
        } else if self.is_within(&[Eventually, Always, And])
            || self.is_within(&[Eventually, And, Or])
        {
            Complexity::NpComplete
        } else {
            Complexity::Undecidable
        }
    }

    /// Its complexity when zones may be unbounded, where the paper's proofs settle that.
    ///
    /// Where they do not, [`complexity`](Self::complexity) is still a lower bound.
    pub fn unbounded_complexity(&self) -> Option<Complexity> {
        let bounded = self.complexity();
        // Bounds are only ever needed for `G F` goals and for leaving a negated zone.
        let settled = matches!(bounded, Complexity::Static | Complexity::Undecidable)
            || self.is_polynomial_unbounded()
            || self.is_within(&[Eventually, And, Or]);
        settled.then_some(bounded)
    }

    fn is_polynomial_unbounded(&self) -> bool {
        self.is_within(&[Eventually, Or]) || self.is_within(&[Always, And])
    }

    pub(crate) fn has_until(&self) -> bool {
        self.0.contains(&Until)
    }

    pub(crate) fn is_within(&self, allowed: &[Operator]) -> bool {
        self.0.iter().all(|operator| allowed.contains(operator))
    }
}

impl FromIterator<Operator> for Fragment {
    fn from_iter<I: IntoIterator<Item = Operator>>(operators: I) -> Self {
        Self(operators.into_iter().collect())
    }
}

impl fmt::Display for Fragment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbols = Vec::from_iter(self.0.iter().map(|operator| operator.symbol()));
        write!(f, "{{{}}}", symbols.join(", "))
    }
}

/// The formula and all that it contains, in reading order.
pub(crate) fn subformulas(formula: &Formula) -> impl Iterator<Item = &Formula> {
    let mut pending = vec![formula];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        pending.extend(next.operands().into_iter().rev());
        Some(next)
    })
}
