//! `modecheck hunt`

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use super::{Exit, Failure, note, parse_depth, parse_seconds, print};
use crate::campaign::meta::Limits;
use crate::campaign::settings::{self, Settings};
use crate::campaign::summary::FailOn;
use crate::harness::Contender;
use crate::process::interrupt;
use crate::trial::with_referee;
use crate::{Backend, hunt};

/// The flags that `hunt` and `shrink` share.
#[derive(clap::Args)]
pub(super) struct Panel {
    /// A back end, by name or as NAME=COMMAND; may be given several times. `certified` is added
    /// unless `exact` is there [default: all that are built in]
    #[arg(long = "backend", value_name = "B")]
    backends: Vec<String>,
    /// Resident memory for each run
    #[arg(long, value_name = "MB", default_value = "2048")]
    memory: NonZeroU64,
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// How long to hunt, such as 90s, 10m or 8h
    #[arg(long = "for", value_name = "TIME", value_parser = parse_duration)]
    #[arg(required_unless_present = "instances")]
    duration: Option<Duration>,
    /// Stop after drawing this many instances; their transformed copies come on top
    #[arg(long, value_name = "N")]
    instances: Option<NonZeroU64>,
    /// The campaign's folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The same seed draws the same instances
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    panel: Panel,
    /// Draw from this family only; may be given several times
    #[arg(long = "family", value_name = "FAMILY")]
    families: Vec<String>,
    /// Wall-clock seconds for each run
    #[arg(long, value_name = "S", value_parser = parse_seconds, default_value = "2")]
    timeout: f64,
    /// How deep to search outside the decided class, and to unroll the SMT-LIB export
    #[arg(long, value_name = "K", value_parser = parse_depth, default_value_t = 6)]
    depth: usize,
    /// How many instances are tried at once [default: the number of cores]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Exit with 1 on these outcomes too
    #[arg(long, value_enum, value_name = "KINDS", value_delimiter = ',')]
    fail_on: Vec<FailOn>,
    /// Stop at the first finding that makes the status 1, once it is shrunk
    #[arg(long)]
    fail_fast: bool,
    /// Discard what the folder holds
    #[arg(long)]
    fresh: bool,
}

impl Panel {
    pub fn contenders(&self) -> Result<Vec<Contender>, Failure> {
        Ok(with_referee(if self.backends.is_empty() {
            let available = Backend::ALL.into_iter().filter(|b| b.is_available());
            available.map(Contender::built_in).collect()
        } else {
            settings::named_contenders(&self.backends)?
        }))
    }

    pub fn limits(&self, timeout_s: f64) -> Limits {
        let memory_mb = self.memory.get();
        Limits {
            timeout_s,
            memory_mb,
        }
    }
}

pub(super) fn run(args: Args) -> Result<Exit, Failure> {
    for family in &args.families {
        modecheck_generators::family(family).map_err(Failure::input)?;
    }
    let jobs = args.jobs.or(std::thread::available_parallelism().ok());
    let settings = Settings {
        out: args.out,
        contenders: args.panel.contenders()?,
        limits: args.panel.limits(args.timeout),
        depth: Some(args.depth),
        jobs: jobs.map_or(1, usize::from),
        repeat: 1,
        shard: None,
        skip: false,
        fresh: args.fresh,
    };
    let options = hunt::Options {
        seed: args.seed,
        duration: args.duration.unwrap_or(Duration::MAX),
        instances: args.instances.map(u64::from),
        families: args.families,
        fail_on: args.fail_on,
        fail_fast: args.fail_fast,
    };
    interrupt::catch();
    let bag = hunt::run(&settings, &options)?;
    print(bag.report)?;
    if interrupt::check().is_err() {
        note("interrupted: what was found is kept");
        // A finding must not hide behind the signal.
        if !bag.fails {
            interrupt::obey();
        }
    }
    Ok(if bag.fails {
        Exit::Refuted
    } else {
        Exit::Success
    })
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
