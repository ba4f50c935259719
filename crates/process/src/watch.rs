//! One run, from its start to the death of its last descendant.

use std::ffi::OsString;
use std::io;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use serde::{Deserialize, Serialize};
use wait4::Wait4;

use crate::capture::{Capture, Captured};
use crate::instructions::InstructionCounter;
use crate::tree::Tree;
use crate::{BYTES_PER_MB, End, Limits, TICK, ulimit};

/// What a run did and used, with all its descendants.
#[derive(Debug, Serialize, Deserialize)]
pub struct Finished {
    pub end: End,
    pub cpu_s: f64,
    pub wall_s: f64,
    pub peak_mb: f64,
    /// Those outside the kernel, where the machine counts them.
    pub instructions: Option<u64>,
    pub stdout: Captured,
    pub stderr: Captured,
}

/// Runs a program to its end or its limits. There is no result if it is `abandoned` meanwhile.
pub(crate) fn run(
    words: &[OsString],
    limits: Limits,
    openings: &[String],
    [stdout_copy, stderr_copy]: [Option<PathBuf>; 2],
    abandoned: impl Fn() -> bool,
) -> io::Result<Option<Finished>> {
    let cpu_before = cpu_s(UsageWho::RUSAGE_CHILDREN)?;
    let counter = InstructionCounter::open();
    let start = Instant::now();
    let spawned = Command::new(&words[0])
        .args(&words[1..])
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .process_group(0)
        .spawn();
    let mut child = match spawned {
        Ok(child) => child,
        Err(error) if ulimit::behind(&error).is_some() => return Err(error),
        Err(error) => return Ok(Some(Finished::unstarted(&error))),
    };
    let tree = Tree::of(&child);
    let stdout = Capture::start(
        child.stdout.take().expect("stdout is piped"),
        openings,
        stdout_copy,
    );
    let stderr = Capture::start(
        child.stderr.take().expect("stderr is piped"),
        openings,
        stderr_copy,
    );
    let (sender, exits) = mpsc::channel();
    thread::spawn(move || sender.send((child.wait4(), start.elapsed())));

    let mut peak_mb = 0.0_f64;
    let mut pause = TICK;
    let mut given_up = false;
    let (usage, wall) = loop {
        if let Ok(exit) = exits.recv_timeout(pause) {
            break exit;
        }
        let sampled = Instant::now();
        peak_mb = peak_mb.max(tree.resident_mb(peak_mb));
        // Watching a large tree must not take a core from it.
        pause = (sampled.elapsed() * 10).clamp(TICK, Duration::from_millis(200));
        given_up |= abandoned();
        if given_up || limits.exceeded(start.elapsed(), peak_mb).is_some() {
            tree.kill();
        }
    };
    tree.clear();

    let usage = usage?;
    let peak_mb = peak_mb.max(usage.rusage.maxrss as f64 / BYTES_PER_MB);
    let finished = Finished {
        end: limits
            .exceeded(wall, peak_mb)
            .unwrap_or_else(|| usage.status.into()),
        cpu_s: cpu_s(UsageWho::RUSAGE_CHILDREN)? - cpu_before,
        wall_s: wall.as_secs_f64(),
        peak_mb,
        instructions: counter.and_then(InstructionCounter::total),
        stdout: stdout.finish(),
        stderr: stderr.finish(),
    };
    Ok((!given_up).then_some(finished))
}

impl Finished {
    fn unstarted(error: &io::Error) -> Self {
        Self {
            end: End::Unstarted(error.to_string()),
            cpu_s: 0.0,
            wall_s: 0.0,
            peak_mb: 0.0,
            instructions: None,
            stdout: Captured::default(),
            stderr: Captured::default(),
        }
    }
}

/// The CPU time that this process has used.
pub fn own_cpu_s() -> Option<f64> {
    cpu_s(UsageWho::RUSAGE_SELF).ok()
}

/// Children count, with their descendants, once they have been waited for.
fn cpu_s(whose: UsageWho) -> io::Result<f64> {
    let usage = getrusage(whose)?;
    Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
}
