//! `modecheck report`

use std::path::{Path, PathBuf};

use modecheck_model::print::printable;
use modecheck_report::{self as report, Clock, ReportOptions, Width};

use super::flags::MAX_INPUT_MB;
use super::{BUILD, Exit, Failure, note, parse_seconds, print};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The folders of campaigns, the oldest first
    #[arg(required = true, value_name = "[LABEL=]DIR")]
    folders: Vec<PathBuf>,
    /// The folder to write into
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Which time to report
    #[arg(long, value_enum, default_value = "wall")]
    clock: Clock,
    /// Show only these back ends, in this order
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    only: Vec<String>,
    /// What to call a back end; may be repeated
    #[arg(long = "label", value_name = "NAME=TEXT", value_parser = parse_label)]
    labels: Vec<(String, String)>,
    /// The width that LaTeX tables and figures must fit, such as 8.5cm [default: the line's]
    #[arg(long, value_name = "LENGTH")]
    width: Option<Width>,
    /// The shift of the shifted geometric mean, in seconds
    #[arg(long, value_name = "S", value_parser = parse_seconds, default_value = "10")]
    shift: f64,
    /// The back end whose speed-ups are shown [default: certified, or else the first]
    #[arg(long, value_name = "B")]
    subject: Option<String>,
    /// A rival of the subject; may be repeated [default: all others]
    #[arg(long, value_name = "B")]
    against: Vec<String>,
    /// Leave out of the speed-ups what a rival solves in less than this many seconds
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    hard: Option<f64>,
    /// Refuse campaigns whose tables add up to more than this
    #[arg(long, value_name = "MB", default_value_t = MAX_INPUT_MB)]
    max_input: u64,
}

pub(super) fn run(args: Args) -> Result<Exit, Failure> {
    let options = ReportOptions {
        folders: args.folders.iter().map(|word| labelled(word)).collect(),
        clock: args.clock,
        only: args.only,
        labels: args.labels,
        width: args.width.unwrap_or_default(),
        shift: args.shift,
        subject: args.subject,
        against: args.against,
        hard: args.hard.unwrap_or_default(),
        max_input_mb: args.max_input,
        corpora: &BUILD.corpora,
    };
    for warning in report::write(&options, &args.out).map_err(Failure::input)? {
        note(format_args!("warning: {}", printable(&warning)));
    }
    print(format_args!("{}\n", args.out.join(report::PAGE).display()))?;
    Ok(Exit::Success)
}

/// Splits `LABEL=DIR`. The name of a folder may hold a `=` too, so one that exists is left whole.
fn labelled(word: &Path) -> (Option<String>, PathBuf) {
    match word.to_str().and_then(|text| text.split_once('=')) {
        Some((label, folder)) if !label.is_empty() && !word.exists() => {
            (Some(label.to_owned()), folder.into())
        }
        _ => (None, word.into()),
    }
}

fn parse_label(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((name, label)) if !label.trim().is_empty() => Ok((name.into(), label.into())),
        _ => Err("write NAME=TEXT, such as 'z3=Z3 4.13'"),
    }
}
