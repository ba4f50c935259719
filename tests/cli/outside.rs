//! Other people's programs as back ends.

use crate::support::{BINARY, Ran, Sandbox, project, sat};

#[test]
fn a_command_gets_one_check_without_its_expect_and_no_shell() {
    let sandbox = Sandbox::with_model(&(sat("expect sat") + "check G (x >= 0) expect sat\n"));
    sandbox.write("spy.sh", "cat \"$1\" > seen; echo \"$2\" > word; echo sat");
    sandbox.succeeds("run m.mms --check 2 --backend \"spy=sh spy.sh {} '$HOME; x'\" --out out");
    let seen = sandbox.read("seen");
    assert!(seen.contains("check G") && !seen.contains("check F") && !seen.contains("expect"));
    assert_eq!(sandbox.read("word"), "$HOME; x\n");
}

#[test]
fn the_first_verdict_counts_whatever_the_exit_status() {
    let sandbox = Sandbox::with_model(&sat(""));
    let noisy = sandbox.mock(
        "noisy",
        "echo unsat >&2; printf 'satisfied?\\nsat\\nunsat\\n'; exit 10",
    );
    sandbox.succeeds(&format!("run m.mms {noisy} --out out"));
    assert_eq!(sandbox.runs("verdict status"), ["sat ok"]);
    sandbox.prints_only(&format!("check m.mms {noisy}"), "sat m.mms:1\n");
}

#[test]
fn a_program_that_spoils_its_input_harms_no_other_run() {
    let sandbox = Sandbox::with_model(&sat(""));
    let vandal = sandbox.mock("vandal", "grep -q check \"$1\" && echo sat; : > \"$1\"");
    sandbox.succeeds(&format!(
        "run m.mms {vandal} --backend exact --repeat 2 --out out"
    ));
    assert_eq!(
        sandbox.runs("backend rep status"),
        ["vandal 1 ok", "exact 1 ok", "vandal 2 ok", "exact 2 ok"]
    );
}

#[test]
fn mps_stands_for_an_instance_only_where_it_is_an_lp() {
    let sandbox = Sandbox::with_model(&(sat("") + "check G (x >= 0)\n"));
    sandbox.write("lp.sh", "modecheck check \"$1\"");
    sandbox
        .shell("modecheck run m.mms --backend 'lp=sh lp.sh {mps}' --out out")
        .exits(0);
    assert_eq!(sandbox.runs("verdict status"), ["sat ok", " unsupported"]);
}

#[test]
fn each_smt_solver_agrees_on_the_traps() {
    let traps = project("corpora/examples/traps.mms");
    for (peer, version) in [
        ("z3", "Z3 version"),
        ("cvc5", "cvc5 version"),
        ("yices", "Yices 2"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.succeeds(&format!("run {traps} --backend {peer} --out out"));
        assert_eq!(sandbox.runs("verdict"), sandbox.runs("expected"), "{peer}");
        assert!(sandbox.read("out/meta.json").contains(version), "{peer}");
    }
}

#[test]
fn unsat_of_an_unrolled_export_is_unknown() {
    let sandbox = Sandbox::new();
    let command = format!(
        "run {} --backend z3 --out out",
        project("corpora/examples/inhibitor.mms")
    );
    sandbox.succeeds(&command);
    assert_eq!(sandbox.runs("status"), ["unsupported"]);
    sandbox.succeeds(&format!("{command} --depth 2 --fresh"));
    assert_eq!(sandbox.runs("status"), ["unknown"]);
}

#[test]
fn a_peer_that_is_not_on_the_path_is_status_2() {
    let sandbox = Sandbox::with_model(&sat(""));
    for peer in ["z3", "cvc5", "yices"] {
        let mut command = sandbox.command(BINARY, &format!("check m.mms --backend {peer}"));
        let ran = Ran::from(command.env("PATH", sandbox.path("tmp")).output().unwrap());
        ran.exits(2).complains("not installed");
    }
}

#[test]
fn the_esolver_wrapper_answers_the_lps_that_defeat_floating_point() {
    let sandbox = Sandbox::new();
    let backend = format!("esolver={} {{mps}}", project("scripts/esolver-verdict"));
    let (lps, backend) = (
        project("corpora/examples/float"),
        shell_words::quote(&backend),
    );
    sandbox.succeeds(&format!("run {lps} --backend {backend} --out out"));
    assert_eq!(sandbox.runs("verdict"), sandbox.runs("expected"));
}
