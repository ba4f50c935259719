//! `modecheck replay`

use std::path::PathBuf;

use modecheck_checker::{BadSchedule, Replayed, replay_within, trace, value_of};

use super::flags::ReadingFlags;
use super::input::{Input, READING, unread_name};
use super::watchdog::time_limit;
use super::{Exit, Failure, parse_seconds, print};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The model
    file: PathBuf,
    /// A schedule, such as `check --schedule` writes
    schedule: PathBuf,
    /// After each answer, list the zones that the run passes through
    #[arg(long)]
    trace: bool,
    /// Say `unknown` after this many seconds on one instance, reading included
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    timeout: Option<f64>,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let mut budget = time_limit(args.timeout);
    let unread = |name| print(format_args!("unknown {name} timeout while {READING}\n"));
    let Some(input) = Input::try_read(&budget, &args.file, &args.reading)? else {
        return unread(unread_name(&args.file, &args.reading)).map(|()| Exit::Unknown);
    };
    let Some(schedule) = input.schedule(&budget, &args.schedule)? else {
        let mut names = input.checks.iter().map(|&check| input.name(check));
        return names.try_for_each(unread).map(|()| Exit::Unknown);
    };
    let refuse = |why: BadSchedule| Failure::in_file(&args.schedule, why);
    let mut exit = Exit::Success;
    for &check in &input.checks {
        let (name, formula) = (input.name(check), input.formula(check));
        let replayed = replay_within(&input.model, formula, &schedule, &budget).map_err(refuse)?;
        let is_on_time = replayed.is_some();
        let (line, status) = match replayed {
            Some(Replayed::True) => {
                let objective = input.model.checks[check].objective.as_ref();
                let value = objective
                    .and_then(|it| value_of(&input.model, formula, it, &schedule, &budget));
                let value = value.map_or(String::new(), |it| format!(" value {it}"));
                (format!("true {name}{value}\n"), Exit::Success)
            }
            Some(Replayed::False(why)) => (format!("false {name} {why}\n"), Exit::Refuted),
            Some(Replayed::Unknown(why)) => (format!("unknown {name} {why}\n"), Exit::Unknown),
            None => (format!("unknown {name} timeout\n"), Exit::Unknown),
        };
        print(line)?;
        exit = exit.max(status);
        if args.trace && is_on_time {
            match trace(&input.model, formula, &schedule, &budget).map_err(refuse)? {
                Some(trace) => print(trace)?,
                None => exit = exit.max(Failure::timeout(&args.schedule, "tracing it").report()),
            }
        }
        budget = time_limit(args.timeout);
    }
    Ok(exit)
}
