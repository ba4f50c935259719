//! What a caller asks for, and what comes back.

use std::fmt;

use modecheck_budget::{Budget, Counters};
use modecheck_lp::{Backend, LpError, Mistake};
use modecheck_model::Verdict;
use modecheck_model::certificate::Certificate;
use modecheck_model::plan::Weakening;
use modecheck_model::schedule::Schedule;

/// How to decide a formula.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Who solves the LPs.
    pub backend: Backend,
    /// When to give up.
    pub budget: Budget,
    /// Outside the decided class, the most legs that a witness may have.
    pub depth: Option<usize>,
    /// Whether to keep the proof. Only exact back ends have one.
    pub certificate: bool,
    /// Whether to build a schedule for `sat`, periodic if there is one. Only exact back ends can.
    pub schedule: bool,
    /// Whether to look for the first LP that a trusted back end gets wrong.
    pub audit: bool,
}

/// The result of [`decide`](crate::decide).
#[derive(Clone, Debug)]
pub struct Answer {
    /// The verdict, or why there is none.
    pub verdict: Result<Verdict, Unknown>,
    /// Its proof, if asked for. A `sat` outside the class always has one, for the caller to check.
    pub certificate: Option<Certificate>,
    /// A witness, if asked for.
    pub schedule: Option<Schedule>,
    /// The work done.
    pub counters: Counters,
    /// What the audit found, if asked for.
    pub mistake: Option<Mistake>,
}

impl Answer {
    pub(crate) fn unknown(why: Unknown) -> Self {
        Self {
            verdict: Err(why),
            certificate: None,
            schedule: None,
            counters: Counters::default(),
            mistake: None,
        }
    }
}

/// Why there is no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unknown {
    /// The formula is in the decided class, but the budget ran out.
    Timeout,
    /// The formula is outside the decided class, and the search for a witness found none.
    Outside {
        /// What puts it outside.
        why: Weakening,
        /// The number of legs up to which the search was complete.
        depth: usize,
        /// Whether it was the budget that ended the search.
        timed_out: bool,
    },
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Timeout => f.write_str("timeout"),
            Self::Outside {
                why,
                depth,
                timed_out,
            } => {
                let end = if *timed_out {
                    " before the timeout"
                } else {
                    ""
                };
                write!(f, "outside the decided class ({why}); ")?;
                write!(f, "no witness up to depth {depth}{end}")
            }
        }
    }
}

/// A result of work that solves LPs.
pub(crate) type Solved<T = ()> = Result<T, SolveError>;

/// A failure, which says nothing about the formula.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SolveError {
    /// The LP back end is missing, or is a trusted one and failed. Never a timeout.
    #[error(transparent)]
    Lp(#[from] LpError),
    /// The answers of a trusted back end contradict one another.
    #[error("the LP solver's answers contradict one another")]
    Inconsistent,
    /// The temporary file of a long proof could not be written, for this reason.
    #[error("{0}")]
    Storage(String),
}
