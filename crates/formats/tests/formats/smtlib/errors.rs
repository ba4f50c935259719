//! Scripts that are not read.

use modecheck_formats::ReadErrorKind::{self, Invalid, PastLimit, Refused};
use modecheck_formats::smtlib::parse_script;

use super::HEAD;
use crate::assert_fails;

/// In each text, `§` marks the place of the error.
#[track_caller]
fn assert_all_fail(kind: ReadErrorKind, table: &[(&str, &str)]) {
    for (text, cause) in table {
        let read = parse_script(&format!("{HEAD}{}", text.replace('§', "")));
        let position = assert_fails(read, kind, cause).position();
        assert_eq!(position, Some((2, text.find('§').unwrap() + 1)), "{text}");
    }
}

#[test]
#[rustfmt::skip]
fn what_is_outside_the_logics_is_refused() {
    assert_all_fail(Refused, &[
        ("(set-logic §QF_LIA)", "the logic `QF_LIA` is not supported"),
        ("(set-logic §LRA)", "the logic `LRA`"),
        ("(declare-const n §Int)", "the sort `Int`"),
        ("(define-fun f ((n §Int)) Bool true)", "the sort `Int`"),
        ("(declare-const n (_ §BitVec 8))", "the sort `BitVec`"),
        ("(declare-const n (§Array Real Real))", "the sort `Array`"),
        ("(declare-fun §f (Real) Real)", "`f` is an uninterpreted function"),
        ("(§declare-sort U 0)", "`declare-sort` is not in QF_LRA"),
        ("(define-sort §S (T) T)", "a sort with parameters"),
        ("(§define-fun-rec f ((a Real)) Real (f a))", "recursion"),
        ("(§maximize x)", "some solvers' own command"),
        ("(assert (§forall ((z Real)) (< z x)))", "`forall` is a quantifier"),
        ("(assert (< (§div 7 2) x))", "`div` belongs to the integers"),
        ("(assert (= §#b01 #b01))", "a bit vector"),
        ("(assert (< (§* x y) 1))", "this `*` is not linear"),
        ("(assert (< (§* x (ite p 1 2)) 1))", "this `*` is not linear"),
        ("(assert (< (§/ 1 x) 1))", "this `/` is not linear"),
        ("(assert (< (§/ x (- 2 2.0)) 1))", "division by zero"),
        ("(assert (< (§/ 1 0) x))", "division by zero"),
        ("(define-fun f ((a Real)) Real (§* a a)) (assert (< (f 2) (f x)))", "the arguments that `f` gets on line 2"),
    ]);
}

#[test]
#[rustfmt::skip]
fn mistakes_are_named_at_their_place() {
    assert_all_fail(Invalid, &[
        ("§(assert (and p (not q))", "this `(` is never closed"),
        ("(assert p)§)", "expected `(` and a command, found `)`"),
        ("(assert p §q)", "expected `)`, found `q`"),
        ("(assert §)", "expected a term"),
        ("(§asert p)", "`asert` is no command"),
        ("(echo §\"a\"\")", "this string is never closed"),
        ("(assert §|p)", "this `|` is never closed"),
        ("(assert (< §− 1))", "`−` may stand only in"),
        ("(assert (< x §1e3))", "`1e3` is no number"),
        ("(assert (< x §1/2))", "(/ 1 3)"),
        ("(assert (< x §1.))", "`1.` is no number"),
        ("(assert (< x §|-1|))", "`-1` is not declared"),
        ("(assert §(+ x 1))", "must be of sort Bool"),
        ("(assert (§and p x))", "argument 2 of `and` must be of sort Bool"),
        ("(assert (§not p q))", "`not` takes one argument"),
        ("(assert (§as x Bool))", "must be of sort Bool"),
        ("(assert (§p))", "`p` takes no arguments"),
        ("(assert (§implies p q))", "write `=>`"),
        ("(declare-const speed Real) (assert (< §sped 1))", "did you mean `speed`?"),
        ("(declare-const §|x| Real)", "`x` is already declared"),
        ("(assert (! p :named §q))", "`q` is already declared"),
        ("(declare-const §and Bool)", "is a word of SMT-LIB"),
        ("(assert (let ((§true false)) true))", "is a word of SMT-LIB"),
        ("(assert (let ((a p) (§a q)) a))", "bound twice"),
        ("(assert (let ((a p) (b §a)) b))", "`a` is not declared"),
        ("(assert (and (let ((a p)) a) §a))", "`a` is not declared"),
        ("(assert (let (§) p))", "expected a binding"),
        ("(define-fun f ((a Real) (§a Real)) Real a)", "bound twice"),
        ("(define-fun f ((a Real)) Real (§f a))", "`f` is not declared"),
        ("(define-fun f ((a Real)) Real §z) (declare-const z Real)", "`z` is not declared"),
        ("(define-fun f ((a Real)) Bool §a)", "must be of sort Bool"),
        ("(define-fun f ((a Bool)) Bool (! a §:named n))", "cannot be `:named`"),
        ("(define-fun f ((a Bool)) Bool a) (assert (§f x))", "argument 1 of `f` must be of sort Bool"),
        ("(define-fun f ((a Bool)) Bool a) (assert §f)", "`f` takes 1 argument"),
        ("(define-fun f ((a Bool)) Bool a) (assert (let ((f p)) (§f p)))", "`f` takes no arguments"),
        ("(push) (assert (! p :named n)) (pop) (assert §n)", "`n` is no longer declared"),
        ("(reset-assertions) (assert §p)", "`p` is no longer declared"),
        ("(push 2) (§pop 3)", "pops more levels than were pushed"),
        ("(set-info :status §maybe)", "`sat`, `unsat` or `unknown`"),
        ("(set-logic ALL) (set-logic §QF_LRA)", "already set"),
        ("(set-option §:global-declarations true)", "before the first declaration"),
    ]);
}

#[test]
fn short_scripts_cannot_stand_for_huge_ones() {
    let fails = |text: String, cause| {
        assert_fails(parse_script(&format!("{HEAD}{text}")), PastLimit, cause);
    };
    let body = |n| format!("(+ (f{n} (+ a 1)) {:200} (f{n} (- a 1)))", "");
    let functions = String::from_iter(
        (0..60).map(|n| format!("(define-fun f{} ((a Real)) Real {})", n + 1, body(n))),
    );
    let text = format!("(define-fun f0 ((a Real)) Real a) {functions} (assert (< (f60 x) 0))");
    fails(text, "expanded functions are past the limit of 32 MiB");

    let nested = |step: &str, count, inside: &str| {
        format!("{}{inside}{}", step.repeat(count), ")".repeat(count))
    };
    let squares = |count, inside: &str| {
        format!(
            "(assert (let ((a 3)) {}))",
            nested("(let ((a (* a a))) ", count, inside)
        )
    };
    fails(squares(60, "(< x a)"), "more than 65536 bits");
    let sums = nested("(let ((a (+ a 1))) ", 6000, "(< x a)");
    fails(
        squares(15, &sums),
        "computed numbers are past the limit of 32 MiB",
    );
}
