//! Linear programs as a kind of problem.

use crate::support::Sandbox;

/// Maximise `3x + 2y + 10` with `x + y <= 4`, `1 <= x - y <= 2` and `x <= 5/2`. The best is at
/// `x = 5/2`, `y = 3/2`.
pub const BEST: &str = "NAME best
OBJSENSE
    MAX
ROWS
 N gain
 L sum
 G gap
COLUMNS
 x gain 3 sum 1
 x gap 1
 y gain 2 sum 1
 y gap -1
RHS
 rhs gain -10 sum 4
 rhs gap 1
RANGES
 range gap 1
BOUNDS
 UP bounds x 2.5
ENDATA
";

pub fn with_programs() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.shell("mkdir lps");
    sandbox.write("lps/best.mps", BEST);
    sandbox.write(
        "lps/down.lp",
        "Minimize\n x - y\nSubject To\n c: x + y >= 1\nEnd\n",
    );
    sandbox.write(
        "lps/none.lp",
        "Minimize\n x\nSubject To\n a: x + y >= 3\n b: x + y <= 2\nEnd\n",
    );
    sandbox.write(
        "lps/third.lp",
        "Minimize\n x\nSubject To\n c: 3 x >= 1000\nEnd\n",
    );
    sandbox.write(
        "lps/up.lp",
        "Maximize\n x + y\nSubject To\n c: x - y <= 1\nEnd\n",
    );
    sandbox
}

#[test]
fn each_kind_of_answer_is_printed_and_proved() {
    let sandbox = with_programs();
    for backend in ["certified", "exact"] {
        for (file, verdict, optimum) in [
            ("best.mps", "sat", " optimum 41/2 attained"),
            ("down.lp", "sat", " optimum -inf"),
            ("up.lp", "sat", " optimum inf"),
            ("none.lp", "unsat", ""),
        ] {
            let (file, plain) = (format!("lps/{file}"), format!("{verdict} lps/{file}:1"));
            let check = format!("check {file} --backend {backend} --certificate c");
            sandbox.prints_only(
                &format!("{check} --optimize"),
                &format!("{plain}{optimum}\n"),
            );
            sandbox.prints_only(
                &format!("verify {file} c --optimize"),
                &format!("valid {plain}{optimum}\n"),
            );
            sandbox.prints_only(&format!("verify {file} c"), &format!("valid {plain}\n"));
            sandbox.prints_only(&check, &format!("{plain}\n"));
            sandbox.prints_only(&format!("verify {file} c"), &format!("valid {plain}\n"));
        }
    }
}

#[test]
fn a_certificate_is_checked_against_the_file_as_it_is_now() {
    let sandbox = with_programs();
    sandbox.succeeds("check lps/best.mps --optimize --certificate c --schedule s");
    sandbox.prints("replay lps/best.mps s", "true");
    for (old, new, reason) in [
        ("x 2.5", "x 2.4", "column x is 5/2"),
        ("x 2.5", "x 2.6", "prove only the bound"),
        ("    MAX", "    MIN", "invalid"),
    ] {
        sandbox.write("other.mps", BEST.replace(old, new));
        sandbox
            .fails("verify other.mps c --optimize")
            .prints(reason);
    }
    sandbox.refuses("verify lps/best.mps c --formula true", "linear program");
}

#[test]
fn a_stored_certificate_of_a_program_verifies() {
    let sandbox = with_programs();
    let proof = r#"{"format":"modecheck-certificate","version":1,"fingerprint":"","checks":[
{"name":"1","verdict":"sat","certificate":null,"program":{"optimal":{"point":[[0,"5/2"],[1,"3/2"]],"dual":[[0,"2"]]}}}
]}"#;
    sandbox.write("c", proof);
    sandbox.prints("verify lps/best.mps c --optimize", "optimum 41/2 attained");
}

#[test]
fn every_built_in_back_end_gets_the_program_with_its_own_size() {
    let sandbox = with_programs();
    let backends = "--backend certified --backend minilp --backend microlp --backend paper";
    sandbox.succeeds(&format!("run lps --optimize {backends} --out out"));
    let rows = sandbox.runs("instance backend status optimum_float vars constraints");
    for row in [
        "best.mps:1 certified ok 20.5 2 2",
        "best.mps:1 minilp ok 20.5 2 2",
        "best.mps:1 paper ok  2 2",
        "up.lp:1 microlp ok inf 2 1",
        "up.lp:1 minilp ok inf 2 1",
        "down.lp:1 minilp ok -inf 2 1",
        "down.lp:1 certified ok -inf 2 1",
        "none.lp:1 microlp ok  2 2",
    ] {
        assert!(rows.contains(&row.into()), "{row} in {rows:#?}");
    }
    sandbox.succeeds("report out --out report");
    sandbox.succeeds("compare out out");
}

#[test]
fn converting_keeps_the_optimum() {
    let sandbox = with_programs();
    sandbox.write(
        "m.mms",
        "vars x\nstart x = 1/3\nmode a: x' = 3\ncheck F (x >= 2) minimize total time",
    );
    for (file, optimum) in [("lps/best.mps", "41/2"), ("m.mms", "5/9")] {
        for (format, copy) in [("free-mps", "copy.mps"), ("lp", "copy.lp")] {
            sandbox.write(
                copy,
                sandbox
                    .succeeds(&format!("convert {file} --optimize --to {format}"))
                    .stdout,
            );
            sandbox.prints(
                &format!("check {copy} --optimize"),
                &format!("optimum {optimum} attained"),
            );
        }
    }
}

#[test]
fn a_suite_without_instances_says_how_the_files_beside_it_are_read() {
    let sandbox = with_programs();
    let suite = "suite = 1\nbackends = ['certified']\noptimize = true\n";
    sandbox.write("bare.toml", suite);
    sandbox.write("own.toml", format!("{suite}paths = ['lps/third.lp']"));
    for (inputs, row) in [
        ("bare.toml lps/best.mps", "best.mps:1 41/2"),
        ("lps/best.mps bare.toml", "best.mps:1 41/2"),
        ("lps/best.mps own.toml", "best.mps:1 "),
    ] {
        sandbox.succeeds(&format!("run {inputs} --out out --fresh"));
        assert_eq!(sandbox.runs("instance optimum")[0], row, "{inputs}");
    }
}

#[test]
fn a_suite_says_how_each_of_its_paths_is_read() {
    let sandbox = with_programs();
    let suite = "suite = 1\nbackends = ['certified']\noptimize = true
        paths = ['lps/best.mps', { path = 'lps/third.lp', optimize = false }]";
    sandbox.write("s.toml", suite);
    sandbox.succeeds("run s.toml --out out");
    assert_eq!(
        sandbox.runs("instance optimum"),
        ["lps/best.mps:1 41/2", "lps/third.lp:1 "]
    );
    sandbox.write(
        "s.toml",
        suite.replace("optimize = false", "optimise = false"),
    );
    sandbox.refuses("run s.toml --out other", "unknown field `optimise`");
}
