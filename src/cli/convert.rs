//! `modecheck convert`

use std::path::PathBuf;
use std::sync::Arc;

use modecheck_harness::problem::{Form, Problem};

use super::flags::ReadingFlags;
use super::input::Input;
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
    let input = Input::read_by(budget, &args.file, &args.reading)?;
    let check = input.only_check("this format")?;
    let (problem, form, depth) = (input.problem(check), args.to, args.depth);
    let export = watchdog::run(budget, move || problem.export(form, depth));
    let export = export.ok_or_else(|| Failure::timeout(&args.file, "exporting it"))?;
    let export = export.map_err(|why| Failure::input(format!("{}: {why}", input.name(check))))?;
    if !export.unsat_is_conclusive {
        note("note: the formula is unrolled, so a solver's `unsat` means `unknown`");
    }
    print(export.text).map(|()| Exit::Success)
}
