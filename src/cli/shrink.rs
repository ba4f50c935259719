//! `modecheck shrink`

use std::path::{Path, PathBuf};
use std::time::Duration;

use modecheck_budget::Budget;
use modecheck_harness::judge::Run;
use modecheck_harness::problem::Problem;
use modecheck_harness::record::meta::Meta;
use modecheck_harness::run::Runner;
use modecheck_harness::shrink::Shrinker;
use modecheck_harness::store::bug_report::{FILES, SHRUNK};
use modecheck_harness::tool::Tool;
use modecheck_output::{Inputs, OutputFolder};
use modecheck_process::interrupt;

use super::flags::{Panel, ReadingFlags, parse_depth, parse_duration, parse_seconds};
use super::input::{or_stdin, read_problems};
use super::{BUILD, Exit, Failure, note, print};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A model, a linear program or an SMT-LIB script on which a back end is wrong or crashes
    file: PathBuf,
    #[command(flatten)]
    panel: Panel,
    /// Wall-clock seconds for each run
    #[arg(long, value_name = "S", value_parser = parse_seconds, default_value = "60")]
    timeout: f64,
    /// How deep to search outside the decided class, and to unroll the SMT-LIB export
    #[arg(long, value_name = "K", value_parser = parse_depth)]
    depth: Option<usize>,
    /// Settle for the smallest model after this long, such as 90s or 10m
    #[arg(long = "for", value_name = "TIME", value_parser = parse_duration)]
    duration: Option<Duration>,
    /// Also write the model, its proof, the wrong LP and a report into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let budget = Budget::default().within(args.duration);
    let tools = args.panel.tools()?;
    if let Some(out) = &args.out {
        let inputs = Inputs::from_iter([or_stdin(&args.file)]);
        let has_outside_tool = tools.iter().any(|tool| tool.backend().is_none());
        let is_written =
            |name: &&str| has_outside_tool || !name.starts_with("input.") && *name != "alone.sh";
        OutputFolder::open(out)?.claim(FILES.into_iter().filter(is_written), &inputs)?;
        let home = args.file.canonicalize().ok();
        let is_home = home.as_deref().and_then(Path::parent) == out.canonicalize().ok().as_deref();
        if out.join("finding.json").exists() && !is_home {
            let why = "it holds the finding of another model; choose another --out";
            return Err(Failure::in_file(out, why));
        }
    }
    let problems = read_problems(&Budget::default(), &args.file, &args.reading)?;
    let mut runner = Runner::start(args.panel.limits(args.timeout), args.depth)?;
    let mut shrinker = first_fault(&problems, &tools, &mut runner)?;

    interrupt::catch();
    let ended = shrinker.run(&budget, &mut runner);
    print(shrinker.problem_file())?;
    if let Some(out) = &args.out {
        let (report, meta) = (shrinker.report(), Meta::of_tools(&shrinker.panel, &BUILD)?);
        let attachments = report.attachments(&mut runner).unwrap_or_default();
        let files = report.files(SHRUNK, shrinker.problem_file(), attachments, &meta);
        OutputFolder::open(out)?.publish(&files, |name| FILES.contains(&name))?;
    }
    drop(runner);
    if !matches!(ended, Ok(true)) {
        note("note: shrinking was cut short, so a smaller model may show the fault too");
    }
    interrupt::obey();
    ended?;
    Ok(Exit::Success)
}

/// The fault of the first check that shows one.
fn first_fault(
    problems: &[(String, Box<dyn Problem>)],
    tools: &[Tool],
    runner: &mut Runner,
) -> Result<Shrinker, Failure> {
    let mut answers = String::new();
    for (name, problem) in problems {
        let trial = match Shrinker::find(name, &**problem, tools, runner)? {
            Ok(shrinker) => return Ok(shrinker),
            Err(trial) => trial,
        };
        let said = |run: &Run| format!("{}: {}", run.tool.name, run.result.answer());
        let said = trial.runs.iter().map(said);
        answers += &format!("\n{name}: {}", Vec::from_iter(said).join("; "));
    }
    Err(Failure::input(format!(
        "there is no fault to shrink: no back end crashes or is proved wrong{answers}"
    )))
}
