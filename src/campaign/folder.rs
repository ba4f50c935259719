//! Taking a campaign's folder: locking it, and making sure that its rows are this campaign's.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::error::{At, CampaignError};
use super::journal::{self, Journal};
use super::meta::Meta;
use super::progress::Progress;
use super::row::Row;
use super::shard::Shard;
use crate::harness::finding;

pub(super) const RUNS: &str = "runs";
pub(super) const DISAGREEMENTS: &str = "disagreements";
const META: &str = "meta.json";
const LOCKS: &str = ".locks";
const TURN: &str = "turn";

/// A campaign that has just been killed may hold its lock for a moment longer.
const PATIENCE: Duration = Duration::from_secs(1);

/// A campaign's folder, in which one shard is ours for as long as this lives.
pub(crate) struct Folder {
    path: PathBuf,
    /// What follows `runs` in the name of this shard's file.
    suffix: String,
    _lock: File,
}

impl Folder {
    /// Takes the folder for the campaign that `meta` describes.
    ///
    /// `fresh` discards this shard's rows, and those of all shards if they are another campaign's.
    pub fn take(
        path: &Path,
        meta: &Meta,
        shard: Option<Shard>,
        fresh: bool,
    ) -> Result<Self, CampaignError> {
        let locks = path.join(LOCKS);
        fs::create_dir_all(&locks).at(path)?;
        let _turn = take_turn(path)?;

        let suffix = shard.map_or_else(String::new, |s| format!("-{}-of-{}", s.index, s.count));
        let folder = Self {
            path: path.into(),
            _lock: try_lock(&locks.join(format!("{RUNS}{suffix}")), path)?,
            suffix,
        };
        let earlier = folder.earlier_meta()?;
        if matches!(earlier, Ok(Some(Meta { format: 0, .. }))) {
            let why = "it is not a campaign's, and is left alone; choose another --out";
            return Err(io::Error::other(why)).at(&path.join(META));
        }
        let is_continued = earlier.and_then(|earlier| match earlier {
            Some(earlier) => meta.continues(&earlier).map(|()| true),
            None => Ok(false),
        });
        match is_continued {
            Ok(true) if !fresh => return Ok(folder),
            Ok(true) if shard.is_some() => return folder.clear_shard().map(|()| folder),
            Ok(false) => {}
            Err(why) if !fresh => return Err(folder.stale(why)),
            _ => folder.clear_all()?,
        }
        folder.write_meta(meta)?;
        Ok(folder)
    }

    /// Records the back ends and repetitions that `meta` adds. Call it once the rows are known to
    /// count, so that a refused start changes nothing.
    pub fn extend(&self, meta: &Meta) -> Result<(), CampaignError> {
        let _turn = take_turn(&self.path)?;
        match self.earlier_meta()? {
            Ok(Some(old))
                if old.backends.len() < meta.backends.len() || old.repeat < meta.repeat =>
            {
                self.write_meta(&Meta {
                    started: old.started,
                    ..meta.clone()
                })
            }
            _ => Ok(()),
        }
    }

    pub(super) fn record(&self, progress: &Progress) -> Result<(), CampaignError> {
        let runs = format!("{RUNS}{}.csv", self.suffix);
        self.write_json(&Progress::file_beside(&runs), progress)
    }

    /// The error for rows that cannot count.
    pub fn stale(&self, why: String) -> CampaignError {
        let folder = self.path.clone();
        CampaignError::Stale { folder, why }
    }

    /// Opens this shard's part of a table, and shows each row in it to `visit`.
    pub(super) fn journal<T: Serialize + DeserializeOwned + Default>(
        &self,
        table: &str,
        visit: impl FnMut(T),
    ) -> Result<Journal<T>, CampaignError> {
        let path = self.table_path(table);
        match Journal::open(path.clone(), visit) {
            Err(error) if error.kind() == io::ErrorKind::InvalidData => Err(self.stale(format!(
                "{} cannot be continued, as {error}",
                path.display()
            ))),
            opened => opened.at(&path),
        }
    }

    fn table_path(&self, table: &str) -> PathBuf {
        self.path.join(format!("{table}{}.csv", self.suffix))
    }

    /// The campaign that is here already, if any, or why that cannot be told.
    fn earlier_meta(&self) -> Result<Result<Option<Meta>, String>, CampaignError> {
        let path = self.path.join(META);
        if !path.exists() {
            let is_new = self.tables()?.is_empty();
            return Ok(is_new
                .then_some(None)
                .ok_or(format!("it has rows but no {META}")));
        }
        let meta = serde_json::from_slice(&fs::read(&path).at(&path)?);
        Ok(meta.map_err(|error| format!("its {META} cannot be read: {error}")))
    }

    fn write_meta(&self, meta: &Meta) -> Result<(), CampaignError> {
        self.write_json(META, meta)
    }

    fn write_json(&self, name: &str, contents: &impl Serialize) -> Result<(), CampaignError> {
        let path = self.path.join(name);
        let written = journal::replace(&path, |out| {
            serde_json::to_writer_pretty(&mut *out, contents)?;
            writeln!(out)
        });
        written.at(&path)
    }

    /// The tables of all shards.
    fn tables(&self) -> Result<Vec<PathBuf>, CampaignError> {
        let mut files = files_in(&self.path)?;
        files.retain(|file| {
            file.file_name()
                .and_then(|name| name.to_str())
                .is_some_and(is_table)
        });
        Ok(files)
    }

    fn clear_all(&self) -> Result<(), CampaignError> {
        let ours = [TURN.into(), format!("{RUNS}{}", self.suffix)];
        for lock in files_in(&self.path.join(LOCKS))? {
            if !ours.iter().any(|name| lock.ends_with(name)) {
                try_lock(&lock, &self.path)?;
            }
        }
        remove(&self.path.join(finding::FOLDER))?;
        for table in self.tables()? {
            let name = table.file_name().unwrap_or_default().to_string_lossy();
            if name.starts_with(RUNS) {
                remove(&self.path.join(Progress::file_beside(&name)))?;
            }
            remove(&table)?;
        }
        Ok(())
    }

    fn clear_shard(&self) -> Result<(), CampaignError> {
        let mut removed = Ok(());
        // A damaged table is one reason for --fresh, so it is no error here.
        let _ = self.journal(RUNS, |row: Row| {
            if removed.is_ok() {
                removed = remove(&self.path.join(finding::path_of(&row.instance)));
            }
        });
        removed?;
        remove(&self.table_path(DISAGREEMENTS))?;
        remove(&self.table_path(RUNS))
    }
}

/// Fails if starting afresh in `out` would delete one of the inputs.
pub(super) fn spare(inputs: &[PathBuf], out: &Path) -> Result<(), CampaignError> {
    let Ok(findings) = out.join(finding::FOLDER).canonicalize() else {
        return Ok(());
    };
    let is_doomed = |input: &&PathBuf| {
        input
            .canonicalize()
            .is_ok_and(|it| it.starts_with(&findings))
    };
    inputs.iter().find(is_doomed).map_or(Ok(()), |input| {
        Err(io::Error::other(
            "--fresh would delete it; choose another --out",
        ))
        .at(input)
    })
}

/// Whether a file's name is one that a campaign gives to a table.
fn is_table(name: &str) -> bool {
    let is_shard = |suffix: &str| {
        let numbers = suffix.strip_prefix('-').and_then(|s| s.split_once("-of-"));
        numbers.is_some_and(|(index, count)| format!("{index}/{count}").parse::<Shard>().is_ok())
    };
    let suffix_after = |table| name.strip_prefix(table)?.strip_suffix(".csv");
    let suffix = [RUNS, DISAGREEMENTS].into_iter().find_map(suffix_after);
    suffix.is_some_and(|suffix| suffix.is_empty() || is_shard(suffix))
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>, CampaignError> {
    let entries = fs::read_dir(folder).at(folder)?;
    entries.map(|entry| Ok(entry.at(folder)?.path())).collect()
}

/// Removes a file or a folder, if it is there.
fn remove(path: &Path) -> Result<(), CampaignError> {
    match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path).at(path),
        Ok(_) => fs::remove_file(path).at(path),
        Err(_) => Ok(()),
    }
}

/// Shards that start together take turns at `meta.json`.
fn take_turn(folder: &Path) -> Result<File, CampaignError> {
    let path = folder.join(LOCKS).join(TURN);
    let file = lock_file(&path)?;
    file.lock().at(&path)?;
    Ok(file)
}

fn lock_file(path: &Path) -> Result<File, CampaignError> {
    File::options()
        .create(true)
        .append(true)
        .open(path)
        .at(path)
}

fn try_lock(path: &Path, folder: &Path) -> Result<File, CampaignError> {
    let file = lock_file(path)?;
    let started = Instant::now();
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::Error(error)) => return Err(error).at(path),
            Err(TryLockError::WouldBlock) if started.elapsed() > PATIENCE => {
                return Err(CampaignError::Busy(folder.into()));
            }
            Err(TryLockError::WouldBlock) => thread::sleep(Duration::from_millis(10)),
        }
    }
}
