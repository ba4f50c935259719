//! The tables of a hunt: a campaign's two, and `causes.csv`.

use std::io::Write;
use std::path::Path;

use serde::Serialize;

use super::arms::Draw;
use super::causes::Cause;
use crate::campaign::cell;
use crate::campaign::contents::CAUSES;
use crate::campaign::error::{At, CampaignError};
use crate::campaign::folder::Folder;
use crate::campaign::row::{Disagreement, Row};
use crate::campaign::store::Store;
use crate::campaign::summary::Summary;
use crate::digest;
use crate::harness::finding;
use crate::harness::judge::Ruling;
use crate::harness::task::{Profile, survey};
use crate::output::replace;
use crate::trial::Trial;
use crate::trial::wrong_lp::Excuse;

/// After this many rows, about 50 MB, only the first instances of each cause are written down.
const ROWS: u64 = 200_000;

/// How many those are.
pub(super) const INSTANCES_PER_CAUSE: u64 = 100;

pub(super) struct Ledger {
    store: Store,
    /// Of all runs, whether they are written down or not.
    pub summary: Summary,
    pub instances: u64,
    pub unrecorded: u64,
    rows: u64,
}

/// What a trial adds to the tables.
pub(super) struct Entry {
    pub name: String,
    rows: Vec<Row>,
    ruling: Ruling,
    pub disagreement: Option<Disagreement>,
    /// Whether it is written down even when the tables are full.
    pub is_notable: bool,
}

impl Entry {
    pub fn new(draw: &Draw, trial: &Trial, host: &str) -> Self {
        let (path, ruling) = (draw.path(), trial.ruling());
        let name = format!("{path}:1");
        let Profile {
            sizes, fragment, ..
        } = survey(&trial.model, &[0]).remove(0);
        let common = Row {
            instance: name.clone(),
            family: draw.family().into(),
            params: draw.params(),
            seed: Some(draw.seed),
            rep: 1,
            expected: trial.known.expected,
            host: host.into(),
            vars: Some(sizes.vars),
            modes: Some(sizes.modes),
            zones: Some(sizes.zones),
            constraints: Some(sizes.constraints),
            nonzeros: Some(sizes.nonzeros),
            fragment,
            model_hash: digest::of_text(&path)[..16].into(),
            ..Row::default()
        };
        let rows = trial.runs.iter().map(|run| {
            let backend = run.contender.name.clone();
            let mut row = run.attempt.to_row(Row {
                backend,
                ..common.clone()
            });
            ruling.apply(&mut row);
            row
        });
        Self {
            rows: rows.collect(),
            disagreement: trial.as_case(&name, &trial.opinions()).disagreement(),
            name,
            ruling,
            is_notable: false,
        }
    }
}

impl Ledger {
    pub fn open(folder: &Folder) -> Result<Self, CampaignError> {
        let mut has_rows = false;
        let store = Store::open(folder, |_| has_rows = true)?;
        if has_rows {
            return Err(folder.stale("it has rows, and a hunt does not resume".into()));
        }
        Ok(Self {
            store,
            summary: Summary::default(),
            instances: 0,
            unrecorded: 0,
            rows: 0,
        })
    }

    pub fn record(&mut self, entry: Entry) -> Result<(), CampaignError> {
        self.instances += 1;
        entry
            .rows
            .iter()
            .for_each(|row| self.summary.count_run(row));
        if let Some(disagreement) = &entry.disagreement {
            self.summary.count_disagreement(disagreement.kind);
        }
        if self.rows >= ROWS && !entry.is_notable {
            self.unrecorded += 1;
            return Ok(());
        }
        self.rows += entry.rows.len() as u64;
        entry
            .rows
            .iter()
            .try_for_each(|row| self.store.append(row))?;
        match entry.disagreement {
            // The rows were judged before they were written, so none of them is to be revised.
            Some(row) => self.store.settle(&entry.name, &[], entry.ruling, Some(row)),
            None => Ok(()),
        }
    }
}

#[derive(Serialize)]
struct CauseRow {
    finding: String,
    kind: String,
    class: Option<Excuse>,
    #[serde(with = "cell::text")]
    backend: String,
    count: u64,
    #[serde(serialize_with = "cell::decimal")]
    found_s: Option<f64>,
    shrunk: &'static str,
    #[serde(with = "cell::text")]
    description: String,
    instance: String,
}

const CAUSE_COLUMNS: &str = "finding,kind,class,backend,count,found_s,shrunk,description,instance";

/// The greatest number among the findings that are in the folder.
pub(super) fn numbers_taken(out: &Path) -> usize {
    let entries = out
        .join(finding::FOLDER)
        .read_dir()
        .into_iter()
        .flatten()
        .flatten();
    let numbers = entries.filter_map(|entry| finding::number_in(entry.file_name().to_str()?));
    numbers.max().unwrap_or(0)
}

pub(super) fn write_causes(out: &Path, causes: &[Cause]) -> Result<(), CampaignError> {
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
                class: cause.fault.excuse(),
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
            })?;
        }
        rows.flush()
    });
    written.at(&path)
}
