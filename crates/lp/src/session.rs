//! What the LPs of one job share: a back end, a budget and counters.

use std::cell::{Cell, OnceCell, RefCell};
use std::fmt;
use std::time::{Duration, Instant};

use modecheck_budget::Budget;
use modecheck_rational::Rational;
use modecheck_simplex::{Control, Progress, Timeout};
use modecheck_sparse::Field;

use crate::{Call, LpError, Mistake};

/// Who solves the LPs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Backend {
    /// Our simplex in floating point, whose answer is confirmed or corrected in rationals.
    #[default]
    Certified,
    /// Our simplex over rationals, with no floating point.
    Exact,
    /// HiGHS, trusted. Needs the `highs` feature.
    Highs,
    /// minilp, trusted.
    Minilp,
    /// microlp, trusted.
    Microlp,
}

impl Backend {
    /// Whether its answers are exact and come with multipliers.
    pub fn is_exact(self) -> bool {
        matches!(self, Self::Certified | Self::Exact)
    }

    /// Whether it is part of this build.
    pub fn is_available(self) -> bool {
        self != Self::Highs || cfg!(feature = "highs")
    }
}

/// The setting in which any number of LPs are solved.
#[derive(Debug, Default)]
pub struct Session {
    backend: Backend,
    budget: Budget,
    calls: Cell<u64>,
    pivots: Cell<u64>,
    /// The work since [`Self::check_time_after`] last looked at the clock.
    unchecked_work: Cell<usize>,
    /// When the session started, or last logged its progress. `None` if logging is off.
    logged: Cell<Option<Instant>>,
    audited: bool,
    /// In an audit, the solves behind the latest answer.
    pub(crate) recorded: RefCell<Vec<Call>>,
    pub(crate) mistake: OnceCell<Mistake>,
}

impl Session {
    /// Solving fails with [`LpError::Timeout`] once the budget is spent.
    ///
    /// Our own simplex and HiGHS stop within a solve, but HiGHS's presolve sees only the deadline.
    /// microlp sees only the deadline within a solve, and minilp cannot be stopped within one.
    pub fn new(backend: Backend, budget: &Budget) -> Self {
        Self {
            backend,
            budget: budget.clone(),
            logged: Cell::new(log::log_enabled!(log::Level::Info).then(Instant::now)),
            ..Self::default()
        }
    }

    /// Compares each answer of a trusted back end with the exact one, without correcting it.
    pub fn audited(self) -> Self {
        Self {
            audited: true,
            ..self
        }
    }

    /// The first LP that an audit found to be answered wrongly.
    pub fn into_mistake(self) -> Option<Mistake> {
        self.mistake.into_inner()
    }

    /// Who solves the LPs.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// When to give up.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Fails once the budget is spent.
    pub fn check_time(&self) -> Result<(), LpError> {
        match self.budget.is_spent() {
            true => Err(LpError::Timeout),
            false => Ok(()),
        }
    }

    /// [`Self::check_time`] for an inner loop that is about to compute with `value`.
    #[inline]
    pub(crate) fn check_time_before(&self, value: &Rational) -> Result<(), LpError> {
        match value.is_long() {
            true => self.check_time(),
            false => Ok(()),
        }
    }

    /// [`Self::check_time`] for a loop that has just handled this many machine words.
    #[inline]
    pub(crate) fn check_time_after(&self, words: usize) -> Result<(), LpError> {
        let work = self.unchecked_work.take() + words + 1;
        if work > 1024 {
            return self.check_time();
        }
        self.unchecked_work.set(work);
        Ok(())
    }

    /// Runs the simplex in doubles under this budget, and counts its pivots.
    pub(crate) fn control<T>(
        &self,
        solve: impl FnOnce(Control) -> Result<T, Timeout>,
    ) -> Result<T, LpError> {
        let on_pivot = &|progress: Progress| {
            self.count_pivots(1);
            self.log_progress(format_args!("{progress}"));
        };
        let budget = &self.budget;
        solve(Control { budget, on_pivot }).map_err(|Timeout| LpError::Timeout)
    }

    /// How many times an LP was solved.
    pub fn calls(&self) -> u64 {
        self.calls.get()
    }

    /// How many pivots that took, where the back end tells.
    pub fn pivots(&self) -> u64 {
        self.pivots.get()
    }

    /// Whether an audit is still looking for its first mistake.
    pub(crate) fn is_auditing(&self) -> bool {
        self.audited && self.mistake.get().is_none()
    }

    pub(crate) fn record(&self, call: impl FnOnce() -> Call) {
        if self.is_auditing() {
            self.recorded.borrow_mut().push(call());
        }
    }

    pub(crate) fn count_call(&self) {
        self.calls.update(|calls| calls + 1);
    }

    pub(crate) fn count_pivots(&self, pivots: u64) {
        self.pivots.update(|total| total + pivots);
    }

    /// Logs the state of a search with the counters, at most once a second.
    pub fn log_search(&self, state: fmt::Arguments) {
        self.log_after(Duration::from_secs(1), state);
    }

    /// Logs the state of a solve that has kept the search silent for two seconds.
    pub(crate) fn log_progress(&self, state: fmt::Arguments) {
        self.log_after(Duration::from_secs(2), state);
    }

    fn log_after(&self, silence: Duration, state: fmt::Arguments) {
        if self.logged.get().is_some_and(|it| it.elapsed() >= silence) {
            self.logged.set(Some(Instant::now()));
            let (calls, pivots) = (self.calls(), self.pivots());
            log::info!("{state}; {calls} LP calls, {pivots} pivots");
        }
    }
}
