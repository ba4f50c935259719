//! A shard's `machine.csv`, while it is being written. A hunt has none.

use modecheck_process::workload::MachineSample;

use super::contents::MACHINE;
use super::folder::Folder;
use super::journal::Journal;
use crate::error::{At, Result};
use crate::record::row::{MachineRow, RunRow};

pub struct MachineTable(Journal<MachineRow>);

impl MachineTable {
    pub fn open(folder: &Folder) -> Result<Self> {
        folder.journal(MACHINE, drop).map(Self)
    }

    /// Records the sample that was taken just before this run.
    pub fn append(&mut self, run: RunRow, sample: MachineSample) -> Result {
        let row = MachineRow {
            instance: run.instance,
            backend: run.backend,
            rep: run.rep,
            speed: Some(sample.speed),
            load: Some(sample.load),
        };
        self.0.append(&row).at(self.0.path())
    }
}
