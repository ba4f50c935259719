//! What scripts mean.

use std::io::Write;

use modecheck_formats::smtlib::{Lexer, TokenKind, read_script};
use modecheck_model::Verdict;
use modecheck_model::script::Logic;

use super::{HEAD, SAMPLE, assert_keeps_its_shape, queries, script, written};
use crate::with_file;

#[track_caller]
fn assert_asks(table: &[(&str, &[&str])]) {
    for (text, expected) in table {
        assert_eq!(
            queries(&format!("{HEAD}{text} (check-sat)")),
            *expected,
            "{text}"
        );
    }
}

#[test]
#[rustfmt::skip]
fn let_binds_in_parallel_and_only_in_its_body() {
    assert_asks(&[
        ("(assert (let ((x y) (y x)) (< x y)))", &["(< y x)"]),
        ("(assert (let ((x y)) (let ((y x)) (< x y))))", &["(< y y)"]),
        ("(assert (< (let ((x (+ x 1))) (let ((x (* 2 x))) x)) x))", &["(< (* 2 (+ x 1)) x)"]),
        ("(assert (let ((a (let ((a x) (b y)) (- a b))) (b 3)) (< a b)))", &["(< (- x y) 3)"]),
        ("(assert (let ((x p)) (and (let ((x q)) x) x)))", &["(and q p)"]),
        ("(assert (let ((|x| 1) (|let| y)) (< x |let|)))", &["(< 1 y)"]),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_function_sees_the_names_of_its_own_place() {
    assert_asks(&[
        ("(define-fun f ((a Real)) Bool (< a x)) (assert (let ((x y)) (f x)))", &["(< y x)"]),
        ("(define-fun f ((x Real) (y Real)) Real (- x y)) (assert (= (f y x) (f (f x 1) x)))", &["(= (- y x) (- (- x 1) x))"]),
        ("(define-fun f ((a Real)) Real (+ a y)) (define-fun g ((y Real)) Real (* 2 (f y) )) (assert (< (g x) y))", &["(< (* 2 (+ x y)) y)"]),
        ("(define-fun f ((a Real)) Real (let ((x 1)) (+ a x))) (assert (< (f x) x))", &["(< (+ x 1) x)"]),
        ("(define-fun times ((a Real) (b Real)) Real (* a b)) (assert (< (times 2 x) (times y 3)))", &["(< (* 2 x) (* y 3))"]),
        ("(define-fun f ((f Bool)) Bool (not f)) (assert (f (f p)))", &["(not (not p))"]),
        ("(define-const c Real 2) (define-fun d () Real (+ c 1)) (assert (< (* d x) c))", &["(< (* (+ 2 1) x) 2)"]),
        ("(push) (define-fun f ((a Bool)) Bool a) (assert (f p)) (pop) (define-fun f ((a Bool)) Bool q) (assert (f p))", &["q"]),
    ]);
}

#[test]
#[rustfmt::skip]
fn spellings() {
    assert_asks(&[
        ("(assert (< 0.50 007 1.0 -2 -0.25 (- 0) (/ 1 3) (/ 2 6) (- (/ 1 3))))", &["(< 0.5 7 1 (- 2) (- 0.25) (- 0) (/ 1 3) (/ 2 6) (/ (- 1) 3))"]),
        ("(assert (= x 123456789012345678901234567890.5 999999999999999999 0.0000000001))", &["(= x 123456789012345678901234567890.5 999999999999999999 (/ 1 10000000000))"]),
        ("(assert(|and| |p|(not q)|true|));(assert p)\r(assert\tq\u{a0})", &["(and p (not q) true); q"]),
        ("(define-sort A () Real) (define-sort x () A) (declare-const A x) (assert (< (as A A) x))", &["(< A x)"]),
        ("(assert (! p :pattern ((f x) \")\") :flag :named n)) (assert (not n))", &["p; (not p)"]),
        ("(set-option :a) (set-option :b (1 #x0F |)|)) (set-info :c \"a\"\")\") (get-info :name) (get-model)", &[""]),
    ]);
}

#[test]
#[rustfmt::skip]
fn the_stack_of_assertions() {
    assert_asks(&[
        ("(assert p) (push 1) (assert q) (check-sat) (pop 1)", &["p; q", "p"]),
        ("(push 3) (assert p) (pop 1) (assert q) (check-sat) (pop 2) (push 0) (pop 0)", &["q", ""]),
        ("(push) (assert p) (push 2) (assert q) (push) (pop 3)", &["p"]),
        ("(push 4000000000) (assert p) (pop 3999999999) (assert q)", &["q"]),
        ("(assert p) (check-sat-assuming ((not q) (< x 1))) (check-sat-assuming ())", &["p; (not q); (< x 1)", "p", "p"]),
        ("(push) (declare-const z Real) (pop) (declare-const z Bool) (assert z)", &["z"]),
        ("(assert p) (push) (reset-assertions) (declare-const x Bool) (assert x)", &["x"]),
        ("(reset) (set-option :global-declarations true) (push) (declare-const z Bool) (assert (! (not z) :named n)) (pop) \
          (assert n) (check-sat) (reset-assertions) (assert z) (check-sat) (reset) (declare-const z Real)", &["(not z)", "z", ""]),
        ("(check-sat) (exit) (assert false) )) |", &[""]),
    ]);
}

#[test]
fn a_status_is_for_the_next_check_only() {
    let script = script(
        "(set-info :status unsat) (check-sat) (check-sat)
         (set-info :status unsat) (set-info :status sat) (check-sat-assuming ())
         (set-info :status sat) (set-info :status unknown) (check-sat)
         (set-info :status sat) (reset) (check-sat)",
    );
    let found = Vec::from_iter((0..5).map(|index| script.query(index).expect));
    assert_eq!(
        found,
        [Some(Verdict::Unsat), None, Some(Verdict::Sat), None, None]
    );
}

#[test]
fn the_logic_covers_all_queries() {
    for (text, logic) in [
        ("(check-sat)", Logic::QfLra),
        ("(set-logic ALL) (check-sat)", Logic::QfLra),
        ("(set-logic QF_RDL) (check-sat) (check-sat)", Logic::QfRdl),
        (
            "(check-sat) (reset) (set-logic QF_RDL) (check-sat)",
            Logic::QfLra,
        ),
    ] {
        assert_eq!(script(text).logic, logic, "{text}");
    }
}

#[test]
fn assertions_know_their_names_and_lines() {
    let text =
        "(assert (! p :named a))\r\n(assert\n(not (! q :named b)))\r(check-sat-assuming (p\nq))";
    let assertions = script(&format!("{HEAD}{text}")).query(0).assertions;
    let found = Vec::from_iter(assertions.iter().map(|it| (it.name.as_deref(), it.line)));
    assert_eq!(found, [(Some("a"), 2), (None, 3), (None, 5), (None, 6)]);
}

#[test]
fn depth_needs_no_stack() {
    const DEPTH: usize = 100_000;
    let close = ")".repeat(DEPTH);
    let lets = "(let ((p (and p (or p q)))) ".repeat(DEPTH);
    let call = |n| format!("(define-fun f{} ((a Bool)) Bool (not (f{n} a)))", n + 1);
    let functions = String::from_iter((0..DEPTH).map(call));
    for (text, terms) in [
        (format!("(assert {lets}p{close})"), 2 * DEPTH + 2),
        (
            format!("(assert {}p{close})", "(not ".repeat(DEPTH)),
            DEPTH + 1,
        ),
        (
            format!("(set-info :a {}{close}) (assert p)", "(".repeat(DEPTH)),
            1,
        ),
        (
            format!("(define-fun f0 ((a Bool)) Bool a) {functions} (assert (f{DEPTH} p))"),
            DEPTH + 1,
        ),
    ] {
        let script = script(&format!("{HEAD}{text} (check-sat)"));
        assert_eq!(script.terms.subterms(&script.query(0).roots()).len(), terms);
        assert!(written(&script, 0).len() < 2 * text.len());
        assert_keeps_its_shape(&script, 0);
    }
}

#[test]
fn equal_calls_are_expanded_once() {
    let twice = |n| {
        format!(
            "(define-fun f{} ((a Real)) Real (+ (f{n} a) (f{n} a)))",
            n + 1
        )
    };
    let functions = String::from_iter((0..200).map(twice));
    let text =
        format!("{HEAD}(define-fun f0 ((a Real)) Real a) {functions} (assert (< (f200 x) 1))");
    assert!(script(&text).terms.len() < 220);
}

#[test]
fn queries_share_their_assertions() {
    // With a list for each query, these would take 400 GB.
    let script = script(&format!(
        "{HEAD}{}",
        "(assert p)(check-sat)".repeat(150_000)
    ));
    assert_eq!(script.query(149_999).assertions.len(), 150_000);
}

#[test]
fn a_file_may_be_packed_and_in_any_encoding() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed
        .write_all(SAMPLE.replace('\n', "\r\n").as_bytes())
        .unwrap();
    let wide = format!("\u{feff}{SAMPLE}");
    let wide = Vec::from_iter(wide.encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [packed.finish().unwrap(), wide] {
        let found = with_file("a.smt2", bytes, |path| read_script(path)).unwrap();
        assert_eq!(found.query(1), script(SAMPLE).query(1));
        assert_eq!(written(&found, 0), written(&script(SAMPLE), 0));
    }
}

#[test]
fn the_lexer_splits_a_solvers_output() {
    use TokenKind::{Close, Keyword, Number, Open, Quoted, String, Symbol};
    let mut tokens = Lexer::new("sat ; no\n(|a b|:k 1.5\"x\"\"y\")'z");
    let found = Vec::from_iter(
        tokens
            .by_ref()
            .map_while(Result::ok)
            .map(|it| (it.kind, it.text)),
    );
    let kinds = [Symbol, Open, Quoted, Keyword, Number, String, Close];
    let texts = ["sat", "(", "a b", ":k", "1.5", "x\"\"y", ")"];
    assert_eq!(found, Vec::from_iter(kinds.into_iter().zip(texts)));
    assert!(tokens.next().is_none());
}
