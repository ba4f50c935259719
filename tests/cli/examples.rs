//! Every `expect` in `corpora/examples`, with its proof.

use modecheck::{Backend, ReadOptions, Replayed, Verdict};
use modecheck_model::plan::Plan;
use modecheck_model::schedule::Ending;

use crate::support::{Row, Sandbox, decide, project};

#[test]
fn a_campaign_meets_every_expect_with_a_verified_certificate() {
    let sandbox = Sandbox::new();
    let examples = project("corpora/examples");
    let ran = sandbox.succeeds(&format!(
        "run {examples} --backend certified --backend exact --out out"
    ));
    assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
    let rows = sandbox.table("out/runs.csv");
    let proved = |row: &&Row| row["verdict"] == "unsat" && row["certificate"] == "valid";
    assert!(rows.len() > 200 && rows.iter().filter(proved).count() > 50);
    for row in rows {
        assert_eq!(row["verdict"], row["expected"], "{row:?}");
        // An `unsat` may lack a certificate outside the decided class. Inside it, that would warn.
        if row["verdict"] == "sat" || !row["certificate"].is_empty() {
            assert_eq!(row["certificate"], "valid", "{row:?}");
            assert_eq!(row["evidence"], "certificate");
            assert!(row["verify_s"].parse::<f64>().is_ok());
        }
    }
}

#[test]
fn every_witness_has_a_schedule_and_the_periodic_ones_replay_as_true() {
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/corpora/examples");
    let files = walkdir::WalkDir::new(examples)
        .into_iter()
        .map(Result::unwrap);
    let mut replayed = 0;
    for file in files.filter(|file| file.file_type().is_file()) {
        let model = modecheck::read_model(file.path(), &ReadOptions::default()).unwrap();
        let witnessed = model
            .checks
            .iter()
            .filter(|c| c.expect == Some(Verdict::Sat));
        for (check, backend) in
            witnessed.flat_map(|c| [(c, Backend::Certified), (c, Backend::Exact)])
        {
            let place = format!("{file:?} {:?} on {backend}", check.name);
            let answer = decide(&model, &check.formula, backend);
            let schedule = answer.schedule.expect(&place);
            let outcome = modecheck::replay(&model, &check.formula, &schedule).unwrap();
            if schedule.ending == Ending::Continues {
                assert!(Plan::new(&model, &check.formula).goals > 0, "{place}");
                assert!(!matches!(outcome, Replayed::False(_)), "{place}");
            } else {
                assert_eq!(outcome, Replayed::True, "{place}");
                replayed += 1;
            }
        }
    }
    assert!(replayed > 50);
}
