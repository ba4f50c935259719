//! What stops the harness. A back end's failure or a bad model never does: those become rows.

use std::error::Error;
use std::io;
use std::path::{Path, PathBuf};

use modecheck_formats::ReadError;
use modecheck_output::OutputError;
use modecheck_process::ProcessError;

use crate::tool::ToolError;

pub type Result<T = (), E = HarnessError> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum HarnessError {
    #[error("{}: {source}", path.display())]
    Io { path: PathBuf, source: io::Error },
    #[error(
        "{} holds another campaign: {why}. Pass --fresh to replace it, or choose another --out",
        folder.display()
    )]
    Stale { folder: PathBuf, why: String },
    #[error("{why}. The campaign in {} is left as it is", folder.display())]
    NotDiscarded { folder: PathBuf, why: String },
    #[error("another campaign is writing to {}", .0.display())]
    Busy(PathBuf),
    #[error("{name}: {source}")]
    Suite {
        name: String,
        source: Box<dyn Error + Send + Sync>,
    },
    #[error("{}: there is no such suite, folder or file; the built-in suites are {}", .0.display(), .1)]
    NoSuchInput(PathBuf, String),
    #[error("{}: there is no model in this folder", .0.display())]
    NoModels(PathBuf),
    #[error("the suites differ in `{0}`: choose one with --{0}")]
    SuitesDiffer(&'static str),
    #[error("{0}: it cannot be a seed: {1}")]
    Seed(String, String),
    #[error("the back ends take nothing that this hunt can draw")]
    NothingToDraw,
    #[error("none of the suite's back ends is installed: name one with --backend")]
    NoBackends,
    #[error("{}: a campaign reads a model many times, so it needs a regular file", .0.display())]
    NotAFile(PathBuf),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Output(#[from] OutputError),
    #[error(transparent)]
    Tool(#[from] ToolError),
    #[error(transparent)]
    Process(#[from] ProcessError),
    /// A helper process cannot write or read a temporary file.
    #[error("{0}")]
    Disk(String),
}

/// Names the file that an operation failed on.
pub(crate) trait At<T> {
    fn at(self, path: &Path) -> Result<T>;
}

impl<T, E: Into<io::Error>> At<T> for Result<T, E> {
    fn at(self, path: &Path) -> Result<T> {
        self.map_err(|error| HarnessError::Io {
            path: path.into(),
            source: error.into(),
        })
    }
}
