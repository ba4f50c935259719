//! From the arguments of `run` to the list of benchmarks, each with its name.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use include_dir::{Dir, DirEntry};
use modecheck_formats::{is_problem_file, read_text};
use modecheck_output::digest;
use walkdir::WalkDir;

use super::suite::{Group, Suite, SuiteError};
use crate::error::{At, HarnessError, Result};
use crate::problem::{Benchmark, Origin, Params, Reading, Source, show_params};
use crate::record::progress::Progress;
use crate::store::finding;

/// The place of a generated benchmark among those that differ from it in size or seed alone.
#[derive(Debug)]
pub(super) struct Rank {
    pub series: String,
    pub size: f64,
}

/// All that the arguments name.
#[derive(Debug, Default)]
pub(super) struct Corpus {
    pub benchmarks: Vec<Benchmark>,
    /// By the benchmark's name, where its suite has `skip_after_timeout`.
    pub ranks: HashMap<String, Rank>,
    pub suites: Vec<Suite>,
}

impl Corpus {
    /// `out` is not searched for models, so that a campaign never runs its own findings.
    pub fn new(
        inputs: &[PathBuf],
        reading: &Reading,
        out: &Path,
        built_in: &Dir<'static>,
    ) -> Result<Self> {
        let suites = inputs.iter().map(|input| read_suite(input, built_in));
        let suites = suites.collect::<Result<Vec<_>>>()?;
        // A suite that names no instances is about the files beside it.
        let bare = suites.iter().flatten().filter(|it| it.0.is_bare());
        let beside = bare.fold(vec![reading.clone()], |readings, (suite, _)| {
            Vec::from_iter(readings.iter().flat_map(|it| suite.readings(it, None)))
        });
        let mut collector = Collector {
            corpus: Self::default(),
            flags: reading,
            readings: Vec::new(),
            built_in,
            out: out.canonicalize().ok(),
            seen: HashSet::new(),
        };
        for (input, suite) in inputs.iter().zip(suites) {
            collector.readings.clone_from(&beside);
            match suite {
                Some((suite, folder)) => collector.add_suite(suite, folder)?,
                None => collector.add_path(input)?,
            }
        }
        let mut corpus = collector.corpus;
        if let Some(suite) = corpus.suites.iter().find(|it| it.is_bare())
            && corpus.benchmarks.is_empty()
        {
            return Err(in_suite(&suite.origin, SuiteError::Empty));
        }
        corpus.tell_readings_apart();
        corpus.tell_names_apart();
        Ok(corpus)
    }

    /// A benchmark that is read in several ways has the way in its name, as in `net.spec[discrete]`.
    fn tell_readings_apart(&mut self) {
        let mut readings = HashMap::<_, HashSet<_>>::new();
        for it in &self.benchmarks {
            readings
                .entry(it.name.clone())
                .or_default()
                .insert(it.source.reading.clone());
        }
        for it in &mut self.benchmarks {
            let way = it.source.reading.way().replace('\0', ";");
            if readings[&it.name].len() > 1 && !way.is_empty() {
                it.name += &format!("[{}]", way[1..].replace('/', "\u{2215}"));
            }
        }
    }

    /// Files of one name from different arguments get as many of their folders as sets them apart.
    fn tell_names_apart(&mut self) {
        loop {
            let mut uses = HashMap::<String, usize>::new();
            for entry in &self.benchmarks {
                *uses.entry(entry.name.clone()).or_default() += 1;
            }
            let mut lengthened = false;
            for entry in self
                .benchmarks
                .iter_mut()
                .filter(|entry| uses[&entry.name] > 1)
            {
                if let Origin::File(path) = &entry.source.origin {
                    let (path, own) = (Path::new(path), entry.name.split('/').count());
                    let way = entry
                        .name
                        .strip_prefix(&last_components(path, own))
                        .unwrap_or_default();
                    let longer = last_components(path, own + 1) + way;
                    lengthened |= longer != entry.name;
                    entry.name = longer;
                }
            }
            if !lengthened {
                return;
            }
        }
    }

    /// The record of a campaign over these benchmarks that has just started.
    pub fn progress(&self) -> Progress {
        let line = |it: &Benchmark| format!("{} {}\n", it.hash(), it.name);
        let mut lines = Vec::from_iter(self.benchmarks.iter().map(line));
        lines.sort();
        Progress {
            models: digest::of(lines.concat()),
            finished: false,
        }
    }
}

/// The suite that an argument names, if any, and its folder unless it is built in.
fn read_suite<'a>(
    input: &'a Path,
    built_in: &Dir<'static>,
) -> Result<Option<(Suite, Option<&'a Path>)>> {
    let is_toml = (input.extension()).is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
    let (suite, folder) = match built_in_suites(built_in)
        .find(|(name, _)| input.as_os_str() == *name)
    {
        Some((_, text)) => (Suite::parse(text), None),
        None if is_toml && !input.is_dir() => (Suite::parse(&read_text(input)?), input.parent()),
        None => return Ok(None),
    };
    let mut suite = suite.map_err(|source| in_suite(input, source))?;
    suite.origin = input.into();
    Ok(Some((suite, folder)))
}

fn in_suite(name: &Path, source: SuiteError) -> HarnessError {
    HarnessError::Suite {
        name: name.display().to_string(),
        source: Box::new(source),
    }
}

struct Collector<'a> {
    corpus: Corpus,
    flags: &'a Reading,
    /// The ways in which the next files are read.
    readings: Vec<Reading>,
    built_in: &'a Dir<'static>,
    out: Option<PathBuf>,
    /// The real paths of the files so far, and the names of the other benchmarks, as they are read.
    seen: HashSet<(PathBuf, Reading)>,
}

impl Collector<'_> {
    fn add_path(&mut self, input: &Path) -> Result {
        if input.is_dir() {
            self.add_files(input, input, |_| false)
        } else if input.exists() || is_problem_file(input) {
            self.add_files(input, input.parent().unwrap_or(input), |_| false)
        } else {
            let names = Vec::from_iter(built_in_suites(self.built_in).map(|(name, _)| name));
            Err(HarnessError::NoSuchInput(input.into(), names.join(", ")))
        }
    }

    /// A suite with no `folder` is built in, as are the files that it names.
    fn add_suite(&mut self, suite: Suite, folder: Option<&Path>) -> Result {
        let mut idle = HashSet::<&PathBuf>::from_iter(&suite.exclude);
        let mut is_excluded = |file: &Path| {
            let base = folder.unwrap_or(Path::new(""));
            let covers = |excluded: &&PathBuf| file.starts_with(base.join(excluded));
            idle.retain(|excluded| !covers(excluded));
            suite.exclude.iter().any(|excluded| covers(&excluded))
        };
        for entry in &suite.paths {
            self.readings = suite.readings(self.flags, Some(entry));
            let path = &entry.path;
            match folder {
                Some(folder) => {
                    let path_on_disk = folder.join(path);
                    // An absolute path would differ from machine to machine.
                    let base = path.parent().filter(|_| path.is_absolute());
                    self.add_files(&path_on_disk, base.unwrap_or(folder), &mut is_excluded)?;
                }
                None => {
                    let entry = self.built_in.get_entry(path);
                    let entry = entry.ok_or_else(|| HarnessError::NoModels(path.clone()))?;
                    self.add_built_in(entry, &mut is_excluded);
                }
            }
        }
        if let Some(excluded) = idle.into_iter().min() {
            let excluded = excluded.display().to_string();
            return Err(in_suite(&suite.origin, SuiteError::IdleExclusion(excluded)));
        }
        let reading = suite.reading(self.flags, None);
        for group in &suite.generate {
            let instances = group.valid_instances().map_err(|source| {
                let family = group.family.clone();
                in_suite(&suite.origin, SuiteError::Group { family, source })
            })?;
            for (params, seed) in instances {
                self.add_generated(group, params, seed, &reading);
            }
        }
        self.corpus.suites.push(suite);
        Ok(())
    }

    /// Adds a file, or the models under a folder, named from `base`.
    fn add_files(
        &mut self,
        path: &Path,
        base: &Path,
        mut is_excluded: impl FnMut(&Path) -> bool,
    ) -> Result {
        let files = if path.is_dir() {
            self.models_under(path)?
        } else if path.exists() && !path.is_file() {
            return Err(HarnessError::NotAFile(path.into()));
        } else {
            vec![path.into()]
        };
        for file in files.into_iter().filter(|file| !is_excluded(file)) {
            let name = file.strip_prefix(base).unwrap_or(&file);
            let name = name.strip_prefix(".").unwrap_or(name);
            // A link to a model is an instance of its own, so only the folder is resolved.
            let absolute = std::path::absolute(&file).at(&file)?;
            let folder = absolute.parent().unwrap_or(&absolute);
            let folder = folder.canonicalize().unwrap_or_else(|_| folder.into());
            let real = folder.join(file.file_name().unwrap_or_default());
            self.push_file(name, &real, &Origin::File(file.clone().into()));
        }
        Ok(())
    }

    fn models_under(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let is_wanted = |entry: &walkdir::DirEntry| {
            let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
            let is_output = |path: &Path| {
                self.out.as_ref().is_some_and(|out| {
                    let real = fs::canonicalize(path).unwrap_or_default();
                    real == *out || real == out.join(finding::FOLDER)
                })
            };
            entry.depth() == 0
                || !(is_hidden || entry.file_type().is_dir() && is_output(entry.path()))
        };
        let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
        let mut files = Vec::new();
        for entry in walk.into_iter().filter_entry(is_wanted) {
            match entry {
                Ok(entry) if entry.file_type().is_file() => files.push(entry.into_path()),
                Ok(_) => {}
                Err(error) if error.loop_ancestor().is_some() => {}
                Err(error) => {
                    let path = error.path().unwrap_or(folder).to_owned();
                    if path.is_dir() {
                        return Err(error).at(&path);
                    }
                    // A broken link to a model gets rows that say so.
                    files.push(path);
                }
            }
        }
        files.retain(|file| is_problem_file(file));
        if files.is_empty() {
            return Err(HarnessError::NoModels(folder.into()));
        }
        Ok(files)
    }

    fn add_built_in(&mut self, entry: &DirEntry, is_excluded: &mut impl FnMut(&Path) -> bool) {
        let mut children = Vec::from_iter(entry.children());
        children.sort_by_key(|child| child.path());
        for child in children {
            self.add_built_in(child, is_excluded);
        }
        let path = entry.path();
        if let Some(text) = entry.as_file().and_then(|file| file.contents_utf8())
            && path.extension().is_some_and(|ending| ending == "mms")
            && !is_excluded(path)
        {
            self.push_file(path, path, &Origin::Text(text.into()));
        }
    }

    fn push_file(&mut self, name: &Path, real: &Path, origin: &Origin) {
        for reading in &self.readings {
            if self.seen.insert((real.into(), reading.clone())) {
                let source = Source::new(origin.clone(), reading);
                let benchmark = Benchmark::of_file(show_path(name), real, source);
                self.corpus.benchmarks.push(benchmark);
            }
        }
    }

    fn add_generated(&mut self, group: &Group, params: Params, seed: u64, reading: &Reading) {
        let size_key = group.skip_after_timeout.as_ref();
        let others = params.iter().filter(|(key, _)| Some(key) != size_key);
        let series = format!("{}/{}", group.family, show_params(others));
        let rank = group.size(&params).map(|size| Rank { series, size });
        let benchmark = Benchmark::generated(&group.family, params, seed, reading);
        if self
            .seen
            .insert((benchmark.name.clone().into(), reading.clone()))
        {
            (self.corpus.ranks).extend(rank.map(|rank| (benchmark.name.clone(), rank)));
            self.corpus.benchmarks.push(benchmark);
        }
    }
}

/// The name and text of each suite in the binary.
fn built_in_suites(built_in: &Dir<'static>) -> impl Iterator<Item = (&'static str, &'static str)> {
    built_in.files().filter_map(|file| {
        let name = file.path().to_str()?.strip_suffix(".toml")?;
        Some((name, file.contents_utf8()?))
    })
}

fn last_components(path: &Path, count: usize) -> String {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let skipped = absolute.components().count().saturating_sub(count);
    show_path(&absolute.components().skip(skipped).collect::<PathBuf>())
}

/// A path as text. Bytes that are not UTF-8 are spelt out, so that different names stay different.
fn show_path(path: &Path) -> String {
    let chunks = path.as_os_str().as_encoded_bytes().utf8_chunks();
    let shown = chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()));
    shown.collect()
}
