//! `modecheck plot`

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use modecheck_budget::Budget;
use modecheck_checker::{beginning, replay_within, settling};
use modecheck_engine::share_of_time;
use modecheck_model::print::{show_formula, show_objective};
use modecheck_output::{Inputs, OutputFile};
use modecheck_report::picture::{Picture, axes};

use super::flags::ReadingFlags;
use super::input::{Input, READING, or_stdin};
use super::watchdog::{self, time_limit};
use super::{Exit, Failure, note, parse_seconds, print};
use crate::{Check, Ending, Formula, Model, Objective, Options, Outcome, Replayed, Schedule};

/// Projecting the zones leaves this share of the time for drawing the rest.
const DRAWING_SHARE: f64 = 0.2;
/// The most digits in the durations of a drawn schedule's repeats. Hulls cost more than a replay.
const MAX_DIGITS: u64 = 100_000;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The model
    file: PathBuf,
    /// The picture to write; `-` is standard output
    #[arg(long, value_name = "OUT.svg")]
    out: PathBuf,
    /// Two variables for a plane, or `time` and the variables to draw against it. Repeat it to draw
    /// several pairs in one plane
    #[arg(long, value_name = "A,B")]
    axes: Vec<String>,
    /// Draw this schedule, and do not look for one
    #[arg(long, value_name = "FILE")]
    schedule: Option<PathBuf>,
    /// The seconds to spend on reading and on finding or replaying a schedule, and again on drawing
    #[arg(long, value_name = "S", default_value = "30", value_parser = parse_seconds)]
    timeout: f64,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let out = args.claim_output()?;
    let budget = &time_limit(args.timeout);
    let input = Input::read_any(budget, &args.file, &args.reading)?;
    let model = &input.model;
    if model.vars.is_empty() {
        return Err(Failure::in_file(&args.file, "there is no variable to draw"));
    }
    let layout =
        axes::layout(model, &args.axes).map_err(|error| Failure::in_file(&args.file, error))?;
    let check = input.checks.first().copied();
    let formula = check.map(|check| input.formula(check));
    if let [first, _, ..] = input.checks[..] {
        note(format_args!(
            "note: drawing {}; --check picks another",
            input.name(first)
        ));
    }
    let (schedule, outcome) = match (&args.schedule, check) {
        (Some(path), _) => given(&input, formula, path, budget)?,
        (None, Some(check)) => found(model, check, budget)?,
        (None, None) => (None, "no check".to_owned()),
    };
    if schedule.is_none() {
        note(format_args!(
            "note: there is no schedule to draw ({outcome})"
        ));
    }

    let file = args.file.file_name().unwrap_or_default().to_string_lossy();
    let title = check.map_or(file.to_string(), |it| {
        format!("{file}:{}", model.check_name(it))
    });
    let subtitle = formula.map_or(String::new(), |it| {
        format!("{}  —  {outcome}", show_formula(model, it))
    });
    let model = Arc::clone(model);
    let for_settling = time_limit(args.timeout * DRAWING_SHARE);
    let for_projecting = time_limit(args.timeout * (1.0 - DRAWING_SHARE));
    let svg = watchdog::run(&time_limit(args.timeout), move || {
        let drawn = check.zip(schedule.as_ref());
        let settled =
            drawn.and_then(|(check, it)| settled(&model, &model.checks[check], it, &for_settling));
        let picture = Picture {
            model: &model,
            formula: check.map(|check| &model.checks[check].formula),
            schedule: settled.as_ref().or(schedule.as_ref()),
            is_settled: settled.is_some(),
            layout: &layout,
            title: &title,
            subtitle: &subtitle,
        };
        format!("{}\n", picture.draw(&for_projecting))
    });
    let svg = svg.ok_or_else(|| Failure::timeout(&args.out, "drawing it"))?;
    match out {
        Some(out) => out.write(|out| out.write_all(svg.as_bytes()))?,
        None => print(svg)?,
    }
    Ok(Exit::Success)
}

impl Args {
    /// The file to write, unless that is standard output. Its name must not promise another format.
    fn claim_output(&self) -> Result<Option<OutputFile>, Failure> {
        let extension = self
            .out
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase();
        if ["png", "pdf", "jpg", "jpeg", "eps"]
            .iter()
            .any(|it| extension == *it)
        {
            let why = "`plot` writes SVG only; `rsvg-convert` makes other formats of it";
            return Err(Failure::in_file(&self.out, why));
        }
        let inputs = self.schedule.iter().chain([&self.file]);
        let inputs = Inputs::from_iter(inputs.map(|input| or_stdin(input)));
        let claim = || OutputFile::claim(&self.out, &inputs);
        Ok((self.out.as_os_str() != "-").then(claim).transpose()?)
    }
}

/// The beginning of the schedule that makes the formula true, if that takes some steps. A total that
/// can fall may be taken later, so then the whole prefix counts.
fn settled(model: &Model, check: &Check, schedule: &Schedule, budget: &Budget) -> Option<Schedule> {
    let can_fall = |it: &Objective| model.modes.iter().any(|mode| it.rate(mode).is_negative());
    let whole = check
        .objective
        .as_ref()
        .is_some_and(can_fall)
        .then(|| schedule.prefix.clone());
    let shortest = || settling(model, &check.formula, schedule, budget);
    let beginnings = whole
        .into_iter()
        .chain(std::iter::once_with(shortest).flatten());
    let ending = Ending::Continues;
    let mut beginnings = beginnings.map(|prefix| Schedule {
        prefix,
        ending: ending.clone(),
    });
    beginnings.find(|it| {
        !it.prefix.is_empty()
            && replay_within(model, &check.formula, it, budget) == Ok(Some(Replayed::True))
    })
}

/// A witness of the check if there is one, and the verdict in words.
fn found(
    model: &Arc<Model>,
    check: usize,
    budget: &Budget,
) -> Result<(Option<Schedule>, String), Failure> {
    let time = budget.left().unwrap_or_default();
    let options = move |model: &Model| {
        let mut options = Options::default();
        options.timeout = Some(share_of_time(model, &model.checks[check].formula, time));
        (options.certificate, options.schedule) = (false, true);
        options
    };
    let Some(answer) = watchdog::answer(budget, model, check, options) else {
        return Ok((None, watchdog::show(&Outcome::Timeout)));
    };
    let answer = answer.map_err(Failure::internal)?;
    let mut outcome = watchdog::show(&answer.outcome);
    let best = answer.optimum.and_then(Result::ok).map(|it| it.to_string());
    let best = best.or(answer.between.map(|it| it.to_string()));
    if let (Some(objective), Some(best)) = (&model.checks[check].objective, best) {
        outcome += &format!(", least {}: {best}", show_objective(model, objective));
    }
    Ok((answer.schedule, outcome))
}

/// As much of the user's schedule as can be drawn, and what `replay` says of it.
fn given(
    input: &Input,
    formula: Option<&Formula>,
    path: &Path,
    budget: &Budget,
) -> Result<(Option<Schedule>, String), Failure> {
    let schedule = input.schedule(budget, path)?;
    let schedule = schedule.ok_or_else(|| Failure::timeout(path, READING))?;
    let schedule = schedule
        .to_schedule(&input.model)
        .ok_or_else(|| Failure::in_file(path, crate::BadSchedule::NotJoint))?;
    let replayed = replay_within(
        &input.model,
        formula.unwrap_or(&Formula::True),
        &schedule,
        budget,
    );
    let outcome = match replayed.map_err(|why| Failure::in_file(path, why))? {
        Some(Replayed::True) => "true on this schedule",
        Some(Replayed::False(_)) => "false on this schedule",
        Some(Replayed::Unknown(_)) => "not settled by this schedule",
        None => "not replayed before the timeout",
    };
    let beginning = beginning(&schedule, MAX_DIGITS).inspect(|_| {
        note(format_args!(
            "note: the nested counts in {} multiply to numbers too long to follow, so only its beginning is drawn",
            path.display()
        ));
    });
    Ok((beginning.or(Some(schedule)), outcome.to_owned()))
}
