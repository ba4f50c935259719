//! The limits on what is read, checked before it fills the memory.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::error::{Cause, ResultsError};
use super::tables;

/// The longest line of a table, and the largest JSON file, in MiB.
pub(super) const MAX_LINE_MB: usize = 16;

/// How much is read at a time.
const CHUNK: u64 = 1 << 20;

/// Fails if the tables of these campaigns, or these files, are too large together.
pub fn check_size<'a>(
    paths: impl IntoIterator<Item = &'a Path>,
    megabytes: u64,
) -> Result<(), ResultsError> {
    let mut total = 0_u64;
    for path in paths {
        let mut files = Vec::from_iter(path.is_file().then(|| path.to_owned()));
        for table in ["runs", "disagreements", "machine"]
            .iter()
            .filter(|_| !path.is_file())
        {
            files.extend(tables(path, table)?.into_values());
        }
        for file in files {
            total = total.saturating_add(file.metadata().map_or(0, |it| it.len()));
            if total > megabytes.saturating_mul(1 << 20) {
                return Err(Cause::TooLarge(megabytes).at(file, None));
            }
        }
    }
    Ok(())
}

/// The bytes of a table, unless it has a line past the limit.
pub(super) fn read_table(path: &Path) -> Result<Vec<u8>, Cause> {
    let file = open(path)?;
    let (mut bytes, mut line_start) = (Vec::new(), 0);
    // Reserved pages cost no memory until they are filled, whereas growing makes copies.
    let _ = bytes.try_reserve_exact(file.metadata()?.len() as usize + 1);
    while let read @ 1.. = (&file).take(CHUNK).read_to_end(&mut bytes)? {
        let from = bytes.len() - read;
        let last_break = bytes[from..]
            .iter()
            .rposition(|it| matches!(it, b'\n' | b'\r'));
        line_start = last_break.map_or(line_start, |index| from + index);
        if bytes.len() - line_start > MAX_LINE_MB << 20 {
            return Err(Cause::LongLine);
        }
    }
    Ok(bytes)
}

pub(super) fn read_json(path: &Path) -> Result<String, Cause> {
    let file = open(path)?;
    match file.metadata()?.len() > (MAX_LINE_MB as u64) << 20 {
        true => Err(Cause::LargeJson),
        false => Ok(std::io::read_to_string(file)?),
    }
}

/// Opens only a regular file, since a device or a pipe has no size to check, and may never end.
fn open(path: &Path) -> Result<File, Cause> {
    match path.metadata()?.is_file() {
        true => Ok(File::open(path)?),
        false => Err(Cause::NotAFile),
    }
}
