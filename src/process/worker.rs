//! A long-lived process for many small tasks, replaced when one of them brings it down.

use std::io;
use std::process::{self, Stdio};
use std::time::Instant;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::link::{self, Link, Poll};
use super::output::{Capture, Output};
use super::{End, ProcessError, tree};
use crate::campaign::meta::Limits;

/// The role of the process that runs [`serve`].
pub(crate) const ROLE: &str = "worker";

/// A handle on a worker process, which is started when it is needed.
#[derive(Default)]
pub(crate) struct Worker {
    process: Option<(Link, Capture)>,
}

/// A task that the worker did not survive.
#[derive(Debug)]
pub(crate) struct Casualty {
    pub end: End,
    pub stderr: Output,
}

impl Worker {
    /// Has a task carried out within the limits.
    pub fn ask<T: DeserializeOwned>(
        &mut self,
        task: &impl Serialize,
        limits: Limits,
    ) -> Result<Result<T, Casualty>, ProcessError> {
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
        Ok(Err(Casualty { end, stderr }))
    }
}

fn start() -> Result<(Link, Capture), ProcessError> {
    let mut link = Link::start(ROLE, Stdio::piped())?;
    let stderr = Capture::start(link.child.stderr.take().expect("stderr is piped"), &[]);
    Ok((link, stderr))
}

/// The worker process itself. It ends when its input closes, in the middle of a task too.
pub(crate) fn serve<Task: DeserializeOwned, Reply: Serialize>(
    mut carry_out: impl FnMut(Task) -> Reply,
) -> io::Result<()> {
    for task in link::listen(io::stdin(), || process::exit(0)) {
        link::reply(&carry_out(serde_json::from_str(&task)?))?;
    }
    Ok(())
}
