//! `modecheck shrink`

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::hunt::{Panel, parse_duration};
use super::input::{Input, or_stdin};
use super::{Exit, Failure, note, parse_depth, parse_seconds, print};
use crate::harness::judge::is_floating;
use crate::harness::{Contender, Reading, Runner};
use crate::output::{Inputs, OutputFolder};
use crate::process::interrupt;
use crate::shrink::Shrinker;
use crate::trial::Trial;
use crate::trial::dossier::{Dossier, FILES, SHRUNK};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A model on which a back end is wrong or crashes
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
    reading: Reading,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let deadline = args
        .duration
        .and_then(|time| Instant::now().checked_add(time));
    let contenders = args.panel.contenders()?;
    if let Some(out) = &args.out {
        let inputs = Inputs::from_iter([or_stdin(&args.file)]);
        OutputFolder::open(out)?.claim(FILES, &inputs)?;
        let home = args.file.canonicalize().ok();
        let is_home = home.as_deref().and_then(Path::parent) == out.canonicalize().ok().as_deref();
        if out.join("finding.json").exists() && !is_home {
            let why = "it holds the finding of another model; choose another --out";
            return Err(Failure::in_file(out, why));
        }
    }
    let input = Input::read(&args.file, &args.reading)?;
    let mut runner = Runner::start(args.panel.limits(args.timeout), args.depth)?;
    let mut shrinker = first_fault(&input, &contenders, &mut runner)?;

    interrupt::catch();
    let ended = shrinker.run(deadline, &mut runner);
    let (trial, fault) = (&shrinker.best, &shrinker.fault);
    print(trial.show(fault))?;
    if let Some(out) = &args.out {
        let evidence = trial.evidence(&mut runner).unwrap_or_default();
        let files = Dossier {
            trial,
            fault,
            evidence,
            file: SHRUNK,
        }
        .files();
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

/// Of the first check that shows one: an exact back end's fault, or else a floating-point one's.
fn first_fault(
    input: &Input,
    contenders: &[Contender],
    runner: &mut Runner,
) -> Result<Shrinker, Failure> {
    let mut answers = String::new();
    for &check in &input.checks {
        let mut asked = input.model.checks[check].clone();
        asked.expect = None;
        let mut trial = Trial::new(input.model.with_check(asked));
        for contender in contenders {
            trial.hear(contender, runner)?;
        }
        trial.doubt_unsat(runner)?;
        trial.cross_examine(runner)?;
        let (name, mut faults) = (input.name(check), trial.faults());
        faults.sort_by_key(|fault| is_floating(&fault.backend));
        for fault in &faults {
            if let Some(shrinker) = Shrinker::start(&trial, fault, runner)? {
                note(format_args!("{name}: {fault}"));
                return Ok(shrinker);
            }
            note(format_args!(
                "warning: {name}: {fault}, but not on a second run"
            ));
        }
        let said = trial
            .runs
            .iter()
            .map(|run| format!("{}: {}", run.contender.name, run.answer()));
        answers += &format!("\n{name}: {}", Vec::from_iter(said).join("; "));
    }
    Err(Failure::input(format!(
        "there is no fault to shrink: no back end crashes or is proved wrong{answers}"
    )))
}
