//! A suite and a campaign's folder in the released formats, which must stay readable.

use crate::support::{Sandbox, cells, project};

fn with_samples() -> Sandbox {
    let sandbox = Sandbox::new();
    let copy = format!("cp -R {}/. .", project("tests/samples"));
    sandbox.shell(&copy).exits(0);
    sandbox
}

#[test]
fn a_campaign_of_format_1_is_reported_whole() {
    let sandbox = with_samples();
    let ran = sandbox.run("report campaign-1 --out out").exits(0);
    assert_eq!(ran.stderr, "");
    assert_eq!(
        cells(&sandbox.table("out/summary.csv"), "instances solved wrong"),
        ["4 4 0", "4 2 2", "4 4 "]
    );
    assert_eq!(
        cells(&sandbox.table("out/findings.csv"), "instance kind"),
        [
            "models/tiny.mms:cheap numerical",
            "models/tiny.mms:far numerical"
        ]
    );
}

#[test]
fn its_suite_still_names_the_same_runs_and_its_rows_are_not_overwritten() {
    let sandbox = with_samples();
    sandbox.run("run suite-1.toml --out out").exits(0);
    let columns = "instance backend rep model_hash";
    let stored = sandbox.table("campaign-1/runs.csv");
    assert_eq!(sandbox.runs(columns), cells(&stored, columns));
    let fresh = sandbox.table("out/runs.csv");
    assert!(stored[0].keys().all(|column| fresh[0].contains_key(column)));

    let ran = sandbox.run("compare campaign-1 out --threshold 1000");
    ran.exits(0).prints("8 common pairs");
    let ran = sandbox.run("run suite-1.toml --out campaign-1");
    ran.exits(2).complains("--fresh");
    assert_eq!(sandbox.table("campaign-1/runs.csv"), stored);
}

#[test]
fn its_findings_can_be_reproduced() {
    let sandbox = with_samples();
    let ran = sandbox.shell("sh campaign-1/findings/*far*/reproduce.sh");
    ran.exits(0).prints("1 numerical");
}
