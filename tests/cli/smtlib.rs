//! The commands on SMT-LIB scripts.

use serde_json::{Value, json};

use crate::support::{Sandbox, sat};

/// Its queries are `sat`, `unsat` and `sat`.
const SCRIPT: &str = "\
; A comment comes first.
(set-logic QF_LRA)
(declare-const x Real) (declare-const |a b| Real) (declare-const p Bool)
(assert (! (= (* 3 x) (- 1)) :named third))
(assert (= |a b| (ite p 2.5 x)))
(assert (distinct |a b| x))
(check-sat)
(push 1)
(assert (< x 5))
(set-info :status unsat)
(check-sat-assuming ((not p)))
(pop 1)
(check-sat)
";

const VERDICTS: &str = "sat s.smt2:1\nunsat s.smt2:2\nsat s.smt2:3\n";

fn with_script(text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.smt2", text);
    sandbox
}

#[test]
fn each_check_sat_is_an_instance() {
    let sandbox = with_script(SCRIPT);
    for backend in ["certified", "exact", "z3", "cvc5", "yices"] {
        sandbox.prints_only(&format!("check s.smt2 --backend {backend}"), VERDICTS);
    }
    sandbox.prints_only("check s.smt2 --check 2 --timeout 100", "unsat s.smt2:2\n");
    for backend in ["paper", "minilp"] {
        let line = format!("check s.smt2 --check 1 --backend {backend}");
        sandbox
            .run(&line)
            .exits(3)
            .prints("unknown s.smt2:1 unsupported");
    }
}

#[test]
fn a_script_may_be_packed_or_piped() {
    let sandbox = with_script(SCRIPT);
    for (line, name) in [
        (
            "gzip < s.smt2 > S.SMT2.GZ; modecheck check S.SMT2.GZ",
            "S.SMT2.GZ",
        ),
        ("cat s.smt2 | modecheck check -", "-"),
        ("gzip < s.smt2 | modecheck check - --backend z3", "-"),
        ("cp s.smt2 s.txt; modecheck check s.txt", "s.txt"),
    ] {
        assert_eq!(
            sandbox.shell(line).exits(0).stdout,
            VERDICTS.replace("s.smt2", name)
        );
    }
}

#[test]
fn a_status_is_an_expectation() {
    let sandbox = with_script(&SCRIPT.replace(":status unsat", ":status sat"));
    let ran = sandbox.run("check s.smt2").exits(1).prints(VERDICTS);
    ran.complains("s.smt2:2: expected sat, but the verdict is unsat");
}

#[test]
fn the_model_is_shown_on_request() {
    let sandbox = with_script(SCRIPT);
    let model = "\
sat s.smt2:1
(
  (define-fun x () Real (/ (- 1) 3))
  (define-fun |a b| () Real 2.5)
  (define-fun p () Bool true)
)
unsat s.smt2:2
";
    sandbox.prints("check s.smt2 --model", model);
    let lines = sandbox.succeeds("check s.smt2 --model --json").stdout;
    let objects: Vec<Value> = lines.lines().map(|it| it.parse().unwrap()).collect();
    assert_eq!(
        objects[0]["model"],
        json!({"x": "-1/3", "a b": "5/2", "p": true})
    );
    assert_eq!(
        (&objects[1]["expected"], objects[1].get("model")),
        (&json!("unsat"), None)
    );
}

#[test]
fn certificates_prove_both_verdicts_and_nothing_else() {
    let sandbox = with_script(SCRIPT);
    sandbox.succeeds("check s.smt2 --certificate c.json");
    let valid = String::from_iter(VERDICTS.lines().map(|line| format!("valid {line}\n")));
    sandbox.prints_only("verify s.smt2 c.json", &valid);
    let piped = sandbox.shell("gzip < c.json | modecheck verify s.smt2 - --check 2");
    assert_eq!(piped.exits(0).stdout, "valid unsat s.smt2:2\n");

    sandbox.write(
        "other.smt2",
        SCRIPT.replace("2.5", "3.5").replace("(not p)", "p"),
    );
    let ran = sandbox.run("verify other.smt2 c.json").exits(1);
    assert!(
        ran.stdout
            .lines()
            .all(|line| line.starts_with("invalid other.smt2:")),
        "{ran:?}"
    );

    sandbox.succeeds("check s.smt2 --check 2 --certificate c.json");
    sandbox.prints(
        "verify s.smt2 c.json",
        "uncovered s.smt2:1\nvalid unsat s.smt2:2\n",
    );
    sandbox.write("m.mms", sat(""));
    sandbox.succeeds("check m.mms --certificate m.json");
    sandbox.refuses("verify s.smt2 m.json", "it is about a model");
    sandbox.refuses("verify m.mms c.json", "it is about an SMT-LIB script");
}

#[test]
fn a_large_certificate_is_read_in_any_encoding() {
    let sandbox = with_script(SCRIPT);
    sandbox.succeeds("check s.smt2 --certificate c.json");
    let text = format!("{}{}", " ".repeat(1 << 20), sandbox.read("c.json"));
    let wide = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [text.as_bytes(), format!("\u{feff}{text}").as_bytes(), &wide] {
        sandbox.write("c.json", bytes);
        sandbox.prints("verify s.smt2 c.json", "valid unsat s.smt2:2");
    }
    sandbox.write("c.json", &text[..text.len() - 9]);
    sandbox.refuses("verify s.smt2 c.json", "c.json: damaged certificate file");
}

#[test]
fn a_conflict_is_irreducible() {
    let sandbox = with_script(SCRIPT);
    let expected = "\
s.smt2:1
verdict: sat

s.smt2:2
verdict: unsat
conflict: minimal, since a model exists without any one of its parts
  assertions:
    line 5: (= |a b| (ite p 2.5 x))
    line 6: (distinct |a b| x)
    line 11: (not p)

s.smt2:3
verdict: sat
";
    sandbox.prints_only("explain s.smt2 --to conflict", expected);
    sandbox.write(
        "s.smt2",
        SCRIPT.replace("(< x 5)", "(> x 5)").replace("(not p)", ""),
    );
    sandbox.prints(
        "explain s.smt2",
        "    line 4, third: (= (* 3 x) (- 1))\n    line 9: (> x 5)\n\n",
    );
}

#[test]
fn a_converted_query_has_the_same_proof() {
    let sandbox = with_script(SCRIPT);
    sandbox.write(
        "two.smt2",
        sandbox
            .succeeds("convert s.smt2 --check 2 --to smt2")
            .stdout,
    );
    assert_eq!(sandbox.shell("z3 two.smt2").stdout, "unsat\n");
    sandbox.succeeds("check s.smt2 --check 2 --certificate c.json");
    sandbox.prints("verify two.smt2 c.json", "valid unsat two.smt2:1");
}

#[test]
fn a_hard_script_gives_up_in_time() {
    // Thirty pigeons in twenty-nine holes.
    let pigeons = Vec::from_iter((0..30).map(|n| format!("x{n}")));
    let holes = |x| String::from_iter((1..30).map(|hole| format!(" (= {x} {hole})")));
    let declare = |x| format!("(declare-const {x} Real) (assert (or{}))\n", holes(x));
    let text = String::from_iter(pigeons.iter().map(declare));
    let sandbox = with_script(&format!(
        "{text}(assert (distinct {})) (check-sat)",
        pigeons.join(" ")
    ));
    sandbox
        .run("check s.smt2 --timeout 0.2")
        .exits(3)
        .prints("unknown s.smt2:1 timeout");
    sandbox.prints(
        "explain s.smt2 --timeout 1",
        "verdict: unknown, as the time ran out",
    );
}

#[test]
#[rustfmt::skip]
fn what_makes_no_sense_for_a_script_is_refused() {
    let sandbox = with_script(SCRIPT);
    sandbox.write("m.mms", sat(""));
    sandbox.write("none.smt2", "(set-logic QF_LRA)");
    sandbox.write("int.smt2", "\n(set-logic QF_LIA)");
    for (line, cause) in [
        ("check int.smt2", "int.smt2:2:12: the logic `QF_LIA` is not supported"),
        ("check none.smt2", "add `(check-sat)`"),
        ("check s.smt2 --check 4", "from 1 to 3"),
        ("check s.smt2 --schedule out", "--schedule is for models"),
        ("check s.smt2 --optimize", "--optimize is for linear programs"),
        ("check s.smt2 --formula true", "--formula is for models"),
        ("check s.smt2 --target x=1", "--target is for Petri nets"),
        ("check s.smt2 --model --backend z3", "--model needs the back end"),
        ("check m.mms --model", "--model is for SMT-LIB scripts"),
        ("check m.mms --certificate s.smt2", "s.smt2"),
        ("replay s.smt2 m.mms", "s.smt2: this is an SMT-LIB script"),
        ("plot s.smt2 --out out", "s.smt2: this is an SMT-LIB script"),
        ("explain s.smt2 --to dot", "has no automaton"),
        ("convert s.smt2 --to smt2", "pass --check with one of 1, 2, 3"),
        ("convert s.smt2 --to mms", "SMT-LIB script"),
        ("convert s.smt2 --check 1 --to mps", "SMT-LIB script"),
        ("convert s.smt2 --check 1 --to lp", "SMT-LIB script"),
    ] {
        sandbox.refuses(line, cause);
    }
    assert_eq!(sandbox.read("s.smt2"), SCRIPT);
    assert!(!sandbox.path("out").exists());
}
