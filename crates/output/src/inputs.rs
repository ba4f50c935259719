//! The files that a command reads, known by their identity and not by their names.

use std::fs::{self, Metadata};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::{Cause, OutputError};

/// What all the names of one file share: links, hard links and `./`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct FileId {
    device: u64,
    inode: u64,
}

impl FileId {
    pub fn of(metadata: &Metadata) -> Self {
        Self {
            device: metadata.dev(),
            inode: metadata.ino(),
        }
    }

    /// Of the regular file that a path leads to.
    pub fn at(path: &Path) -> Option<Self> {
        let file = fs::metadata(path).ok().filter(Metadata::is_file);
        file.as_ref().map(Self::of)
    }
}

/// The files that no output may replace.
#[derive(Default)]
pub struct Inputs(Vec<(FileId, PathBuf)>);

impl<P: AsRef<Path>> FromIterator<P> for Inputs {
    fn from_iter<I: IntoIterator<Item = P>>(paths: I) -> Self {
        let identify = |path: P| Some((FileId::at(path.as_ref())?, path.as_ref().into()));
        Self(paths.into_iter().filter_map(identify).collect())
    }
}

impl Inputs {
    /// Fails if the path leads to one of them.
    pub(crate) fn spare(&self, path: &Path) -> Result<(), OutputError> {
        let id = FileId::at(path);
        match self.0.iter().find(|(input, _)| Some(*input) == id) {
            Some((_, input)) => Err(OutputError::new(path, Cause::Input(input.clone()))),
            None => Ok(()),
        }
    }
}
