//! The example models.

use std::fs;
use std::path::Path;

use modecheck_formats::{parse_model, parse_schedule};

use crate::{model, read};

#[test]
fn every_example_is_read_and_survives_printing() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../corpora/examples");
    let entries = [root.join("random"), root].map(|folder| fs::read_dir(folder).unwrap());
    let paths = entries
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path());
    let models = Vec::from_iter(paths.filter(|path| path.extension() == Some("mms".as_ref())));
    assert!(models.len() > 90);
    for path in models {
        let model = parse_model(&fs::read_to_string(&path).unwrap());
        let model = model.unwrap_or_else(|error| panic!("{}", error.in_file(path.display())));
        assert!(!model.checks.is_empty());
        assert_eq!(parse_model(&model.to_string()), Ok(model));
    }
}

/// The first block of a page that is fenced with this language.
fn block(page: &str, language: &str) -> String {
    let path = format!("{}/../../docs/{page}", env!("CARGO_MANIFEST_DIR"));
    let text = fs::read_to_string(path).unwrap();
    let (_, rest) = text.split_once(&format!("```{language}\n")).unwrap();
    rest.split_once("```").unwrap().0.into()
}

#[test]
fn the_manuals_examples_are_read_and_its_error_is_the_real_one() {
    let text = block("language.md", "mms");
    assert_eq!(
        parse_schedule(&model(&text), &block("schedules.md", "schedule"))
            .unwrap()
            .prefix
            .len(),
        2
    );
    assert_eq!(
        read("n.spec", block("inputs.md", "spec"))
            .unwrap()
            .modes
            .len(),
        3
    );
    let error = parse_model(&text.replace("safe, level", "safe, levle")).unwrap_err();
    assert_eq!(
        format!("{}\n", error.in_file("tank.mms")),
        block("language.md", "text")
    );
}
