//! A long-lived process for many small tasks, replaced when one of them brings it down.

use std::io;
use std::process::{self, Stdio};
use std::time::Instant;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::capture::{Capture, Captured};
use crate::link::{self, Link, Poll};
use crate::{End, Limits, ProcessError, tree};

/// The role of the process that runs [`serve`].
pub const ROLE: &str = "worker";

/// A handle on a worker process, which is started when it is needed.
#[derive(Default)]
pub struct Worker {
    process: Option<(Link, Capture)>,
}

/// A task that the worker did not survive.
#[derive(Debug)]
pub struct WorkerDeath {
    pub end: End,
    pub stderr: Captured,
}

impl Worker {
    /// Has a task carried out within the limits.
    pub fn ask<T: DeserializeOwned>(
        &mut self,
        task: &impl Serialize,
        limits: Limits,
    ) -> Result<Result<T, WorkerDeath>, ProcessError> {
        let (mut link, stderr) = self.process.take().map_or_else(start, Ok)?;
        link.send(task)?;
        let started = Instant::now();
        let end = loop {
            match link.poll()? {
                Poll::Reply(reply) => {
                    self.process = Some((link, stderr));
                    return Ok(Ok(reply));
                }
                Poll::Died(end) => break end,
                Poll::Pending => {
                    let resident_mb = tree::resident_mb(tree::pid_of(&link.child));
                    if let Some(end) = limits.exceeded(started.elapsed(), resident_mb) {
                        let _ = link.child.kill();
                        break end;
                    }
                }
            }
        };
        drop(link);
        let stderr = stderr.finish();
        Ok(Err(WorkerDeath { end, stderr }))
    }
}

fn start() -> Result<(Link, Capture), ProcessError> {
    let mut link = Link::start(ROLE, Stdio::piped())?;
    let stderr = Capture::start(
        link.child.stderr.take().expect("stderr is piped"),
        &[],
        None,
    );
    Ok((link, stderr))
}

/// The worker process itself. `carry_out` must [`link::reply`] to each task. The process ends when
/// its input closes, in the middle of a task too.
pub fn serve<Task: DeserializeOwned>(
    mut carry_out: impl FnMut(Task) -> io::Result<()>,
) -> io::Result<()> {
    let mut tasks = link::listen(io::stdin(), || process::exit(0)).into_iter();
    tasks.try_for_each(|task| carry_out(serde_json::from_str(&task)?))
}
