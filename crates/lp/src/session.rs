//! What the LPs of one job share: a back end, a budget and counters.

use std::cell::{Cell, OnceCell, RefCell};

use modecheck_budget::Budget;

use crate::{Call, LpError, Mistake};

/// Who solves the LPs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Backend {
    /// Our floating-point simplex proposes, and rationals confirm or go on.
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
#[derive(Debug)]
pub struct Session {
    backend: Backend,
    budget: Budget,
    calls: Cell<u64>,
    pivots: Cell<u64>,
    audited: bool,
    /// In an audit, the solves behind the latest answer.
    pub(crate) recorded: RefCell<Vec<Call>>,
    pub(crate) mistake: OnceCell<Mistake>,
}

impl Session {
    /// Solving fails with [`LpError::Timeout`] once the budget is spent. minilp cannot stop midway.
    pub fn new(backend: Backend, budget: &Budget) -> Self {
        Self {
            backend,
            budget: budget.clone(),
            calls: Cell::new(0),
            pivots: Cell::new(0),
            audited: false,
            recorded: RefCell::default(),
            mistake: OnceCell::new(),
        }
    }

    /// Has each answer of a trusted back end compared with the exact one, which it never sees.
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
}
