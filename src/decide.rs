//! Deciding a formula with any built-in back end.

use std::time::{Duration, Instant};

use modecheck_lp::LpError;
use modecheck_solver::{SolveError, Unknown};

use crate::{Backend, Certificate, Formula, Model, Schedule, Verdict, verify};

/// How to decide a formula. Start from the default, and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Who decides it.
    pub backend: Backend,
    /// When to give up. With neither this nor a depth, a search outside the decided class stops
    /// by itself.
    pub timeout: Option<Duration>,
    /// Outside the decided class, the most legs that a witness may have.
    pub depth: Option<usize>,
    /// Whether to keep the proof, where the back end [has one](Backend::certifies). On by default.
    pub certificate: bool,
    /// Whether to build a schedule for `sat`, where the back end can. Off by default.
    pub schedule: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            backend: Backend::default(),
            timeout: None,
            depth: None,
            certificate: true,
            schedule: false,
        }
    }
}

/// What [`decide`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The verdict, or why there is none.
    pub outcome: Outcome,
    /// The verdict's proof. An `unsat` outside the decided class may have none.
    pub certificate: Option<Certificate>,
    /// A schedule that satisfies the formula, periodic wherever one is.
    pub schedule: Option<Schedule>,
    /// The work done.
    pub counters: Counters,
}

/// How [`decide`] ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// With a verdict.
    Decided(Verdict),
    /// The formula is outside the decided class, and the search gave up. This says how far it got.
    Unknown(String),
    /// The back end does not take this question, for this reason.
    Unsupported(String),
    /// The time ran out on a question that more time would settle.
    Timeout,
}

/// Measures of work that are the same on every run and machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// How many times an LP was solved.
    pub lp_calls: u64,
    /// Simplex steps, where the back end tells.
    pub pivots: u64,
    /// Nodes of the search, or for [`Backend::Paper`] linear formulas.
    pub nodes: u64,
}

/// A failure of [`decide`], which says nothing about the formula.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecideError {
    /// The back end is not part of this build.
    #[error("this build has no back end `{0}`")]
    Unavailable(Backend),
    /// A floating-point solver gave up or contradicted itself.
    #[error("{0}")]
    Numerical(String),
    /// A fault in modecheck, which is worth reporting.
    #[error("internal error: {0}")]
    Internal(String),
}

impl Answer {
    /// The verdict, if there is one.
    pub fn verdict(&self) -> Option<Verdict> {
        match self.outcome {
            Outcome::Decided(verdict) => Some(verdict),
            _ => None,
        }
    }

    pub(crate) fn bare(outcome: Outcome, counters: Counters) -> Self {
        Self {
            outcome,
            certificate: None,
            schedule: None,
            counters,
        }
    }
}

/// Does some non-Zeno infinite schedule from the model's start satisfy the formula?
///
/// A witness from outside the decided class is replayed before it counts as `sat`.
///
/// # Panics
///
/// If the formula or the model refers to a variable or a zone that the model does not have.
pub fn decide(model: &Model, formula: &Formula, options: &Options) -> Result<Answer, DecideError> {
    if !options.backend.is_available() {
        return Err(DecideError::Unavailable(options.backend));
    }
    let deadline = options.timeout.and_then(|t| Instant::now().checked_add(t));
    on_large_stack(|| match options.backend.lp() {
        Some(lp) => {
            let asked = modecheck_solver::Options {
                backend: lp,
                deadline,
                depth: options.depth,
                certificate: options.certificate && lp.is_exact(),
                schedule: options.schedule && lp.is_exact(),
                ..Default::default()
            };
            by_solver(model, formula, &asked)
        }
        None => by_paper(model, formula, deadline),
    })
}

/// Gives `work` room to recurse over the deepest formula that a file may hold.
pub(crate) fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 20, 256 << 20, work)
}

fn by_solver(
    model: &Model,
    formula: &Formula,
    options: &modecheck_solver::Options,
) -> Result<Answer, DecideError> {
    let fault = |why: String| match options.backend.is_exact() {
        true => DecideError::Internal(why),
        false => DecideError::Numerical(why),
    };
    let answer = match modecheck_solver::decide(model, formula, options) {
        Ok(answer) => answer,
        Err(SolveError::Lp(why @ LpError::OutOfRange(_))) => {
            let outcome = Outcome::Unsupported(why.to_string());
            return Ok(Answer::bare(outcome, Counters::default()));
        }
        Err(error) => return Err(fault(error.to_string())),
    };
    if let Some(witness @ Certificate::Schedule(_)) = &answer.certificate
        && let Err(why) = verify(model, formula, witness)
    {
        return Err(fault(format!("the witness does not replay: {why}")));
    }
    Ok(Answer {
        outcome: match answer.verdict {
            Ok(verdict) => Outcome::Decided(verdict),
            Err(Unknown::Timeout) => Outcome::Timeout,
            Err(why) => Outcome::Unknown(why.to_string()),
        },
        certificate: answer.certificate.filter(|_| options.certificate),
        schedule: answer.schedule,
        counters: Counters {
            lp_calls: answer.counters.lp_calls,
            pivots: answer.counters.pivots,
            nodes: answer.counters.nodes,
        },
    })
}

fn by_paper(
    model: &Model,
    formula: &Formula,
    deadline: Option<Instant>,
) -> Result<Answer, DecideError> {
    use modecheck_paper::Outcome as Paper;
    let answer = modecheck_paper::decide(model, formula, deadline);
    let answer = answer.map_err(|error| DecideError::Internal(error.to_string()))?;
    let outcome = match answer.outcome {
        Paper::Decided(verdict) => Outcome::Decided(verdict),
        Paper::Unsupported(why) => Outcome::Unsupported(why.to_string()),
        Paper::Timeout => Outcome::Timeout,
    };
    let counters = Counters {
        lp_calls: answer.counters.lp_calls,
        pivots: answer.counters.pivots,
        nodes: answer.counters.linear_formulas,
    };
    Ok(Answer::bare(outcome, counters))
}
