//! A count of work that is the same on every machine, and the reasons to stop early.

use std::cell::Cell;

use modecheck_lp::{LpError, Session};

use crate::SolveError;

/// The work after which a search with no other limit ends.
pub(crate) const DEFAULT_WORK: u64 = 100_000_000;

/// How much work goes by between two checks of the budget.
const TICK: u64 = 1 << 10;

pub(super) enum Stop {
    /// The turn is over. The step that it interrupts can be taken again.
    OutOfWork,
    /// The search has reached its limit on size.
    TooLarge,
    Failed(SolveError),
}

pub(super) type Worked<T = ()> = Result<T, Stop>;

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
    limit: Cell<u64>,
    done: Cell<u64>,
}

impl<'s> Work<'s> {
    pub fn new(session: &'s Session) -> Self {
        Self {
            session,
            limit: Cell::new(u64::MAX),
            done: Cell::new(0),
        }
    }

    pub fn done(&self) -> u64 {
        self.done.get()
    }

    /// Runs a job that may do this much work.
    pub fn allow<T>(&self, units: u64, job: impl FnOnce() -> Worked<T>) -> Worked<T> {
        let outer = self.limit.replace(self.done().saturating_add(units));
        let result = job();
        self.limit.set(outer);
        result
    }

    /// Runs a job to its end, unless the budget is spent.
    pub fn uninterrupted<T>(&self, job: impl FnOnce() -> Worked<T>) -> Worked<T> {
        self.allow(u64::MAX, job)
    }

    /// Records work, and fails if that was too much or the budget is spent.
    pub fn spend(&self, units: usize) -> Worked {
        let before = self.done.replace(self.done().saturating_add(units as u64));
        if before / TICK != self.done() / TICK {
            self.session.check_time()?;
        }
        match self.done() > self.limit.get() {
            true => Err(Stop::OutOfWork),
            false => Ok(()),
        }
    }

    /// Runs a job that solves LPs, and records `size` for each solve and each pivot.
    pub fn count_pivots<T, E>(&self, size: usize, job: impl FnOnce() -> Result<T, E>) -> Worked<T>
    where
        Stop: From<E>,
    {
        let steps = || (self.session.calls() + self.session.pivots()) as usize;
        let before = steps();
        let result = job()?;
        self.spend((1 + steps() - before) * size)?;
        Ok(result)
    }
}
