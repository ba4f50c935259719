//! Telling our files from the user's in a folder that has no list of them: one that version 0.1
//! wrote, or a copy without hidden files. In each kind of folder, one file names the others.

use std::path::Path;

use crate::read_head;

/// How much of a file is read to recognise it.
const HEAD: u64 = 16 << 20;

const REPORT_TABLES: [&str; 11] = [
    "campaigns",
    "common",
    "families",
    "findings",
    "fragments",
    "growth",
    "matrix",
    "resources",
    "setup",
    "speedups",
    "summary",
];
const REPORT_TEXTS: [&str; 4] = ["report.html", "speedups.md", "tables.md", "tables.tex"];

/// The names of the files that modecheck wrote.
pub(crate) fn ours(folder: &Path) -> Vec<String> {
    let kinds = [
        of_report(folder),
        of_report_tex(folder),
        of_finding(folder),
        of_bug_report(folder),
    ];
    let mut names = Vec::from_iter(kinds.into_iter().flatten().flatten());
    names.retain(|name| !name.contains('/') && folder.join(name).is_file());
    names
}

fn of_report(folder: &Path) -> Option<Vec<String>> {
    let page = read_head(&folder.join("report.html"), HEAD).ok()??;
    if !page.contains("<title>modecheck: ") || !page.contains("<strong>modecheck</strong>") {
        return None;
    }
    let tables = REPORT_TABLES.iter();
    let tables = tables.filter(|id| page.contains(&format!(" id=\"{id}\"")));
    let mut names = Vec::from_iter(tables.map(|id| format!("{id}.csv")));
    names.extend(REPORT_TEXTS.map(String::from));
    for entry in folder.read_dir().ok()?.flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if let Some(id) = name.strip_suffix(".svg")
            && let Ok(Some(svg)) = read_head(&entry.path(), HEAD)
            && is_figure(&svg)
        {
            names.extend([format!("{id}.csv"), name]);
        }
    }
    Some(names)
}

fn of_report_tex(folder: &Path) -> Option<Vec<String>> {
    of_report(folder.parent().filter(|_| folder.ends_with("tex"))?)?;
    let is_ours = |name: &String| {
        let head = read_head(&folder.join(name), 100).ok().flatten();
        name.ends_with(".tex") && head.is_some_and(|it| it.starts_with("% modecheck: "))
    };
    let entries = folder.read_dir().ok()?.flatten();
    let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
    Some(names.filter(is_ours).collect())
}

/// An editor or a converter would have put its own first line.
fn is_figure(svg: &str) -> bool {
    let tag = svg.lines().next().unwrap_or_default();
    tag.starts_with("<svg aria-label=") && tag.contains("fill=\"#1f2933\"")
}

fn of_finding(folder: &Path) -> Option<Vec<String>> {
    #[derive(serde::Deserialize)]
    struct Finding {
        command: String,
        runs: Vec<Run>,
    }
    #[derive(serde::Deserialize)]
    struct Run {
        backend: String,
        rep: u32,
    }
    let finding: Finding =
        serde_json::from_str(&read_head(&folder.join("finding.json"), HEAD).ok()??).ok()?;
    let logs = (finding.runs.iter()).map(|run| format!("{}.{}.log", run.backend, run.rep));
    let others = [
        "finding.json",
        "original.log",
        "original.mms",
        "reproduce.sh",
    ];
    let names = logs.chain(others.map(String::from));
    (finding.command.starts_with("modecheck run ")).then(|| names.collect())
}

/// Its `README.md` mentions each of the other files.
fn of_bug_report(folder: &Path) -> Option<Vec<String>> {
    let report = read_head(&folder.join("README.md"), HEAD).ok()??;
    let shows = |model: &str| report.lines().nth(2) == Some(&format!("`{model}`:"));
    let is_ours = (shows("shrunk.mms") || shows("original.mms"))
        && report.contains("\nThe back ends said:\n");
    let others = [
        "shrunk.mms",
        "witness.schedule",
        "certificate.json",
        "lp.mps",
        "lp.json",
    ];
    let mentioned = others.into_iter().filter(|name| report.contains(name));
    is_ours.then(|| mentioned.chain(["README.md"]).map(String::from).collect())
}
