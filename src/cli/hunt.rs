//! `modecheck hunt`

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use modecheck_harness::campaign;
use modecheck_harness::hunt::{self, HuntOptions};
use modecheck_harness::problem::Reading;
use modecheck_harness::settings::Settings;
use modecheck_harness::store::summary::FailOn;
use modecheck_harness::tool::with_referee;
use modecheck_process::interrupt;

use super::flags::{Panel, SetFlag, parse_depth, parse_duration, parse_seconds};
use super::{BUILD, Exit, Failure, note, print};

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
    /// Hunt the back ends that `run` would run on this suite, and mutate its files as well; may be
    /// given several times
    #[arg(long = "suite", value_name = "SUITE")]
    suites: Vec<PathBuf>,
    /// Draw from this family only; may be given several times
    #[arg(long = "family", value_name = "FAMILY")]
    families: Vec<String>,
    /// Mutate the linear programs, scripts and models in this folder or file; may be given several times
    #[arg(long, value_name = "DIR")]
    seeds: Vec<PathBuf>,
    #[command(flatten)]
    constants: SetFlag,
    /// A hunt always asks for the optima of its linear programs
    #[arg(long = "optimize", hide = true)]
    _optimize: bool,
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

pub(super) fn run(args: Args) -> Result<Exit, Failure> {
    for family in &args.families {
        modecheck_generators::family(family).map_err(Failure::input)?;
    }
    if !args.constants.assignments().is_empty() && args.seeds.is_empty() && args.suites.is_empty() {
        return Err(Failure::input(
            "--set is for the models of --seeds or --suite",
        ));
    }
    let jobs = args.jobs.or(std::thread::available_parallelism().ok());
    let reading = Reading {
        optimize: true,
        set: args.constants.assignments(),
        ..Reading::default()
    };
    let (tools, suite_files) = match args.suites.as_slice() {
        [] => (args.panel.tools()?, None),
        suites => {
            let mut choices = args.panel.choices()?;
            choices.out.clone_from(&args.out);
            let (tools, files) = campaign::tools_and_files(suites, &reading, choices, &BUILD)?;
            (with_referee(tools), Some(files))
        }
    };
    let settings = Settings {
        out: args.out,
        build: &BUILD,
        tools,
        limits: args.panel.limits(args.timeout),
        depth: Some(args.depth),
        jobs: jobs.map_or(1, usize::from),
        repeat: 1,
        warmup: 0,
        shard: None,
        skip: false,
        fresh: args.fresh,
    };
    let options = HuntOptions {
        seed: args.seed,
        duration: args.duration,
        instances: args.instances.map(u64::from),
        families: args.families,
        seeds: campaign::benchmarks(&args.seeds, &reading, &settings.out, &BUILD)?,
        suite_files,
        fail_on: args.fail_on,
        fail_fast: args.fail_fast,
    };
    interrupt::catch();
    let summary = hunt::run(&settings, &options)?;
    print(summary.report)?;
    if interrupt::check().is_err() {
        note("interrupted: what was found is kept");
        // A finding must not hide behind the signal.
        if !summary.fails {
            interrupt::obey();
        }
    }
    Ok(if summary.fails {
        Exit::Refuted
    } else {
        Exit::Success
    })
}
