//! The processes of a run.
//!
//! On Linux the launcher adopts orphans, so a run is exactly the launcher's descendants, whatever
//! groups and sessions they make. Elsewhere only the run's process group can be reached.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::Child;
use std::thread;
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::sys::signal::{Signal, kill, killpg};
use nix::sys::wait::{WaitPidFlag, WaitStatus, waitpid};
use nix::unistd::Pid;

/// How long to go on killing. Only a process of another user, or one stuck in the kernel, lasts.
const PATIENCE: Duration = Duration::from_secs(10);

/// Finding the shared pages slows a large solver down, which a small wrapper is not worth.
const NEGLIGIBLE: f64 = 0.01;

/// The processes that descend from this one, of which `root` is the one that it started.
pub(crate) struct Tree {
    root: Pid,
}

impl Tree {
    pub fn of(root: &Child) -> Self {
        Self { root: pid_of(root) }
    }

    /// The memory that they hold now, where a page that several share counts once. Up to `known_mb`
    /// it may be too low. Orphans that have ended are reaped on the way.
    pub fn resident_mb(&self, known_mb: f64) -> f64 {
        let members = descendants();
        for &member in members.iter().filter(|&&member| member != self.root) {
            let _ = waitpid(member, Some(WaitPidFlag::WNOHANG));
        }
        let each = Vec::from_iter(members.iter().copied().map(resident_mb));
        let (sum, largest) = (
            each.iter().sum::<f64>(),
            each.iter().copied().fold(0.0, f64::max),
        );
        if sum <= known_mb.max(largest * (1.0 + NEGLIGIBLE)) {
            return largest;
        }
        // Shares grow when a sharer ends in the middle of a reading, so the lesser of two counts.
        let shares = || members.iter().copied().map(share_mb).sum::<f64>();
        match shares() {
            first if first <= known_mb.max(largest) => largest,
            first => first.min(shares()).max(largest),
        }
    }

    /// Kills those that are there now.
    pub fn kill(&self) {
        // A signal fails only for a process that has gone already.
        let _ = killpg(self.root, Signal::SIGKILL);
        for member in descendants() {
            let _ = killpg(member, Signal::SIGKILL);
            let _ = kill(member, Signal::SIGKILL);
        }
    }

    /// Kills and reaps until none is left. The root must have been waited for.
    pub fn clear(&self) {
        let _ = killpg(self.root, Signal::SIGKILL);
        let start = Instant::now();
        while start.elapsed() < PATIENCE {
            match waitpid(None, Some(WaitPidFlag::WNOHANG)) {
                Err(Errno::ECHILD) => break,
                Ok(WaitStatus::StillAlive) => {
                    self.kill();
                    thread::sleep(Duration::from_micros(500));
                }
                _ => {}
            }
        }
    }
}

pub(crate) fn pid_of(child: &Child) -> Pid {
    Pid::from_raw(child.id().cast_signed())
}

/// The memory that one process holds now, or 0 where that cannot be read.
pub(crate) fn resident_mb(process: Pid) -> f64 {
    field_mb(process, "status", "VmRSS:").unwrap_or_default()
}

/// The same, with each page divided among the processes that share it, where that can be read.
fn share_mb(process: Pid) -> f64 {
    let share = ["smaps_rollup", "smaps"]
        .iter()
        .find_map(|file| field_mb(process, file, "Pss:"));
    share.unwrap_or_else(|| resident_mb(process))
}

/// The sum of the fields of this name in one of a process's files, if it has any.
fn field_mb(process: Pid, file: &str, field: &str) -> Option<f64> {
    let text = fs::read(format!("/proc/{process}/{file}")).ok()?;
    let text = String::from_utf8_lossy(&text);
    let kilobytes = text.lines().filter_map(|line| {
        let amount = line.strip_prefix(field)?.split_whitespace().next()?;
        amount.parse::<f64>().ok()
    });
    Some(kilobytes.reduce(|sum, amount| sum + amount)? / 1024.0)
}

fn descendants() -> Vec<Pid> {
    if Path::new("/proc/thread-self/children").exists() {
        walk(listed_children)
    } else {
        let mut children = scanned_children();
        walk(|parent| children.remove(&parent).unwrap_or_default())
    }
}

fn walk(mut children: impl FnMut(Pid) -> Vec<Pid>) -> Vec<Pid> {
    let mut found = children(Pid::this());
    let mut next = 0;
    while let Some(&parent) = found.get(next) {
        found.extend(children(parent));
        next += 1;
    }
    found
}

fn listed_children(parent: Pid) -> Vec<Pid> {
    let mut children = Vec::new();
    let threads = fs::read_dir(format!("/proc/{parent}/task"));
    for thread in threads.into_iter().flatten().flatten() {
        let list = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
        children.extend(list.split_whitespace().filter_map(parse_pid));
    }
    children
}

/// Every process's children, for kernels that do not list them.
fn scanned_children() -> HashMap<Pid, Vec<Pid>> {
    let parentage = |entry: fs::DirEntry| {
        let child = parse_pid(entry.file_name().to_str()?)?;
        let stat = fs::read(entry.path().join("stat")).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        let (_name, fields) = stat.rsplit_once(')')?;
        Some((parse_pid(fields.split_whitespace().nth(1)?)?, child))
    };
    let mut children = HashMap::<_, Vec<_>>::new();
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    for (parent, child) in entries.filter_map(parentage) {
        children.entry(parent).or_default().push(child);
    }
    children
}

fn parse_pid(text: &str) -> Option<Pid> {
    text.parse().ok().map(Pid::from_raw)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::process::{Command, Stdio};

    use super::*;

    #[test]
    fn a_child_is_found_with_or_without_the_kernels_lists() {
        let mut child = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
        assert!(descendants().contains(&pid_of(&child)));
        assert!(scanned_children()[&Pid::this()].contains(&pid_of(&child)));
        child.wait().unwrap();
    }
}
