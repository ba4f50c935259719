//! What a caller asks for, and what comes back.

use std::fmt;

use modecheck_budget::{Budget, Counters};
use modecheck_lp::{Backend, LpError, Mistake};
use modecheck_model::certificate::Certificate;
use modecheck_model::plan::Weakening;
use modecheck_model::plant::TooMany;
use modecheck_model::schedule::{JointSchedule, Schedule};
use modecheck_model::{Model, Rational, Verdict};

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
    /// A schedule that is not periodic lists its steps up to this time, if it can.
    pub horizon: Rational,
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
    /// A witness, if asked for and the model is plain.
    pub schedule: Option<Schedule>,
    /// In its place for any other model.
    pub joint_schedule: Option<JointSchedule>,
    /// The work done.
    pub counters: Counters,
    /// What the audit found, if asked for.
    pub mistake: Option<Mistake>,
}

impl Answer {
    /// Its witness, of either kind.
    pub fn into_joint_schedule(self, model: &Model) -> Option<JointSchedule> {
        let plain = self.schedule.map(|it| JointSchedule::of(model, it));
        self.joint_schedule.or(plain)
    }

    pub(crate) fn unknown(why: Unknown) -> Self {
        Self {
            verdict: Err(why),
            certificate: None,
            schedule: None,
            joint_schedule: None,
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
        /// How far the searches got.
        tried: Tried,
    },
    /// The relaxation of the components settles nothing, and their joint modes cannot be listed.
    TooManyJointModes,
}

/// How far the searches outside the decided class got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tried {
    /// Every region that this many legs lead to has been visited.
    pub depth: usize,
    /// How many regions were found.
    pub regions: usize,
    /// The most steps of a lasso.
    pub steps: usize,
    /// What ended them.
    pub limit: Limit,
}

impl Tried {
    /// Records that a search grew too large, unless another met a limit that the user can raise.
    pub(crate) fn note_size(&mut self) {
        if self.limit == Limit::Nothing {
            self.limit = Limit::Size;
        }
    }
}

/// What ends a search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Limit {
    /// It had nothing left to try.
    #[default]
    Nothing,
    /// The budget.
    Time,
    /// The work that it gets when it has no budget.
    Work,
    /// The most legs.
    Depth,
    /// The size at which it is given up, to bound its memory.
    Size,
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (why, tried) = match self {
            Self::Outside { why, tried } => (why, tried),
            Self::Timeout => return f.write_str("timeout"),
            Self::TooManyJointModes => {
                return write!(
                    f,
                    "{TooMany}; their relaxation is not refuted, and no witness was found in it"
                );
            }
        };
        let (end, further) = match tried.limit {
            Limit::Time => (" before the timeout", "a longer --timeout goes further"),
            Limit::Work => ("", "with --timeout the search goes on for that long"),
            Limit::Depth => ("", "--timeout with a greater --depth or none goes further"),
            Limit::Size => (
                "",
                "the searches have reached their limit on size, so only a simpler formula goes further",
            ),
            Limit::Nothing => ("", "an exact back end and a --timeout go furthest"),
        };
        write!(f, "outside the decided class ({why}); ")?;
        write!(f, "no witness up to depth {}{end}, ", tried.depth)?;
        if tried.steps > 0 {
            write!(f, "no lasso of up to {} steps, ", tried.steps)?;
        }
        write!(
            f,
            "and no refutation in {} regions; {further}",
            tried.regions
        )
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
