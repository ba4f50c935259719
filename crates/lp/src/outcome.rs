//! What solving an LP can give.

use modecheck_rational::{Fraction, Rational};

use crate::{Call, Session, Var};

/// A linear form over columns and rows.
pub type Terms<T = Rational> = Vec<(Var, T)>;

/// Whether the bounds can all be met.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Feasibility {
    /// They can: see [`Lp::value`](crate::Lp::value).
    Feasible,
    /// They cannot.
    Infeasible(Infeasibility),
}

impl Feasibility {
    /// Whether this is [`Self::Feasible`].
    pub fn is_feasible(&self) -> bool {
        matches!(self, Self::Feasible)
    }
}

/// Why an LP has no solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Infeasibility {
    /// A Farkas ray: a form that the rows' definitions make identically 0, yet is negative
    /// wherever the bounds hold. A positive term uses its upper bound, a negative one its lower.
    Ray(Terms),
    /// This lower bound is above its upper bound.
    CrossedBounds(Var),
    /// A trusted back end says so.
    Claimed,
}

/// The greatest value of an objective.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Optimum<T = Rational> {
    /// It is attained at [`Lp::value`](crate::Lp::value).
    Attained {
        /// The objective's value there.
        value: T,
        /// From an exact back end: a form identical to the objective, whose greatest value under
        /// the bounds alone is `value`.
        dual: Option<Terms<T>>,
    },
    /// The LP is feasible, and the objective has no upper bound.
    Unbounded,
    /// The LP has no solution.
    Infeasible(Infeasibility),
}

impl Optimum<Fraction> {
    /// The same in lowest terms.
    pub(crate) fn reduced(&self, session: &Session) -> Result<Optimum, LpError> {
        Ok(match self {
            Self::Attained { value, dual } => Optimum::Attained {
                value: value.reduced(),
                dual: dual.as_ref().map(|it| reduced(it, session)).transpose()?,
            },
            Self::Unbounded => Optimum::Unbounded,
            Self::Infeasible(why) => Optimum::Infeasible(why.clone()),
        })
    }
}

pub(crate) fn reduced(terms: &[(Var, Fraction)], session: &Session) -> Result<Terms, LpError> {
    let reduce = |(var, value): &(Var, Fraction)| {
        session.check_time_after(value.bits().1 as usize / 8)?;
        Ok((*var, value.reduced()))
    };
    terms.iter().map(reduce).collect()
}

pub(crate) fn as_fractions(terms: Terms) -> Terms<Fraction> {
    terms
        .into_iter()
        .map(|(var, it)| (var, it.into()))
        .collect()
}

/// An answer of a trusted back end that differs from the exact one. The solver saw the LP rounded
/// to doubles, so this alone does not show a bug in it.
#[derive(Clone, Debug)]
pub struct Mistake {
    /// What the back end said.
    pub claimed: Optimum,
    /// The exact answer, with its ray or dual.
    pub truth: Optimum,
    /// The solves that the answer rests on, in order.
    pub calls: Vec<Call>,
}

/// Why there is no answer. None of these says anything about the LP.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LpError {
    /// The session's budget is spent.
    #[error("the time limit was reached")]
    Timeout,
    /// The back end is not part of this build.
    #[error("this build has no HiGHS; build it with the `highs` feature")]
    Unavailable,
    /// A number is outside the range that a trusted back end takes.
    #[error("{0} cannot take numbers of this size")]
    OutOfRange(&'static str),
    /// A trusted back end gave up, panicked or returned nonsense.
    #[error("{solver} failed: {cause}")]
    Failed {
        /// Its name.
        solver: &'static str,
        /// What it did.
        cause: String,
    },
}
