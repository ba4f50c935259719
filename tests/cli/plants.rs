//! Components, guards and free starts, through every back end and export.

use crate::support::{Sandbox, project};

const PUMPS: &str = "vars x, y
    zone low: x <= 1
    component p { mode on: x' = 1; mode off: }
    component q { mode on: y' = 1; mode off: }
    limit p.on + q.on <= 1
    check apart: (x = y) U (x >= 1) expect unsat
    check far: F (x >= 2 & y >= 1) expect sat";

#[test]
fn the_examples_get_their_answers_and_optima_with_proofs() {
    let sandbox = Sandbox::new();
    let plants = project("corpora/plants");
    sandbox.succeeds(&format!(
        "run {plants} --backend certified --backend exact --out out"
    ));
    let rows = sandbox.table("out/runs.csv");
    assert_eq!(rows.len(), 18);
    for row in &rows {
        assert_eq!(
            [&row["verdict"], &row["certificate"]],
            [&row["expected"], "valid"],
            "{row:?}"
        );
    }
    let mut optima = Vec::from_iter(
        rows.iter()
            .map(|it| &it["optimum"])
            .filter(|it| !it.is_empty()),
    );
    optima.sort();
    optima.dedup();
    assert_eq!(optima, ["1/2", "18", "584453/32760"]);
}

#[test]
fn every_back_end_keeps_to_the_limit() {
    let sandbox = Sandbox::with_model(PUMPS);
    for backend in ["exact", "minilp", "microlp", "paper", "z3"] {
        let ran = sandbox.succeeds(&format!("check m.mms --backend {backend}"));
        assert_eq!(
            ran.stdout, "unsat m.mms:apart\nsat m.mms:far\n",
            "{backend}"
        );
    }
    sandbox.prints("check m.mms --check far --backend glpk", "sat m.mms:far");
}

#[test]
fn a_guard_is_kept_or_refused_and_never_dropped() {
    let guarded = PUMPS
        .replace("mode on: x'", "mode on in low: x'")
        .replace("expect sat", "");
    let sandbox = Sandbox::with_model(&guarded);
    for backend in ["certified", "exact", "minilp", "microlp"] {
        sandbox.prints(
            &format!("check m.mms --check far --backend {backend}"),
            "unsat m.mms:far",
        );
    }
    for backend in ["paper", "z3", "glpk"] {
        let ran = sandbox.shell(&format!(
            "modecheck check m.mms --check far --backend {backend}"
        ));
        ran.exits(3).prints("unsupported: a mode has a guard");
    }
    for format in ["smt2", "mps", "lp", "free-mps"] {
        sandbox.refuses(
            &format!("convert m.mms --check far --to {format}"),
            "a mode has a guard",
        );
    }
    sandbox.prints("convert m.mms --to mms", "mode on in low");
    sandbox.prints(
        "explain m.mms --check far --to conflict",
        "it rests on:\n    mode p.on in low\n",
    );

    sandbox.write("free.mms", PUMPS);
    sandbox.succeeds("check free.mms --certificate proof");
    let ran = sandbox.fails("verify m.mms proof --check far");
    assert!(ran.stderr.contains("written for another model"), "{ran:#?}");
}

#[test]
fn a_maximum_has_its_own_sign_in_every_output() {
    let sandbox = Sandbox::with_model(
        "vars x, y\nmode a: x' = 1, y' = 1\nmode b: x' = 2, y' = 1\ncheck F (y = 3) maximize total x + 1",
    );
    sandbox.prints(
        "check m.mms --certificate proof --schedule plan",
        "optimum 7 attained",
    );
    sandbox.prints("verify m.mms proof", "optimum 7 attained");
    sandbox.prints("replay m.mms plan", "value 7 attained");
    sandbox.prints("check m.mms --backend glpk", "optimum 7 attained");
    sandbox.prints(
        "check m.mms --formula 'F (y >= 3) maximize total x'",
        "optimum inf approached",
    );
}

#[test]
fn the_model_of_the_readme_does_what_it_says() {
    let readme = include_str!("../../README.md");
    let model = readme
        .split("```text\n")
        .nth(1)
        .unwrap()
        .split("```")
        .next();
    let sandbox = Sandbox::with_model(model.unwrap());
    sandbox.prints("check m.mms --set k=9", "unsat m.mms:1");
    let ran = sandbox.succeeds("check m.mms --dwell 1/4 --trajectory day.csv --until 24");
    assert_eq!(ran.stdout, "sat m.mms:1\n");
    assert!(sandbox.table("day.csv").len() > 24);
}
