//! Who is called wrong in a campaign, on what evidence, and with which exit status.

use crate::support::{Sandbox, project, sat, unsat};

const LIAR: &str = "--backend 'liar=echo unsat'";

#[test]
fn agreement_leaves_only_a_header() {
    let sandbox = Sandbox::with_model(&sat(""));
    sandbox.succeeds("run m.mms --backend minilp --backend 'a=echo sat' --out out");
    assert_eq!(sandbox.runs("status evidence"), ["ok agreement"; 2]);
    assert_eq!(sandbox.lines_in("out/disagreements.csv"), 1);
    assert!(!sandbox.path("out/findings").exists());
}

#[test]
fn a_certificate_refutes_a_run_that_came_before_it() {
    let sandbox = Sandbox::with_model(&(sat("") + "check other: false\n"));
    sandbox.fails(&format!("run m.mms {LIAR} --backend exact --out out"));
    assert_eq!(
        sandbox.runs("backend verdict status evidence")[..2],
        ["liar unsat wrong certificate", "exact sat ok certificate"]
    );
    assert_eq!(
        sandbox.disagreements("instance kind verdicts truth right wrong"),
        ["m.mms:1 soundness exact=sat liar=unsat sat exact liar"]
    );

    let finding = format!("out/{}", sandbox.disagreements("finding")[0]);
    let original = sandbox.succeeds(&format!("check {finding}/original.mms"));
    assert_eq!(original.stdout.lines().count(), 1);
    sandbox.has_text(&format!("{finding}/liar.1.log"), "unsat");
    sandbox.has_text(&format!("{finding}/finding.json"), "commit");
    sandbox
        .shell(&format!("sh {finding}/reproduce.sh"))
        .exits(1)
        .prints("1 soundness");
}

#[test]
fn a_status_is_corrected_on_disk_before_the_campaign_ends() {
    let sandbox = Sandbox::with_model(&sat(""));
    sandbox.write("n.mms", sat("").replace("up", "stall"));
    let liar = sandbox.mock("liar", "grep -q stall \"$1\" && sleep 100; echo unsat");
    let campaign = format!("run m.mms n.mms {liar} --backend exact --out out");
    sandbox.kill_when(&campaign, || {
        sandbox.lines_in("out/runs.csv") == 3 && sandbox.runs("status") == ["wrong", "ok"]
    });
}

#[test]
fn a_false_expect_is_an_expectation_finding() {
    let sandbox = Sandbox::with_model(&sat("expect unsat"));
    for backend in ["exact", "minilp"] {
        sandbox.fails(&format!("run m.mms --backend {backend} --out out --fresh"));
        assert_eq!(sandbox.runs("verdict expected status"), ["sat unsat ok"]);
        assert_eq!(
            sandbox.disagreements("kind evidence"),
            ["expectation certificate"]
        );
    }
}

#[test]
fn the_arbiter_overrules_a_majority() {
    let sandbox = Sandbox::with_model(&sat(""));
    let backends = format!("{LIAR} --backend 'echo=echo unsat' --backend 'honest=echo sat'");
    sandbox.fails(&format!("run m.mms {backends} --out out"));
    assert_eq!(sandbox.runs("status"), ["wrong", "wrong", "ok"]);
    assert_eq!(
        sandbox.disagreements("kind evidence"),
        ["soundness certificate"]
    );
}

#[test]
fn a_conflict_that_nothing_settles_is_unresolved() {
    let sandbox = Sandbox::new();
    let net = project("corpora/examples/inhibitor-as-printed.mms");
    sandbox.fails(&format!("run {net} {LIAR} --depth 1 --out out"));
    assert_eq!(sandbox.runs("status evidence"), ["ok none"]);
    assert_eq!(sandbox.disagreements("kind"), ["unresolved"]);
}

#[test]
fn a_generators_answer_is_evidence() {
    let sandbox = Sandbox::new();
    let suite = "suite = 1\n[[generate]]\nfamily = 'cvp'\nparams.answer = ['sat', 'unsat']\n";
    sandbox.write("s.toml", suite);
    sandbox.fails(&format!("run s.toml {LIAR} --out out"));
    assert_eq!(
        sandbox.runs("status evidence"),
        ["wrong construction", "ok construction"]
    );
}

fn floating_point_faults_are_numerical(backend: &str) {
    let sandbox = Sandbox::new();
    let lps = project("corpora/examples/float");
    let command = format!("run {lps} --backend {backend} --backend certified --out out");
    sandbox.succeeds(&command);
    let mut found = sandbox.disagreements("kind wrong");
    found.dedup();
    assert_eq!(found, [format!("numerical {backend}")]);
    sandbox.fails(&format!("{command} --fail-on numerical,unknown"));
}

#[test]
fn minilp_is_wrong_without_failing_the_campaign() {
    floating_point_faults_are_numerical("minilp");
}

#[cfg(feature = "highs")]
#[test]
fn highs_is_wrong_without_failing_the_campaign() {
    floating_point_faults_are_numerical("highs");
}

#[test]
fn unknown_inside_the_class_is_pointed_out_and_fails_on_request() {
    let sandbox = Sandbox::with_model(&unsat(""));
    let command = "run m.mms --backend 'shy=echo unknown: too hard' --out out";
    sandbox.warns(command, "inside the decided class");
    assert_eq!(sandbox.runs("status reason"), ["unknown too hard"]);
    sandbox.fails(&format!("{command} --fail-on unknown"));
}

#[test]
fn a_repetition_that_differs_is_judged_and_keeps_its_log() {
    let sandbox = Sandbox::with_model(&sat(""));
    let script = "echo >> calls; [ $(wc -l < calls) = 3 ] && echo unsat || echo sat";
    let mock = sandbox.mock("flaky", script);
    let command = format!("run m.mms {mock} --repeat 4 --out out");
    sandbox.fails(&command);
    assert_eq!(sandbox.runs("status"), ["ok", "ok", "wrong", "ok"]);
    let finding = &sandbox.disagreements("finding")[0];
    let log = |rep| sandbox.path(format!("out/{finding}/flaky.{rep}.log"));
    assert_eq!(
        [1, 2, 3, 4].map(|rep| log(rep).exists()),
        [true, false, true, false]
    );
}
