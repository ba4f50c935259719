//! How long work may go on: until a deadline, or until its caller cancels it.
//!
//! Every long loop in modecheck, from a simplex to a hunt, asks one [`Budget`] whether to stop.
//! [`Counters`] say how much work was done.

use std::ops::AddAssign;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A request to stop, which any thread can make. Its clones share it.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// Asks all the work that has this token to stop. That cannot be taken back.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A token that is cancelled once the flag is set, as by a signal handler.
impl From<Arc<AtomicBool>> for CancelToken {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

/// A deadline, and the tokens that can cancel the work before it. The default never runs out.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    tokens: Vec<CancelToken>,
}

impl Budget {
    /// One that runs out at this instant, if there is one.
    pub fn until(deadline: Option<Instant>) -> Self {
        let tokens = Vec::new();
        Self { deadline, tokens }
    }

    /// The part of this budget that ends at most `limit` from now.
    pub fn within(&self, limit: impl Into<Option<Duration>>) -> Self {
        let own = (limit.into()).and_then(|limit| Instant::now().checked_add(limit));
        Self {
            deadline: own.into_iter().chain(self.deadline).min(),
            tokens: self.tokens.clone(),
        }
    }

    /// The same in seconds. More than a clock can count is no limit.
    pub fn within_seconds(&self, seconds: impl Into<Option<f64>>) -> Self {
        self.within((seconds.into()).and_then(|it| Duration::try_from_secs_f64(it).ok()))
    }

    /// This budget, which also ends when the token is cancelled.
    pub fn cancelled_by(mut self, token: &CancelToken) -> Self {
        self.tokens.push(token.clone());
        self
    }

    /// The time to the deadline, if there is one.
    pub fn left(&self) -> Option<Duration> {
        (self.deadline).map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Whether there is a deadline.
    pub fn is_timed(&self) -> bool {
        self.deadline.is_some()
    }

    /// Whether one of its tokens is cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.tokens.iter().any(CancelToken::is_cancelled)
    }

    /// Whether the work must stop, for either reason.
    pub fn is_spent(&self) -> bool {
        self.is_cancelled() || self.deadline.is_some_and(|it| Instant::now() >= it)
    }
}

/// Measures of work that are the same on every run and machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// How many times an LP was solved.
    pub lp_calls: u64,
    /// Simplex steps, where the back end tells.
    pub pivots: u64,
    /// Nodes of the search, or for the back end `paper` linear formulas.
    pub nodes: u64,
}

impl AddAssign for Counters {
    fn add_assign(&mut self, more: Self) {
        self.lp_calls += more.lp_calls;
        self.pivots += more.pivots;
        self.nodes += more.nodes;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_ends_with_the_whole_and_not_the_other_way_round() {
        let (outer, inner) = (CancelToken::default(), CancelToken::default());
        let whole = Budget::default().within_seconds(1e3).cancelled_by(&outer);
        let part = whole.within_seconds(1e30);
        assert!(part.left() <= Some(Duration::from_secs(1000)) && part.is_timed());
        inner.cancel();
        assert!(part.clone().cancelled_by(&inner).is_spent());
        assert!(whole.within_seconds(0.0).is_spent() && !whole.is_spent());
        outer.cancel();
        assert!(part.is_cancelled());
    }
}
