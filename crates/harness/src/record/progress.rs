//! `progress.json`: whether a shard has finished, and on which models.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Progress {
    /// A digest of the models of all the shards.
    pub models: String,
    pub finished: bool,
}

impl Progress {
    /// The name of the file that goes with a table of runs.
    pub fn file_beside(runs: &str) -> String {
        runs.replacen("runs", "progress", 1)
            .replace(".csv", ".json")
    }
}
