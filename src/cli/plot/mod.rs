//! `modecheck plot`

mod drawn;

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use modecheck_model::print::show_formula;
use modecheck_output::{Inputs, OutputFile};
use modecheck_report::picture::{Picture, axes};

use self::drawn::{Drawn, found, given, settled};
use super::flags::ReadingFlags;
use super::input::{Input, or_stdin};
use super::watchdog::{self, time_limit};
use super::witness::parse_positive;
use super::{Exit, Failure, note, parse_seconds, print};
use crate::Rational;

/// Projecting the zones leaves this share of the time for drawing the rest.
const DRAWING_SHARE: f64 = 0.2;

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
    /// Find a schedule in which at least this time passes between two switches of one component
    #[arg(long, value_name = "D", value_parser = parse_positive, allow_negative_numbers = true)]
    #[arg(conflicts_with = "schedule")]
    dwell: Option<Rational>,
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
    let Drawn {
        schedule,
        outcome,
        exit,
    } = match (&args.schedule, check) {
        (Some(path), _) => given(&input, formula, path, budget)?,
        (None, Some(check)) => found(model, check, args.dwell.as_ref(), budget)?,
        (None, None) => Drawn::new(None, "no check"),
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
    let shown = formula.map(|it| show_formula(model, it));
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
            subtitle: shown.as_deref().map(|formula| [formula, &outcome]),
        };
        format!("{}\n", picture.draw(&for_projecting))
    });
    let svg = svg.ok_or_else(|| Failure::timeout(&args.out, "drawing it"))?;
    match out {
        Some(out) => out.write(|out| out.write_all(svg.as_bytes()))?,
        None => print(svg)?,
    }
    Ok(exit)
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
