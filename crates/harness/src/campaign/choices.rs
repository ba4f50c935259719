//! How a campaign runs: the command line's choices, else its suites', else the defaults.

use std::path::PathBuf;

use modecheck_process::Limits;

use super::suite::Suite;
use crate::record::shard::Shard;
use crate::settings::{Build, Settings};
use crate::tool::{self, Catalog, Tool};
use crate::{HarnessError, Result};

const DEFAULT_TIMEOUT_S: f64 = 60.0;
const DEFAULT_MEMORY_MB: u64 = 4096;

/// Each default back end, and whether it may be missing.
const DEFAULT_BACKENDS: [(&str, bool); 4] = [
    ("certified", false),
    ("exact", false),
    ("highs", true),
    ("minilp", false),
];

/// What the command line can choose. [`Settings`] describes the fields.
#[derive(Default)]
pub struct Choices {
    pub out: PathBuf,
    pub backends: Vec<String>,
    /// The tools that are described, before any suite adds its own.
    pub catalog: Catalog,
    pub timeout: Option<f64>,
    pub memory: Option<u64>,
    pub depth: Option<usize>,
    pub jobs: usize,
    pub repeat: Option<u32>,
    pub warmup: Option<u32>,
    pub shard: Option<Shard>,
    pub skip: bool,
    pub fresh: bool,
}

impl Choices {
    pub(super) fn complete(self, suites: &[Suite], build: &'static Build) -> Result<Settings> {
        let timeout = choose("timeout", self.timeout, suites.iter().map(|s| s.timeout))?;
        let memory = choose("memory", self.memory, suites.iter().map(|s| s.memory))?;
        let repeat = choose("repeat", self.repeat, suites.iter().map(|s| s.repeat))?;
        let warmup = choose("warmup", self.warmup, suites.iter().map(|s| s.warmup))?;
        Ok(Settings {
            build,
            out: self.out.clone(),
            limits: Limits {
                timeout_s: timeout.unwrap_or(DEFAULT_TIMEOUT_S),
                memory_mb: memory.unwrap_or(DEFAULT_MEMORY_MB),
            },
            depth: choose("depth", self.depth, suites.iter().map(|s| s.depth))?,
            jobs: self.jobs,
            repeat: repeat.unwrap_or(1),
            warmup: warmup.unwrap_or(0),
            shard: self.shard,
            skip: self.skip,
            fresh: self.fresh,
            tools: self.tools(suites)?,
        })
    }

    pub(super) fn tools(mut self, suites: &[Suite]) -> Result<Vec<Tool>> {
        for suite in suites {
            self.catalog.add_tables(suite.tool.clone(), &suite.origin)?;
        }
        tools(&self.catalog, &self.backends, suites)
    }
}

fn choose<T: PartialEq>(
    key: &'static str,
    given: Option<T>,
    in_suites: impl Iterator<Item = Option<T>>,
) -> Result<Option<T>> {
    let mut in_suites = Vec::from_iter(in_suites.flatten());
    in_suites.dedup();
    if given.is_none() && in_suites.len() > 1 {
        return Err(HarnessError::SuitesDiffer(key));
    }
    Ok(given.or(in_suites.pop()))
}

fn tools(catalog: &Catalog, named: &[String], suites: &[Suite]) -> Result<Vec<Tool>> {
    let mut specs = Vec::from_iter(named.iter().map(|spec| (spec.as_str(), false)));
    for suite in suites.iter().filter(|_| named.is_empty()) {
        specs.extend(suite.backends.iter().map(|spec| (spec.as_str(), false)));
        specs.extend(
            suite
                .optional_backends
                .iter()
                .map(|spec| (spec.as_str(), true)),
        );
    }
    if specs.is_empty() {
        specs.extend(DEFAULT_BACKENDS);
    }
    let tools = tool::find_all(catalog, specs)?;
    if tools.is_empty() {
        return Err(HarnessError::NoBackends);
    }
    Ok(tools)
}
