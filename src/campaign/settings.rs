//! How a campaign runs: the command line's choices, else its suites', else the defaults.

use std::num::{NonZeroU32, NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use super::error::CampaignError;
use super::meta::Limits;
use super::shard::Shard;
use super::suite::Suite;
use crate::cli::{note, parse_depth, parse_seconds};
use crate::harness::{Contender, ContenderError};

const DEFAULT_TIMEOUT_S: f64 = 60.0;
const DEFAULT_MEMORY_MB: u64 = 4096;

/// Each default back end, and whether it may be missing.
const DEFAULT_BACKENDS: [(&str, bool); 4] = [
    ("certified", false),
    ("exact", false),
    ("highs", true),
    ("minilp", false),
];

/// What the command line can choose.
#[derive(Debug, clap::Args)]
pub(crate) struct Choices {
    /// The campaign's folder; a campaign that is there already is resumed
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// A back end, by name or as NAME=COMMAND; may be given several times
    /// [default: the suite's, else certified, exact, highs and minilp]
    #[arg(long = "backend", value_name = "B")]
    backends: Vec<String>,
    /// Wall-clock seconds for each run [default: the suite's, else 60]
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    timeout: Option<f64>,
    /// Resident memory for each run [default: the suite's, else 4096]
    #[arg(long, value_name = "MB")]
    memory: Option<NonZeroU64>,
    /// How deep to search outside the decided class, and to unroll the SMT-LIB export
    /// [default: the suite's, else none]
    #[arg(long, value_name = "K", value_parser = parse_depth)]
    depth: Option<usize>,
    /// How many runs go on at once
    #[arg(long, short, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// How often each run is made [default: the suite's, else 1]
    #[arg(long, value_name = "N")]
    repeat: Option<NonZeroU32>,
    /// Run only the I-th of N parts, into files of its own
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Run larger instances even after a smaller one has timed out
    #[arg(long)]
    no_skip: bool,
    /// Discard the folder's rows instead of resuming
    #[arg(long)]
    fresh: bool,
}

/// The choices, completed.
#[derive(Debug)]
pub(crate) struct Settings {
    pub out: PathBuf,
    pub contenders: Vec<Contender>,
    pub limits: Limits,
    pub depth: Option<usize>,
    pub jobs: usize,
    pub repeat: u32,
    pub shard: Option<Shard>,
    pub skip: bool,
    pub fresh: bool,
}

impl Choices {
    pub(super) fn complete(self, suites: &[Suite]) -> Result<Settings, CampaignError> {
        let timeout = choose("timeout", self.timeout, suites.iter().map(|s| s.timeout))?;
        let memory = self.memory.map(u64::from);
        let memory = choose("memory", memory, suites.iter().map(|s| s.memory))?;
        let repeat = self.repeat.map(u32::from);
        let repeat = choose("repeat", repeat, suites.iter().map(|s| s.repeat))?;
        Ok(Settings {
            contenders: contenders(&self.backends, suites)?,
            out: self.out,
            limits: Limits {
                timeout_s: timeout.unwrap_or(DEFAULT_TIMEOUT_S),
                memory_mb: memory.unwrap_or(DEFAULT_MEMORY_MB),
            },
            depth: choose("depth", self.depth, suites.iter().map(|s| s.depth))?,
            jobs: self.jobs.get(),
            repeat: repeat.unwrap_or(1),
            shard: self.shard,
            skip: !self.no_skip,
            fresh: self.fresh,
        })
    }
}

fn choose<T: PartialEq>(
    key: &'static str,
    given: Option<T>,
    in_suites: impl Iterator<Item = Option<T>>,
) -> Result<Option<T>, CampaignError> {
    let mut in_suites = Vec::from_iter(in_suites.flatten());
    in_suites.dedup();
    if given.is_none() && in_suites.len() > 1 {
        return Err(CampaignError::SuitesDiffer(key));
    }
    Ok(given.or(in_suites.pop()))
}

/// The back ends that the command line names, at least one.
pub(crate) fn named_contenders(named: &[String]) -> Result<Vec<Contender>, CampaignError> {
    contenders(named, &[])
}

fn contenders(named: &[String], suites: &[Suite]) -> Result<Vec<Contender>, CampaignError> {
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
    let mut contenders = Vec::<Contender>::new();
    for (spec, is_optional) in specs {
        match spec.parse::<Contender>() {
            Ok(new) if contenders.contains(&new) => {}
            Ok(new) if contenders.iter().any(|old| old.name == new.name) => {
                return Err(CampaignError::SameName(new.name));
            }
            Ok(new) => contenders.push(new),
            Err(error) if is_optional && ContenderError::is_absence(&error) => {
                note(format_args!("note: {error}; going on without it"));
            }
            Err(error) => return Err(error.into()),
        }
    }
    if contenders.is_empty() {
        return Err(CampaignError::NoBackends);
    }
    Ok(contenders)
}
