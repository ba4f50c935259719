//! A count of work that is the same on every machine, and the reasons to stop early.

use std::cell::Cell;

use modecheck_lp::{LpError, Session};

use crate::SolveError;

/// The work after which a search with no other limit ends.
pub(super) const DEFAULT_WORK: u64 = 100_000_000;

/// How much work goes by between two checks of the budget.
const TICK: u64 = 1 << 10;

pub(super) enum Stop {
    OutOfWork,
    Failed(SolveError),
}

impl From<SolveError> for Stop {
    fn from(error: SolveError) -> Self {
        Self::Failed(error)
    }
}

impl From<LpError> for Stop {
    fn from(error: LpError) -> Self {
        Self::Failed(error.into())
    }
}

/// A unit is about one operation on one row.
pub(super) struct Work<'s> {
    pub session: &'s Session,
    limit: Option<u64>,
    done: Cell<u64>,
}

impl<'s> Work<'s> {
    pub fn new(session: &'s Session, limit: Option<u64>) -> Self {
        Self {
            session,
            limit,
            done: Cell::new(0),
        }
    }

    pub fn done(&self) -> u64 {
        self.done.get()
    }

    pub fn record(&self, units: usize) {
        self.done.update(|done| done.saturating_add(units as u64));
    }

    /// Records work, and fails if that was too much or the budget is spent.
    pub fn spend(&self, units: usize) -> Result<(), Stop> {
        let before = self.done();
        self.record(units);
        if before / TICK != self.done() / TICK {
            self.session.check_time()?;
        }
        match self.limit {
            Some(limit) if self.done() > limit => Err(Stop::OutOfWork),
            _ => Ok(()),
        }
    }
}
