//! `gen`, `convert`, `explain`, `completions`, `--version` and `-v`.

use crate::support::{Sandbox, project, sat};

#[test]
fn gen_writes_a_model_that_meets_its_own_expect() {
    let sandbox = Sandbox::new();
    let generate = |seed| sandbox.run(&format!("gen cvp --seed {seed} gates=9 answer=unsat"));
    let model = generate(3).exits(0).prints("expect unsat").stdout;
    assert_eq!(model, generate(3).stdout);
    assert_ne!(model, generate(4).stdout);
    sandbox.write("m.mms", model);
    sandbox.prints("check m.mms", "unsat");
}

#[test]
fn gen_lists_what_it_takes_and_names_what_it_does_not() {
    let sandbox = Sandbox::new();
    sandbox
        .prints("gen --list", "subset-sum: ")
        .prints("gates=");
    sandbox.refuses("gen subsetsum", "subset-sum");
    sandbox.refuses("gen cvp gate=3", "gates");
    sandbox.refuses("gen cvp gates", "KEY=VALUE");
}

#[test]
fn a_converted_net_keeps_its_answer_and_takes_a_target() {
    let sandbox = Sandbox::new();
    let rules = "vars a b\nrules\na >= 2 -> a' = a - 2, b' = b + 2;\n";
    sandbox.write(
        "n.spec",
        format!("{rules}init a = 1, b = 0\ntarget b >= 1\n"),
    );
    for (flags, verdict) in [
        ("", "sat"),
        ("--target 'b >= 2'", "unsat"),
        ("--discrete", "unsat"),
    ] {
        sandbox
            .succeeds(&format!("check n.spec {flags}"))
            .says(verdict);
        let piped = format!("modecheck convert n.spec --to mms {flags} | modecheck check -");
        sandbox.shell(&piped).exits(0).says(verdict);
    }
}

#[test]
fn an_export_is_of_one_check_that_has_that_form() {
    let sandbox = Sandbox::with_model(&(sat("") + "check G (x >= 0)\n"));
    sandbox.refuses("convert m.mms --to smt2", "--check");
    sandbox.prints("convert m.mms --to smt2 --check 2", "(check-sat)");
    sandbox.prints("convert m.mms --to mps --check 1", "ENDATA");
    sandbox.refuses("convert m.mms --to mps --check 2", "no linear program");
    let inhibitor = format!(
        "convert {} --to smt2",
        project("corpora/examples/inhibitor.mms")
    );
    sandbox.refuses(&inhibitor, "depth");
    sandbox.warns(&format!("{inhibitor} --depth 2"), "means `unknown`");
}

#[test]
fn explain_prints_text_dot_and_hoa() {
    let sandbox = Sandbox::with_model(&sat(""));
    sandbox
        .prints("explain m.mms", "m.mms:1")
        .prints("P-complete");
    sandbox.prints("explain m.mms --format dot", "digraph");
    sandbox.prints("explain m.mms --format hoa", "HOA: v1");
}

#[test]
fn the_version_names_the_solvers_and_completions_name_the_flags() {
    let sandbox = Sandbox::new();
    let version = sandbox.succeeds("--version");
    version
        .prints(env!("CARGO_PKG_VERSION"))
        .prints("minilp 0.2");
    sandbox.prints("completions bash", "--fail-on");
}

#[test]
fn verbose_logs_on_stderr_and_changes_no_answer() {
    let sandbox = Sandbox::with_model(&sat(""));
    let quiet = sandbox.succeeds("check m.mms");
    assert_eq!(quiet.stderr, "");
    let verbose = sandbox.warns("check m.mms -v", "s] the formula is decided");
    assert_eq!(verbose.stdout, quiet.stdout);
    let campaign = "run m.mms --backend exact --fresh --out out";
    let once = sandbox.warns(&format!("-v {campaign}"), "m.mms:1: exact: sat in ");
    assert!(!once.stderr.contains("--internal"));
    sandbox.warns(&format!("{campaign} -vv"), "--internal");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let ran = Sandbox::new().shell("modecheck gen cvp gates=5000 | head -c 4");
    assert_eq!(ran.exits(0).stderr, "");
}

#[test]
fn each_commands_help_starts_with_what_it_does() {
    let sandbox = Sandbox::new();
    let help = sandbox.succeeds("--help").stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = Vec::from_iter(listed.map_while(|line| line.trim().split_once(' ')));
    assert!(commands.len() > 10, "{help}");
    for (command, description) in commands.into_iter().filter(|it| it.0 != "help") {
        let own = sandbox.succeeds(&format!("{command} --help")).stdout;
        assert!(own.starts_with(description.trim()), "{own}");
    }
}
