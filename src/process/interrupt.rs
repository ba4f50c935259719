//! Ctrl-C and its kin, as a request to stop in good order.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};

use super::ProcessError;

static RECEIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on `SIGINT` and `SIGTERM` make [`check`] fail instead of ending the process.
pub(crate) fn catch() {
    for signal in [SIGINT, SIGTERM] {
        // Without a handler the signal ends the process at once, which a campaign survives too.
        let _ = signal_hook::flag::register_usize(signal, Arc::clone(&RECEIVED), signal as usize);
    }
}

/// Fails once a signal has been caught.
pub(crate) fn check() -> Result<(), ProcessError> {
    match RECEIVED.load(Ordering::Relaxed) {
        0 => Ok(()),
        _ => Err(ProcessError::Interrupted),
    }
}

/// Dies of the signal that was caught, if any, so that a calling script stops too.
pub(crate) fn obey() {
    if let signal @ 1.. = RECEIVED.load(Ordering::Relaxed) {
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
    }
}
