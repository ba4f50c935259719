//! The flags and values that several commands share.

use std::num::NonZeroU64;
use std::path::PathBuf;
use std::time::Duration;

use modecheck_harness::campaign::Choices;
use modecheck_harness::problem::{Assignments, Reading, parse_assignments};
use modecheck_harness::settings::MAX_DEPTH;
use modecheck_harness::tool::{self, Catalog, Tool};
use modecheck_process::Limits;

use super::Failure;

// The flags of every command that reads a model. A doc comment would replace its description in `--help`.
#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Reading the model")]
pub(super) struct ReadingFlags {
    /// Take only the check of this name, or position if it has no name
    #[arg(long, value_name = "NAME")]
    pub check: Option<String>,
    /// Ask this formula instead of the file's checks
    #[arg(long, value_name = "TEXT", conflicts_with = "check")]
    formula: Option<String>,
    #[command(flatten)]
    constants: SetFlag,
    /// Replace a net's target, as in 'p1 >= 2, p3 = 0'
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    target: Option<String>,
    /// Give a net its token semantics, through the inhibitor-arc encoding
    #[arg(long)]
    discrete: bool,
    /// Ask for the optimum of a linear program's objective too
    #[arg(long, conflicts_with = "formula")]
    pub optimize: bool,
}

impl ReadingFlags {
    pub fn reading(&self) -> Reading {
        Reading {
            check: self.check.clone(),
            formula: self.formula.clone(),
            target: self.target.clone(),
            discrete: self.discrete,
            optimize: self.optimize,
            set: self.constants.assignments(),
        }
    }
}

// Apart from the others, since `hunt` takes it alone.
#[derive(Clone, clap::Args)]
pub(super) struct SetFlag {
    /// Replace a constant of the model, as in n=30 or 'gain=[1, 2]'; may be given several times
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_assignments)]
    set: Vec<Assignments>,
}

impl SetFlag {
    pub fn assignments(&self) -> Assignments {
        self.set.clone().into_iter().flatten().collect()
    }
}

// The flag of every command that runs back ends.
#[derive(clap::Args)]
pub(super) struct ToolFlags {
    /// A TOML file that describes tools, for --backend to name; may be given several times
    #[arg(long, value_name = "FILE")]
    tools: Vec<PathBuf>,
}

impl ToolFlags {
    pub fn catalog(&self) -> Result<Catalog, Failure> {
        let mut catalog = Catalog::default();
        for file in &self.tools {
            catalog.read_file(file).map_err(Failure::input)?;
        }
        Ok(catalog)
    }
}

/// The default of `--max-input`, which the commands that read campaigns share.
pub(super) const MAX_INPUT_MB: u64 = 512;

// The flags that `hunt` and `shrink` share.
#[derive(clap::Args)]
pub(super) struct Panel {
    /// A back end, by name or as NAME=COMMAND; may be given several times. `certified` is added
    /// unless `exact` is there [default: all that are built in]
    #[arg(long = "backend", value_name = "B")]
    backends: Vec<String>,
    #[command(flatten)]
    described: ToolFlags,
    /// Resident memory for each run
    #[arg(long, value_name = "MB", default_value = "2048")]
    memory: NonZeroU64,
}

impl Panel {
    pub fn tools(&self) -> Result<Vec<Tool>, Failure> {
        let specs = self.backends.iter().map(|spec| (spec.as_str(), false));
        let named = tool::find_all(&self.described.catalog()?, specs).map_err(Failure::input)?;
        Ok(tool::with_referee(named))
    }

    /// What these flags choose of a campaign.
    pub fn choices(&self) -> Result<Choices, Failure> {
        Ok(Choices {
            backends: self.backends.clone(),
            catalog: self.described.catalog()?,
            ..Choices::default()
        })
    }

    pub fn limits(&self, timeout_s: f64) -> Limits {
        let memory_mb = self.memory.get();
        Limits {
            timeout_s,
            memory_mb,
        }
    }
}

/// Reads the value of a `--timeout`.
pub(super) fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse::<f64>().ok();
    let seconds = seconds.filter(|seconds| seconds.is_finite() && *seconds > 0.0);
    seconds.ok_or("write a positive number of seconds, such as 60 or 0.5")
}

/// Reads the value of a `--depth`.
pub(super) fn parse_depth(text: &str) -> Result<usize, String> {
    let depth = text.parse().ok().filter(|depth| *depth <= MAX_DEPTH);
    depth.ok_or_else(|| format!("write a whole number up to the limit of {MAX_DEPTH}"))
}

/// Reads the value of a `--for`: seconds, or numbers with units as in `1h30m`.
pub(super) fn parse_duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = |part: &str| {
        let units = [('s', 1.0), ('m', 60.0), ('h', 3600.0), ('d', 86400.0)];
        let (number, unit) = units
            .iter()
            .find_map(|&(u, s)| Some((part.strip_suffix(u)?, s)))?;
        Some(number.trim().parse::<f64>().ok().filter(|n| *n >= 0.0)? * unit)
    };
    let parts = text.split_inclusive(char::is_alphabetic);
    let total = text.parse().ok().or_else(|| parts.map(seconds).sum());
    let duration = total.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("write a positive time, such as 90s, 10m or 1h30m")
}

#[cfg(test)]
mod tests {
    use super::parse_duration;

    #[test]
    fn durations() {
        for (text, seconds) in [
            ("45", 45.0),
            ("0.5s", 0.5),
            ("10m", 600.0),
            ("1h30m", 5400.0),
        ] {
            assert_eq!(parse_duration(text).unwrap().as_secs_f64(), seconds);
        }
        for text in [
            "",
            "0",
            "-1m",
            "m",
            "10ms",
            "1h30",
            "inf",
            "nan",
            "10 minutes",
        ] {
            assert!(parse_duration(text).is_err(), "{text}");
        }
    }
}
