//! `modecheck convert`

use std::path::PathBuf;
use std::sync::Arc;

use modecheck_harness::problem::{Form, Recipe, posed};

use super::flags::ReadingFlags;
use super::input::{Input, read_problems, source};
use super::watchdog::{self, time_limit};
use super::{Exit, Failure, note, parse_depth, parse_seconds, print};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The model
    file: PathBuf,
    /// The format to write to stdout
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Form,
    /// For smt2, unroll each union of zones on the left of U into this many legs
    #[arg(long, value_name = "K", value_parser = parse_depth)]
    depth: Option<usize>,
    /// Give up after this many seconds
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    timeout: Option<f64>,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    if args.depth.is_some() && args.to != Form::Smt2 {
        return Err(Failure::input("--depth is for --to smt2"));
    }
    let budget = &time_limit(args.timeout);
    if args.to == Form::Mms {
        let Input { model, checks, .. } = Input::read_any(budget, &args.file, &args.reading)?;
        let mut model = Arc::unwrap_or_clone(model);
        model.checks = Vec::from_iter(checks.iter().map(|&check| model.checks[check].clone()));
        return print(model).map(|()| Exit::Success);
    }
    let mut problems = read_problems(budget, &args.file, &args.reading)?;
    if problems.len() > 1 {
        let names = Vec::from_iter(problems.iter().map(|(_, problem)| problem.profile().name));
        let why = format!(
            "this format is for one check: pass --check with one of {}",
            names.join(", ")
        );
        return Err(Failure::in_file(&args.file, why));
    }
    let ((name, problem), source) = (problems.remove(0), source(&args.file, &args.reading));
    let recipe = Recipe {
        form: args.to,
        depth: args.depth,
        plain_objective: false,
    };
    let export = watchdog::run(budget, move || posed::export(&*problem, &source, recipe));
    let export = export.ok_or_else(|| Failure::timeout(&args.file, "exporting it"))?;
    let export = export.map_err(|why| Failure::input(format!("{name}: {why}")))?;
    if export.caveats.is_unrolled {
        note("note: the formula is unrolled, so a solver's `unsat` means `unknown`");
    }
    print(String::from_utf8_lossy(&export.bytes)).map(|()| Exit::Success)
}
