//! Replacing a file so that a reader, or a later start, sees the old contents or all of the new.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use crate::parent;

/// What a new file allows, less the `umask`.
const MODE: u32 = 0o666;

/// The complete new contents of a file, beside it. Dropping a draft deletes it.
pub struct Draft {
    contents: TempPath,
    path: PathBuf,
}

impl Draft {
    /// Writes the whole of it, beside `path`.
    pub fn write(
        path: &Path,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> io::Result<Self> {
        let folder = parent(path);
        let (file, name) = match unnamed::create(folder) {
            Some(file) => (file, None),
            None => {
                let (file, name) = hidden().tempfile_in(folder)?.into_parts();
                (file, Some(name))
            }
        };
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        let file = out.into_inner()?;
        if let Ok(old) = fs::metadata(path) {
            // Some file systems have no permissions to keep.
            let _ = file.set_permissions(old.permissions());
            // Else a power cut could lose both the old contents and the new.
            file.sync_data()?;
        }
        let contents = match name {
            Some(name) => name,
            None => (hidden().make_in(folder, |name| unnamed::link(&file, name))?).into_temp_path(),
        };
        let path = path.into();
        Ok(Self { contents, path })
    }

    /// Puts it in the file's place.
    pub fn commit(self) -> io::Result<()> {
        Ok(self.contents.persist(self.path)?)
    }

    /// The same, unless there is such a file by now.
    pub fn commit_new(self) -> io::Result<()> {
        Ok(self.contents.persist_noclobber(self.path)?)
    }
}

/// Writes a draft and commits it.
pub fn replace(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> io::Result<()> {
    Draft::write(path, write)?.commit()
}

/// Fails if no file can be made in the folder.
pub(crate) fn probe(folder: &Path) -> io::Result<()> {
    tempfile::tempfile_in(folder).map(drop)
}

fn hidden() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(".modecheck-").suffix(".new");
    builder.permissions(Permissions::from_mode(MODE));
    builder
}

/// A file that has no name until it is complete, so that not even `kill -9` leaves half of it.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::OpenOptionsExt;

    use nix::fcntl::{AT_FDCWD, AtFlags, OFlag};

    use super::{File, MODE, Path, io};

    const DESCRIPTORS: &str = "/proc/self/fd";

    pub fn create(folder: &Path) -> Option<File> {
        let mut options = File::options();
        options.write(true).mode(MODE);
        let file = options.custom_flags(OFlag::O_TMPFILE.bits()).open(folder);
        file.ok().filter(|_| Path::new(DESCRIPTORS).exists())
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let open = format!("{DESCRIPTORS}/{}", file.as_raw_fd());
        let follow = AtFlags::AT_SYMLINK_FOLLOW;
        Ok(nix::unistd::linkat(
            AT_FDCWD, &*open, AT_FDCWD, name, follow,
        )?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{File, Path, io};

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
