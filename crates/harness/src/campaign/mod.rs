//! Campaigns: many instances on many tools, into a folder of CSV files.

mod choices;
mod corpus;
mod execute;
mod findings;
mod preflight;
mod suite;
mod sweep;
mod timing;
mod values;
mod work;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use self::choices::Choices;
use self::corpus::Corpus;
use self::execute::Execution;
use crate::Result;
use crate::console::note;
use crate::pool::Pool;
use crate::problem::{Benchmark, Origin, Reading};
use crate::record::meta::Meta;
use crate::settings::Build;
use crate::store::folder::{Folder, Purpose};
use crate::store::machine::MachineTable;
use crate::store::summary::Summary;
use crate::tool::Tool;

/// The benchmarks of these suites, folders and files, but for those in `out`.
pub fn benchmarks(
    inputs: &[PathBuf],
    reading: &Reading,
    out: &Path,
    build: &Build,
) -> Result<Vec<Benchmark>> {
    Ok(Corpus::new(inputs, reading, out, &build.corpora)?.benchmarks)
}

/// The tools with which the campaign over these inputs would run, and its files.
pub fn tools_and_files(
    inputs: &[PathBuf],
    reading: &Reading,
    choices: Choices,
    build: &'static Build,
) -> Result<(Vec<Tool>, Vec<Benchmark>)> {
    let mut corpus = Corpus::new(inputs, reading, &choices.out, &build.corpora)?;
    let is_file = |it: &Benchmark| matches!(it.source.origin, Origin::File(_) | Origin::Text(_));
    corpus.benchmarks.retain(is_file);
    Ok((choices.tools(&corpus.suites)?, corpus.benchmarks))
}

/// Runs or resumes the campaign over these suites, folders and files.
pub fn run(
    inputs: &[PathBuf],
    reading: &Reading,
    choices: Choices,
    build: &'static Build,
) -> Result<Summary> {
    let corpus = Corpus::new(inputs, reading, &choices.out, &build.corpora)?;
    let settings = choices.complete(&corpus.suites, build)?;
    let meta = Arc::new(Meta::describe(&settings)?);
    let (jobs, cores) = (settings.jobs, meta.hardware.cores);
    if jobs > cores {
        note(format_args!(
            "warning: {jobs} jobs on {cores} cores will distort the times"
        ));
    }

    let folder = Folder::take(&settings, &meta, Purpose::Run)?;
    let mut pool = Pool::start(&settings)?;
    if folder.would_discard(&meta)? {
        preflight::check(&corpus, &settings, pool.runner())?;
    }
    let units = work::units(&corpus, &settings, pool.runner())?;
    pool.grow_to(jobs.min(units.len()), &settings)?;
    folder.begin(&meta)?;
    let (mut tables, past) = work::resume(&folder, &units, &settings)?;
    let samples = MachineTable::open(&folder)?;
    folder.extend(&meta)?;
    let mut progress = corpus.progress();
    folder.record(&progress)?;
    if let rows @ 1.. = past.values().map(Vec::len).sum::<usize>() {
        note(format_args!("note: resuming after {rows} rows"));
    }

    let execution = Execution::new(
        &settings,
        &meta,
        &units,
        &mut tables,
        samples,
        past,
        &pool.stop,
    );
    let ended = pool.run(&execution);
    drop(execution);
    let summary = tables.revise();
    let summary = ended.and(summary)?;
    progress.finished = true;
    folder.record(&progress).map(|()| summary)
}
