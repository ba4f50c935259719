//! A file that the user names as an output.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

use modecheck_formats::is_problem_file;
use nix::unistd::{AccessFlags, access};

use crate::inputs::FileId;
use crate::{Cause, Inputs, OutputError, draft, parent};

/// As many links as the kernel follows.
const MAX_LINKS: usize = 40;

/// A destination that has been checked. Naming it is consent to replace it, unless it is an input
/// or a model.
pub struct OutputFile {
    name: PathBuf,
    target: Target,
}

enum Target {
    /// A regular file, or the place for one, with all links followed.
    File(PathBuf),
    /// Our own stdout or stderr. Opening it anew would write over what has been printed.
    Standard(File),
    /// A device, a pipe or an open descriptor, which is appended to.
    Stream,
}

impl OutputFile {
    /// Fails unless the file can be written without harm. Nothing is changed yet.
    pub fn claim(name: &Path, inputs: &Inputs) -> Result<Self, OutputError> {
        inputs.spare(name)?;
        let target = Target::of(name).map_err(|cause| OutputError::new(name, cause))?;
        let name = name.into();
        Ok(Self { name, target })
    }

    /// The path as the user gave it.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// Whether writing one of the two would undo the other.
    pub fn collides_with(&self, other: &Self) -> bool {
        let (Target::File(one), Target::File(other)) = (&self.target, &other.target) else {
            return false;
        };
        one == other || FileId::at(one).is_some_and(|id| FileId::at(other) == Some(id))
    }

    /// Writes the file, all at once or not at all.
    pub fn write(
        &self,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), OutputError> {
        let failure = |error| OutputError::new(&self.name, error);
        let stream = match &self.target {
            Target::File(path) => return draft::replace(path, write).map_err(failure),
            Target::Standard(stream) => stream.try_clone(),
            Target::Stream => File::options().append(true).open(&self.name),
        };
        let mut out = BufWriter::new(stream.map_err(failure)?);
        write(&mut out).and_then(|()| out.flush()).map_err(failure)
    }
}

impl Target {
    fn of(name: &Path) -> Result<Self, Cause> {
        let existing = match fs::metadata(name) {
            Ok(metadata) => Some(metadata),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error.into()),
        };
        if name.is_dir() || name.as_os_str().as_encoded_bytes().ends_with(b"/") {
            return Err(Cause::IsFolder);
        }
        if let Some(metadata) = &existing {
            if let Some(stream) = standard_stream(FileId::of(metadata)) {
                return Ok(Self::Standard(stream));
            }
            access(name, AccessFlags::W_OK).map_err(io::Error::from)?;
            if !metadata.is_file() {
                return Ok(Self::Stream);
            }
        }
        let Some(path) = follow_links(name)? else {
            return Ok(Self::Stream);
        };
        let model = [name, &path].into_iter().find(|it| is_problem_file(it));
        if let Some(model) = model.filter(|_| existing.is_some()) {
            return Err(Cause::Model(model.into()));
        }
        draft::probe(parent(&path))?;
        Ok(Self::File(path))
    }
}

fn standard_stream(id: FileId) -> Option<File> {
    let streams = [
        io::stdout().as_fd().try_clone_to_owned(),
        io::stderr().as_fd().try_clone_to_owned(),
    ];
    let mut streams = streams.into_iter().flatten().map(File::from);
    streams.find(|stream| stream.metadata().is_ok_and(|it| FileId::of(&it) == id))
}

/// Where a name leads, even if nothing is there yet. There is no such path for an open descriptor.
fn follow_links(name: &Path) -> Result<Option<PathBuf>, Cause> {
    let mut path = name.to_owned();
    for _ in 0..MAX_LINKS {
        let folder = parent(&path).canonicalize();
        let folder = folder.map_err(|_| Cause::NoFolder(parent(&path).into()))?;
        if (folder.starts_with("/proc") || folder.starts_with("/dev")) && folder.ends_with("fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
            Err(_) => return Ok(Some(folder.join(path.file_name().ok_or(Cause::IsFolder)?))),
        }
    }
    Err(io::Error::from(nix::errno::Errno::ELOOP).into())
}
