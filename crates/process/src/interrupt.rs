//! Ctrl-C and `SIGTERM`, as a request to stop in good order.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use modecheck_budget::CancelToken;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::ProcessError;

static IS_CAUGHT: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on `SIGINT` and `SIGTERM` cancel the [`token`] instead of ending the process.
pub fn catch() {
    for signal in [SIGINT, SIGTERM] {
        // Without a handler the signal ends the process at once, which a campaign survives too.
        let _ = flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize);
        let _ = flag::register(signal, Arc::clone(&IS_CAUGHT));
    }
}

/// The token that a caught signal cancels.
pub fn token() -> CancelToken {
    Arc::clone(&IS_CAUGHT).into()
}

/// Fails once a signal has been caught.
pub fn check() -> Result<(), ProcessError> {
    match token().is_cancelled() {
        true => Err(ProcessError::Interrupted),
        false => Ok(()),
    }
}

/// Dies of the signal that was caught, if any, so that a calling script stops too.
pub fn obey() {
    if let signal @ 1.. = SIGNAL.load(Ordering::SeqCst) {
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
    }
}
