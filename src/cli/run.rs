//! `modecheck run`

use std::path::PathBuf;

use super::{Exit, Failure, note, print};
use crate::campaign;
use crate::campaign::row::Status;
use crate::campaign::settings::Choices;
use crate::campaign::summary::FailOn;
use crate::harness::Reading;
use crate::process::interrupt;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Built-in suites (smoke, nightly, paper), suite files (.toml), folders and models
    #[arg(required = true, value_name = "SUITE|DIR|FILE")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    choices: Choices,
    /// Exit with 1 on these outcomes too
    #[arg(long, value_enum, value_name = "KINDS", value_delimiter = ',')]
    fail_on: Vec<FailOn>,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: Args) -> Result<Exit, Failure> {
    interrupt::catch();
    let out = args.choices.out.clone();
    let summary = campaign::run(&args.inputs, &args.reading, args.choices);
    if interrupt::check().is_err() {
        note("interrupted: the same command, without --fresh, resumes the campaign");
        interrupt::obey();
    }
    let summary = summary?;
    print(format_args!("{summary}results: {}\n", out.display()))?;
    // A bad file never masks a finding.
    Ok(if summary.fails(&args.fail_on) {
        Exit::Refuted
    } else if summary.has(Status::Refused) {
        Exit::BadInput
    } else {
        Exit::Success
    })
}
