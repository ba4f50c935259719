//! The tables of a hunt: a campaign's two, and `causes.csv`.

use std::io::Write;
use std::path::Path;

use modecheck_output::replace;
use serde::Serialize;

use super::causes::Cause;
use crate::error::{At, Result};
use crate::judge::Trial;
use crate::record::cell;
use crate::store::contents::CAUSES;
use crate::store::finding;
use crate::store::folder::Folder;
use crate::store::summary::Summary;
use crate::store::tables::Tables;
use crate::wrong_lp::ErrorClass;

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

#[derive(Serialize)]
struct CauseRow {
    finding: String,
    kind: String,
    class: Option<ErrorClass>,
    #[serde(with = "cell::text")]
    backend: String,
    count: u64,
    #[serde(serialize_with = "cell::decimal")]
    found_s: Option<f64>,
    shrunk: &'static str,
    #[serde(with = "cell::text")]
    description: String,
    #[serde(with = "cell::text")]
    instance: String,
    #[serde(with = "cell::text")]
    options: String,
}

const CAUSE_COLUMNS: &str =
    "finding,kind,class,backend,count,found_s,shrunk,description,instance,options";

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

pub(super) fn write_causes(out: &Path, causes: &[Cause]) -> Result {
    let path = out.join(CAUSES);
    let written = replace(&path, |file| {
        writeln!(file, "{CAUSE_COLUMNS}")?;
        let mut rows = csv::WriterBuilder::new()
            .has_headers(false)
            .from_writer(file);
        for cause in causes {
            rows.serialize(CauseRow {
                finding: cause.folder.clone(),
                kind: cause.fault.label(),
                class: cause.fault.class(),
                backend: cause.fault.backend.clone(),
                count: cause.count,
                found_s: Some(cause.found_s),
                shrunk: match (cause.size, cause.is_minimal) {
                    (None, _) => "no",
                    (_, false) => "partly",
                    (_, true) => "yes",
                },
                description: cause.fault.to_string(),
                instance: cause.instance.clone(),
                options: cause.options.join(" "),
            })?;
        }
        rows.flush()
    });
    written.at(&path)
}
