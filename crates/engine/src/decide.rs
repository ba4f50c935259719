//! Deciding a formula with any built-in back end.

use std::fmt::{self, Display};
use std::time::Duration;

use modecheck_budget::{Budget, Counters};
use modecheck_checker::verify;
use modecheck_lp::{LpError, Mistake};
use modecheck_model::certificate::Certificate as Stored;
use modecheck_model::plan::Plan;
use modecheck_model::plant::has_guards;
use modecheck_model::schedule::{JointSchedule, Schedule};
use modecheck_model::{
    BadIndex, Formula, Model, OptimalValue, Optimum, Rational, Verdict, check_indices,
};
use modecheck_solver::{SolveError, Unknown};

use crate::minimize::answer_question;
use crate::{Backend, Certificate, Options};

/// What [`decide`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The verdict, or why there is none.
    pub outcome: Outcome,
    /// From [`minimize`](crate::minimize), for `sat`: the optimum, or why none is given. For
    /// `maximize` it is that of the negated expression.
    pub optimum: Option<Result<Optimum, String>>,
    /// That optimum, with the sign of the expression as it is written.
    pub optimal_value: Option<OptimalValue>,
    /// If no optimum is given, the bounds on it that have been proved. The schedule is then the best one found.
    pub between: Option<Between>,
    /// The proof, from a back end that has one.
    pub certificate: Option<Certificate>,
    /// A schedule that satisfies the formula, periodic wherever one is. A model with components or a
    /// free start has only the joint one.
    pub schedule: Option<Schedule>,
    /// The same schedule, in the form that any model has.
    pub joint_schedule: Option<JointSchedule>,
    /// The work done.
    pub counters: Counters,
}

/// Bounds on an optimum, with the sign of the expression as it is written. They print as `between -inf and 7/2`.
///
/// No schedule does better than the one bound, and schedules come arbitrarily close to the other.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Between {
    /// `None` is −∞.
    pub lower: Option<Rational>,
    /// `None` is +∞.
    pub upper: Option<Rational>,
}

impl Between {
    /// The two bounds as they are printed.
    pub fn ends(&self) -> [String; 2] {
        let ends = [(&self.lower, "-inf"), (&self.upper, "inf")];
        ends.map(|(end, infinite)| end.as_ref().map_or(infinite.into(), Rational::to_string))
    }
}

impl Display for Between {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [lower, upper] = self.ends();
        write!(f, "between {lower} and {upper}")
    }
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
    /// [`Options::cancel`] was cancelled before there was a verdict.
    Cancelled,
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
    /// The question refers to a variable or a zone that the model does not have.
    #[error(transparent)]
    BadIndex(#[from] BadIndex),
    /// [`Options::epsilon`] is zero or negative.
    #[error("epsilon must be positive")]
    BadEpsilon,
    /// [`Options::dwell`] is zero or negative.
    #[error("the dwell must be positive")]
    BadDwell,
    /// A long proof goes to a temporary file, and that could not be written.
    #[error("{0}")]
    Storage(String),
}

impl DecideError {
    pub(crate) fn of_solver(backend: Backend, error: SolveError) -> Self {
        match error {
            SolveError::Storage(why) => Self::Storage(why),
            other => Self::of(backend, other),
        }
    }

    /// A failure of this back end.
    pub(crate) fn of(backend: Backend, why: impl Display) -> Self {
        match backend.is_floating() {
            true => Self::Numerical(why.to_string()),
            false => Self::Internal(why.to_string()),
        }
    }
}

impl Answer {
    /// The verdict, if there is one.
    pub fn verdict(&self) -> Option<Verdict> {
        match self.outcome {
            Outcome::Decided(verdict) => Some(verdict),
            _ => None,
        }
    }

    pub(crate) fn set_schedule(&mut self, model: &Model, schedule: Option<JointSchedule>) {
        self.schedule = schedule.as_ref().and_then(|it| it.to_schedule(model));
        self.joint_schedule = schedule;
    }

    pub(crate) fn bare(outcome: Outcome) -> Self {
        Self {
            outcome,
            optimum: None,
            optimal_value: None,
            between: None,
            certificate: None,
            schedule: None,
            joint_schedule: None,
            counters: Counters::default(),
        }
    }
}

/// Does some non-Zeno infinite schedule from the model's start satisfy the formula?
///
/// A witness from outside the decided class is checked before it counts as `sat`.
///
/// Another thread can cancel the work. No thread is started, and none is left behind.
///
/// ```
/// # use modecheck_engine as modecheck;
/// use modecheck::{Options, Outcome};
///
/// # let model = modecheck_formats::parse_model("vars x\nmode up: x' = 1\ncheck F (x = 1)")?;
/// let options = Options::default();
/// let token = options.cancel.clone();
/// std::thread::spawn(move || token.cancel()).join().unwrap();
///
/// let answer = modecheck::decide(&model, &model.checks[0].formula, &options)?;
/// assert_eq!(answer.outcome, Outcome::Cancelled);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn decide(model: &Model, formula: &Formula, options: &Options) -> Result<Answer, DecideError> {
    check_indices(model, formula, None)?;
    answer_question(model, (formula, None), options, None)
}

/// A callback that gets an answer as soon as its verdict is proved, if more work on it is to come.
pub type OnVerdict<'a> = Option<&'a dyn Fn(Answer)>;

/// [`decide`], under a budget that replaces the options' timeout and token.
pub(crate) fn decide_within(
    model: &Model,
    formula: &Formula,
    options: &Options,
    budget: &Budget,
    on_verdict: OnVerdict,
) -> Result<Answer, DecideError> {
    if !options.backend.is_available() {
        return Err(DecideError::Unavailable(options.backend));
    }
    if budget.is_cancelled() {
        return Ok(Answer::bare(Outcome::Cancelled));
    }
    let mut answer = on_large_stack(|| match options.for_solver(budget) {
        Some(asked) => by_solver(model, formula, options.backend, &asked, on_verdict),
        None => by_paper(model, formula, budget),
    })?;
    // The solvers below tell only that the budget is spent.
    if budget.is_cancelled() && matches!(answer.outcome, Outcome::Timeout | Outcome::Unknown(_)) {
        answer.outcome = Outcome::Cancelled;
    }
    Ok(answer)
}

/// The part of `time` for a question whose answer is one step of a larger job. Outside the decided
/// class a search uses all the time that it gets, so there it gets a fifth.
pub fn share_of_time(model: &Model, formula: &Formula, time: Duration) -> Duration {
    let is_outside =
        has_guards(model) || on_large_stack(|| Plan::new(model, formula).weakening().is_some());
    time / if is_outside { 5 } else { 1 }
}

/// Decides the formula with a floating-point back end, and returns the first LP that it gets wrong.
pub fn first_wrong_lp(model: &Model, formula: &Formula, options: &Options) -> Option<Mistake> {
    let mut asked = options.for_solver(&options.budget())?;
    asked.audit = true;
    modecheck_solver::decide(model, formula, &asked)
        .ok()?
        .mistake
}

/// Gives `work` room to recurse over the deepest formula that a file may hold.
/// Much more would fail under the limits on address space that clusters set.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(24 << 20, 48 << 20, work)
}

fn by_solver(
    model: &Model,
    formula: &Formula,
    backend: Backend,
    asked: &modecheck_solver::Options,
    on_verdict: OnVerdict,
) -> Result<Answer, DecideError> {
    let confirm = |proof: &Stored| match needs_confirming(proof) {
        true => verify(model, formula, proof).map(drop),
        false => Ok(()),
    };
    let certificate = |verdict| Certificate {
        verdict,
        optimum: None,
    };
    let on_proof = |proof: &Stored| {
        if let Some(post) = on_verdict
            && confirm(proof).is_ok()
        {
            let mut answer = Answer::bare(Outcome::Decided(Verdict::Sat));
            answer.certificate = asked.certificate.then(|| certificate(proof.clone()));
            answer.set_schedule(model, schedule_in(model, proof));
            post(answer);
        }
    };
    let mut answer = match modecheck_solver::decide_watched(model, formula, asked, &on_proof) {
        Ok(answer) => answer,
        Err(SolveError::Lp(why @ LpError::OutOfRange(_))) => {
            return Ok(Answer::bare(Outcome::Unsupported(why.to_string())));
        }
        Err(error) => return Err(DecideError::of_solver(backend, error)),
    };
    if let Some(Err(why)) = answer.certificate.as_ref().map(confirm) {
        return Err(DecideError::of(
            backend,
            format_args!("the witness is invalid: {why}"),
        ));
    }
    let mut whole = Answer::bare(match answer.verdict {
        Ok(verdict) => Outcome::Decided(verdict),
        Err(Unknown::Timeout) => Outcome::Timeout,
        Err(why) => Outcome::Unknown(why.to_string()),
    });
    whole.certificate = answer
        .certificate
        .take()
        .filter(|_| asked.certificate)
        .map(certificate);
    whole.counters = answer.counters;
    whole.set_schedule(model, answer.into_joint_schedule(model));
    Ok(whole)
}

/// Whether it is a witness from outside the decided class.
fn needs_confirming(proof: &Stored) -> bool {
    match proof {
        Stored::Lowered { proof, .. } => needs_confirming(proof),
        _ => matches!(
            proof,
            Stored::Schedule(_) | Stored::JointSchedule(_) | Stored::Path(_)
        ),
    }
}

/// The schedule that is its own certificate, if this is one.
pub(crate) fn schedule_in(model: &Model, proof: &Stored) -> Option<JointSchedule> {
    match proof {
        Stored::Schedule(schedule) => Some(JointSchedule::of(model, schedule.clone())),
        Stored::JointSchedule(schedule) => Some(schedule.clone()),
        _ => None,
    }
}

fn by_paper(model: &Model, formula: &Formula, budget: &Budget) -> Result<Answer, DecideError> {
    use modecheck_paper::PaperOutcome as Paper;
    let answer = modecheck_paper::decide(model, formula, budget);
    let answer = answer.map_err(|error| DecideError::Internal(error.to_string()))?;
    let mut bare = Answer::bare(match answer.outcome {
        Paper::Decided(verdict) => Outcome::Decided(verdict),
        Paper::Unsupported(why) => Outcome::Unsupported(why.to_string()),
        Paper::Timeout => Outcome::Timeout,
    });
    bare.counters = answer.counters;
    Ok(bare)
}
