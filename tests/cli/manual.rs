//! The manual says what the program does.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Sandbox, project};

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = root.join("docs").read_dir().unwrap();
    let paths = docs.map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    let read = |path: PathBuf| (path.clone(), fs::read_to_string(path).unwrap());
    let readmes = ["README.md", "results/README.md"].map(|name| root.join(name));
    paths.chain(readmes).map(read).collect()
}

/// Each fenced block, as the words after its opening fence and its text.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    let fenced = page.split("\n```").skip(1).step_by(2);
    fenced.filter_map(|block| block.split_once('\n'))
}

/// Whether `text` is the pattern, with anything in place of each `…`.
fn fits(pattern: &str, text: &str) -> bool {
    let Some((head, rest)) = pattern.split_once('…') else {
        return pattern.trim() == text.trim();
    };
    text.strip_prefix(head.trim_end()).is_some_and(|text| {
        let mut cuts = text.char_indices().map(|(cut, _)| cut).chain([text.len()]);
        cuts.any(|cut| fits(rest.trim_start(), &text[cut..]))
    })
}

#[test]
fn transcripts_show_what_their_commands_print() {
    let mut commands = 0;
    for (path, page) in pages() {
        let sandbox = Sandbox::new();
        sandbox.shell(&format!("ln -s {} .", project("corpora")));
        for (label, text) in blocks(&page) {
            if let Some((_, name)) = label.split_once(' ') {
                sandbox.write(name, text);
            }
            let text = format!("\n{text}");
            for turn in text.split("\n$ ").skip(1).filter(|_| label == "console") {
                let (command, shown) = turn.split_once('\n').unwrap_or((turn, ""));
                let ran = sandbox.shell(command);
                assert!(
                    fits(shown, &ran.stdout) && matches!(ran.code, Some(0 | 1 | 3)),
                    "{}: {command}\n{ran:#?}",
                    path.display()
                );
                commands += 1;
            }
        }
    }
    assert!(commands >= 15, "{commands}");
}

/// Commands in `sh` blocks take hours or need the reader's files, so only their flags are checked.
#[test]
fn other_commands_are_well_formed() {
    let (sandbox, mut commands) = (Sandbox::new(), 0);
    for (_, page) in pages() {
        let scripts = blocks(&page).filter(|(label, _)| *label == "sh");
        let lines = scripts.flat_map(|(_, script)| script.lines());
        for line in lines.filter_map(|line| line.strip_prefix("modecheck ")) {
            let words = shell_words::split(line.trim_end_matches('\\')).unwrap();
            let words = words
                .iter()
                .take_while(|word| !word.starts_with(['>', '|']));
            sandbox.succeeds(&format!("{} --help", shell_words::join(words)));
            commands += 1;
        }
    }
    assert!(commands >= 15, "{commands}");
}

#[test]
fn links_lead_somewhere() {
    let anchor = |heading: &str| {
        let kept = heading.replace(|c: char| !c.is_alphanumeric() && !" -".contains(c), "");
        kept.trim().replace(' ', "-").to_lowercase()
    };
    let mut broken = Vec::new();
    for (path, page) in pages() {
        let links = page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains([':', ' '])) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => path.clone(),
                _ => path.with_file_name(file),
            };
            let text = fs::read_to_string(&target).unwrap_or_default();
            let mut headings = text.lines().filter(|line| line.starts_with('#'));
            if !target.exists() || !(section.is_empty() || headings.any(|h| anchor(h) == section)) {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

/// The cells of each row of a page's tables.
fn table_rows(page: &str) -> impl Iterator<Item = Vec<&str>> {
    let rows = page.lines().filter_map(|line| line.strip_prefix("| "));
    rows.map(|row| Vec::from_iter(row.trim_end_matches('|').split('|').map(str::trim)))
}

#[test]
fn the_published_figures_are_those_of_the_published_campaigns() {
    let sandbox = Sandbox::new();
    let report = |campaign: &str, flags: &str| {
        let folder = project(&format!("results/{campaign}"));
        sandbox.succeeds(&format!("report {folder} {flags} --out out"));
        sandbox.read("out/tables.md")
    };
    let mut checked = 0;
    let mut check = |tables: &str, key: &[&str], columns: &[usize], claimed: &[&str]| {
        let mut rows = table_rows(tables).filter(|row| row.starts_with(key));
        let has_them = |row: Vec<&str>| {
            columns
                .iter()
                .map(|&it| row.get(it))
                .eq(claimed.iter().map(Some))
        };
        assert!(rows.any(has_them), "{key:?} {claimed:?}");
        checked += 1;
    };
    let paper = report("paper", "");
    for row in table_rows(include_str!("../../README.md")).filter(|row| row.len() == 6) {
        if let Some(name) = row[0].split('`').nth(1) {
            check(&paper, &[name, "170"], &[2, 3, 4, 9, 10], &row[1..]);
        }
    }
    for row in table_rows(include_str!("../../docs/performance.md")) {
        let (suite, second) = (
            format!("speed/{}", row[0].trim_matches('`')),
            row[1].trim_matches('`'),
        );
        match row.len() {
            _ if !row[0].starts_with('`') => {}
            7 => check(
                &report(&suite, second),
                &["all instances"],
                &[1, 2, 3, 5, 6],
                &row[2..],
            ),
            6 => check(
                &report(&suite, ""),
                &[second, "certified"],
                &[2, 3, 4, 5],
                &row[2..],
            ),
            _ => {}
        }
    }
    assert_eq!(checked, 31);
}
