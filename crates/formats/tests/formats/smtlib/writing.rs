//! Written queries.

use modecheck_formats::smtlib::{
    ModelRequest, WriteOptions, show_term, write_query, written_names,
};
use modecheck_model::script::{Logic, Op, Query, Script, Sort, Terms};
use modecheck_model::{Rational, Verdict};

use super::solvers::{SOLVERS, answers};
use super::{HEAD, SAMPLE, assert_keeps_its_shape, script, written};

#[test]
fn a_small_query_is_readable() {
    let script = script(SAMPLE);
    let options = WriteOptions {
        status: Some(Verdict::Sat),
        model: ModelRequest::GetValue,
    };
    let expected = "\
(set-option :produce-models true)
(set-logic QF_LRA)
(set-info :status sat)
(declare-fun a () Real)
(declare-fun |b 1| () Real)
(declare-fun late () Bool)
(define-fun t () Bool (xor (<= (+ a (* 2 1.5) (/ 1 3)) |b 1|) (<= (+ |b 1| (* 2 1) (/ 1 3)) a)))
(assert (! t :named apart))
(assert (= late (< 0 |b 1| (+ a 3) 7.25)))
(assert (=> t (distinct a (ite late (- 1) (- a 2)) 0)))
(check-sat)
(get-value (a |b 1| late))
";
    let text = write_query(
        &script.terms,
        script.logic,
        &script.query(0).assertions,
        &options,
    );
    assert_eq!(text, expected);
    for solver in SOLVERS {
        assert!(
            answers(solver, &text).starts_with("sat\n((a "),
            "{solver:?}"
        );
    }
    let roots = script.query(0).roots();
    assert_eq!(show_term(&script.terms, roots[1], 10), "(= late (< …");
}

#[test]
fn what_one_assertion_shares_is_bound_there() {
    let text = "(assert (let ((a (+ x x x x x x x x x y y y y y y y y y y)) (b (- x x x x x x x x x y y y y y y y y y y)))
        (let ((c (+ a a a a b b b b))) (< c c)))) (check-sat)";
    let expected = "\
(assert (let ((t (+ x x x x x x x x x y y y y y y y y y y)) (t_2 (- x x x x x x x x x y y y y y y y y y y)))
  (let ((t_3 (+ t t t t t_2 t_2 t_2 t_2)))
  (< t_3 t_3))))
(check-sat)
";
    let found = written(&script(&format!("{HEAD}{text}")), 0);
    assert!(found.ends_with(expected), "{found}");
}

#[test]
fn every_solver_takes_every_name() {
    let names = [
        "c",
        "t",
        "a b",
        "",
        "and",
        "abs",
        "^",
        "_",
        "as",
        "let",
        "!",
        "assert",
        "get-model",
        "@a",
        ".a",
        "-1",
        "1",
        "é",
        "a|b",
        "a\\b",
        "a\n(assert false)",
        "Real",
        "par",
        "lambda",
        "x",
        "x",
        "DECIMAL",
    ];
    let mut terms = Terms::default();
    let constants = names.map(|name| terms.declare(name, Sort::Real));
    let ordered = terms.apply(Op::Less, &constants).unwrap();
    let given = written_names(&terms, &[ordered]);
    let given = Vec::from_iter(given.iter().map(|(_, name)| name.as_str()));
    assert_eq!(given[..5], ["c", "t", "a b", "c_2", "c_3"]);
    let mut query = Query::default();
    for name in ["x", "or", "fine"] {
        query.assertions.push(ordered.into());
        query.assertions.last_mut().unwrap().name = Some(name.into());
    }
    let script = Script::of_query(Logic::QfLra, terms, query);
    assert_keeps_its_shape(&script, 0);
    for solver in SOLVERS {
        assert_eq!(answers(solver, &written(&script, 0)), "sat\n", "{solver:?}");
    }
}

#[test]
fn numbers_keep_their_shapes() {
    let mut terms = Terms::default();
    let huge = Rational::from(7).pow(30_000);
    let values = [
        Rational::new(-3, 2),
        Rational::new(1, 3),
        Rational::new(-1, 1 << 40),
        huge.recip(),
        -huge,
    ];
    let mut sides = Vec::from(values.map(|value| terms.number(value)));
    let [one, three, six] = [1, 3, 6].map(|it| terms.number(it.into()));
    for (op, arguments) in [
        (Op::Divide, &[one, three][..]),
        (Op::Divide, &[three, six]),
        (Op::Divide, &[three, one]),
        (Op::Subtract, &[three]),
        (Op::Subtract, &[sides[0]]),
        (Op::Add, &[six]),
    ] {
        sides.push(terms.apply(op, arguments).unwrap());
    }
    let assertions = vec![terms.apply(Op::Distinct, &sides).unwrap().into()];
    let query = Query {
        assertions,
        expect: None,
    };
    assert_keeps_its_shape(&Script::of_query(Logic::QfLra, terms, query), 0);
}

#[test]
fn only_difference_logic_is_called_qf_rdl() {
    for (atom, logic) in [
        ("(< (- x y) (/ (- 1) 3))", "QF_RDL"),
        ("(>= (- 2.5) (- x y))", "QF_RDL"),
        ("(distinct (- x y) (/ 2 4))", "QF_RDL"),
        ("(= x (+ y 3))", "QF_RDL"),
        ("(< (+ y 3) x)", "QF_RDL"),
        ("(= p (< 0 x y 1) q)", "QF_RDL"),
        ("(distinct x y 1)", "QF_RDL"),
        ("(< (+ x y) 1)", "QF_LRA"),
        ("(< (- x y) x)", "QF_LRA"),
        ("(< (* 2 x) y)", "QF_LRA"),
        ("(< (ite p x y) 1)", "QF_LRA"),
    ] {
        let text = written(
            &script(&format!(
                "(set-logic QF_RDL) {HEAD} (assert (ite q true {atom})) (assert (not q)) (check-sat)"
            )),
            0,
        );
        assert!(text.starts_with(&format!("(set-logic {logic})")), "{text}");
        for solver in SOLVERS {
            assert_eq!(answers(solver, &text), "sat\n", "{solver:?} {text}");
        }
    }
}
