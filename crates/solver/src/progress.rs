//! A line in the log, about once a second, that says how far a long search has come.

use std::cell::Cell;
use std::fmt::Arguments;
use std::time::{Duration, Instant};

use modecheck_lp::Session;

thread_local! {
    /// When this thread may log its next line.
    static NEXT: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// Waits a full second before the next line, so that a short search logs none.
pub(crate) fn restart() {
    NEXT.set(Some(Instant::now() + Duration::from_secs(1)));
}

/// Logs `state` and the session's counters if a line is due. With logging off it reads no clock.
#[inline]
pub(crate) fn report(session: &Session, state: Arguments) {
    if log::log_enabled!(log::Level::Info) && NEXT.get() <= Some(Instant::now()) {
        let (calls, pivots) = (session.calls(), session.pivots());
        log::info!("{state}; {calls} LP calls, {pivots} pivots");
        restart();
    }
}
