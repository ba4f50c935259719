//! The small process that starts and measures runs.
//!
//! The kernel starts a child's peak memory at its parent's, so the parent must be small. The
//! launcher also adopts whatever a run leaves behind, and outlives the harness to kill it.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::mpsc::TryRecvError;

use serde::{Deserialize, Serialize};

use crate::link::{self, Link, Poll};
use crate::watch::{self, Finished};
use crate::{Limits, ProcessError, exhaustion, interrupt, ulimit};

/// The role of the process that runs [`serve`].
pub const ROLE: &str = "launcher";

#[derive(Serialize, Deserialize)]
struct Request {
    words: Vec<OsString>,
    limits: Limits,
    openings: Vec<String>,
    copies: Option<[OsString; 2]>,
}

/// A handle on a launcher process, which runs one program at a time.
pub struct Launcher {
    link: Link,
    scratch: PathBuf,
}

impl Launcher {
    pub fn start() -> Result<Self, ProcessError> {
        ulimit::require_files(0)?;
        let mut link = Link::start(ROLE, Stdio::inherit())?;
        let scratch: Result<OsString, String> = receive(&mut link)?;
        let scratch = scratch.map_err(|why| ProcessError::Scratch(io::Error::other(why)))?;
        let scratch = scratch.into();
        Ok(Self { link, scratch })
    }

    /// A folder for the runs' files, which goes when the launcher does.
    pub fn scratch(&self) -> &Path {
        &self.scratch
    }

    /// Runs a program with its arguments. No process of the run is alive on return.
    /// Lines of its output with one of the `openings` are kept, wherever they stand.
    pub fn run(
        &mut self,
        words: Vec<OsString>,
        limits: Limits,
        openings: &[&str],
    ) -> Result<Finished, ProcessError> {
        self.run_copying(words, limits, openings, None)
    }

    /// Like [`Self::run`], and copies stdout and stderr to these files, up to [`crate::COPIED`] bytes.
    pub fn run_copying(
        &mut self,
        words: Vec<OsString>,
        limits: Limits,
        openings: &[&str],
        copies: Option<[PathBuf; 2]>,
    ) -> Result<Finished, ProcessError> {
        log::debug!("starting {words:?}");
        let openings = openings.iter().map(|&opening| opening.into()).collect();
        self.link.send(&Request {
            words,
            limits,
            openings,
            copies: copies.map(|paths| paths.map(Into::into)),
        })?;
        let finished: Result<Finished, String> = receive(&mut self.link)?;
        let finished = finished.map_err(ProcessError::Exhausted)?;
        finished.end.rule_out_cancellation()?;
        Ok(finished)
    }
}

fn receive<T: serde::de::DeserializeOwned>(link: &mut Link) -> Result<T, ProcessError> {
    loop {
        match link.poll()? {
            Poll::Reply(reply) => return Ok(reply),
            Poll::Pending => {}
            Poll::Died(end) => return Err(ProcessError::LauncherLost(end)),
        }
    }
}

/// The launcher process itself. It ends when its input closes.
pub fn serve() -> io::Result<()> {
    interrupt::catch();
    // It runs no solver itself, so its abort is never a fault to judge.
    ulimit::explain_aborts();
    #[cfg(target_os = "linux")]
    nix::sys::prctl::set_child_subreaper(true)?;

    let scratch = tempfile::Builder::new().prefix("modecheck-").tempdir();
    let path = scratch.as_ref().map(|folder| folder.path().as_os_str());
    link::reply(&path.map_err(ToString::to_string))?;

    let requests = link::listen(io::stdin(), || ());
    let abandoned =
        || interrupt::check().is_err() || requests.try_recv() == Err(TryRecvError::Disconnected);
    for request in &requests {
        let Request {
            words,
            limits,
            openings,
            copies,
        } = serde_json::from_str(&request)?;
        let copies = copies.map_or([None, None], |paths| paths.map(|it| Some(it.into())));
        let reply = match watch::run(&words, limits, &openings, copies, abandoned) {
            Ok(Some(finished)) => Ok(finished),
            Ok(None) => break,
            Err(error) => Err(exhaustion(&error).ok_or(error)?),
        };
        link::reply(&reply)?;
    }
    Ok(())
}
