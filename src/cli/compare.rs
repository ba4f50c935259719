//! `modecheck compare`

use std::path::PathBuf;

use modecheck_model::print::printable;
use modecheck_report::compare::Comparison;
use modecheck_report::read::{Results, check_size};

use super::flags::MAX_INPUT_MB;
use super::{Exit, Failure, note, print};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The earlier campaign's folder
    old: PathBuf,
    /// The later campaign's folder
    new: PathBuf,
    /// The least factor by which a family's time must grow to count as slower
    #[arg(long, value_name = "FACTOR", default_value = "1.35", value_parser = parse_factor)]
    threshold: f64,
    /// List every change, however many there are
    #[arg(long)]
    all: bool,
    /// Refuse campaigns whose tables add up to more than this
    #[arg(long, value_name = "MB", default_value_t = MAX_INPUT_MB)]
    max_input: u64,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    check_size([&*args.old, &args.new], args.max_input).map_err(Failure::input)?;
    let old = Results::read(&args.old).map_err(Failure::input)?;
    let new = Results::read(&args.new).map_err(Failure::input)?;
    let mut comparison = Comparison::new(&old, &new, args.threshold);
    comparison.is_full = args.all;
    for warning in &comparison.warnings {
        note(format_args!("warning: {}", printable(warning)));
    }
    print(&comparison)?;
    Ok(match comparison.has_regression() {
        true => Exit::Refuted,
        false => Exit::Success,
    })
}

fn parse_factor(text: &str) -> Result<f64, &'static str> {
    let factor = text.parse::<f64>().ok().filter(|factor| *factor > 1.0);
    factor.ok_or("write a number above 1, such as 1.5")
}
