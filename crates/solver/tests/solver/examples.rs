//! The `expect` of each example that lies in the decided class.

use std::path::Path;

use modecheck_formats::{ReadOptions, read_model};
use modecheck_lp::Backend;
use modecheck_model::Model;
use modecheck_model::plan::Plan;

use crate::{EXACT, prove, verdict};

/// Each decided check of a folder of examples, as a model of its own.
fn decided(folder: &str) -> Vec<Model> {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../corpora/examples");
    let paths = examples.join(folder).read_dir().unwrap();
    let paths = paths.map(|entry| entry.unwrap().path());
    let mut instances = Vec::new();
    for path in paths.filter(|path| path.is_file()) {
        let model = read_model(&path, &ReadOptions::default()).unwrap();
        for check in model.checks.iter().filter(|check| check.expect.is_some()) {
            if Plan::new(&model, &check.formula).weakening().is_none() {
                let mut alone = model.clone();
                alone.checks = vec![check.clone()];
                instances.push(alone);
            }
        }
    }
    assert!(!instances.is_empty());
    instances
}

#[test]
fn the_exact_back_ends_prove_every_expectation() {
    for model in ["", "float", "random"].into_iter().flat_map(decided) {
        let check = &model.checks[0];
        for backend in EXACT {
            let proved = prove(&model, &check.formula, backend);
            assert_eq!(Some(proved.verdict), check.expect, "{backend:?}\n{model}");
        }
    }
}

#[test]
fn the_trusted_back_ends_are_right_on_small_integers() {
    let backends = [Backend::Highs, Backend::Minilp, Backend::Microlp];
    for model in decided("random") {
        let check = &model.checks[0];
        for backend in backends.into_iter().filter(|b| b.is_available()) {
            let verdict = verdict(&model, &check.formula, backend);
            assert_eq!(Some(verdict), check.expect, "{backend:?}\n{model}");
        }
    }
}
