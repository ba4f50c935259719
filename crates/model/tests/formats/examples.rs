//! The example models.

use std::fs;
use std::path::Path;

use modecheck_model::format::parse_model;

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
