//! A shard's `runs.csv` and `disagreements.csv`, while they are being written.
//!
//! A row goes to disk as soon as its run ends, judged by the runs before it. It holds all that
//! judging needs, so the file alone is enough to resume from. When a later run changes the ruling,
//! the file is rewritten: soon if a `status` has changed, and at the end in any case.

use std::collections::HashMap;
use std::time::Instant;

use super::contents::{DISAGREEMENTS, RUNS};
use super::folder::Folder;
use super::journal::Journal;
use super::summary::Summary;
use crate::error::{At, Result};
use crate::judge::{Ruling, Trial};
use crate::record::row::{Disagreement, RunRow};

/// After a revision, this many times its duration passes before the next.
const REST: u32 = 50;

pub struct Tables {
    runs: Journal<RunRow>,
    disagreements: Journal<Disagreement>,
    /// The rulings that the file may not show yet.
    rulings: HashMap<String, Ruling>,
    /// For each instance in `disagreements`, what its row should now be.
    listed: HashMap<String, Option<Disagreement>>,
    has_outdated_status: bool,
    rest_until: Instant,
}

impl Tables {
    /// Opens the tables, and shows each run that they hold to `visit`.
    pub fn open(folder: &Folder, visit: impl FnMut(RunRow)) -> Result<Self> {
        let mut listed = HashMap::new();
        let list = |row: Disagreement| drop(listed.insert(row.instance.clone(), Some(row)));
        Ok(Self {
            runs: folder.journal(RUNS, visit)?,
            disagreements: folder.journal(DISAGREEMENTS, list)?,
            rulings: HashMap::new(),
            listed,
            has_outdated_status: false,
            rest_until: Instant::now(),
        })
    }

    pub fn append(&mut self, row: &RunRow) -> Result {
        self.runs.append(row).at(self.runs.path())
    }

    /// Records the final ruling on a trial whose rows were appended as they came.
    pub fn settle(&mut self, trial: &Trial, finding: String) -> Result {
        self.has_outdated_status |= trial.has_outdated_status();
        self.rulings.insert(trial.name().into(), trial.ruling());
        self.list(trial.name(), trial.disagreement(finding))?;
        if self.has_outdated_status && Instant::now() >= self.rest_until {
            self.revise()?;
        }
        Ok(())
    }

    /// Sets an instance's row of `disagreements.csv`. Only a new row is written at once.
    pub fn list(&mut self, instance: &str, disagreement: Option<Disagreement>) -> Result {
        if let Some(listed) = self.listed.get_mut(instance) {
            *listed = disagreement;
        } else if let Some(row) = disagreement {
            let appended = self.disagreements.append(&row);
            appended.at(self.disagreements.path())?;
            self.listed.insert(instance.into(), Some(row));
        }
        Ok(())
    }

    /// Brings both files up to date, and sums up what they hold.
    pub fn revise(&mut self) -> Result<Summary> {
        let started = Instant::now();
        let mut summary = Summary::default();
        let revised = self.runs.revise(|mut row| {
            if let Some(ruling) = self.rulings.get(&row.instance) {
                ruling.apply(&mut row);
            }
            summary.count_run(&row);
            Some(row)
        });
        revised.at(self.runs.path())?;
        let revised = self.disagreements.revise(|row| {
            let row = self.listed.get(&row.instance)?.clone();
            row.inspect(|row| summary.count_disagreement(row.kind))
        });
        revised.at(self.disagreements.path())?;

        self.rulings.clear();
        self.listed.retain(|_, row| row.is_some());
        self.has_outdated_status = false;
        self.rest_until = Instant::now() + started.elapsed() * REST;
        Ok(summary)
    }
}
