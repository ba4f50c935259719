//! One run, from its start to the death of its last descendant.

use std::ffi::OsString;
use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use serde::{Deserialize, Serialize};
use wait4::Wait4;

use super::output::{Capture, Output};
use super::tree::Tree;
use super::{BYTES_PER_MB, End, TICK, ulimit};
use crate::campaign::meta::Limits;

/// What a run did and used, with all its descendants.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Finished {
    pub end: End,
    pub cpu_s: f64,
    pub wall_s: f64,
    pub peak_mb: f64,
    pub stdout: Output,
    pub stderr: Output,
}

/// Runs a program to its end or its limits. There is no result if it is `abandoned` meanwhile.
pub(super) fn run(
    words: &[OsString],
    limits: Limits,
    openings: &[String],
    abandoned: impl Fn() -> bool,
) -> io::Result<Option<Finished>> {
    let cpu_before = reaped_cpu_s()?;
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
    let stdout = Capture::start(child.stdout.take().expect("stdout is piped"), openings);
    let stderr = Capture::start(child.stderr.take().expect("stderr is piped"), openings);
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
        cpu_s: reaped_cpu_s()? - cpu_before,
        wall_s: wall.as_secs_f64(),
        peak_mb,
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
            stdout: Output::default(),
            stderr: Output::default(),
        }
    }
}

impl Limits {
    /// The limit that this use is over, if any.
    pub(super) fn exceeded(&self, wall: Duration, resident_mb: f64) -> Option<End> {
        if resident_mb > self.memory_mb as f64 {
            Some(End::Memout)
        } else {
            (wall.as_secs_f64() > self.timeout_s).then_some(End::Timeout)
        }
    }
}

/// The CPU time of all the descendants that have been waited for.
fn reaped_cpu_s() -> io::Result<f64> {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
}
