//! What campaigns and hunts have in common.

use std::path::PathBuf;

use include_dir::Dir;
use modecheck_engine::Backend;
use modecheck_process::Limits;

use crate::record::shard::Shard;
use crate::tool::Tool;

/// The greatest `--depth`. An export grows with it, and no search gets that far.
pub const MAX_DEPTH: usize = 10_000;

/// What the `modecheck` program was built from.
pub struct Build {
    pub version: &'static str,
    /// `unknown` outside a git checkout.
    pub commit: &'static str,
    /// The compiler's version, and how far it optimised.
    pub compiler: &'static str,
    /// The versions of the code that does a back end's arithmetic.
    pub version_of: fn(Backend) -> String,
    /// The built-in suites and their models.
    pub corpora: Dir<'static>,
}

pub struct Settings {
    pub build: &'static Build,
    /// The campaign's folder.
    pub out: PathBuf,
    pub tools: Vec<Tool>,
    pub limits: Limits,
    pub depth: Option<usize>,
    pub jobs: usize,
    pub repeat: u32,
    /// How many runs of a tool on an instance come before those that count.
    pub warmup: u32,
    pub shard: Option<Shard>,
    /// Whether a timeout makes a tool skip the larger instances of the series.
    pub skip: bool,
    /// Whether to discard what the folder holds.
    pub fresh: bool,
}
