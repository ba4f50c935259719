//! `modecheck summary`

use std::path::{Path, PathBuf};

use modecheck_harness::record::cause::{self, CauseRow};
use modecheck_model::print::printable;
use modecheck_output::{Files, OutputFolder};
use modecheck_report::news::News;

use super::flags::MAX_INPUT_MB;
use super::{Exit, Failure, note, print};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The folders of campaigns and hunts
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// An earlier campaign or hunt, whose findings are no news; may be repeated
    #[arg(long, value_name = "DIR")]
    known: Vec<PathBuf>,
    /// Write the hunts' merged causes.csv into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Refuse a campaign whose tables add up to more than this
    #[arg(long, value_name = "MB", default_value_t = MAX_INPUT_MB)]
    max_input: u64,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let news = News::read(&args.folders, &args.known, args.max_input).map_err(Failure::input)?;
    for warning in &news.warnings {
        note(format_args!("warning: {}", printable(warning)));
    }
    if let Some(out) = &args.out {
        write_causes(&news.causes, out)?;
    }
    print(&news)?;
    Ok(match news.has_new_fault() {
        true => Exit::Refuted,
        false => Exit::Success,
    })
}

fn write_causes(causes: &[CauseRow], out: &Path) -> Result<(), Failure> {
    let from_out = |cause: &CauseRow| {
        let whole = std::path::absolute(&cause.finding).unwrap_or_default();
        let path = whole.strip_prefix(std::path::absolute(out).unwrap_or_default());
        CauseRow {
            finding: path.unwrap_or(&whole).display().to_string(),
            ..cause.clone()
        }
    };
    let mut table = Vec::new();
    cause::write(&mut table, causes.iter().map(from_out)).map_err(Failure::internal)?;
    let files = Files::from([(cause::FILE.into(), table)]);
    let folder = OutputFolder::open(out).map_err(Failure::input)?;
    folder.publish(&files, |_| false).map_err(Failure::input)
}
