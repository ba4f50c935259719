//! Every model in `corpora/regressions`.

use crate::support::{Sandbox, project};

const EXACT: &str = "--backend certified --backend exact --backend paper --backend z3";

#[test]
fn the_exact_back_ends_meet_every_expect() {
    let sandbox = Sandbox::new();
    let regressions = project("corpora/regressions");
    let campaign =
        format!("run {regressions} {EXACT} --backend minilp --backend microlp --out out");
    sandbox.succeeds(&campaign);
    let mut rows = sandbox.table("out/runs.csv");
    rows.retain(|row| ["certified", "exact"].contains(&row["backend"].as_str()));
    assert!(!rows.is_empty());
    for row in rows {
        // A linear program has no `expect`.
        let expected = [&row["verdict"], ""];
        assert!(expected.contains(&&*row["expected"]), "{row:?}");
        assert_eq!(row["status"], "ok", "{row:?}");
    }
}

#[test]
fn no_witness_fails_to_replay_and_no_guess_refutes_an_unsat() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/corpora/regressions");
    for file in std::fs::read_dir(folder).unwrap() {
        let file = file.unwrap().path();
        let file = shell_words::quote(file.to_str().unwrap());
        Sandbox::new().refuses(
            &format!("shrink {file} --backend certified --backend exact"),
            "there is no fault",
        );
    }
}
