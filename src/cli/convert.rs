//! `modecheck convert`

use std::path::PathBuf;

use super::input::Input;
use super::{Exit, Failure, note, print};
use crate::harness::Reading;
use crate::harness::task::Form;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The model
    file: PathBuf,
    /// The format to write to stdout
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Form,
    /// For smt2, unroll each union of zones on the left of U into this many legs
    #[arg(long, value_name = "K")]
    depth: Option<usize>,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    if args.depth.is_some() && args.to != Form::Smt2 {
        return Err(Failure::input("--depth is for --to smt2"));
    }
    if args.to == Form::Mms {
        let Input {
            mut model, checks, ..
        } = Input::read_any(&args.file, &args.reading)?;
        model.checks = Vec::from_iter(checks.iter().map(|&check| model.checks[check].clone()));
        return print(model).map(|()| Exit::Success);
    }
    let input = Input::read(&args.file, &args.reading)?;
    let check = input.only_check("this format")?;
    let rendered = args.to.render(&input.model, check, args.depth);
    let rendered =
        rendered.map_err(|why| Failure::input(format!("{}: {why}", input.name(check))))?;
    if !rendered.unsat_is_conclusive {
        note("note: the formula is unrolled, so a solver's `unsat` means `unknown`");
    }
    print(rendered.text).map(|()| Exit::Success)
}
