//! The one way in which commands write files.
//!
//! A destination is checked before the work starts. A file is replaced all at once or not at all.
//! Inside a folder, only what modecheck put there is replaced or deleted.

pub mod digest;
mod draft;
mod file;
mod folder;
mod inputs;
mod unlisted;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use draft::{Draft, replace};
pub use file::OutputFile;
pub use folder::{Files, OutputFolder, check_folder};
pub use inputs::Inputs;

/// Why a file is not written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct OutputError {
    path: PathBuf,
    cause: Cause,
}

/// What is wrong with a destination.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each message is its variant's description")]
pub enum Cause {
    #[error("cannot be written: {0}")]
    Io(#[from] io::Error),
    #[error("cannot be written, as there is no folder {}", .0.display())]
    NoFolder(PathBuf),
    #[error("this names a folder, and a file is needed")]
    IsFolder,
    #[error("this is a file, and a folder is needed")]
    IsFile,
    #[error("writing it would overwrite the input {}", .0.display())]
    Input(PathBuf),
    #[error("writing it would overwrite the model {}", .0.display())]
    Model(PathBuf),
    #[error("modecheck did not write this, and leaves it alone; move it, or choose another --out")]
    Foreign,
    #[error(
        "it has changed since modecheck wrote it, and is left alone; \
         move or delete it, or choose another --out"
    )]
    Edited,
}

impl OutputError {
    /// The error for this destination.
    pub fn new(path: &Path, cause: impl Into<Cause>) -> Self {
        Self {
            path: path.into(),
            cause: cause.into(),
        }
    }
}

/// The start of a regular file, by which to recognise it.
pub fn read_head(path: &Path, length: u64) -> io::Result<Option<String>> {
    if !path.is_file() {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(length).read_to_end(&mut bytes)?;
    Ok(Some(String::from_utf8_lossy(&bytes).into_owned()))
}

/// The folder that holds a path.
fn parent(path: &Path) -> &Path {
    let parent = path.parent().filter(|it| !it.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}
