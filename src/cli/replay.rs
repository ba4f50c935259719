//! `modecheck replay`

use std::path::PathBuf;

use modecheck_checker::{BadSchedule, Replayed, least_dwell, replay_joint_within, trace};
use modecheck_formats::decimal::with_decimal;
use modecheck_model::print::show_name;
use modecheck_output::{Inputs, OutputFile};

use super::flags::ReadingFlags;
use super::input::{Input, READING, or_stdin, unread_name};
use super::watchdog::time_limit;
use super::witness::{TrajectoryFlags, parse_positive, show_value, value};
use super::{Exit, Failure, parse_seconds, print};
use crate::{JointSchedule, Model, Rational};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The model
    file: PathBuf,
    /// A schedule, such as `check --schedule` writes
    schedule: PathBuf,
    /// After each answer, list the zones that the run passes through
    #[arg(long)]
    trace: bool,
    /// Say `false` if less than this time passes between two switches of one component
    #[arg(long, value_name = "D", value_parser = parse_positive, allow_negative_numbers = true)]
    dwell: Option<Rational>,
    #[command(flatten)]
    run: TrajectoryFlags,
    /// Say `unknown` after this many seconds on one instance, reading included
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    timeout: Option<f64>,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let inputs = Inputs::from_iter([&args.file, &args.schedule].map(|it| or_stdin(it)));
    let claim = |out| OutputFile::claim(out, &inputs);
    let out = args.run.trajectory.as_deref().map(claim).transpose();
    let out = out.map_err(|why| Failure::input(format!("--trajectory {why}")))?;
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
    let model = &*input.model;
    let haste = (args.dwell.as_ref()).and_then(|dwell| haste(model, &schedule, dwell));
    let mut exit = Exit::Success;
    for &check in &input.checks {
        let (name, formula) = (input.name(check), input.formula(check));
        let replayed = replay_joint_within(model, formula, &schedule, &budget).map_err(refuse)?;
        let is_on_time = replayed.is_some();
        let (line, status) = match (replayed, &haste) {
            (Some(Replayed::False(why)), _) => (format!("false {name} {why}\n"), Exit::Refuted),
            (_, Some(why)) => (format!("false {name} {why}\n"), Exit::Refuted),
            (Some(Replayed::True), None) => {
                let value = value(model, &model.checks[check], &schedule, &budget);
                let value = value.map_or(String::new(), |it| format!(" value {}", show_value(&it)));
                (format!("true {name}{value}\n"), Exit::Success)
            }
            (Some(Replayed::Unknown(why)), None) => {
                (format!("unknown {name} {why}\n"), Exit::Unknown)
            }
            (None, None) => (format!("unknown {name} timeout\n"), Exit::Unknown),
        };
        print(line)?;
        exit = exit.max(status);
        if args.trace && is_on_time {
            match trace(&schedule.realized(model), formula, &schedule.steps, &budget)
                .map_err(refuse)?
            {
                Some(trace) => print(trace)?,
                None => exit = exit.max(Failure::timeout(&args.schedule, "tracing it").report()),
            }
        }
        budget = time_limit(args.timeout);
    }
    if let Some(out) = out {
        exit = exit.max(args.run.write(&out, model, &schedule));
    }
    Ok(exit)
}

/// Which component switches sooner than the dwell allows, if any does.
fn haste(model: &Model, schedule: &JointSchedule, dwell: &Rational) -> Option<String> {
    let least = least_dwell(schedule).filter(|least| least < dwell)?;
    let mut alone = schedule.clone();
    let component = (0..model.components.len()).find(|&component| {
        alone.modes = schedule
            .modes
            .iter()
            .map(|it| vec![it[component]])
            .collect();
        least_dwell(&alone).as_ref() == Some(&least)
    });
    let owner = component.map(|it| format!(" of `{}`", show_name(&model.components[it])));
    Some(format!(
        "two switches{} are {} apart, and the dwell is {dwell}",
        owner.unwrap_or_default(),
        with_decimal(&least, Some(&least))
    ))
}
