//! Campaigns: many instances on many back ends, into a folder of CSV files.

pub(crate) mod cell;
pub(crate) mod contents;
pub(crate) mod error;
mod execute;
pub(crate) mod folder;
mod identity;
mod journal;
pub(crate) mod meta;
mod plan;
mod preflight;
pub(crate) mod progress;
pub(crate) mod row;
pub(crate) mod settings;
pub(crate) mod shard;
pub(crate) mod store;
mod suite;
pub(crate) mod summary;
mod tally;
mod work;

use std::path::PathBuf;

use self::error::CampaignError;
use self::execute::Execution;
use self::folder::{Folder, Purpose};
use self::meta::Meta;
pub(crate) use self::plan::CORPORA;
use self::plan::Plan;
use self::progress::Progress;
use self::settings::Choices;
use self::summary::Summary;
use crate::cli::note;
use crate::harness::Reading;
use crate::process::ulimit;

/// Runs or resumes the campaign over these suites, folders and files.
pub(crate) fn run(
    inputs: &[PathBuf],
    reading: &Reading,
    choices: Choices,
) -> Result<Summary, CampaignError> {
    let plan = Plan::new(inputs, reading, &choices.out)?;
    let settings = choices.complete(&plan.suites)?;
    let meta = Meta::describe(&settings)?;
    let (jobs, cores) = (settings.jobs, meta.hardware.cores);
    if jobs > cores {
        note(format_args!(
            "warning: {jobs} jobs on {cores} cores will distort the times"
        ));
    }

    let folder = Folder::take(&settings, &meta, Purpose::Run)?;
    if folder.would_discard(&meta)? {
        preflight::check(&plan.entries, &settings)?;
    }
    let units = work::units(&plan.entries, &settings)?;
    ulimit::require_files(jobs.min(units.len()))?;
    folder.begin(&meta)?;
    let (mut store, past) = work::resume(&folder, &units, settings.skip)?;
    folder.extend(&meta)?;
    let mut progress = Progress::start(&plan.entries);
    folder.record(&progress)?;
    if let rows @ 1.. = past.values().map(Vec::len).sum::<usize>() {
        note(format_args!("note: resuming after {rows} rows"));
    }

    let outcome = Execution::new(&settings, &meta, &mut store, past).run(&units);
    let summary = store.revise();
    let summary = outcome.and(summary)?;
    progress.finished = true;
    folder.record(&progress).map(|()| summary)
}
