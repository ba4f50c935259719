//! What some campaigns and hunts came to, with the findings that are new told from those that are known.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::{Path, PathBuf};

use modecheck_harness::judge::is_floating;
use modecheck_harness::record::cause::{self, CauseRow};
use modecheck_harness::record::meta::Meta;
use modecheck_harness::record::row::{ErrorClass, RunRow, Status};
use modecheck_harness::store::finding;
use modecheck_harness::store::summary::Summary;
use modecheck_model::print::printable;

use crate::read::{Results, ResultsError, check_size, read_causes, read_meta};

/// The versions, counts and findings of some folders.
#[derive(Default)]
pub struct News {
    versions: BTreeSet<(String, String)>,
    counts: Option<Summary>,
    /// Merged across the hunts. Each `finding` is a whole path.
    pub causes: Vec<CauseRow>,
    /// How many instances the hunts with causes have tried, where they tell.
    tried: Option<u64>,
    cases: Vec<Case>,
    known_causes: Vec<CauseRow>,
    known_cases: BTreeSet<String>,
    pub warnings: Vec<String>,
}

/// A finding as it is listed.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Case {
    /// Whether it leaves a campaign's exit status at 0.
    is_excused: bool,
    /// For an instance, this is the same in every campaign in which it fails in this way.
    description: String,
    path: String,
}

impl News {
    /// Reads the folders, and those whose findings are known. One of those that cannot be read is
    /// only a warning, since its findings then merely count as new.
    pub fn read(folders: &[PathBuf], known: &[PathBuf], max_mb: u64) -> Result<Self, ResultsError> {
        let mut news = Self::default();
        for folder in folders {
            news.add(folder, max_mb)?;
        }
        news.merge_causes();
        let mut earlier = Self::default();
        for folder in known {
            if let Err(error) = earlier.add(folder, max_mb) {
                let warning = format!("{error}; its findings are not taken as known");
                news.warnings.push(warning);
            }
        }
        news.known_causes = earlier.causes;
        news.known_cases = earlier.cases.into_iter().map(|it| it.description).collect();
        Ok(news)
    }

    /// Whether a finding that is not known would make the status of `run` or `hunt` 1.
    pub fn has_new_fault(&self) -> bool {
        self.findings()
            .any(|(is_known, it)| !is_known && !it.is_excused)
    }

    fn add(&mut self, folder: &Path, max_mb: u64) -> Result<(), ResultsError> {
        let meta = read_meta(&folder.join("meta.json"))?;
        self.versions.extend(meta.iter().flat_map(versions));
        let table = folder.join(cause::FILE);
        if meta.map_or(table.exists(), |meta| meta.is_hunt()) {
            let causes = read_causes(&table)?;
            if let Some(tried) = causes.first().and_then(|it| it.instances) {
                self.tried = Some(tried.saturating_add(self.tried.unwrap_or(0)));
            }
            for mut cause in causes {
                cause.finding = folder.join(&cause.finding).display().to_string();
                self.causes.push(cause);
            }
            return Ok(());
        }
        check_size([folder], max_mb)?;
        let results = Results::read(folder)?;
        self.warnings.extend(results.warnings_for(folder.display()));
        let counts = self.counts.get_or_insert_default();
        results.rows.iter().for_each(|row| counts.count_run(row));
        (results.disagreements.iter()).for_each(|it| counts.count_disagreement(it.kind));
        self.cases.extend(cases(&results));
        Ok(())
    }

    /// The cause that needs the least, and is shrunk furthest, stands for its like.
    fn merge_causes(&mut self) {
        let mut all = std::mem::take(&mut self.causes);
        all.sort_by_key(|it| {
            let shape = it.shape.split(' ').filter_map(|it| it.parse::<u32>().ok());
            let size: u64 = shape.map(u64::from).sum();
            (
                it.options.split_whitespace().count(),
                size,
                it.shrunk != "yes",
            )
        });
        for cause in all {
            match self.causes.iter_mut().find(|it| it.explains(&cause)) {
                Some(same) => same.count = same.count.saturating_add(cause.count),
                None => self.causes.push(cause),
            }
        }
        self.causes
            .iter_mut()
            .for_each(|it| it.instances = self.tried);
    }

    /// Each finding, with whether it is known.
    fn findings(&self) -> impl Iterator<Item = (bool, Case)> {
        let is_known = |cause| {
            (self.known_causes.iter()).any(|it| it.explains(cause) && !it.is_dwarfed_by(cause))
        };
        let causes = self.causes.iter().map(move |it| (is_known(it), it.into()));
        let cases = self.cases.iter().cloned();
        causes.chain(cases.map(|it| (self.known_cases.contains(&it.description), it)))
    }
}

fn versions(meta: &Meta) -> Vec<(String, String)> {
    let own = format!("{} (commit {})", meta.version, meta.commit);
    let backends = meta.backends.iter().map(|it| match it.version.as_str() {
        "" => (it.name.clone(), "not given".to_owned()),
        version => (it.name.clone(), version.to_owned()),
    });
    backends.chain([("modecheck".into(), own)]).collect()
}

/// The instances with a disagreement or a crash.
fn cases(results: &Results) -> Vec<Case> {
    let kinds = results.disagreements.iter();
    let kinds = BTreeMap::from_iter(kinds.map(|it| (&it.instance, it.kind)));
    let case = |rows: &[RunRow]| {
        let (instance, mut counts) = (&rows[0].instance, Summary::default());
        let kind = kinds.get(instance).copied();
        let mut faults = BTreeSet::from_iter(rows.iter().filter_map(fault));
        if faults.is_empty() {
            faults.insert(format!("a disagreement of kind {}", kind?));
        }
        rows.iter().for_each(|row| counts.count_run(row));
        kind.inspect(|&kind| counts.count_disagreement(kind));
        let path = results.folder.join(finding::path_of(instance));
        Some(Case {
            is_excused: !counts.fails(&[]),
            description: format!("{instance}: {}", Vec::from_iter(faults).join("; ")),
            path: path.display().to_string(),
        })
    };
    let instances = results.rows.chunk_by(|a, b| a.instance == b.instance);
    instances.filter_map(case).collect()
}

fn fault(row: &RunRow) -> Option<String> {
    let class = row.class.map(|class| format!(" ({class})"));
    let (backend, class) = (&row.backend, class.unwrap_or_default());
    match (row.status, row.verdict) {
        (Status::Crash, _) => Some(format!("{backend} crashes")),
        (Status::Wrong, Some(said)) => Some(format!("{backend}'s {said} answer is wrong{class}")),
        _ => None,
    }
}

impl From<&CauseRow> for Case {
    fn from(cause: &CauseRow) -> Self {
        let is_outside = !is_floating(&cause.backend);
        let options = match cause.options.as_str() {
            "" => String::new(),
            options => format!(" (with {options})"),
        };
        Self {
            is_excused: match cause.kind.as_str() {
                "numerical" => !(is_outside && cause.class == Some(ErrorClass::Bug)),
                "crash" => !is_outside,
                _ => false,
            },
            description: format!("{} × {}{options}", cause.count, cause.description),
            path: cause.finding.clone(),
        }
    }
}

impl fmt::Display for News {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "versions:")?;
        for (name, version) in &self.versions {
            writeln!(f, "  {}: {}", printable(name), printable(version))?;
        }
        if let Some(counts) = &self.counts {
            let untested = counts.warn_of_untested(counts.backends(), "campaign");
            write!(f, "\n{counts}{untested}")?;
        }
        let (known, mut new): (Vec<_>, Vec<_>) = self.findings().partition(|it| it.0);
        new.sort();
        if new.is_empty() {
            writeln!(f, "\nnew findings: none")?;
        }
        for group in new.chunk_by(|a, b| a.1.is_excused == b.1.is_excused) {
            let heading = match group[0].1.is_excused {
                true => "new findings that floating point excuses",
                false => "new findings",
            };
            writeln!(f, "\n{heading} ({}):", group.len())?;
            for (_, it) in group {
                let [description, path] = [&it.description, &it.path].map(|it| printable(it));
                writeln!(f, "  {description}\n      {path}")?;
            }
        }
        match known.iter().filter(|(_, it)| !it.is_excused).count() {
            _ if known.is_empty() => Ok(()),
            0 => writeln!(f, "known findings: {}, all excused", known.len()),
            faults => writeln!(
                f,
                "known findings: {}, of which not excused: {faults}",
                known.len()
            ),
        }
    }
}
