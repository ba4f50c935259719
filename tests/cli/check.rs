//! `check`, `verify` and `replay`: their lines and their exit statuses.

use crate::support::{Sandbox, sat, unsat};

/// Outside the decided class, with no witness of one leg.
const OUTSIDE: &str = "vars x, y
mode right: x' = 1
mode up: y' = 1
zone floor: y = 0, x <= 1
zone wall: x = 1, y <= 1
zone roof: y = 1
check (floor | wall | roof) U (x = 2)
";

#[test]
fn a_line_for_each_instance_has_its_verdict_and_its_name() {
    let sandbox = Sandbox::with_model(&(sat("") + "check down: F (x <= -1)\n"));
    sandbox.prints_only("check m.mms", "sat m.mms:1\nunsat m.mms:down\n");
    sandbox.prints_only("check m.mms --check down", "unsat m.mms:down\n");
    sandbox.prints_only("check m.mms --formula 'G (x <= 9)'", "unsat m.mms:1\n");
    sandbox.refuses("check m.mms --check up", "1, down");
    sandbox
        .shell("modecheck check - < m.mms")
        .exits(0)
        .prints("sat -:1");
}

#[test]
fn every_built_in_back_end_answers() {
    let sandbox = Sandbox::with_model(&sat("expect sat"));
    let highs = cfg!(feature = "highs").then_some("highs");
    for backend in ["certified", "exact", "minilp", "microlp", "paper"]
        .into_iter()
        .chain(highs)
    {
        sandbox.prints_only(&format!("check m.mms --backend {backend}"), "sat m.mms:1\n");
    }
}

#[test]
fn bad_input_comes_before_a_false_expect_and_that_before_unknown() {
    let sandbox = Sandbox::with_model(&sat("expect unsat"));
    sandbox.write("outside.mms", OUTSIDE);
    let unknown = sandbox.gives_up("check outside.mms --depth 1");
    unknown.prints("unknown outside.mms:1 outside the decided class");
    sandbox
        .fails("check outside.mms m.mms --depth 1")
        .complains("expected unsat");
    sandbox
        .run("check absent.mms m.mms")
        .exits(2)
        .prints("sat m.mms:1");
}

#[test]
fn a_timeout_is_unknown_even_for_a_solver_that_cannot_be_interrupted() {
    let sandbox = Sandbox::with_model(&unsat(""));
    for backend in ["certified", "exact", "minilp", "'stuck=sleep 1000'"] {
        let ran = sandbox.run_too_late(&format!("check m.mms --backend {backend}"));
        assert_eq!(ran.exits(3).stdout, "unknown m.mms:1 timeout\n");
    }
}

#[test]
fn a_timeout_ends_a_search_that_is_under_way() {
    // A witness has to move 10³⁰ tokens one by one, and no search gets that deep.
    let net = include_str!("../../corpora/examples/inhibitor.mms");
    let net = net.replace(" = 1, lock = 1", " = 1e30, lock = 0");
    let sandbox = Sandbox::with_model(&net.replace("expect unsat", ""));
    for backend in ["certified", "exact", "minilp"] {
        let line = format!("check m.mms --timeout 0.05 --depth 10000 --backend {backend}");
        sandbox.gives_up(&line).prints("unknown m.mms:1 ");
    }
}

#[test]
fn json_has_an_object_on_each_line() {
    let ran = Sandbox::with_model(&unsat("expect unsat")).succeeds("check m.mms --json");
    let object: serde_json::Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!(object["instance"], "m.mms:1");
    assert_eq!(object["verdict"], "unsat");
    assert_eq!(object["expected"], "unsat");
}

#[test]
fn a_certificate_is_judged_by_its_content() {
    let sandbox = Sandbox::with_model(&(sat("") + "check G (x <= 9)\n"));
    sandbox.succeeds("check m.mms --check 2 --certificate c.json");
    sandbox.prints_only(
        "verify m.mms c.json",
        "uncovered m.mms:1\nvalid unsat m.mms:2\n",
    );

    let with_rate = |rate| sandbox.read("m.mms").replace("x' = 1", rate);
    sandbox.write("faster.mms", with_rate("x' = 2"));
    sandbox.warns("verify faster.mms c.json", "another model");
    sandbox.write("falling.mms", with_rate("x' = -1"));
    sandbox
        .fails("verify falling.mms c.json")
        .prints("invalid falling.mms:2 ");
}

#[test]
fn a_certificate_that_is_cut_short_or_about_other_checks_is_bad_input() {
    let sandbox = Sandbox::with_model(&sat(""));
    sandbox.succeeds("check m.mms --certificate c.json");
    let certificate = sandbox.read("c.json");
    sandbox.write("cut.json", &certificate[..certificate.len() / 2]);
    sandbox.refuses("verify m.mms cut.json", "cut.json");
    sandbox.write("other.mms", "vars x\ncheck a: true\ncheck b: true\n");
    sandbox.refuses("verify other.mms c.json", "no entry");
}

#[test]
fn replay_says_true_false_or_unknown_and_refuses_zeno() {
    let sandbox = Sandbox::with_model(&sat(""));
    sandbox.succeeds("check m.mms --schedule s.txt");
    sandbox.prints_only("replay m.mms s.txt", "true m.mms:1\n");
    sandbox.prints("replay m.mms s.txt --trace", "x >= 1");
    sandbox
        .fails("replay m.mms s.txt --formula 'G (x <= 7)'")
        .prints("false m.mms:1 ");
    sandbox.write("open.txt", "schedule 1\nup for 1/2\ncontinues\n");
    sandbox
        .gives_up("replay m.mms open.txt")
        .prints("unknown m.mms:1 ");
    sandbox.write("zeno.txt", "schedule 1\nloop {\nup for 0\n}\n");
    sandbox.refuses("replay m.mms zeno.txt", "zeno.txt");
}

#[test]
fn outputs_that_cannot_be_meant_are_refused_before_any_work() {
    let model = sat("") + "check true\n";
    let sandbox = Sandbox::with_model(&model);
    for (flags, message) in [
        ("--certificate m.mms", "would overwrite"),
        ("--certificate c --backend minilp", "`certified` or `exact`"),
        ("--certificate c m.mms", "one model"),
        ("--certificate no/c", "no folder"),
        ("--certificate c --schedule c", "a file each"),
        ("--schedule s", "--check"),
        ("--timeout 0", "positive"),
    ] {
        let ran = sandbox.refuses(&format!("check m.mms {flags}"), message);
        assert_eq!(ran.stdout, "");
    }
    assert_eq!(sandbox.read("m.mms"), model);
}

#[test]
fn the_deepest_legal_formula_fits_the_stack() {
    let formula = format!("{}(x >= 1)", "F ".repeat(990));
    let sandbox = Sandbox::with_model(&format!("vars x\nmode up: x' = 1\ncheck {formula}\n"));
    sandbox.succeeds("check m.mms --certificate c.json");
    sandbox.prints("verify m.mms c.json", "valid sat");
    sandbox.succeeds("run m.mms --backend certified --out out");
    assert_eq!(sandbox.runs("status evidence"), ["ok certificate"]);
}

#[test]
fn a_small_model_needs_little_address_space() {
    let ran = Sandbox::with_model(&sat("")).shell("ulimit -v 400000; modecheck check m.mms");
    ran.exits(0).prints("sat m.mms:1");
}

#[test]
fn a_long_proof_that_has_no_room_is_an_error_and_not_damage() {
    let sandbox = Sandbox::new();
    sandbox
        .shell("modecheck gen subset-sum n=17 answer=unsat > m.mms")
        .exits(0);
    sandbox.succeeds("check m.mms --certificate proof.json");
    let proof = sandbox.read("proof.json");
    for (command, code) in [("check m.mms --certificate", 4), ("verify m.mms", 2)] {
        let ran = sandbox.shell(&format!("TMPDIR=missing modecheck {command} proof.json"));
        let ran = ran
            .exits(code)
            .complains("cannot keep the proof in missing");
        assert!(!ran.stderr.contains("damaged"), "{ran:?}");
    }
    assert_eq!(sandbox.read("proof.json"), proof);
    sandbox.prints("verify m.mms proof.json", "valid unsat");
}
