//! Reading a campaign's folder, with its shards merged.

mod error;
mod machine;
mod sheet;
mod size;

use std::collections::{BTreeMap, HashSet};
use std::fmt::Display;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use error::Cause;
pub use error::ResultsError;
pub(crate) use machine::Samples;
use modecheck_harness::judge;
use modecheck_harness::record::cause::CauseRow;
use modecheck_harness::record::meta::{BackendInfo, FORMAT, Meta};
use modecheck_harness::record::progress::Progress;
use modecheck_harness::record::row::{Disagreement, RunRow, Status};
use modecheck_harness::record::shard::Shard;
use modecheck_model::Rational;
use sheet::{Columns, Line};
pub use size::check_size;

const RUN_COLUMNS: Columns = Columns {
    required: "instance family backend status verdict wall_s",
    optional: "params seed rep expected reason evidence optimum cpu_s verify_s peak_mb nonzeros \
        lp_calls pivots fragment model_hash attained optimum_float tool_version class \
        instructions certificate_bytes",
};

const DISAGREEMENT_COLUMNS: Columns = Columns {
    required: "instance kind",
    optional: "verdicts expected truth evidence right wrong finding",
};

const CAUSE_COLUMNS: Columns = Columns {
    required: "finding kind backend count description instance",
    optional: "class found_s shrunk options signature tags shape instances",
};

/// A report compares every pair of back ends, so its size grows with the square of this.
const MAX_BACKENDS: usize = 200;

/// At most this many missing shards are named.
const NAMED_SHARDS: usize = 50;

/// All that a campaign's folder records.
pub struct Results {
    pub folder: PathBuf,
    pub meta: Option<Meta>,
    /// By instance, back end and repetition, whatever their order in the files.
    pub rows: Vec<RunRow>,
    /// The most serious first.
    pub disagreements: Vec<Disagreement>,
    /// What is missing from the folder.
    pub warnings: Vec<String>,
}

impl Results {
    /// Reads a campaign's folder, or one CSV file of runs with the `meta.json` beside it.
    pub fn read(path: &Path) -> Result<Self, ResultsError> {
        let is_file = path.is_file();
        let folder = path.parent().filter(|_| is_file).unwrap_or(path);
        let mut results = Self {
            meta: read_meta(&folder.join("meta.json"))?,
            folder: folder.into(),
            rows: Vec::new(),
            disagreements: Vec::new(),
            warnings: Vec::new(),
        };
        if is_file {
            results.read_runs(&[path.into()])?;
        } else {
            let runs = tables(path, "runs")?;
            results.check_shards(&runs)?;
            results.check_progress(&runs);
            results.read_runs(&Vec::from_iter(runs.into_values()))?;
            for file in tables(path, "disagreements")?.values() {
                results.read_disagreements(file)?;
            }
        }
        if results.rows.is_empty() {
            return Err(Cause::NoRows.at(path, None));
        }
        if results.meta.is_none() {
            let warning = "there is no meta.json, so its limits and hardware are unknown";
            results.warnings.push(warning.into());
        }
        Ok(results)
    }

    /// The time limit: as recorded, or else the longest time of a run that met it.
    pub fn timeout(&self) -> Option<f64> {
        let recorded = self.meta.as_ref().map(|meta| meta.limits.timeout_s);
        recorded.filter(|&limit| limit > 0.0).or_else(|| {
            let stopped = self.rows.iter().filter(|row| row.status == Status::Timeout);
            stopped.filter_map(|row| row.wall_s).max_by(f64::total_cmp)
        })
    }

    /// What `meta.json` says of a back end.
    pub(crate) fn backend(&self, name: &str) -> Option<&BackendInfo> {
        self.meta
            .as_ref()?
            .backends
            .iter()
            .find(|it| it.name == name)
    }

    /// Whether a back end's optima are only as good as floating point.
    pub(crate) fn is_floating(&self, name: &str) -> bool {
        judge::is_floating(name) || self.backend(name).is_some_and(|it| it.tolerance.is_some())
    }

    /// The version of each back end that has one: as in its rows, or else as in `meta.json`.
    pub(crate) fn versions(&self) -> BTreeMap<&str, &str> {
        let listed = self.meta.iter().flat_map(|meta| &meta.backends);
        let listed = listed.map(|it| (it.name.as_str(), it.version.as_str()));
        let in_rows = self
            .rows
            .iter()
            .map(|it| (it.backend.as_str(), it.tool_version.as_str()));
        let mut versions = BTreeMap::new();
        versions.extend(
            listed
                .chain(in_rows)
                .filter(|(_, version)| !version.is_empty()),
        );
        versions
    }

    /// The repetitions of each back end on each instance.
    pub fn repetitions(&self) -> impl Iterator<Item = &[RunRow]> {
        self.rows
            .chunk_by(|a, b| a.instance == b.instance && a.backend == b.backend)
    }

    /// The ways in which two campaigns' hardware or limits keep their times from being compared.
    pub fn differences(&self, other: &Self) -> Vec<String> {
        let conditions = |meta: &Meta| {
            let (machine, limits) = (&meta.hardware, meta.limits);
            let memory = format!("{} GB", (machine.memory_mb + 512) / 1024);
            [
                ("hardware differs: processor", machine.cpu.clone()),
                ("hardware differs: cores", machine.cores.to_string()),
                ("hardware differs: memory", memory),
                ("hardware differs: system", machine.os.clone()),
                ("limits differ: timeout", format!("{} s", limits.timeout_s)),
                ("limits differ: memory", format!("{} MB", limits.memory_mb)),
                ("limits differ: jobs", meta.jobs.to_string()),
            ]
        };
        let [own, others] = [self, other].map(|it| it.meta.iter().flat_map(conditions));
        let differing = own.zip(others).filter(|(a, b)| a != b);
        differing
            .map(|((what, a), (_, b))| format!("the {what} {a} against {b}"))
            .collect()
    }

    /// The warnings, each with this name for the campaign before it.
    pub fn warnings_for(&self, name: impl Display) -> Vec<String> {
        Vec::from_iter(self.warnings.iter().map(|it| format!("{name}: {it}")))
    }

    fn check_shards(&mut self, runs: &Tables) -> Result<(), ResultsError> {
        let fail = |cause: Cause| cause.at(&self.folder, None);
        let (first, last) = (runs.first_key_value(), runs.last_key_value());
        let ((&(count, _), first), (&(other, _), last)) =
            first.zip(last).ok_or_else(|| fail(Cause::NoRuns))?;
        if count != other {
            let [first, last] = [first, last].map(|file| file_name(file));
            return Err(fail(Cause::MixedShards(first, last)));
        }
        let missing = (1..=count).filter(|&index| !runs.contains_key(&(count, index)));
        let names = missing
            .take(NAMED_SHARDS)
            .map(|index| format!("runs-{index}-of-{count}.csv"));
        let names = Vec::from_iter(names).join(", ");
        if !names.is_empty() {
            let absent = count as usize - runs.len();
            let more = if absent > NAMED_SHARDS { ", …" } else { "" };
            let warning = format!("missing {absent} of {count} shards: {names}{more}");
            self.warnings.push(warning);
        }
        Ok(())
    }

    /// A table with no record of its progress, such as a hunt's, is taken as it is.
    fn check_progress(&mut self, runs: &Tables) {
        let (mut unfinished, mut by_models) = (Vec::new(), BTreeMap::new());
        for name in runs.values().map(|file| file_name(file)) {
            let record = size::read_json(&self.folder.join(Progress::file_beside(&name)));
            if let Ok(progress) = serde_json::from_str::<Progress>(&record.unwrap_or_default()) {
                unfinished.extend((!progress.finished).then(|| name.clone()));
                by_models.entry(progress.models).or_insert(name);
            }
        }
        if !unfinished.is_empty() {
            unfinished.truncate(NAMED_SHARDS);
            let names = unfinished.join(", ");
            let warning = format!("the campaign is not finished: rows are missing from {names}");
            self.warnings.push(warning);
        }
        if let [one, other, ..] = &Vec::from_iter(by_models.into_values())[..] {
            let warning = format!(
                "{one} and {other} were run on different models; run the older shards again"
            );
            self.warnings.push(warning);
        }
    }

    fn read_runs(&mut self, files: &[PathBuf]) -> Result<(), ResultsError> {
        let (mut seen, mut backends) = (HashSet::new(), HashSet::new());
        for file in files {
            let warning = sheet::read(file, &RUN_COLUMNS, |line| {
                let row = run(line)?;
                if let Some((instance, backend, rep)) =
                    seen.replace((row.instance.clone(), row.backend.clone(), row.rep))
                {
                    return Err(Cause::RepeatedRun {
                        instance,
                        backend,
                        rep,
                    });
                }
                backends.insert(row.backend.clone());
                if backends.len() > MAX_BACKENDS {
                    return Err(Cause::ManyBackends);
                }
                self.rows.push(row);
                Ok(())
            })?;
            self.warnings.extend(warning);
        }
        self.rows.sort_unstable_by(|a, b| {
            (&a.instance, &a.backend, a.rep).cmp(&(&b.instance, &b.backend, b.rep))
        });
        Ok(())
    }

    fn read_disagreements(&mut self, file: &Path) -> Result<(), ResultsError> {
        let warning = sheet::read(file, &DISAGREEMENT_COLUMNS, |line| {
            self.disagreements.push(disagreement(line)?);
            Ok(())
        })?;
        self.warnings.extend(warning);
        self.disagreements
            .sort_by(|a, b| (a.kind, &a.instance).cmp(&(b.kind, &b.instance)));
        Ok(())
    }
}

fn file_name(file: &Path) -> String {
    let name = file.file_name().unwrap_or_default();
    name.to_string_lossy().into()
}

pub(crate) fn read_meta(path: &Path) -> Result<Option<Meta>, ResultsError> {
    let parse = |text: String| {
        let meta: Meta = serde_json::from_str(text.trim_start_matches('\u{feff}'))?;
        match meta.format {
            newer if newer > FORMAT => Err(Cause::NewerFormat(newer)),
            _ => Ok(Some(meta)),
        }
    };
    match size::read_json(path) {
        Err(Cause::Io(error)) if error.kind() == ErrorKind::NotFound => Ok(None),
        read => read.and_then(parse).map_err(|cause| cause.at(path, None)),
    }
}

/// The files of one table, by number of shards and shard. A file that is no shard is `(0, 0)`.
type Tables = BTreeMap<(u32, u32), PathBuf>;

fn tables(folder: &Path, table: &str) -> Result<Tables, ResultsError> {
    let key = |name: &str| match name.strip_prefix(table)?.strip_suffix(".csv")? {
        "" => Some((0, 0)),
        suffix => Shard::of_suffix(suffix).map(|shard| (shard.count, shard.index)),
    };
    let entries = folder
        .read_dir()
        .and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries = entries.map_err(|error| Cause::from(error).at(folder, None))?;
    let files = entries.iter().map(|entry| entry.path());
    Ok(files
        .filter_map(|file| Some((key(&file_name(&file))?, file)))
        .collect())
}

fn run(line: &Line) -> Result<RunRow, Cause> {
    let row = RunRow {
        instance: line.name("instance")?,
        family: line.text("family"),
        params: line.text("params"),
        seed: line.exact("seed"),
        backend: line.text("backend"),
        rep: line
            .count("rep")?
            .map_or(1, |rep| rep.try_into().unwrap_or(u32::MAX)),
        verdict: line.word("verdict")?,
        expected: line.word("expected")?,
        status: line.word("status")?.ok_or(Cause::EmptyCell("status"))?,
        reason: line.text("reason"),
        evidence: line.word("evidence")?.unwrap_or_default(),
        optimum: line.text("optimum"),
        cpu_s: line.number("cpu_s")?,
        wall_s: line.number("wall_s")?,
        verify_s: line.number("verify_s")?,
        peak_mb: line.number("peak_mb")?,
        nonzeros: line.count("nonzeros")?,
        lp_calls: line.count("lp_calls")?,
        pivots: line.count("pivots")?,
        fragment: line.text("fragment"),
        model_hash: line.text("model_hash"),
        // A spreadsheet saves it in capitals.
        attained: line.text("attained").to_lowercase().parse().ok(),
        // It only repeats `optimum`, so one that a spreadsheet has spoilt is left out.
        optimum_float: line.text("optimum_float").replace(',', ".").parse().ok(),
        tool_version: line.text("tool_version"),
        class: line.word("class")?,
        instructions: line.exact("instructions"),
        certificate_bytes: line.exact("certificate_bytes"),
        ..RunRow::default()
    };
    if !["", "-inf", "inf"].contains(&row.optimum.as_str())
        && row.optimum.parse::<Rational>().is_err()
    {
        return Err(Cause::BadCell {
            column: "optimum",
            value: row.optimum,
            expected: "a fraction; keep the spreadsheet from taking that column for dates".into(),
        });
    }
    match row.status {
        Status::Ok if row.wall_s.is_none() => Err(Cause::EmptyCell("wall_s")),
        Status::Ok if row.verdict.is_none() => Err(Cause::EmptyCell("verdict")),
        Status::Refused => Ok(row),
        _ => line.name("backend").map(|_| row),
    }
}

fn disagreement(line: &Line) -> Result<Disagreement, Cause> {
    Ok(Disagreement {
        instance: line.name("instance")?,
        kind: line.word("kind")?.ok_or(Cause::EmptyCell("kind"))?,
        verdicts: line.text("verdicts"),
        expected: line.word("expected")?,
        truth: line.word("truth")?,
        evidence: line.word("evidence")?.unwrap_or_default(),
        right: line.text("right"),
        wrong: line.text("wrong"),
        finding: line.text("finding"),
        ..Disagreement::default()
    })
}

pub(crate) fn read_causes(file: &Path) -> Result<Vec<CauseRow>, ResultsError> {
    let mut causes = Vec::new();
    sheet::read(file, &CAUSE_COLUMNS, |line| {
        causes.push(CauseRow {
            finding: line.name("finding")?,
            kind: line.name("kind")?,
            class: line.word("class")?,
            backend: line.name("backend")?,
            count: line.count("count")?.ok_or(Cause::EmptyCell("count"))?,
            found_s: line.number("found_s")?,
            shrunk: line.text("shrunk"),
            description: line.text("description"),
            instance: line.text("instance"),
            options: line.text("options"),
            signature: line.text("signature"),
            tags: line.text("tags"),
            shape: line.text("shape"),
            instances: line.count("instances")?,
        });
        Ok(())
    })?;
    Ok(causes)
}
