//! A CSV file that survives a kill or a full disk at any moment.
//!
//! A row is appended by one write, and a torn last row is cut off on opening. Every other change
//! writes a new file and renames it over the old one.

use std::fs::File;
use std::io::{self, Read, Write};
use std::marker::PhantomData;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use modecheck_output::replace;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A power cut can cost the rows of this long, which the next start runs again.
const SYNC_EVERY: Duration = Duration::from_secs(5);

/// An open CSV file of rows of one type.
pub(super) struct Journal<T> {
    path: PathBuf,
    file: File,
    header: Vec<u8>,
    length: u64,
    synced: Instant,
    rows: PhantomData<T>,
}

impl<T: Serialize + DeserializeOwned + Default> Journal<T> {
    /// Opens or creates the file, and shows each whole row in it to `visit`. A file that is not
    /// as a journal leaves it gives an error of the kind `InvalidData`.
    pub fn open(path: PathBuf, mut visit: impl FnMut(T)) -> io::Result<Self> {
        let mut header = encode(&T::default(), true)?;
        header.truncate(header.len() - encode(&T::default(), false)?.len());
        if !path.exists() {
            replace(&path, |out| out.write_all(&header))?;
        }
        let file = File::options().read(true).append(true).open(&path)?;
        let mut start = Vec::new();
        (&file).take(header.len() as u64).read_to_end(&mut start)?;
        if start != header {
            return Err(damaged(
                "its columns, separators or line ends have been changed",
            ));
        }
        let length = scan(&path, |row| {
            visit(row);
            Ok(())
        })?;
        if length < file.metadata()?.len() {
            file.set_len(length)?;
        }
        Ok(Self {
            path,
            file,
            header,
            length,
            synced: Instant::now(),
            rows: PhantomData,
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn append(&mut self, row: &T) -> io::Result<()> {
        let line = encode(row, false)?;
        if let Err(error) = self.file.write_all(&line) {
            // Should this fail too, the next opening does it.
            let _ = self.file.set_len(self.length);
            return Err(error);
        }
        self.length += line.len() as u64;
        if self.synced.elapsed() > SYNC_EVERY {
            self.file.sync_data()?;
            self.synced = Instant::now();
        }
        Ok(())
    }

    /// Replaces each row by what `revise` makes of it, all at once or not at all.
    pub fn revise(&mut self, mut revise: impl FnMut(T) -> Option<T>) -> io::Result<()> {
        replace(&self.path, |out| {
            out.write_all(&self.header)?;
            let mut rows = csv::WriterBuilder::new()
                .has_headers(false)
                .from_writer(out);
            scan(&self.path, |row| match revise(row) {
                Some(row) => Ok(rows.serialize(row)?),
                None => Ok(()),
            })?;
            rows.flush()
        })?;
        self.file = File::options().append(true).open(&self.path)?;
        self.length = self.file.metadata()?.len();
        Ok(())
    }
}

/// Visits the whole rows, and returns where the last of them ends.
fn scan<T: DeserializeOwned>(
    path: &Path,
    mut visit: impl FnMut(T) -> io::Result<()>,
) -> io::Result<u64> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    let mut last_byte = [0];
    file.read_exact_at(&mut last_byte, size.saturating_sub(1))?;
    let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(file);
    let header = reader.byte_headers()?.clone();
    let mut record = csv::ByteRecord::new();
    let mut end = reader.position().clone();
    while reader.read_byte_record(&mut record)? {
        let is_last = reader.position().byte() == size;
        let is_whole = record.len() == header.len() && (!is_last || last_byte == *b"\n");
        match record.deserialize(Some(&header)) {
            Ok(row) if is_whole => visit(row)?,
            _ if is_last => break,
            _ => return Err(damaged(&format!("line {} is not a row", end.line()))),
        }
        end = reader.position().clone();
    }
    Ok(end.byte())
}

fn encode(row: &impl Serialize, with_header: bool) -> io::Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new()
        .has_headers(with_header)
        .from_writer(Vec::new());
    writer.serialize(row)?;
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}

fn damaged(why: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, why)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::record::row::RunRow;

    fn row(instance: &str) -> RunRow {
        RunRow {
            instance: instance.into(),
            model_hash: "0123".into(),
            ..RunRow::default()
        }
    }

    fn reopen(path: &Path) -> io::Result<(Journal<RunRow>, Vec<RunRow>)> {
        let mut rows = Vec::new();
        let journal = Journal::open(path.into(), |row| rows.push(row))?;
        Ok((journal, rows))
    }

    #[test]
    fn a_row_torn_at_any_byte_is_dropped_and_the_others_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("runs.csv");
        let (mut journal, _) = reopen(&path).unwrap();
        journal.append(&row("=first")).unwrap();
        let whole = journal.length as usize;
        journal.append(&row("two\nlines, \"quoted\" é")).unwrap();
        let bytes = fs::read(&path).unwrap();
        for cut in whole..bytes.len() {
            fs::write(&path, &bytes[..cut]).unwrap();
            reopen(&path).unwrap().0.append(&row("next")).unwrap();
            assert_eq!(reopen(&path).unwrap().1, [row("=first"), row("next")]);
        }
    }

    #[test]
    fn damage_before_the_last_row_is_an_error() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("runs.csv");
        let (mut journal, _) = reopen(&path).unwrap();
        journal.file.write_all(b"half,a,row\n").unwrap();
        journal.append(&row("later")).unwrap();
        let error = reopen(&path).err().unwrap();
        assert_eq!(error.to_string(), "line 2 is not a row");
    }
}
