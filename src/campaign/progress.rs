//! `progress.json`: whether a shard has finished, and on which models.

use serde::{Deserialize, Serialize};

use super::plan::Entry;
use crate::digest;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Progress {
    /// A digest of the models of all the shards.
    pub models: String,
    pub finished: bool,
}

impl Progress {
    pub(super) fn start(entries: &[Entry]) -> Self {
        let line = |entry: &Entry| format!("{} {}\n", entry.hash(), entry.name);
        let mut lines = Vec::from_iter(entries.iter().map(line));
        lines.sort();
        Self {
            models: digest::of_text(&lines.concat()),
            finished: false,
        }
    }

    /// The name of the file that goes with a table of runs.
    pub fn file_beside(runs: &str) -> String {
        runs.replacen("runs", "progress", 1)
            .replace(".csv", ".json")
    }
}
