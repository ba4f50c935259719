//! Reading `machine.csv`.

use std::collections::HashMap;

use modecheck_harness::record::row::{MachineRow, RunRow};

use super::sheet::{self, Columns};
use super::{Results, ResultsError, tables};

const COLUMNS: Columns = Columns {
    required: "instance backend rep speed load",
    optional: "",
};

/// A campaign's samples of the fixed workload, by instance and back end.
#[derive(Default)]
pub(crate) struct Samples(HashMap<(String, String), Vec<MachineRow>>);

impl Samples {
    pub fn read(results: &Results) -> Result<Self, ResultsError> {
        let mut samples = Self::default();
        for file in tables(&results.folder.join("."), "machine")?.values() {
            sheet::read(file, &COLUMNS, |line| {
                let key = (line.name("instance")?, line.name("backend")?);
                samples.0.entry(key).or_default().push(MachineRow {
                    speed: line.number("speed")?,
                    load: line.number("load")?,
                    ..MachineRow::default()
                });
                Ok(())
            })?;
        }
        Ok(samples)
    }

    /// Those beside all the repetitions of a run.
    pub fn beside(&self, run: &RunRow) -> &[MachineRow] {
        let samples = self.0.get(&(run.instance.clone(), run.backend.clone()));
        samples.map_or(&[], Vec::as_slice)
    }
}
