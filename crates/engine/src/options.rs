//! How to decide a formula.

use std::time::Duration;

use modecheck_budget::{Budget, CancelToken};
use modecheck_model::Rational;

use crate::backend::{Backend, lp_of};

/// How to decide a formula. Start from the default, and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Who decides it.
    pub backend: Backend,
    /// When to give up. With neither this nor a depth, a search outside the decided class stops
    /// by itself.
    pub timeout: Option<Duration>,
    /// Cancel this from another thread to make the work give up. Clones of the options share it.
    pub cancel: CancelToken,
    /// Outside the decided class, the most legs that a witness may have.
    pub depth: Option<usize>,
    /// Whether to keep the proof, where the back end [has one](Backend::certifies). On by default.
    pub certificate: bool,
    /// Whether to build a schedule for `sat`, where the back end can. Off by default.
    pub schedule: bool,
    /// How far above an optimum a schedule may be, where none has it. It is 1/1000 by default.
    pub epsilon: Rational,
    /// The least time between two switches of any one component in the schedule. If no such schedule
    /// is found, the verdict comes without one.
    pub dwell: Option<Rational>,
    /// A schedule that is not periodic lists its steps up to this time, if it can. It is 0 by default.
    pub horizon: Rational,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            backend: Backend::default(),
            timeout: None,
            cancel: CancelToken::default(),
            depth: None,
            certificate: true,
            schedule: false,
            epsilon: Rational::new(1, 1000),
            dwell: None,
            horizon: Rational::ZERO,
        }
    }
}

impl Options {
    /// The budget of work that starts now.
    pub(crate) fn budget(&self) -> Budget {
        let budget = Budget::default().within(self.timeout);
        budget.cancelled_by(&self.cancel)
    }

    /// What to ask of the main solver, unless the back end is another one.
    pub(crate) fn for_solver(&self, budget: &Budget) -> Option<modecheck_solver::Options> {
        let backend = lp_of(self.backend)?;
        Some(modecheck_solver::Options {
            backend,
            budget: budget.clone(),
            depth: self.depth,
            certificate: self.certificate && backend.is_exact(),
            schedule: self.schedule && backend.is_exact(),
            horizon: self.horizon.clone(),
            audit: false,
        })
    }
}
