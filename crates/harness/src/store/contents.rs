//! What a folder holds of a campaign. Tables change with every row, so they are known by their
//! contents and not by a list of digests.

use std::path::{Path, PathBuf};
use std::{fs, io};

use modecheck_output::{Cause, OutputError, OutputFolder, read_head};

use super::finding;
use crate::error::{At, HarnessError, Result};
use crate::record::meta::Meta;
use crate::record::shard::Shard;

pub(super) const RUNS: &str = "runs";
pub(super) const DISAGREEMENTS: &str = "disagreements";
pub(super) const MACHINE: &str = "machine";
pub(super) const META: &str = "meta.json";
pub(super) const CAUSES: &str = crate::record::cause::FILE;

/// How each kind of file starts, by the stem and the ending of its name.
const OPENINGS: [(&str, &str, &str); 5] = [
    (MACHINE, ".csv", "instance,backend,rep,speed,load\n"),
    (RUNS, ".csv", "instance,family,params,seed,backend,rep,"),
    (DISAGREEMENTS, ".csv", "instance,kind,verdicts,expected,"),
    ("causes", ".csv", "finding,kind,class,backend,count,"),
    ("progress", ".json", "{\n  \"models\": \""),
];
const META_OPENING: &str = "{\n  \"format\": 1,\n  \"command\": ";

/// No `meta.json` is longer.
const HEAD: u64 = 16 << 20;

pub(super) struct Contents {
    folder: PathBuf,
    /// The campaign that is there, if any, or why that cannot be told.
    pub meta: Result<Option<Meta>, String>,
    /// Its tables and records of progress.
    files: Vec<PathBuf>,
}

impl Contents {
    /// Fails if a file of the user's is in the way of a campaign that also writes `extra`.
    pub fn of(folder: &Path, extra: &str) -> Result<Self> {
        let meta = read_meta(&folder.join(META))?;
        let mut files = Vec::new();
        for path in files_in(folder)? {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let Some((stem, opening, shards)) = classify(&name) else {
                continue;
            };
            let is_table = [RUNS, DISAGREEMENTS].contains(&stem);
            let looks_ours = || {
                read_head(&path, 100).is_ok_and(|it| it.is_some_and(|it| it.starts_with(opening)))
            };
            let is_ours = match &meta {
                Ok(None) => false,
                // A spreadsheet may have saved the campaign's own table in another way.
                Ok(Some(meta)) if is_table => meta.shards == shards && path.is_file(),
                Ok(Some(meta)) => {
                    meta.shards == shards && meta.is_hunt() == (name == CAUSES) && looks_ours()
                }
                Err(_) => looks_ours(),
            };
            if is_ours {
                files.push(path);
            } else if is_table || name == extra || stem == MACHINE && extra != CAUSES {
                return Err(foreign(&path));
            }
        }
        let findings = folder.join(finding::FOLDER);
        let is_campaign = matches!(meta, Ok(Some(_))) || !files.is_empty();
        let is_usable = match findings.read_dir() {
            Ok(mut entries) => is_campaign || entries.next().is_none(),
            Err(_) => findings.symlink_metadata().is_err(),
        };
        if !is_usable {
            return Err(foreign(&findings));
        }
        let folder = folder.into();
        Ok(Self {
            folder,
            meta,
            files,
        })
    }

    /// Deletes the tables and the findings, and returns the folders that stay for the user's files.
    pub fn discard(&self) -> Result<Vec<PathBuf>> {
        let findings = self.folder.join(finding::FOLDER);
        let mut kept = Vec::new();
        for path in files_in(&findings)? {
            if !discard_finding(&path)? {
                kept.push(path);
            }
        }
        // It stays if anything is left in it.
        let _ = fs::remove_dir(&findings);
        for file in &self.files {
            fs::remove_file(file).at(file)?;
        }
        Ok(kept)
    }
}

/// Deletes what modecheck wrote of a finding, and returns whether nothing is left.
/// A copy under another name is the user's.
pub(super) fn discard_finding(path: &Path) -> Result<bool> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    match path.symlink_metadata() {
        Ok(it) if it.is_dir() && finding::is_name(&name) => {
            Ok(OutputFolder::open(path)?.discard()?)
        }
        other => Ok(other.is_err()),
    }
}

/// The entries of a folder, which need not exist.
pub(super) fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries.at(folder)?,
    };
    let paths = entries.map(|entry| Ok(entry.at(folder)?.path()));
    let mut paths = paths.collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// For a name that a campaign gives to a file: its stem, its opening, and its number of shards.
fn classify(name: &str) -> Option<(&'static str, &'static str, Option<u32>)> {
    OPENINGS.into_iter().find_map(|(stem, ending, opening)| {
        let count = match name.strip_prefix(stem)?.strip_suffix(ending)? {
            "" => None,
            suffix => Some(Shard::of_suffix(suffix)?.count),
        };
        Some((stem, opening, count))
    })
}

fn read_meta(path: &Path) -> Result<Result<Option<Meta>, String>> {
    if path.symlink_metadata().is_err() {
        return Ok(Ok(None));
    }
    let text = read_head(path, HEAD)
        .at(path)?
        .ok_or_else(|| foreign(path))?;
    match serde_json::from_str::<Meta>(&text) {
        Ok(meta) if meta.format > 0 && !meta.binary.is_empty() => Ok(Ok(Some(meta))),
        Err(error) if text.starts_with(META_OPENING) || META_OPENING.starts_with(&text) => {
            Ok(Err(format!("its {META} cannot be read: {error}")))
        }
        _ => {
            let why = "it is not a campaign's, and is left alone; choose another --out";
            Err(io::Error::other(why)).at(path)
        }
    }
}

fn foreign(path: &Path) -> HarnessError {
    OutputError::new(path, Cause::Foreign).into()
}
