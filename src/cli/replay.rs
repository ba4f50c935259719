//! `modecheck replay`

use std::path::PathBuf;

use modecheck_checker::{BadSchedule, Replayed, replay, trace};
use modecheck_model::format::read_schedule;

use super::input::{Input, or_stdin};
use super::{Exit, Failure, print};
use crate::harness::Reading;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The model
    file: PathBuf,
    /// A schedule, such as `check --schedule` writes
    schedule: PathBuf,
    /// After each answer, list the zones that the run passes through
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let input = Input::read(&args.file, &args.reading)?;
    let schedule = read_schedule(&input.model, or_stdin(&args.schedule)).map_err(Failure::input)?;
    let refuse = |why: BadSchedule| Failure::in_file(&args.schedule, why);
    let mut exit = Exit::Success;
    for &check in &input.checks {
        let (name, formula) = (input.name(check), input.formula(check));
        let (line, status) = match replay(&input.model, formula, &schedule).map_err(refuse)? {
            Replayed::True => (format!("true {name}\n"), Exit::Success),
            Replayed::False(why) => (format!("false {name} {why}\n"), Exit::Refuted),
            Replayed::Unknown(why) => (format!("unknown {name} {why}\n"), Exit::Unknown),
        };
        print(line)?;
        if args.trace {
            print(trace(&input.model, formula, &schedule).map_err(refuse)?)?;
        }
        exit = exit.max(status);
    }
    Ok(exit)
}
