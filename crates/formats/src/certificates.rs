//! Reading a file of certificates, which can be exponentially larger than its model.

use std::io::Read;
use std::path::Path;

use modecheck_model::certificate::{CertificateFile, FileError};

use super::error::{ReadError, ReadErrorKind};
use super::file::non_empty;
use super::text::{Unpacked, decode};

/// It only stops an endless pipe.
const MAX_BYTES: u64 = 64 << 30;

/// How much of a file is looked at to tell its encoding.
const HEAD_BYTES: usize = 256 << 10;

/// Reads a file of certificates, which may be packed and encoded in the same ways as a model.
///
/// A file in UTF-8, as modecheck writes it, is never held in memory.
pub fn read_certificates(path: impl AsRef<Path>) -> Result<CertificateFile, ReadError> {
    let path = path.as_ref();
    read(path).map_err(|error| error.in_file(path.display()))
}

fn read(path: &Path) -> Result<CertificateFile, ReadError> {
    let invalid = |error: FileError| ReadError::new(ReadErrorKind::Invalid, error.to_string());
    let mut file = Unpacked::open(path, MAX_BYTES.try_into().unwrap_or(usize::MAX))?;
    let mut head = Vec::new();
    let read = file.by_ref().take(HEAD_BYTES as u64).read_to_end(&mut head);
    file.check(read.err())?;
    // The head may end in the middle of a character.
    let is_utf8 = !str::from_utf8(&head).is_err_and(|it| it.error_len().is_some());
    if head.len() == HEAD_BYTES && is_utf8 && !head.contains(&0) {
        let read = CertificateFile::read(head.as_slice().chain(&mut file));
        file.check(match &read {
            Err(FileError::Unreadable(error)) => Some(error),
            _ => None,
        })?;
        return read.map_err(invalid);
    }
    if head.len() == HEAD_BYTES {
        file.limit_to_text(head.len());
        file.read_rest(&mut head)?;
    }
    CertificateFile::parse(non_empty(&decode(head)?)?.as_bytes()).map_err(invalid)
}
