//! Tables, plots and a page from one or more campaigns.

use std::path::{Path, PathBuf};

use include_dir::Dir;
use modecheck_model::print::printable;
use modecheck_output::{Files, Inputs, OutputError, OutputFolder};

use crate::page;
use crate::read::{Results, ResultsError, check_size};
use crate::render::latex::{self, Width};
use crate::render::{self, markdown};
use crate::sections::speedup::{self, Contest};
use crate::sections::{Section, agreement, fragments, growth, resources, setup, summary, trend};
use crate::selection::{Labelled, select};
use crate::study::{Clock, Study};
use crate::table::Table;

/// The file to open first.
pub const PAGE: &str = "report.html";

/// The files of every report. Whether they may be replaced is checked before any campaign is read.
const ALWAYS_WRITTEN: [&str; 4] = [PAGE, "summary.csv", "tables.md", "tables.tex"];

/// The folder of the files that a paper takes in.
const TEX: &str = "tex";

/// The back end that is compared with the others, unless another is named.
const DEFAULT_SUBJECT: &str = "certified";

/// What to report on.
pub struct ReportOptions {
    /// Each campaign's folder, with its label if one was given.
    pub folders: Vec<(Option<String>, PathBuf)>,
    pub clock: Clock,
    /// The back ends to show, in their order. If it is empty, all are shown.
    pub only: Vec<String>,
    /// Back ends, each with what to call it.
    pub labels: Vec<(String, String)>,
    pub width: Width,
    /// Of the shifted geometric mean, in seconds.
    pub shift: f64,
    pub subject: Option<String>,
    /// The back ends that the subject is compared with. If it is empty, all others are.
    pub against: Vec<String>,
    /// Instances that a rival solves in fewer seconds are left out of the speed-ups.
    pub hard: f64,
    pub max_input_mb: u64,
    /// The built-in suites' models, which the page shows.
    pub corpora: &'static Dir<'static>,
}

#[derive(Debug, thiserror::Error)]
pub enum ReportError {
    #[error(transparent)]
    Read(#[from] ResultsError),
    #[error("two campaigns are called {0:?}; give each a name of its own with LABEL=DIR")]
    RepeatedLabel(String),
    #[error("no back end is called {name:?}; the campaigns have {known}")]
    UnknownBackend { name: String, known: String },
    #[error(transparent)]
    Output(#[from] OutputError),
}

/// Writes the report into `out`, and returns its warnings.
pub fn write(options: &ReportOptions, out: &Path) -> Result<Vec<String>, ReportError> {
    let inputs = Inputs::from_iter(options.folders.iter().map(|(_, path)| path));
    let folder = OutputFolder::open(out)?;
    folder.claim(ALWAYS_WRITTEN, &inputs)?;
    let tex_folder = OutputFolder::open(&out.join(TEX))?;
    let mut campaigns = read_all(&options.folders, options.max_input_mb)?;
    select(&mut campaigns, &options.only, &options.labels)?;
    let study = Study::new(&campaigns, options.clock);
    let contest = contest(&study, options)?;
    let mut warnings = warnings(&study);
    let mut sections = vec![
        trend::section(&study, contest.subject),
        summary::section(&study, options.shift),
        speedup::section(&study, &contest),
        growth::section(&study),
        resources::section(&study),
        fragments::section(&study, contest.subject),
        agreement::section(&study),
        setup::section(&study),
    ];
    sections.retain(|section| !section.tables.is_empty());

    let mut files = files(&sections, &warnings, options.width);
    let pair = contest
        .rivals
        .first()
        .map(|&rival| [contest.subject, rival]);
    let page = page::html(&study, pair, &sections, &warnings, options.corpora);
    files.insert(PAGE.into(), page.into());
    let tex = tex_files(&study, &sections, options.width);
    folder.claim(files.keys(), &inputs)?;
    tex_folder.claim(tex.keys(), &inputs)?;
    // A paper may still use a figure of an earlier report, so none is deleted.
    let stale = folder
        .others(&files)
        .into_iter()
        .chain(tex_folder.others(&tex));
    let stale = Vec::from_iter(stale.map(|path| path.display().to_string())).join(", ");
    if !stale.is_empty() {
        warnings.push(format!(
            "these are an earlier report's, and are not up to date: {stale}"
        ));
    }
    folder.publish(&files, |_| false)?;
    tex_folder.publish(&tex, |_| false)?;
    Ok(warnings)
}

fn files(sections: &[Section], warnings: &[String], width: Width) -> Files {
    let tables = || sections.iter().flat_map(|section| &section.tables);
    let figures = || sections.iter().flat_map(|section| &section.figures);
    let data = tables().chain(figures().map(|figure| &figure.data));
    let mut files = Files::from_iter(data.map(|it| (format!("{}.csv", it.id), render::csv(it))));
    let mut add = |name: &str, text: String| files.insert(name.into(), text.into());
    if let Some(table) = tables().find(|table| table.id == speedup::TABLE_ID) {
        add("speedups.md", markdown::table(table));
    }
    for figure in figures() {
        add(
            &format!("{}.svg", figure.data.id),
            format!("{}\n", figure.svg()),
        );
    }
    add("tables.md", tables_in_markdown(tables(), warnings));
    add("tables.tex", latex::document(tables(), width));
    files
}

fn tex_files(study: &Study, sections: &[Section], width: Width) -> Files {
    let tables = || sections.iter().flat_map(|section| &section.tables);
    let figures = sections.iter().flat_map(|section| &section.figures);
    let texts = (tables().map(|it| (it.id.as_str(), latex::table(it, width))))
        .chain(figures.map(|it| (it.data.id.as_str(), latex::figure(it, width))))
        .chain([("numbers", latex::numbers(tables(), &study.series))]);
    Files::from_iter(texts.map(|(id, text)| (format!("{id}.tex"), text.into())))
}

/// A campaign without a label is called after its folder, or its path if folders share a name.
fn read_all(
    folders: &[(Option<String>, PathBuf)],
    max_input_mb: u64,
) -> Result<Vec<Labelled>, ReportError> {
    check_size(folders.iter().map(|(_, path)| path.as_path()), max_input_mb)?;
    let mut campaigns = Vec::<Labelled>::new();
    for (label, path) in folders {
        let is_namesake = |(_, other): &&(_, PathBuf)| other.file_name() == path.file_name();
        let name = match (path.file_name(), folders.iter().filter(is_namesake).count()) {
            (Some(name), 1) => name.to_string_lossy(),
            _ => path.to_string_lossy(),
        };
        let label = label.clone().unwrap_or(name.into());
        if campaigns.iter().any(|campaign| campaign.label == label) {
            return Err(ReportError::RepeatedLabel(label));
        }
        let results = Results::read(path)?;
        campaigns.push(Labelled::new(label, results));
    }
    Ok(campaigns)
}

/// A bare back end's name means the last campaign that has it.
fn contest(study: &Study, options: &ReportOptions) -> Result<Contest, ReportError> {
    let find = |name: &str| {
        let mut series = study.series.iter();
        series
            .rposition(|it| [&*it.name, &it.key, it.backend, it.label].contains(&name))
            .ok_or_else(|| {
                let known = Vec::from_iter(study.series.iter().map(|it| printable(&it.name)));
                let (name, known) = (name.to_owned(), known.join(", "));
                ReportError::UnknownBackend { name, known }
            })
    };
    let last = study.campaigns.len() - 1;
    let first_of_last = study.series.iter().position(|it| it.campaign == last);
    let subject = match &options.subject {
        Some(name) => find(name)?,
        None => find(DEFAULT_SUBJECT).unwrap_or(first_of_last.unwrap_or_default()),
    };
    let named = options.against.iter().map(|name| find(name));
    let mut rivals = named.collect::<Result<Vec<_>, _>>()?;
    if rivals.is_empty() {
        rivals.extend(study.featured());
    }
    rivals.sort_unstable();
    rivals.dedup();
    rivals.retain(|&rival| rival != subject);
    Ok(Contest {
        subject,
        rivals,
        hard: options.hard,
    })
}

fn warnings(study: &Study) -> Vec<String> {
    let mut warnings = Vec::new();
    let first = &study.campaigns[0];
    for Labelled { label, results, .. } in study.campaigns {
        warnings.extend(results.warnings_for(label));
        let differences = first.results.differences(results).into_iter();
        warnings.extend(differences.map(|it| format!("{} and {label}: {it}", first.label)));
    }
    warnings
}

fn tables_in_markdown<'a>(tables: impl Iterator<Item = &'a Table>, warnings: &[String]) -> String {
    let mut parts = vec!["# Campaign report\n".to_owned()];
    for warning in warnings {
        parts.push(format!("**Warning.** {}\n", markdown::escape(warning)));
    }
    parts.extend(tables.map(markdown::table));
    parts.join("\n")
}
