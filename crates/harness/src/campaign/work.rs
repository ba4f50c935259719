//! This shard's part of the corpus, and what an earlier start has done of it.

use std::collections::HashMap;

use super::corpus::{Corpus, Rank};
use crate::Result;
use crate::console::note;
use crate::judge::Opinion;
use crate::problem::{Benchmark, Profile, Source};
use crate::record::row::{RunRow, Status};
use crate::run::{Runner, Step};
use crate::settings::Settings;
use crate::store::folder::Folder;
use crate::store::tables::Tables;
use crate::tool::Tool;

/// For each instance, the runs that are on disk.
pub(super) type Past<'a> = HashMap<String, Vec<PastRun<'a>>>;

pub(super) struct PastRun<'a> {
    pub tool: &'a Tool,
    pub rep: u32,
    pub said: Opinion,
}

/// What a thread takes at a time: one problem, or a file that has not been read yet.
pub(super) struct Unit<'a> {
    pub benchmark: &'a Benchmark,
    pub rank: Option<&'a Rank>,
    pub hash: String,
    /// The problem's position in its file, and its profile.
    pub problem: Option<(usize, Profile)>,
}

/// Reads a file, prints its warnings, and gives its problems with their positions.
pub(super) fn survey(source: &Source, runner: &mut Runner) -> Step<Vec<(usize, Profile)>> {
    Ok(runner.survey(source)?.map(|surveyed| {
        for warning in surveyed.warnings {
            note(format_args!("warning: {warning}"));
        }
        surveyed.profiles.into_iter().enumerate().collect()
    }))
}

/// This shard's units. A file with one problem falls to a shard by its path, so that no other shard
/// has to read or generate it.
pub(super) fn units<'a>(
    corpus: &'a Corpus,
    settings: &Settings,
    runner: &mut Runner,
) -> Result<Vec<Unit<'a>>> {
    let is_ours = |name: &str| settings.shard.is_none_or(|shard| shard.holds(name));
    let mut units = Vec::new();
    for benchmark in &corpus.benchmarks {
        let mut problems = Vec::new();
        if benchmark.source.may_hold_several_checks()
            && let Ok(mut all) = survey(&benchmark.source, runner)?
        {
            all.retain(|(_, profile)| is_ours(&format!("{}:{}", benchmark.name, profile.name)));
            problems.extend(all.into_iter().map(Some));
        } else if is_ours(&benchmark.name) {
            problems.push(None);
        }
        if !problems.is_empty() {
            let hash = benchmark.hash();
            units.extend(problems.into_iter().map(|problem| Unit {
                benchmark,
                rank: corpus.ranks.get(&benchmark.name),
                hash: hash.clone(),
                problem,
            }));
        }
    }
    Ok(units)
}

/// Opens the folder's tables, provided that every row in them is about one of these units.
pub(super) fn resume<'a>(
    folder: &Folder,
    units: &[Unit],
    settings: &'a Settings,
) -> Result<(Tables, Past<'a>)> {
    let check_of = |unit: &'_ Unit| unit.problem.as_ref().map(|(_, it)| it.name.clone());
    let hashes = units
        .iter()
        .map(|unit| ((&*unit.benchmark.name, check_of(unit)), &unit.hash));
    let hashes = HashMap::<_, _>::from_iter(hashes);
    let hash_of = |instance: &str| {
        // Both a path and a check's name may hold colons.
        instance.rmatch_indices(':').find_map(|(colon, _)| {
            let (path, check) = (&instance[..colon], &instance[colon + 1..]);
            let hash = hashes.get(&(path, Some(check.to_owned())));
            hash.or_else(|| hashes.get(&(path, None))).copied().cloned()
        })
    };
    let mut past = Past::new();
    let mut objection = None;
    let tables = Tables::open(folder, |row: RunRow| {
        let tool = settings.tools.iter().find(|tool| tool.name == row.backend);
        let why = match (hash_of(&row.instance), tool) {
            (None, _) => "is not in this one",
            (_, None) => "has a row of another back end",
            (Some(hash), _) if hash != row.model_hash => "has changed",
            _ if row.status == Status::Skipped && !settings.skip => "was skipped",
            (_, Some(tool)) => {
                let (rep, said) = (row.rep, Opinion::from(&row));
                return past
                    .entry(row.instance)
                    .or_default()
                    .push(PastRun { tool, rep, said });
            }
        };
        objection.get_or_insert_with(|| format!("its instance `{}` {why}", row.instance));
    })?;
    objection.map_or(Ok((tables, past)), |why| Err(folder.stale(why)))
}
