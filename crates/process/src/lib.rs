//! Running programs under limits, so that nothing they do can harm the caller.
//!
//! A [`Launcher`] starts a fresh process for each run and measures it. A [`Worker`] keeps one
//! process for many tasks, and is for work that must be guarded but not measured. Both end,
//! with all that they started, when their parent does, however it ends.

#![allow(
    missing_docs,
    reason = "an internal crate, with comments where a name does not say enough"
)]

mod capture;
mod instructions;
pub mod interrupt;
pub mod launcher;
pub mod link;
mod tree;
pub mod ulimit;
mod watch;
pub mod worker;
pub mod workload;

use std::ffi::OsString;
use std::io;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::thread;
use std::time::Duration;

use nix::sys::signal::Signal;
use serde::{Deserialize, Serialize};

pub use capture::{COPIED, Captured};
pub use launcher::Launcher;
pub use watch::{Finished, own_cpu_s};
pub use worker::Worker;

/// The first argument of a process that `modecheck` starts for itself. Its role follows.
pub const INTERNAL: &str = "--internal";

const BYTES_PER_MB: f64 = (1 << 20) as f64;

/// How often limits and interruptions are looked at.
const TICK: Duration = Duration::from_millis(10);

/// What one run may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    /// Wall-clock seconds.
    pub timeout_s: f64,
    /// Resident memory of the whole process tree, in units of 2²⁰ bytes.
    pub memory_mb: u64,
}

impl Limits {
    /// The limit that this use is over, if any.
    fn exceeded(&self, wall: Duration, resident_mb: f64) -> Option<End> {
        if resident_mb > self.memory_mb as f64 {
            Some(End::Memout)
        } else {
            (wall.as_secs_f64() > self.timeout_s).then_some(End::Timeout)
        }
    }
}

/// Why a process ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum End {
    Exited(i32),
    Signalled(i32),
    Timeout,
    Memout,
    /// It could not be started, for this reason.
    Unstarted(String),
}

impl From<ExitStatus> for End {
    fn from(status: ExitStatus) -> Self {
        match status.signal() {
            Some(signal) => Self::Signalled(signal),
            None => Self::Exited(status.code().unwrap_or_default()),
        }
    }
}

impl std::fmt::Display for End {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Exited(code) => write!(f, "exited with status {code}"),
            Self::Signalled(number) => match Signal::try_from(*number) {
                Ok(signal) => write!(f, "was killed by {signal}"),
                Err(_) => write!(f, "was killed by signal {number}"),
            },
            Self::Timeout => f.write_str("ran out of time"),
            Self::Memout => f.write_str("ran out of memory"),
            Self::Unstarted(why) => write!(f, "could not be started: {why}"),
        }
    }
}

impl End {
    /// A scheduler that cancels a job signals its processes one by one. So when a child dies of
    /// such a signal, this waits to see whether we get one too. If so, the death is no crash.
    fn rule_out_cancellation(&self) -> Result<(), ProcessError> {
        use Signal::{SIGHUP, SIGINT, SIGKILL, SIGTERM};
        // A shell reports its child's death as 128 plus the signal.
        let cancels = |signal: Signal| {
            [
                Self::Signalled(signal as i32),
                Self::Exited(128 + signal as i32),
            ]
            .contains(self)
        };
        if [SIGHUP, SIGINT, SIGKILL, SIGTERM].into_iter().any(cancels) {
            thread::sleep(Duration::from_millis(500));
        }
        interrupt::check()
    }
}

/// A failure of the machinery, as opposed to a failure of what it runs.
#[derive(Debug, thiserror::Error)]
pub enum ProcessError {
    #[error("interrupted")]
    Interrupted,
    #[error("cannot start a helper process: {0}")]
    Spawn(io::Error),
    #[error("cannot make a temporary folder: {0}")]
    Scratch(io::Error),
    #[error("the launcher process {0}")]
    LauncherLost(End),
    #[error(
        "`ulimit -n` allows {limit} open files, and {needed} are needed: raise it, or run fewer --jobs"
    )]
    FewFiles { limit: u64, needed: u64 },
    #[error("cannot start a process: {0}")]
    Exhausted(String),
    #[error("a helper process sent a message that cannot be read: {0}")]
    Protocol(#[from] serde_json::Error),
}

impl ProcessError {
    /// Whether the machine's set-up is to blame, and not modecheck.
    pub fn is_environment(&self) -> bool {
        match self {
            Self::Scratch(_) | Self::FewFiles { .. } | Self::Exhausted(_) => true,
            Self::LauncherLost(end) => *end == End::Exited(ulimit::EXHAUSTED),
            Self::Interrupted | Self::Spawn(_) | Self::Protocol(_) => false,
        }
    }

    fn of_spawn(error: io::Error) -> Self {
        exhaustion(&error).map_or(Self::Spawn(error), Self::Exhausted)
    }
}

/// Why no process at all can be started, if that is what this error means.
fn exhaustion(error: &io::Error) -> Option<String> {
    ulimit::behind(error).map(|limit| format!("{error}; raise `{limit}`"))
}

/// This very program, even if a rebuild has replaced its file since it started.
pub fn own_program() -> io::Result<OsString> {
    let running = std::path::Path::new("/proc/self/exe");
    if running.exists() {
        Ok(running.into())
    } else {
        std::env::current_exe().map(Into::into)
    }
}

/// Names this process in `top`, and has it killed when the launcher that started it dies.
pub fn become_solver() {
    #[cfg(target_os = "linux")]
    {
        // Neither matters enough to stop a run.
        let _ = nix::sys::prctl::set_name(c"modecheck");
        let _ = nix::sys::prctl::set_pdeathsig(Signal::SIGKILL);
    }
}
