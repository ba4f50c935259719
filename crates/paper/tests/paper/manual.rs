//! The manual's table of results names only modules and tests that exist.

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The names of the test functions in the Rust files at or below a path.
fn collect_tests(path: &Path, names: &mut Vec<String>) {
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap() {
            collect_tests(&entry.unwrap().path(), names);
        }
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        let text = fs::read_to_string(path).unwrap();
        let name = |test: &str| Some(test.split_once("fn ")?.1.split_once('(')?.0.to_owned());
        names.extend(text.split("#[test]").skip(1).filter_map(name));
    }
}

fn quoted(cell: &str) -> Vec<&str> {
    let names = Vec::from_iter(cell.split('`').skip(1).step_by(2));
    assert!(!names.is_empty(), "the cell {cell:?} names nothing");
    names
}

#[test]
fn every_section_has_its_modules_and_tests() {
    let manual = fs::read_to_string(root().join("docs/paper.md")).unwrap();
    let mut tests = Vec::new();
    for folder in ["crates", "generators"] {
        collect_tests(&root().join(folder), &mut tests);
    }
    let table = manual
        .lines()
        .skip_while(|line| !line.starts_with("| Section | Result |"));
    let mut sections = Vec::new();
    for row in table.take_while(|line| line.starts_with('|')).skip(2) {
        let [section, _, modules, named_tests] = Vec::from_iter(row.split(" | "))[..] else {
            panic!("not four cells: {row}");
        };
        for module in quoted(modules) {
            let exists = |folder| root().join(folder).join(module).exists();
            assert!(
                exists("crates/paper/src") || exists("."),
                "no module {module}"
            );
        }
        for test in quoted(named_tests) {
            assert!(tests.iter().any(|name| name == test), "no test {test}");
        }
        sections.push(section.trim_start_matches("| "));
    }
    sections.dedup();
    assert_eq!(
        sections.join(" "),
        "I II-C III-A III-B III-C IV IV-A IV-B IV-C IV-D IV-E IV-F V-A V-B VI-A VI-B"
    );
}
