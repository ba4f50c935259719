//! What a run has printed and written, as files in the scratch folder.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use modecheck_process::COPIED;

use super::description::Place;

/// How many bytes of a solution file go into a run's log.
const EXCERPT: u64 = 16 << 10;

pub(super) struct Written {
    folder: PathBuf,
}

impl Written {
    /// Removes the solution files of an earlier run, which must not pass for those of the next.
    pub fn cleared(folder: &Path) -> io::Result<Self> {
        for (_, _, name) in Place::FILES {
            let path = folder.join(name);
            match fs::symlink_metadata(&path) {
                Ok(found) if found.is_dir() => fs::remove_dir_all(path)?,
                Ok(_) => fs::remove_file(path)?,
                Err(_) => {}
            }
        }
        Ok(Self::at(folder))
    }

    pub fn at(folder: &Path) -> Self {
        Self {
            folder: folder.into(),
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// The copies of stdout and stderr.
    pub fn streams(&self) -> [PathBuf; 2] {
        ["stdout.txt", "stderr.txt"].map(|name| self.path(name))
    }

    /// The files of a place, or of all places, that exist.
    pub fn files(&self, place: Option<Place>) -> Vec<PathBuf> {
        let streams = self.streams().map(|path| (Place::Output, path));
        let files = Place::FILES.map(|(place, _, name)| (place, self.path(name)));
        let all = streams.into_iter().chain(files);
        let wanted = all.filter(|(own, path)| place.is_none_or(|it| it == *own) && path.is_file());
        wanted.map(|(_, path)| path).collect()
    }

    /// The start of each solution file, for the log.
    pub fn excerpts(&self) -> String {
        let excerpt = |(_, word, name): (Place, &str, &str)| {
            let path = Some(self.path(name)).filter(|it| it.is_file())?;
            let mut bytes = Vec::new();
            File::open(path)
                .ok()?
                .take(EXCERPT)
                .read_to_end(&mut bytes)
                .ok()?;
            Some(format!("--- {word}\n{}\n", String::from_utf8_lossy(&bytes)))
        };
        Place::FILES.into_iter().filter_map(excerpt).collect()
    }
}

/// Visits each line of a file, and tells whether the last one was complete.
pub(super) fn each_line(path: &Path, mut visit: impl FnMut(&str)) -> io::Result<bool> {
    let file = File::open(path)?;
    if file.metadata()?.len() > COPIED {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    let (mut reader, mut bytes, mut is_complete) = (BufReader::new(file), Vec::new(), true);
    while reader.read_until(b'\n', &mut bytes)? > 0 {
        is_complete = bytes.ends_with(b"\n");
        // A progress line ends in a lone CR.
        let text = String::from_utf8_lossy(&bytes);
        text.trim_end().split('\r').for_each(&mut visit);
        bytes.clear();
    }
    Ok(is_complete)
}
