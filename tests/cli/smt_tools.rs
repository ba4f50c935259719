//! Campaigns on SMT-LIB scripts, and what an outside solver's answer to one means.

use crate::support::Sandbox;

const HEAD: &str = "(set-logic QF_LRA) (declare-const x Real) (declare-const p Bool)\n";

/// Its queries are `sat`, `unsat` and `sat`.
const THREE: &str = "(assert (> x 1)) (set-info :status sat) (check-sat)
    (push 1) (assert (< x 1)) (set-info :status unsat) (check-sat) (pop 1)
    (assert p) (set-info :status sat) (check-sat)";

fn with_script(commands: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("q.smt2", format!("{HEAD}{commands}\n"));
    sandbox
}

/// Runs `certified` and a tool that is this shell script, and gives the tool's rows.
fn rows_of_mock(sandbox: &Sandbox, keys: &str, script: &str, columns: &str) -> Vec<String> {
    sandbox.write("mock.sh", script);
    sandbox.write("tools.toml", format!("[tool.mock]\n{keys}"));
    sandbox
        .run("run q.smt2 --tools tools.toml --backend mock --backend certified --fresh --out out");
    let rows = sandbox.runs(&format!("backend {columns}"));
    let own = rows.iter().filter_map(|row| row.strip_prefix("mock "));
    own.map(|row| row.trim().into()).collect()
}

#[test]
fn each_query_of_each_file_is_an_instance_that_every_smt_solver_gets() {
    let sandbox = with_script(THREE);
    let script = "(set-option :print-success true) (set-logic QF_RDL) (declare-fun |a b| () Real)
        (declare-fun as () Real) (assert (< |a b| |as|)) (check-sat)";
    sandbox.write("in/packed.smt2", script.replace("fun as", "fun |as|"));
    sandbox
        .shell("gzip in/packed.smt2 && cp q.smt2 in")
        .exits(0);
    let tools = "--backend={certified,exact,z3,cvc5,yices,minilp,paper,glpk} --backend 'm=cat {}'";
    sandbox
        .shell(&format!("bash -c \"modecheck run in {tools} --out out\""))
        .exits(0);
    let rows = sandbox.runs("instance backend status verdict expected certificate");
    assert_eq!(rows.len(), 4 * 9);
    for row in [
        "q.smt2:1 certified ok sat sat valid",
        "q.smt2:2 exact ok unsat unsat valid",
        "q.smt2:2 z3 ok unsat unsat ",
        "q.smt2:2 cvc5 ok unsat unsat ",
        "q.smt2:2 yices ok unsat unsat ",
        "packed.smt2.gz:1 z3 ok sat  valid",
        "packed.smt2.gz:1 cvc5 ok sat  valid",
        "packed.smt2.gz:1 yices ok sat  valid",
        "q.smt2:3 minilp unsupported  sat ",
        "q.smt2:3 paper unsupported  sat ",
        "q.smt2:3 glpk unsupported  sat ",
        "q.smt2:3 m unsupported  sat ",
    ] {
        assert!(rows.iter().any(|it| it == row), "{row} in {rows:#?}");
    }
    sandbox.succeeds("report out --out report");
    sandbox.has_text("report/report.html", "q.smt2:2");
}

#[test]
fn a_suite_generates_scripts_and_its_report_shows_them() {
    let sandbox = Sandbox::new();
    let suite =
        "suite = 1\n[[generate]]\nfamily = 'script'\nseeds = [1, 2]\nparams = { shape = 'jobs' }";
    sandbox.write("s.toml", suite);
    sandbox.succeeds("run s.toml --backend certified --out out");
    assert_eq!(
        sandbox.runs("status certificate fragment"),
        ["ok valid QF_LRA"; 2]
    );
    sandbox.succeeds("report out --out report");
    sandbox.has_text("report/report.html", "(set-logic QF_LRA)");
    sandbox.prints(
        "gen script shape=jobs answer=unsat",
        "(set-info :status unsat)",
    );
}

#[test]
fn a_false_status_is_refuted_and_no_solver_sees_it_or_is_blamed_for_it() {
    let sandbox = with_script("(assert (> x 1)) (set-info :status unsat) (check-sat)");
    let own = "--backend 'z=z3 {file}' --backend 'c=cvc5 {file}'";
    sandbox.fails(&format!(
        "run q.smt2 --backend z3 --backend cvc5 {own} --out out"
    ));
    assert_eq!(sandbox.runs("status"), ["ok", "ok", "ok", "unknown"]);
    assert_eq!(sandbox.disagreements("kind wrong"), ["expectation "]);
}

#[test]
fn a_wrong_verdict_is_a_bug_whose_finding_proves_it() {
    let sandbox = with_script(THREE);
    sandbox.write("liar.sh", "echo sat");
    sandbox.fails("run q.smt2 --backend 'liar=sh liar.sh {smt2}' --out out");
    assert_eq!(sandbox.runs("status class"), ["ok ", "wrong bug", "ok "]);
    let folder = format!("out/{}", sandbox.disagreements("finding")[0]);
    let verify = format!("verify {folder}/original.smt2 {folder}/certificate.json");
    sandbox.prints(&verify, "unsat");
    sandbox
        .shell(&format!("z3 {folder}/input.smt2"))
        .says("unsat\n");
    sandbox
        .shell(&format!("sh {folder}/alone.sh"))
        .says("sat\n");
    sandbox.shell(&format!("sh {folder}/reproduce.sh")).exits(1);
}

#[test]
fn the_nth_answer_to_the_users_own_file_belongs_to_its_nth_query_or_to_none() {
    let sandbox = with_script(THREE);
    for (script, statuses) in [
        ("z3 $1", "ok ok ok"),
        ("cvc5 --incremental $1", "ok ok ok"),
        ("yices-smt2 $1", "ok unknown unknown"),
        ("printf 'sat\\nunsat\\nunsat\\n'", "ok ok wrong"),
        ("printf 'sat\\nunknown\\nsat\\n'", "ok unknown ok"),
        ("printf 'unsat\\nsat\\n'", "unknown unknown unknown"),
        (
            "printf 'unsat\\nsat\\nunsat\\nsat\\n'",
            "unknown unknown unknown",
        ),
        (
            "printf 'sat\\n(error \"what\")\\nsat\\nsat\\n'",
            "ok unknown unknown",
        ),
        ("printf 'sat\\nunsupported\\nsat\\nsat\\n'", "ok unknown ok"),
        (
            "printf 'sat\\nunsat\\n(error \"model is not available\")\\nsat\\n'",
            "ok ok ok",
        ),
        ("echo sat; kill -SEGV $$", "ok crash unknown"),
        ("z3 $1; kill -SEGV $$", "ok ok crash"),
        ("echo sat; echo timeout", "ok timeout timeout"),
    ] {
        for patterns in ["", "sat = '^sat'\nunsat = '^unsat'"] {
            let keys = format!("command = 'sh mock.sh {{file}}'\n{patterns}");
            let rows = rows_of_mock(&sandbox, &keys, script, "status");
            assert_eq!(rows.join(" "), statuses, "{script} {patterns}");
        }
    }
}

#[test]
fn an_echoed_verdict_and_an_answer_after_an_error_accuse_nobody() {
    let own = "command = 'sh mock.sh {file}'";
    let echoing = with_script("(echo \"unsat\") (check-sat)");
    assert_eq!(
        rows_of_mock(&echoing, own, "z3 $1 | head -1", "status"),
        ["unknown"]
    );
    // Z3 takes this for non-linear, drops it, and says `sat`.
    let refused = with_script("(assert (< (* (+ 1 2) x) (* 3 x))) (check-sat)");
    assert_eq!(rows_of_mock(&refused, own, "z3 $1", "status"), ["unknown"]);
}

#[test]
fn a_model_is_false_only_if_no_completion_of_it_will_do() {
    let sandbox = with_script("(assert (= (* 3 x) 1)) (assert (xor p (< x 0))) (check-sat)");
    let keys = "command = 'sh mock.sh {smt2}'\nmodel = 'output'";
    for (model, row) in [
        ("(= x (/ 1 3)) (= p true)", "ok valid"),
        ("((x (/ 1.0 3.0)))", "ok valid"),
        ("((define-fun p () Bool true))", "ok valid"),
        ("(= x 0.333333) (= p true)", "wrong invalid bug"),
        ("(= p false)", "wrong invalid bug"),
        ("(= p 1) (= x 0)", "ok"),
        ("(= x 0) (= x (/ 1 3))", "ok"),
        ("x is 0", "ok"),
        ("((define-fun x () Real 0)", "ok"),
    ] {
        let script = format!("echo sat; echo '{model}'");
        let rows = rows_of_mock(&sandbox, keys, &script, "status certificate class");
        assert_eq!(rows, [row], "{model}");
        let kinds = Vec::from_iter(row.starts_with("wrong").then_some("model"));
        assert_eq!(sandbox.disagreements("kind"), kinds);
    }
    let keys = "command = 'sh mock.sh {file} {solution}'\nmodel = '{solution}'";
    let reasons = rows_of_mock(
        &sandbox,
        keys,
        "echo sat; echo '((x 1) (p true))' >$2",
        "reason",
    );
    assert_eq!(
        reasons,
        ["it gives a model in which assertion 1 is false: (= (* 3 x) 1)"]
    );
}
