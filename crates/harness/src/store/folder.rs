//! Taking a campaign's folder: locking it, and making sure that its rows are this campaign's.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use modecheck_output as output;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::contents::{
    CAUSES, Contents, DISAGREEMENTS, MACHINE, META, RUNS, discard_finding, files_in,
};
use super::finding;
use super::journal::Journal;
use crate::console::note;
use crate::error::{At, HarnessError, Result};
use crate::record::meta::Meta;
use crate::record::progress::Progress;
use crate::record::row::RunRow;
use crate::settings::Settings;

const LOCKS: &str = ".locks";
const TURN: &str = "turn";

/// A campaign that has just been killed may hold its lock for a moment longer.
const PATIENCE: Duration = Duration::from_secs(1);

/// Which command fills a folder.
#[derive(Clone, Copy)]
pub enum Purpose {
    Run,
    Hunt,
}

/// A campaign's folder, in which one shard is ours for as long as this lives.
pub struct Folder {
    path: PathBuf,
    /// What follows `runs` in the name of this shard's file.
    suffix: String,
    /// The file that it gets besides its tables and `meta.json`.
    extra: String,
    fresh: bool,
    _lock: File,
}

/// What it takes to start in a folder.
#[derive(PartialEq, Eq)]
enum Start {
    New,
    Resume,
    DiscardShard,
    DiscardAll,
}

impl Folder {
    /// Takes the folder for the campaign that `meta` describes. Nothing in it changes before
    /// [`Self::begin`].
    pub fn take(settings: &Settings, meta: &Meta, purpose: Purpose) -> Result<Self> {
        let path = &settings.out;
        let suffix = settings.shard.map(|it| it.suffix()).unwrap_or_default();
        let extra = match purpose {
            Purpose::Run => Progress::file_beside(&format!("{RUNS}{suffix}.csv")),
            Purpose::Hunt => CAUSES.into(),
        };
        let locks = path.join(LOCKS);
        output::check_folder(path)?;
        // Somebody else's folder must not even get a lock.
        if let Err(error) = Contents::of(path, &extra)
            && !locks.exists()
        {
            return Err(error);
        }
        fs::create_dir_all(&locks).at(path)?;
        let _turn = take_turn(path)?;
        let folder = Self {
            _lock: try_lock(&locks.join(format!("{RUNS}{suffix}")), path)?,
            path: path.into(),
            suffix,
            extra,
            fresh: settings.fresh,
        };
        folder.start(meta)?;
        Ok(folder)
    }

    /// Whether beginning would discard an earlier campaign's rows.
    pub fn would_discard(&self, meta: &Meta) -> Result<bool> {
        let _turn = take_turn(&self.path)?;
        let (start, _) = self.start(meta)?;
        Ok(matches!(start, Start::DiscardShard | Start::DiscardAll))
    }

    /// Under `--fresh`, discards this shard's rows, and those of all shards if they are another
    /// campaign's. Call it once the campaign is known to be able to run.
    pub fn begin(&self, meta: &Meta) -> Result {
        let _turn = take_turn(&self.path)?;
        let (start, contents) = self.start(meta)?;
        let kept = match start {
            Start::New | Start::Resume => Vec::new(),
            Start::DiscardShard => self.discard_shard()?,
            Start::DiscardAll => contents.discard()?,
        };
        for path in kept {
            note(format_args!(
                "note: {} is kept, as it is or holds your own work",
                path.display()
            ));
        }
        match start {
            Start::New | Start::DiscardAll => self.write_json(META, meta),
            Start::Resume | Start::DiscardShard => Ok(()),
        }
    }

    fn start(&self, meta: &Meta) -> Result<(Start, Contents)> {
        let contents = Contents::of(&self.path, &self.extra)?;
        let continued = match &contents.meta {
            Ok(None) => return Ok((Start::New, contents)),
            Ok(Some(earlier)) => meta.continues(earlier),
            Err(why) => Err(why.clone()),
        };
        let start = match continued {
            Ok(()) if !self.fresh => Start::Resume,
            Ok(()) if !self.suffix.is_empty() => Start::DiscardShard,
            Err(why) if !self.fresh => return Err(self.stale(why)),
            _ => self.ensure_alone().map(|()| Start::DiscardAll)?,
        };
        Ok((start, contents))
    }

    /// Records the back ends and repetitions that `meta` adds. Call it once the rows are known to
    /// be ours, so that a refused start changes nothing.
    pub fn extend(&self, meta: &Meta) -> Result {
        let _turn = take_turn(&self.path)?;
        match Contents::of(&self.path, &self.extra)?.meta {
            Ok(Some(old))
                if old.backends.len() < meta.backends.len() || old.repeat < meta.repeat =>
            {
                let started = old.started;
                let meta = meta.clone();
                self.write_json(META, &Meta { started, ..meta })
            }
            _ => Ok(()),
        }
    }

    pub fn record(&self, progress: &Progress) -> Result {
        self.write_json(&self.extra, progress)
    }

    /// The error for a folder whose rows are not this campaign's.
    pub fn stale(&self, why: String) -> HarnessError {
        let folder = self.path.clone();
        HarnessError::Stale { folder, why }
    }

    /// Opens this shard's part of a table, and shows each row in it to `visit`.
    pub(super) fn journal<T: Serialize + DeserializeOwned + Default>(
        &self,
        table: &str,
        visit: impl FnMut(T),
    ) -> Result<Journal<T>> {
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

    fn write_json(&self, name: &str, contents: &impl Serialize) -> Result {
        let path = self.path.join(name);
        let written = output::replace(&path, |out| {
            serde_json::to_writer_pretty(&mut *out, contents)?;
            writeln!(out)?;
            out.flush()?;
            // Rows that survive a power cut are of no use without it.
            out.get_ref().sync_data()
        });
        written.at(&path)
    }

    /// Fails if another shard is running.
    fn ensure_alone(&self) -> Result {
        let ours = [TURN.into(), format!("{RUNS}{}", self.suffix)];
        for lock in files_in(&self.path.join(LOCKS))? {
            if !ours.iter().any(|name| lock.ends_with(name)) {
                try_lock(&lock, &self.path)?;
            }
        }
        Ok(())
    }

    /// Returns the findings that stay because they hold files of the user's.
    fn discard_shard(&self) -> Result<Vec<PathBuf>> {
        let mut findings = std::collections::BTreeSet::new();
        // A damaged table is one reason for --fresh, so it is no error here.
        let _ = self.journal(RUNS, |row: RunRow| {
            let path = self.path.join(finding::path_of(&row.instance));
            findings.extend(path.exists().then_some(path));
        });
        let mut kept = Vec::new();
        for path in findings {
            if !discard_finding(&path)? {
                kept.push(path);
            }
        }
        for path in [DISAGREEMENTS, MACHINE, RUNS].map(|table| self.table_path(table)) {
            if path.exists() {
                fs::remove_file(&path).at(&path)?;
            }
        }
        Ok(kept)
    }
}

/// Shards that start together take turns at `meta.json`.
fn take_turn(folder: &Path) -> Result<File> {
    let path = folder.join(LOCKS).join(TURN);
    let file = lock_file(&path)?;
    file.lock().at(&path)?;
    Ok(file)
}

fn lock_file(path: &Path) -> Result<File> {
    File::options()
        .create(true)
        .append(true)
        .open(path)
        .at(path)
}

fn try_lock(path: &Path, folder: &Path) -> Result<File> {
    let file = lock_file(path)?;
    let started = Instant::now();
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::Error(error)) => return Err(error).at(path),
            Err(TryLockError::WouldBlock) if started.elapsed() > PATIENCE => {
                return Err(HarnessError::Busy(folder.into()));
            }
            Err(TryLockError::WouldBlock) => thread::sleep(Duration::from_millis(10)),
        }
    }
}
