//! The tables of a hunt: a campaign's two, and `causes.csv`.

use std::path::Path;

use modecheck_output::replace;

use super::causes::Cause;
use crate::error::{At, Result};
use crate::judge::Trial;
use crate::record::cause;
use crate::store::finding;
use crate::store::folder::Folder;
use crate::store::summary::Summary;
use crate::store::tables::Tables;

/// After this many rows, about 50 MB, only the first instances of each cause are written down.
const ROWS: u64 = 200_000;

/// How many those are.
pub(super) const INSTANCES_PER_CAUSE: u64 = 100;

pub(super) struct HuntTables {
    tables: Tables,
    /// Of all runs, whether they are written down or not.
    pub summary: Summary,
    pub instances: u64,
    pub unrecorded: u64,
    rows: u64,
}

impl HuntTables {
    pub fn open(folder: &Folder) -> Result<Self> {
        let mut has_rows = false;
        let tables = Tables::open(folder, |_| has_rows = true)?;
        if has_rows {
            return Err(folder.stale("it has rows, and a hunt does not resume".into()));
        }
        Ok(Self {
            tables,
            summary: Summary::default(),
            instances: 0,
            unrecorded: 0,
            rows: 0,
        })
    }

    /// Counts a trial that has been judged, whose finding is in this folder if it has one. Once the
    /// tables are full, only a notable trial is written down.
    pub fn record(&mut self, trial: &Trial, finding: String, is_notable: bool) -> Result {
        let (rows, disagreement) = (trial.rows(), trial.disagreement(finding));
        self.instances += 1;
        rows.iter().for_each(|row| self.summary.count_run(row));
        if let Some(disagreement) = &disagreement {
            self.summary.count_disagreement(disagreement.kind);
        }
        if self.rows >= ROWS && !is_notable {
            self.unrecorded += 1;
            return Ok(());
        }
        self.rows += rows.len() as u64;
        rows.iter().try_for_each(|row| self.tables.append(row))?;
        self.tables.list(trial.name(), disagreement)
    }
}

/// The greatest number among the findings that are in the folder.
pub(super) fn last_number(out: &Path) -> usize {
    let entries = out
        .join(finding::FOLDER)
        .read_dir()
        .into_iter()
        .flatten()
        .flatten();
    let numbers = entries.filter_map(|entry| finding::number_in(entry.file_name().to_str()?));
    numbers.max().unwrap_or(0)
}

pub(super) fn write_causes(out: &Path, causes: &[Cause], instances: u64) -> Result {
    let path = out.join(cause::FILE);
    replace(&path, |file| {
        cause::write(file, causes.iter().map(|it| it.row(instances)))
    })
    .at(&path)
}
