//! `modecheck plot`

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use modecheck_model::format::{is_model_file, read_schedule, show_formula, show_objective};

use super::input::{Input, or_stdin};
use super::{Exit, Failure, note, parse_seconds, print};
use crate::harness::Reading;
use crate::plot::{Picture, axes};
use crate::{Formula, Replayed, Schedule, on_time, replay};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The model
    file: PathBuf,
    /// The picture to write; `-` is standard output
    #[arg(long, value_name = "OUT.svg")]
    out: PathBuf,
    /// Two variables for a plane, or `time` and the variables to draw against it
    #[arg(long, value_name = "A,B")]
    axes: Option<String>,
    /// Draw this schedule, and do not look for one
    #[arg(long, value_name = "FILE")]
    schedule: Option<PathBuf>,
    /// The seconds to spend on finding a schedule, and again on projecting the zones
    #[arg(long, value_name = "S", default_value = "30", value_parser = parse_seconds)]
    timeout: f64,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    args.check_output()?;
    let input = Input::read_any(&args.file, &args.reading)?;
    let model = &input.model;
    if model.vars.is_empty() {
        return Err(Failure::in_file(&args.file, "there is no variable to draw"));
    }
    let asked = args
        .axes
        .as_ref()
        .map(|text| axes::parse(model, text))
        .transpose();
    let asked = asked.map_err(|error| Failure::in_file(&args.file, error))?;
    let check = input.checks.first().copied();
    let formula = check.map(|check| input.formula(check));
    if let [first, _, ..] = input.checks[..] {
        note(format_args!(
            "note: drawing {}; --check picks another",
            input.name(first)
        ));
    }
    let (schedule, outcome) = match (&args.schedule, check) {
        (Some(path), _) => given(&input, formula, path)?,
        (None, Some(check)) => {
            let asked = model.checks[check].clone();
            let limit = on_time::limit(args.timeout);
            let answer = on_time::decide(&Arc::new(model.clone()), asked, limit, true);
            let answer = answer.map_err(Failure::internal)?;
            let mut outcome = on_time::show(&answer.outcome);
            if let (Some(objective), Some(Ok(best))) =
                (&model.checks[check].objective, answer.optimum)
            {
                outcome += &format!(", least {}: {best}", show_objective(model, objective));
            }
            (answer.schedule, outcome)
        }
        (None, None) => (None, "no check".to_owned()),
    };
    if schedule.is_none() {
        note(format_args!(
            "note: there is no schedule to draw ({outcome})"
        ));
    }

    let file = args.file.file_name().unwrap_or_default().to_string_lossy();
    let picture = Picture {
        model,
        formula,
        schedule: schedule.as_ref(),
        axes: &asked.unwrap_or_default(),
        title: &check.map_or(file.to_string(), |check| {
            format!("{file}:{}", model.check_name(check))
        }),
        subtitle: &formula.map_or(String::new(), |it| {
            format!("{}  —  {outcome}", show_formula(model, it))
        }),
    };
    let svg = format!(
        "{}\n",
        picture.draw(Instant::now() + on_time::limit(args.timeout))
    );
    match args.out.as_os_str() == "-" {
        true => print(svg)?,
        false => fs::write(&args.out, svg).map_err(|error| Failure::in_file(&args.out, error))?,
    }
    Ok(Exit::Success)
}

impl Args {
    /// Refuses, before any work, a name that would destroy an input or promise another format.
    fn check_output(&self) -> Result<(), Failure> {
        let out = &self.out;
        let mut inputs = self.schedule.iter().chain([&self.file]);
        let is_input = inputs.any(|input| input.canonicalize().ok() == out.canonicalize().ok());
        let extension = out.extension().unwrap_or_default().to_ascii_lowercase();
        if out.is_file() && (is_input || is_model_file(out)) {
            Err(Failure::in_file(
                out,
                "--out would overwrite a model or the schedule",
            ))
        } else if ["png", "pdf", "jpg", "jpeg", "eps"]
            .iter()
            .any(|it| extension == *it)
        {
            Err(Failure::in_file(
                out,
                "`plot` writes SVG only; `rsvg-convert` makes other formats of it",
            ))
        } else {
            Ok(())
        }
    }
}

/// The user's schedule, and what `replay` says of it.
fn given(
    input: &Input,
    formula: Option<&Formula>,
    path: &Path,
) -> Result<(Option<Schedule>, String), Failure> {
    let schedule = read_schedule(&input.model, or_stdin(path)).map_err(Failure::input)?;
    let replayed = replay(&input.model, formula.unwrap_or(&Formula::True), &schedule);
    let outcome = match replayed.map_err(|why| Failure::in_file(path, why))? {
        Replayed::True => "true on this schedule",
        Replayed::False(_) => "false on this schedule",
        Replayed::Unknown(_) => "not settled by this schedule",
    };
    Ok((Some(schedule), outcome.to_owned()))
}
