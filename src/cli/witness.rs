//! What the commands that find or read a schedule share: `--dwell`, `--trajectory` and values.

use std::io::IsTerminal;
use std::path::PathBuf;

use modecheck_budget::Budget;
use modecheck_checker::value_of_joint;
use modecheck_formats::decimal::with_decimal;
use modecheck_output::OutputFile;
use modecheck_report::trajectory::{NoTrajectory, Trajectory};

use super::{Exit, Failure, note};
use crate::{Check, JointSchedule, Model, OptimalValue, Rational};

#[derive(clap::Args)]
pub(super) struct TrajectoryFlags {
    /// Write the schedule's run as CSV, with a row at each switch
    #[arg(long, value_name = "OUT.csv", requires = "until")]
    pub trajectory: Option<PathBuf>,
    /// The time at which that trajectory ends
    #[arg(long, value_name = "T", requires = "trajectory", value_parser = parse_positive)]
    #[arg(allow_negative_numbers = true)]
    pub until: Option<Rational>,
}

impl TrajectoryFlags {
    /// Writes the file that was claimed for `--trajectory`, or says why not.
    pub fn write(&self, out: &OutputFile, model: &Model, schedule: &JointSchedule) -> Exit {
        let until = self.until.as_ref().expect("--trajectory requires it");
        let written = match Trajectory::new(model, schedule, until) {
            Ok(trajectory) => out
                .write(|out| trajectory.write(out))
                .map_err(Failure::from),
            Err(why @ NoTrajectory::Short(_)) => {
                let name = out.name().display();
                note(format_args!("note: {why}, so {name} is not written"));
                return Exit::Unknown;
            }
            Err(why) => Err(Failure::in_file(
                out.name(),
                format_args!("{why}; pass an earlier --until, or find a schedule with --dwell"),
            )),
        };
        written.map_or_else(Failure::report, |()| Exit::Success)
    }
}

/// Reads an exact number.
pub(super) fn parse_positive(text: &str) -> Result<Rational, &'static str> {
    let positive = text.parse().ok().filter(Rational::is_positive);
    positive.ok_or("write a positive number, such as 1/100 or 1e-6")
}

/// The value of the check's objective on a schedule that satisfies it, with the sign as written.
pub(super) fn value(
    model: &Model,
    check: &Check,
    schedule: &JointSchedule,
    budget: &Budget,
) -> Option<OptimalValue> {
    let objective = check.objective.as_ref()?;
    let value = value_of_joint(model, &check.formula, objective, schedule, budget)?;
    Some(objective.as_written(value))
}

/// A value on a verdict's line. Programs read those lines, so only a terminal gets the decimal.
pub(super) fn show_value(value: &OptimalValue) -> String {
    with_decimal(
        value,
        value.value().filter(|_| std::io::stdout().is_terminal()),
    )
}
