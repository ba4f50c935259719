//! `modecheck run`

use std::num::{NonZeroU32, NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use modecheck_harness::campaign::{self, Choices};
use modecheck_harness::record::row::Status;
use modecheck_harness::record::shard::Shard;
use modecheck_harness::store::summary::FailOn;
use modecheck_process::interrupt;

use super::flags::{ReadingFlags, ToolFlags, parse_depth, parse_seconds};
use super::{BUILD, Exit, Failure, note, print};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Built-in suites (smoke, nightly, paper), suite files (.toml), folders and models
    #[arg(required = true, value_name = "SUITE|DIR|FILE")]
    inputs: Vec<PathBuf>,
    /// The campaign's folder; a campaign that is there already is resumed
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// A back end, by name or as NAME=COMMAND; may be given several times
    /// [default: the suite's, else certified, exact, highs and minilp]
    #[arg(long = "backend", value_name = "B")]
    backends: Vec<String>,
    #[command(flatten)]
    described: ToolFlags,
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
    /// Runs of each back end on each instance before those that count [default: the suite's, else 0]
    #[arg(long, value_name = "N")]
    warmup: Option<u32>,
    /// Run only the I-th of N parts, into files of its own
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Run larger instances even after a smaller one has timed out
    #[arg(long)]
    no_skip: bool,
    /// Discard the folder's rows instead of resuming
    #[arg(long)]
    fresh: bool,
    /// Exit with 1 on these outcomes too
    #[arg(long, value_enum, value_name = "KINDS", value_delimiter = ',')]
    fail_on: Vec<FailOn>,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub(super) fn run(args: Args) -> Result<Exit, Failure> {
    interrupt::catch();
    let choices = Choices {
        out: args.out.clone(),
        backends: args.backends,
        catalog: args.described.catalog()?,
        timeout: args.timeout,
        memory: args.memory.map(u64::from),
        depth: args.depth,
        jobs: args.jobs.get(),
        repeat: args.repeat.map(u32::from),
        warmup: args.warmup,
        shard: args.shard,
        skip: !args.no_skip,
        fresh: args.fresh,
    };
    let summary = campaign::run(&args.inputs, &args.reading.reading(), choices, &BUILD);
    if interrupt::check().is_err() {
        note("interrupted: the same command, without --fresh, resumes the campaign");
        interrupt::obey();
    }
    let summary = summary?;
    print(format_args!("{summary}results: {}\n", args.out.display()))?;
    // A bad file never masks a finding.
    Ok(if summary.fails(&args.fail_on) {
        Exit::Refuted
    } else if summary.has(Status::Refused) {
        Exit::BadInput
    } else {
        Exit::Success
    })
}
