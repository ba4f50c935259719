//! Models whose `expect` comes from elsewhere.

use std::fs;
use std::path::Path;

use modecheck_paper::PaperOutcome;

/// The number of checks in the folder that are decided, and the names of the others.
fn decide_all(folder: &str) -> (usize, Vec<String>) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../corpora")
        .join(folder);
    let (mut decided, mut unsupported) = (0, Vec::new());
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "mms") {
            continue;
        }
        let model = crate::model(&fs::read_to_string(&path).unwrap());
        for (index, check) in model.checks.iter().enumerate() {
            let name = format!(
                "{}:{}",
                path.file_stem().unwrap().display(),
                model.check_name(index)
            );
            match crate::outcome(&model, &check.formula) {
                PaperOutcome::Decided(verdict) => {
                    assert_eq!(Some(verdict), check.expect, "{name}");
                    decided += 1;
                }
                _ => unsupported.push(name),
            }
        }
    }
    (decided, unsupported)
}

#[test]
fn the_examples_get_their_expected_verdicts() {
    let (decided, mut unsupported) = decide_all("examples");
    assert!(decided >= 14, "only {decided} were decided");
    let known = ["heating:", "spiral:", "traps:", "widening:"];
    unsupported.retain(|name| known.iter().any(|file| name.starts_with(file)));
    unsupported.sort();
    let outside = [
        "traps:both_ways",
        "traps:no_start",
        "widening:1",
        "widening:2",
    ];
    assert_eq!(unsupported, outside);
}

#[test]
fn the_random_examples_get_their_expected_verdicts() {
    let (decided, unsupported) = decide_all("examples/random");
    assert!(decided >= 55, "only {decided} were decided");
    assert!(!unsupported.iter().any(|name| name.starts_with("bounded")));
}

#[test]
fn the_papers_hardness_reductions_get_their_known_verdicts() {
    for (family, params) in [("lp", ""), ("cvp", "gates=8"), ("subset-sum", "n=2")] {
        for (seed, answer) in (0..4).zip(["sat", "unsat"].iter().cycle()) {
            let model = crate::generate(family, seed, &format!("{params} answer={answer}"));
            let check = &model.checks[0];
            let expected = PaperOutcome::Decided(check.expect.unwrap());
            assert_eq!(crate::outcome(&model, &check.formula), expected, "{model}");
        }
    }
}
