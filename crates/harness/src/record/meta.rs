//! `meta.json`: what a campaign ran, with which programs, on which machine.

use modecheck_process::Limits;
use serde::{Deserialize, Serialize};

/// The version of the campaign folder's format.
pub const FORMAT: u32 = 1;

/// The contents of `meta.json`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Meta {
    pub format: u32,
    /// The command line, quoted for a shell.
    pub command: String,
    /// When the campaign first started, in seconds since 1970.
    pub started: u64,
    pub version: String,
    pub commit: String,
    /// The SHA-256 of the `modecheck` binary.
    pub binary: String,
    pub backends: Vec<BackendInfo>,
    pub limits: Limits,
    /// The bound on searches outside the decided class, if one was set.
    pub depth: Option<usize>,
    pub repeat: u32,
    /// How many runs on each instance come before those that count.
    pub warmup: u32,
    pub jobs: usize,
    /// The fixed workload's version, and how it was compiled. Speeds compare only if this is equal.
    pub workload: String,
    /// Into how many shards the campaign is split, if it is.
    pub shards: Option<u32>,
    pub hardware: Hardware,
}

impl Meta {
    /// The version of the back end of this name, or nothing.
    pub fn version_of(&self, backend: &str) -> &str {
        let found = self.backends.iter().find(|it| it.name == backend);
        found.map_or("", |it| &it.version)
    }

    /// Whether `hunt` made the folder, and not `run`.
    pub fn is_hunt(&self) -> bool {
        let words = shell_words::split(&self.command).unwrap_or_default();
        words
            .iter()
            .skip(1)
            .find(|word| !word.starts_with('-'))
            .is_some_and(|word| word == "hunt")
    }
}

/// What identifies a back end.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct BackendInfo {
    pub name: String,
    pub version: String,
    /// For an outside program, its command.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub command: Option<String>,
    /// For an outside program, the SHA-256 of its file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub binary: Option<String>,
    /// What reports call it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// For an outside program that works in floating point, its tolerance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
    /// For a described program, all the keys of its description.
    #[serde(skip_serializing_if = "serde_json::Map::is_empty")]
    pub description: serde_json::Map<String, serde_json::Value>,
}

/// The machine on which a campaign started.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Hardware {
    pub host: String,
    pub cpu: String,
    pub cores: usize,
    pub memory_mb: u64,
    pub os: String,
}
