//! Deciding a formula with any built-in back end.

use std::fmt::Display;
use std::time::{Duration, Instant};

use modecheck_checker::verify;
use modecheck_lp::LpError;
use modecheck_model::certificate::Certificate as Stored;
use modecheck_solver::{SolveError, Unknown};

use crate::{Backend, Certificate, Formula, Model, Optimum, Rational, Schedule, Verdict, untimed};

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
    /// How far above an optimum a schedule may be, where none has it. It is 1/1000 by default.
    pub epsilon: Rational,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            backend: Backend::default(),
            timeout: None,
            depth: None,
            certificate: true,
            schedule: false,
            epsilon: Rational::new(1, 1000),
        }
    }
}

impl Options {
    fn deadline(&self, started: Instant) -> Option<Instant> {
        self.timeout.and_then(|limit| started.checked_add(limit))
    }

    /// What to ask of the main solver, unless the back end is another one.
    pub(crate) fn for_solver(&self, started: Instant) -> Option<modecheck_solver::Options> {
        let backend = self.backend.lp()?;
        Some(modecheck_solver::Options {
            backend,
            budget: modecheck_budget::Budget::until(self.deadline(started)),
            depth: self.depth,
            certificate: self.certificate && backend.is_exact(),
            schedule: self.schedule && backend.is_exact(),
            audit: false,
        })
    }

    /// A failure of the back end.
    pub(crate) fn fault(&self, why: impl Display) -> DecideError {
        match self.backend.is_floating() {
            true => DecideError::Numerical(why.to_string()),
            false => DecideError::Internal(why.to_string()),
        }
    }
}

/// What [`decide`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The verdict, or why there is none.
    pub outcome: Outcome,
    /// From [`minimize`](crate::minimize), for `sat`: the optimum, or why none is given.
    pub optimum: Option<Result<Optimum, String>>,
    /// The proof. An `unsat` outside the decided class may have none.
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

impl Counters {
    pub(crate) fn add(&mut self, more: modecheck_solver::Counters) {
        self.lp_calls += more.lp_calls;
        self.pivots += more.pivots;
        self.nodes += more.nodes;
    }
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
            optimum: None,
            certificate: None,
            schedule: None,
            counters,
        }
    }
}

/// Does some non-Zeno infinite schedule from the model's start satisfy the formula?
///
/// A witness from outside the decided class is checked before it counts as `sat`.
///
/// # Panics
///
/// If the formula or the model refers to a variable or a zone that the model does not have.
pub fn decide(model: &Model, formula: &Formula, options: &Options) -> Result<Answer, DecideError> {
    decide_watched(model, formula, options, None)
}

/// Is given an answer as soon as its verdict is proved, if more work on it is to come.
pub(crate) type OnVerdict<'a> = Option<&'a dyn Fn(Answer)>;

pub(crate) fn decide_watched(
    model: &Model,
    formula: &Formula,
    options: &Options,
    on_verdict: OnVerdict,
) -> Result<Answer, DecideError> {
    if !options.backend.is_available() {
        return Err(DecideError::Unavailable(options.backend));
    }
    let started = Instant::now();
    on_large_stack(|| match options.for_solver(started) {
        Some(asked) => {
            let mut answer = by_solver(model, formula, options, &asked, on_verdict)?;
            let is_open = matches!(answer.outcome, Outcome::Unknown(_));
            if is_open && formula.has_deadline() && options.backend.certifies() {
                let rest = Options {
                    timeout: (options.timeout).map(|it| it.saturating_sub(started.elapsed())),
                    ..options.clone()
                };
                untimed::try_witness(model, formula, &rest, &mut answer)?;
            }
            Ok(answer)
        }
        None => by_paper(model, formula, options.deadline(started)),
    })
}

/// Gives `work` room to recurse over the deepest formula that a file may hold.
/// Much more would fail under the limits on address space that clusters set.
pub(crate) fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(24 << 20, 48 << 20, work)
}

fn by_solver(
    model: &Model,
    formula: &Formula,
    options: &Options,
    asked: &modecheck_solver::Options,
    on_verdict: OnVerdict,
) -> Result<Answer, DecideError> {
    let confirm = |proof: &Stored| match proof {
        Stored::Schedule(_) | Stored::Unrolled { .. } => verify(model, formula, proof).map(drop),
        _ => Ok(()),
    };
    let certificate = |verdict| Certificate {
        verdict,
        optimum: None,
    };
    let on_proof = |proof: &Stored| {
        if let Some(post) = on_verdict
            && confirm(proof).is_ok()
        {
            post(Answer {
                certificate: asked.certificate.then(|| certificate(proof.clone())),
                schedule: match proof {
                    Stored::Schedule(schedule) => Some(schedule.clone()),
                    _ => None,
                },
                ..Answer::bare(Outcome::Decided(Verdict::Sat), Counters::default())
            });
        }
    };
    let answer = match modecheck_solver::decide_watched(model, formula, asked, &on_proof) {
        Ok(answer) => answer,
        Err(SolveError::Lp(why @ LpError::OutOfRange(_))) => {
            let outcome = Outcome::Unsupported(why.to_string());
            return Ok(Answer::bare(outcome, Counters::default()));
        }
        Err(error) => return Err(options.fault(error)),
    };
    if let Some(Err(why)) = answer.certificate.as_ref().map(confirm) {
        return Err(options.fault(format_args!("the witness is invalid: {why}")));
    }
    let mut counters = Counters::default();
    counters.add(answer.counters);
    let proof = answer.certificate.filter(|_| asked.certificate);
    Ok(Answer {
        outcome: match answer.verdict {
            Ok(verdict) => Outcome::Decided(verdict),
            Err(Unknown::Timeout) => Outcome::Timeout,
            Err(why) => Outcome::Unknown(why.to_string()),
        },
        optimum: None,
        certificate: proof.map(certificate),
        schedule: answer.schedule,
        counters,
    })
}

fn by_paper(
    model: &Model,
    formula: &Formula,
    deadline: Option<Instant>,
) -> Result<Answer, DecideError> {
    use modecheck_paper::PaperOutcome as Paper;
    let answer =
        modecheck_paper::decide(model, formula, &modecheck_budget::Budget::until(deadline));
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
