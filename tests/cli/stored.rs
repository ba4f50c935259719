//! A suite and a campaign's folder in the released formats, which must stay readable.

use crate::outputs::snapshot;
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
    let ran = sandbox.succeeds("report campaign-1 --out out");
    assert_eq!(ran.stderr, "");
    assert_eq!(
        sandbox.columns("summary", "instances solved wrong"),
        ["4 4 0", "4 2 2", "4 4 "]
    );
    assert_eq!(
        sandbox.columns("findings", "instance kind"),
        [
            "models/tiny.mms:cheap numerical",
            "models/tiny.mms:far numerical"
        ]
    );
}

#[test]
fn its_suite_still_names_the_same_runs_and_its_rows_are_not_overwritten() {
    let sandbox = with_samples();
    sandbox.succeeds("run suite-1.toml --timeout 100 --out out");
    let columns = "instance backend rep model_hash";
    let stored = sandbox.table("campaign-1/runs.csv");
    assert_eq!(sandbox.runs(columns), cells(&stored, columns));
    let fresh = sandbox.table("out/runs.csv");
    assert!(stored[0].keys().all(|column| fresh[0].contains_key(column)));

    sandbox.prints("compare campaign-1 out --threshold 1000", "8 common pairs");
    sandbox.refuses("run suite-1.toml --out campaign-1", "--fresh");
    assert_eq!(sandbox.table("campaign-1/runs.csv"), stored);
}

#[test]
fn its_findings_can_be_reproduced() {
    let sandbox = with_samples();
    let ran = sandbox.shell("sh campaign-1/findings/*far*/reproduce.sh");
    ran.exits(0).prints("1 numerical");
}

#[test]
fn folders_without_a_list_of_their_files_are_still_told_from_the_users() {
    let sandbox = with_samples();
    let finding = "hunt-1/findings/1-liar-soundness";
    let campaign_finding = "campaign-1/findings/models-tiny-mms-far_5f5815dbf4";
    let own = [
        "report-1/notes.svg".to_owned(),
        format!("{finding}/lp.json"),
        format!("{campaign_finding}/README.md"),
    ];
    own.iter().for_each(|name| sandbox.write(name, "mine"));

    sandbox.succeeds("report campaign-1 --out report-1 --clock cpu");
    sandbox.has_text("report-1/tables.md", "CPU time");
    for folder in ["hunt-1", "campaign-1"] {
        let command = format!("run models --backend exact --out {folder} --fresh");
        sandbox.succeeds(&command);
        let left = snapshot(&sandbox, &format!("{folder}/findings"));
        assert_eq!(Vec::from_iter(left.values()), ["mine"]);
    }
    assert!(own.iter().all(|name| sandbox.read(name) == "mine"));
}

#[test]
fn a_stored_finding_can_be_shrunk_again_in_its_folder() {
    let script =
        "cd hunt-1/findings/1-* && modecheck shrink original.mms --backend 'liar=echo sat' --out .";
    with_samples().shell(script).exits(0);
}

#[test]
fn a_schedule_of_version_2_is_replayed() {
    let [model, schedule] = ["plant.mms", "plant-2.schedule"]
        .map(|name| project(&format!("crates/formats/tests/formats/samples/{name}")));
    let formula = "'(r = 1/3) & F ((t[1] = 21.5) & (t[2] = 20.25))'";
    Sandbox::new().succeeds(&format!("replay {model} {schedule} --formula {formula}"));
}
