//! Limits that the shell or the scheduler has set, reported as such and not as faults.

use std::io::{self, Write};
use std::panic;

use nix::errno::Errno;
use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};
use signal_hook::consts::{SIGABRT, SIGXFSZ};
use signal_hook::low_level;

use crate::ProcessError;

/// The status of a process that a limit has stopped, which is that of bad usage.
pub(crate) const EXHAUSTED: i32 = 2;

/// The descriptors that a launcher needs, which are also enough to start one.
const FILES_TO_LAUNCH: u64 = 16;
/// Those that stay open for a job's launcher and worker.
const FILES_PER_JOB: u64 = 6;

/// From now on, a thread or a stack that a limit denies ends the process with a message that says
/// so, and a write past `ulimit -f` fails as on a full disk.
pub fn explain_exhaustion() {
    // Unlike an ignored signal, a handled one is not passed on to the solvers.
    let _ = signal_hook::flag::register(SIGXFSZ, Default::default());

    let no_memory = out_of_memory();
    let report_panic = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        let lacks_memory = Errno::last() == Errno::ENOMEM;
        // The standard library and `stacker` panic when they get no thread or no stack.
        let said = info.payload_as_str().unwrap_or_default();
        let lacks_thread = said.starts_with("failed to spawn thread");
        let message = match &no_memory {
            Some(message) if lacks_memory || lacks_thread || said.contains("allocate") => message,
            None if lacks_thread => "error: cannot start a thread; raise `ulimit -u`\n",
            _ => return report_panic(info),
        };
        let _ = io::stderr().write_all(message.as_bytes());
        low_level::exit(EXHAUSTED);
    }));
}

/// Fails unless enough files can be opened for this many more jobs. Running out of them later
/// would look like a solver that cannot start, or a model that cannot be read.
pub fn require_files(jobs: usize) -> Result<(), ProcessError> {
    let Some(limit) = limit(Resource::RLIMIT_NOFILE) else {
        return Ok(());
    };
    let open = std::fs::read_dir("/dev/fd").map_or(3, Iterator::count) as u64;
    let needed = open + FILES_TO_LAUNCH + FILES_PER_JOB.saturating_mul(jobs as u64);
    match limit < needed {
        true => Err(ProcessError::FewFiles { limit, needed }),
        false => Ok(()),
    }
}

/// The limit that this error comes of, if it is one of those on starting a process.
pub(crate) fn behind(error: &io::Error) -> Option<&'static str> {
    match Errno::from_raw(error.raw_os_error()?) {
        Errno::EMFILE | Errno::ENFILE => Some("ulimit -n"),
        Errno::EAGAIN => Some("ulimit -u"),
        Errno::ENOMEM => Some("ulimit -v"),
        _ => None,
    }
}

fn limit(resource: Resource) -> Option<u64> {
    let (soft, _hard) = getrlimit(resource).ok()?;
    (soft != RLIM_INFINITY).then_some(soft)
}

/// What to say when an allocation fails, if there is a limit to blame.
fn out_of_memory() -> Option<String> {
    let limits = [(Resource::RLIMIT_AS, 'v'), (Resource::RLIMIT_DATA, 'd')];
    let limits = limits.map(|(resource, flag)| Some((limit(resource)?, flag)));
    let (bytes, flag) = limits.into_iter().flatten().min()?;
    Some(format!(
        "error: out of memory: `ulimit -{flag}` allows {} MB of address space, which is too little; raise it\n",
        bytes >> 20
    ))
}

/// From now on an abort under a limit on memory counts as running into it. Rust, GMP and C++ all
/// abort when an allocation fails, each with a line of its own that does not name the limit.
#[allow(unsafe_code, reason = "a signal handler is called from C")]
pub fn explain_aborts() {
    let Some(message) = out_of_memory() else {
        return;
    };
    let handler = move || {
        let _ = nix::unistd::write(io::stderr(), message.as_bytes());
        low_level::exit(EXHAUSTED);
    };
    // SAFETY: the handler only calls `write` and `_exit`. It takes no lock and allocates nothing.
    let _ = unsafe { low_level::register(SIGABRT, handler) };
}
