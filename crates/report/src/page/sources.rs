//! The models and findings that the page shows for a row, within a budget of size.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::{DirEntry, File};
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use include_dir::Dir;
use modecheck_formats::{is_problem_file, read_text};
use modecheck_harness::problem::script;
use modecheck_harness::record::row::{Disagreement, RunRow, Status};

use crate::read::Results;
use crate::selection::Labelled;
use crate::study::{Study, params};

/// The bytes shown of one file, and of all of them.
const FILE_BUDGET: usize = 24 << 10;
const PAGE_BUDGET: usize = 6 << 20;
/// A larger instance is not generated again.
const MOST_NONZEROS: u64 = 2_000;
/// A larger file is not read.
const MOST_BYTES: u64 = 1 << 20;

const NOT_FOUND: &str = "Its file was not found where the campaign's command named it.";

/// A title, and its text.
type Titled = (String, String);
/// A title, and an index into the texts.
type Attachment = (String, usize);

#[derive(Default)]
pub(super) struct Sources<'a> {
    pub texts: Vec<String>,
    /// By instance.
    pub attachments: BTreeMap<&'a str, Vec<Attachment>>,
    indices: HashMap<String, usize>,
    spent: usize,
}

impl<'a> Sources<'a> {
    /// Findings come first, then the models of runs that went badly, then the rest.
    pub fn gather(study: &Study<'a>, corpora: &Dir) -> Self {
        let mut sources = Self::default();
        for Labelled { label, results, .. } in study.campaigns.iter().rev() {
            let titled = |(title, text): Titled| match study.campaigns.len() {
                1 => (title, text),
                _ => (format!("{label}: {title}"), text),
            };
            for finding in &results.disagreements {
                sources.attach(
                    &finding.instance,
                    titled(("Finding".into(), describe(finding))),
                );
                if sources.spent < PAGE_BUDGET {
                    for file in files_of(&results.folder, &finding.finding) {
                        sources.attach(&finding.instance, titled(file));
                    }
                }
            }
        }
        let mut done = HashSet::new();
        for Labelled { results, .. } in study.campaigns.iter().rev() {
            let (roots, mut files) = (roots(results), HashMap::new());
            let instances = results.rows.chunk_by(|a, b| a.instance == b.instance);
            let mut instances = Vec::from_iter(instances);
            instances.sort_by_key(|rows| rows.iter().all(|row| row.status == Status::Ok));
            instances.retain(|rows| done.insert(&rows[0].instance));
            for rows in instances {
                if sources.spent >= PAGE_BUDGET {
                    break;
                }
                // A file with many checks is read once.
                let from_file = || {
                    let path = path_in(&rows[0].instance)?;
                    let file = files
                        .entry(path)
                        .or_insert_with(|| stored(path, &roots, corpora));
                    Some(vec![file.clone()?])
                };
                let absent = || vec![("Model".to_owned(), NOT_FOUND.to_owned())];
                for source in generated(rows).or_else(from_file).unwrap_or_else(absent) {
                    sources.attach(&rows[0].instance, source);
                }
            }
        }
        sources
    }

    fn attach(&mut self, instance: &'a str, (title, text): Titled) {
        self.spent += instance.len() + title.len();
        let index = *self.indices.entry(text).or_insert_with_key(|text| {
            self.spent += text.len();
            self.texts.push(text.clone());
            self.texts.len() - 1
        });
        let attached = self.attachments.entry(instance).or_default();
        // Campaigns that find the same have the same files.
        if attached
            .iter()
            .all(|it| it.1 != index || it.0.rsplit(": ").next() != title.rsplit(": ").next())
        {
            attached.push((title, index));
        }
    }
}

fn describe(finding: &Disagreement) -> String {
    let truth = finding
        .truth
        .map_or("not known".to_owned(), |truth| truth.to_string());
    format!(
        "kind:     {}\nverdicts: {}\ntruth:    {truth}\nevidence: {}\nright:    {}\nwrong:    {}\nfolder:   {}",
        finding.kind,
        finding.verdicts,
        finding.evidence,
        finding.right,
        finding.wrong,
        finding.finding
    )
}

/// The path, if it stays within `root`. Otherwise a CSV cell could put any private file on the page.
fn below(root: &Path, relative: &str) -> Option<PathBuf> {
    let stays = Path::new(relative)
        .components()
        .all(|part| matches!(part, Component::Normal(_)));
    let path = root.join(relative).canonicalize().ok()?;
    (stays && !relative.is_empty() && path.starts_with(root.canonicalize().ok()?)).then_some(path)
}

fn clip(mut bytes: Vec<u8>) -> String {
    let is_long = bytes.len() > FILE_BUDGET;
    bytes.truncate(FILE_BUDGET);
    let text = String::from_utf8_lossy(&bytes);
    match is_long {
        true => format!(
            "(It is too large to show whole. These are its first {} KB.)\n\n{text}\n…",
            FILE_BUDGET >> 10
        ),
        false => text.into_owned(),
    }
}

fn start_of(path: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    let file = File::open(path).ok()?;
    file.take(FILE_BUDGET as u64 + 1)
        .read_to_end(&mut bytes)
        .ok()?;
    Some(clip(bytes))
}

/// The files of a finding, the shrunk model first.
fn files_of(campaign: &Path, finding: &str) -> Vec<Titled> {
    let entries = below(&campaign.join("."), finding).and_then(|folder| folder.read_dir().ok());
    let entries = entries.into_iter().flatten().flatten();
    let files = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
    let files = files.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let read = |it: DirEntry| Some((it.file_name().into_string().ok()?, start_of(&it.path())?));
    let mut files = Vec::from_iter(files.filter_map(read));
    files.sort_by_key(|(name, _)| {
        (
            !name.starts_with("shrunk."),
            !name.starts_with("original."),
            name.clone(),
        )
    });
    files
}

/// For a generated instance, the command that makes it, and the model if it is small.
fn generated(rows: &[RunRow]) -> Option<Vec<Titled>> {
    let row = &rows[0];
    let (family, seed) = (modecheck_generators::family(&row.family).ok()?, row.seed?);
    let params = Vec::from_iter(params(row).map(|(key, value)| (key.to_owned(), value.to_owned())));
    let pairs = params.iter().map(|(key, value)| format!("{key}={value}"));
    let pairs = shell_words::join(pairs);
    let command = format!("modecheck gen {} --seed {seed} {pairs}", family.name);
    let model = match rows.iter().find_map(|row| row.nonzeros) {
        Some(..=MOST_NONZEROS) => match family.script(seed, &params) {
            Some(conjunction) => conjunction.map(script::show),
            None => family.generate(seed, &params).map(|it| it.to_string()),
        }
        .ok()
        .map(|text| clip(text.into())),
        Some(count) => Some(format!(
            "It has {count} non-zeros, and is too large to show. The command below writes it."
        )),
        None => None,
    };
    let model = model.unwrap_or("It is not shown. The command below writes it.".into());
    Some(vec![("Model".into(), model), ("Command".into(), command)])
}

/// The folders from which the campaign's command may have taken its files.
fn roots(results: &Results) -> Vec<PathBuf> {
    let command = results.meta.as_ref().map_or("", |meta| &meta.command);
    let words = shell_words::split(command).unwrap_or_default();
    let mut roots = Vec::new();
    for path in words.iter().skip(1).map(|word| Path::new(".").join(word)) {
        if path.is_dir() {
            roots.push(path);
        } else if path.exists() {
            roots.extend(path.parent().map(Path::to_path_buf));
        }
    }
    roots.push(".".into());
    roots.dedup();
    roots
}

/// The `PATH` of `PATH:NAME`. Both may hold a colon.
fn path_in(instance: &str) -> Option<&str> {
    let ends = instance.match_indices(':').map(|(end, _)| end);
    let mut paths = ends.chain([instance.len()]).map(|end| &instance[..end]);
    paths.find(|path| is_problem_file(Path::new(path)))
}

fn stored(path: &str, roots: &[PathBuf], corpora: &Dir) -> Option<Titled> {
    let Some(file) = roots.iter().find_map(|root| below(root, path)) else {
        let built_in = corpora.get_file(path)?.contents();
        return Some((format!("Model: the built-in {path}"), clip(built_in.into())));
    };
    let text = match file.metadata().ok()?.len() {
        ..=MOST_BYTES => clip(read_text(&file).ok()?.into()),
        bytes => format!("The file has {bytes} bytes, and is too large to show."),
    };
    Some((format!("Model: {path}, when the report was made"), text))
}
