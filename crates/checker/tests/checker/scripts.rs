//! Models and refutations of SMT-LIB queries.

use modecheck_checker::verify_script;
use modecheck_formats::smtlib::parse_script;
use modecheck_model::Verdict;
use modecheck_model::script::Cnf;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Value, json};

use crate::clauses::damaged;
use crate::seeded;

const CLASH: &str = "(assert (< x 0)) (assert (or (> x 0) p)) (assert (not p))";
const STEPS: &str = "5 f -2 3 0 1 1; 6 r 0 3 5";

fn script(assertions: &str) -> String {
    "(set-logic QF_LRA) (declare-const x Real) (declare-const y Real) \
     (declare-const p Bool) (declare-const q Bool)"
        .to_owned()
        + assertions
        + "(check-sat)"
}

fn judge(assertions: &str, proof: Value) -> Result<Verdict, String> {
    let script = parse_script(&script(assertions)).unwrap();
    let terms = Vec::from_iter(script.query(0).assertions.iter().map(|it| it.term));
    let proof = serde_json::from_value(proof).unwrap();
    verify_script(&script.terms, &terms, &proof).map_err(|why| why.to_string())
}

fn refute(assertions: &str, steps: &str) -> Result<Verdict, String> {
    judge(
        assertions,
        json!({"steps": Vec::from_iter(steps.split("; "))}),
    )
}

#[test]
fn a_model_is_evaluated_by_the_rules_of_smtlib() {
    let model = json!({"model": [["x", "1/2"], ["y", "-3"], ["p", true], ["q", false]]});
    for (term, is_true) in [
        ("(< y x 1)", true),
        ("(< y 1 x)", false),
        ("(<= x 0.5 x)", true),
        ("(> x x)", false),
        ("(>= 1 x y)", true),
        ("(= x (/ 1 2) (/ y (- 2) 3))", true),
        ("(= (- 1 x y) (+ x 3) (* 7 x 1))", true),
        ("(distinct x y 1)", true),
        ("(distinct x y x)", false),
        ("(distinct p q p)", false),
        ("(=> q q q)", true),
        ("(=> p q q)", true),
        ("(=> p p q)", false),
        ("(xor p p p)", true),
        ("(= q q q)", true),
        ("(= (ite q x y) (- 3))", true),
        ("(ite p q p)", false),
        ("(and p (or q false))", false),
    ] {
        let expected = is_true
            .then_some(Verdict::Sat)
            .ok_or("the model: assertion 2 is false, counting from 1".into());
        assert_eq!(
            judge(&format!("(assert p) (assert {term})"), model.clone()),
            expected,
            "{term}"
        );
    }
}

#[test]
fn a_model_gives_each_constant_one_value_of_its_sort() {
    for (model, reason) in [
        (json!([["p", true]]), "\"x\" has no value"),
        (
            json!([["p", true], ["x", true]]),
            "\"x\" has no value of its sort",
        ),
        (
            json!([["p", "1"], ["x", "1"]]),
            "\"p\" has no value of its sort",
        ),
        (
            json!([["p", true], ["x", "1"], ["x", "0"]]),
            "\"x\" has two values",
        ),
    ] {
        let error = judge("(assert (or p (> x 0)))", json!({"model": model})).unwrap_err();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn a_refutation_is_of_the_clauses_that_the_checker_builds() {
    assert_eq!(refute(CLASH, STEPS), Ok(Verdict::Unsat));
    for (assertions, steps, reason) in [
        (CLASH, "5 r 0 3", "no contradiction"),
        (CLASH, "5 f -2 -3 0 1 1; 6 r 0 3 5", "do not cancel"),
        (CLASH, "5 f -2 4 0 1 1", "literal 4 is no inequality"),
        (CLASH, "5 p 0 false", "a script has no plan"),
        (CLASH, "atom order 0 0", "a script has no plan"),
        (CLASH, "d 3; 5 f -2 3 0 1 1; 6 r 0 3 5", "no clause 3"),
        (
            &CLASH.replace("(< x 0)", "(< x 1)"),
            STEPS,
            "the constant of the sum, 1",
        ),
        (&CLASH.replace("(> x 0)", "(> y 0)"), STEPS, "do not cancel"),
        (
            &CLASH.replace("(not p)", "q"),
            STEPS,
            "more than one literal",
        ),
    ] {
        let error = refute(assertions, steps).unwrap_err();
        assert!(error.contains(reason), "{assertions}, {steps}: {error}");
    }
}

/// The numbering is part of the format, so a change to it fails here.
#[test]
fn the_clauses_are_those_of_the_manual() {
    for (assertion, clauses) in [
        ("(and p (or q (and (< x y) (<= y x))))", "[1] [2] [3]"),
        ("(= (* 2 x) (+ y y 1))", "[1] [2] [-3]"),
        (
            "(or p (not (and q (and (> x 0) (> y 0)))))",
            "[1] [2, -3, 4, 5]",
        ),
        (
            "(xor p (ite p q (< x 1)))",
            "[1] [2, 5] [-2, -5] [-2, 3, -5] [2, 4, -5] [-2, -3, 5] [2, -4, 5]",
        ),
        ("(< (ite p x 1) 0)", "[1] [2] [3]"),
        (
            "(let ((z (ite p x 1))) (and (< z 0) (> z y)))",
            "[1] [3] [-4] [-2, 6] [-2, -7] [2, -10] [2, 11]",
        ),
        (
            "(not (and q (and p (< x 0)))))(assert (not (and p (< x 0)))",
            "[1] [-2, -5] [-3, -4] [3, -5] [4, -5] [-3, -4, 5]",
        ),
        ("(distinct x 0 (- x x))", "[1] []"),
    ] {
        let script = parse_script(&script(&format!("(assert {assertion})"))).unwrap();
        let assertions = Vec::from_iter(script.query(0).assertions.iter().map(|it| it.term));
        let cnf = Cnf::new(&script.terms, &assertions);
        let shown = Vec::from_iter(cnf.clauses().map(|clause| format!("{clause:?}")));
        assert_eq!(shown.join(" "), clauses, "{assertion}");
    }
}

proptest! {
    #![proptest_config(seeded(2_000))]

    #[test]
    fn no_steps_refute_what_has_a_model(
        (old, new) in select(vec![("(< x 0)", "(< x 1)"), ("(not p)", "p"), ("(> x 0)", "(> y 0)")]),
        changes in proptest::collection::vec(any::<(Index, Index)>(), 0..4),
    ) {
        let steps = changes.into_iter().fold(STEPS.to_owned(), |steps, (place, how)| damaged(&steps, place, how));
        prop_assert!(refute(&CLASH.replace(old, new), &steps).is_err());
    }
}
