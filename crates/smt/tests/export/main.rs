//! The export, judged by real SMT solvers.

mod cases;
mod laws;
mod text;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use modecheck_formats::parse_model;
use modecheck_model::plan::Plan;
use modecheck_model::{Formula, Model, Verdict};
use modecheck_smt::export;

const Z3: &[&str] = &["z3", "-in"];

/// The answer of `solver`, which must print a verdict and nothing else.
fn run(solver: &[&str], script: &str) -> Verdict {
    let mut child = Command::new(solver[0])
        .args(&solver[1..])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap_or_else(|error| panic!("these tests need `{}` on PATH: {error}", solver[0]));
    let mut input = child.stdin.take().unwrap();
    input.write_all(script.as_bytes()).unwrap();
    drop(input);
    let output = child.wait_with_output().unwrap();
    match (&output.stdout[..], &output.stderr[..]) {
        (b"sat\n", b"") => Verdict::Sat,
        (b"unsat\n", b"") => Verdict::Unsat,
        _ => panic!("{solver:?} answered {output:?} to\n{script}"),
    }
}

fn decide(model: &Model, formula: &Formula) -> Verdict {
    let export = export(model, formula, None).unwrap();
    assert!(export.unsat_is_conclusive);
    run(Z3, &export.text)
}

fn meets_every_example(solver: &[&str]) {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../corpora/examples");
    let folders = [examples.join("random"), examples];
    let paths = folders.iter().flat_map(|folder| folder.read_dir().unwrap());
    let mut checked = 0;
    for path in paths
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
    {
        let model = parse_model(&std::fs::read_to_string(&path).unwrap()).unwrap();
        for (index, check) in model.checks.iter().enumerate() {
            let Some(expected) = check.expect else {
                continue;
            };
            let name = model.check_name(index);
            let Ok(export) = export(&model, &check.formula, Some(7)) else {
                // Only what is outside the decided class may have no export.
                let weakening = Plan::new(&model, &check.formula).weakening();
                assert!(weakening.is_some(), "{path:?}:{name}");
                continue;
            };
            assert_eq!(run(solver, &export.text), expected, "{path:?}:{name}");
            checked += 1;
        }
    }
    assert!(checked > 100, "only {checked} examples");
}

#[test]
fn z3_meets_every_example() {
    meets_every_example(Z3);
}

#[test]
fn cvc5_meets_every_example() {
    meets_every_example(&["cvc5", "--lang=smt2"]);
}

#[test]
fn yices_meets_every_example() {
    meets_every_example(&["yices-smt2"]);
}
