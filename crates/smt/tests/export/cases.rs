//! Small systems whose answers can be seen by hand, one for each part of the encoding.

use modecheck_formats::parse_model;
use modecheck_model::Verdict::{Sat, Unsat};
use modecheck_model::{Model, Verdict};
use modecheck_smt::{Export, Unsupported, export};

use crate::{Z3, decide, run};

const RISING: &str = "vars x, y\nmode up: x' = 1\n";
const GRID: &str = "vars x, y\nmode east: x' = 1\nmode north: y' = 1\n";
const SHUTTLE: &str = "vars x, y\nmode right: x' = 1\nmode left: x' = -1\n";

fn model(system: &str, formula: &str) -> Model {
    parse_model(&format!("{system}check {formula}\n")).unwrap()
}

fn exported(system: &str, formula: &str, depth: Option<usize>) -> Result<Export, Unsupported> {
    let model = model(system, formula);
    export(&model, &model.checks[0].formula, depth)
}

#[track_caller]
fn answers(system: &str, cases: &[(&str, Verdict)]) {
    for (formula, expected) in cases {
        let model = model(system, formula);
        assert_eq!(
            decide(&model, &model.checks[0].formula),
            *expected,
            "{formula}"
        );
    }
}

#[test]
fn nothing_holds_without_modes() {
    answers(
        "vars x\n",
        &[("true", Unsat), ("G ((x <= 0) | (x > 1))", Unsat)],
    );
}

#[test]
fn constants_and_negations() {
    answers(
        RISING,
        &[
            ("true", Sat),
            ("G F false", Unsat),
            ("G ((x >= 0) & G F false)", Unsat),
            ("!((x <= 0) U (x >= 1)) | true", Sat),
            ("!(true U (x >= 1))", Unsat),
            ("!G (x <= 3)", Sat),
            ("!F (x < 0)", Sat),
            ("false U (x >= 1)", Unsat),
            ("(x <= 0) -> F (x < 0)", Unsat),
            ("F ((x > 1) & (x <= 1))", Unsat),
            ("F (!(x = 1) & (x >= 1/2) & (x <= 1))", Sat),
        ],
    );
}

#[test]
fn until_holds_at_once_or_after_a_closed_leg() {
    answers(
        RISING,
        &[
            ("(x >= 1) U (x = 0)", Sat),
            ("(x >= 1) U (x = 2)", Unsat),
            ("(x <= 0) U (x > 0)", Unsat),
            ("(x <= 2) U (x >= 2)", Sat),
            ("F ((x = 1) & ((x >= 5) U (x = 1)))", Sat),
            ("F ((x = 1) & ((x >= 5) U (x = 6)))", Unsat),
            ("F ((x = 1) & ((x >= 5) U (x = 1)) & F (x = 3))", Sat),
            ("F ((x = 1) & ((x >= 5) U (x = 6)) & F (x = 3))", Unsat),
        ],
    );
}

#[test]
fn closed_forms() {
    answers(
        RISING,
        &[
            ("G !(x = 3)", Unsat),
            ("G !(x = -3)", Sat),
            ("G !((x >= 1) & (y >= 1))", Sat),
            ("G !((x >= 1) & (x <= 0))", Sat),
            ("G !(x <= 0)", Unsat),
            ("F G !(x <= 9)", Sat),
            ("G F !(x >= 9)", Unsat),
            ("G F !(y >= 1)", Sat),
            ("G F !(y >= 0)", Unsat),
            ("G F G !(x <= 9)", Sat),
            ("F (x = -1) | G !(x = 3)", Unsat),
            ("F (x = 1) | G !(x = 3)", Sat),
            ("G F ((x = 1) | !(x <= 9))", Sat),
            ("F ((x = -1) | G !(x >= 9))", Unsat),
        ],
    );
    answers(GRID, &[("G !(x + y = 1)", Unsat), ("G !(x = 1)", Sat)]);
}

#[test]
fn waypoints_lie_on_one_schedule() {
    let (a, b) = ("((x = 1) & (y = 0))", "((x = 0) & (y = 1))");
    answers(
        GRID,
        &[
            (&format!("F {a} & F {b}"), Unsat),
            (&format!("F {a} & F ({b} | (y = 2))"), Sat),
            (&format!("F {a} & (F {b} | F (x = -1))"), Unsat),
            ("F (x = 1) & F (y = 1) & G (x = y)", Unsat),
            ("F (x = 1) & F (y = 1) & G (x - y <= 1/2) & G (y <= x)", Sat),
            ("F ((x = 1) & G (y <= 0)) & F (y = 1)", Unsat),
            ("F ((x = 1) & G (y <= 1)) & F (y = 1)", Sat),
            ("((y = 0) U (x = 1)) & ((x = 0) U (y = 1))", Unsat),
            ("((y = 0) U (x = 1)) & ((x <= 1) U (y = 1))", Sat),
            ("F (x = 2) & F (y = 2) & F G (x + y <= 9)", Unsat),
            ("F (x = 2) & F (y = 2) & F G (x <= 1)", Unsat),
        ],
    );
}

#[test]
fn goals() {
    answers(
        SHUTTLE,
        &[
            ("G F (x = 0) & G F (x = 1)", Sat),
            ("G F (x = 0) & G F (x = 1) & F G (x <= 1/2)", Unsat),
            ("G F ((y = 1) | (x = 1)) & G (x <= 1)", Sat),
            ("G F ((x >= 1) & ((y = 1) | (x = 0)))", Unsat),
            ("G (F (y = 1) | F (x = 1))", Sat),
            ("G F ((x = 0) U (x = 5))", Sat),
            ("G ((x <= 1) & (G (x >= 1) | G (y = 0)))", Sat),
            ("G (x = 0)", Unsat),
            ("F G (x >= 7) & G F (x = 7)", Sat),
        ],
    );
    answers(RISING, &[("G F (x = 1)", Unsat), ("G F (x >= 1)", Sat)]);
}

#[test]
fn a_leg_must_be_able_to_end() {
    // Either mode leaves something behind, so neither can come last.
    let system = "vars x, held\nstart x = 1\n\
        mode take: x' = -2, held' = 1\nmode give: x' = 1, held' = -1\n\
        zone marking: x >= 0, held >= 0\n";
    answers(
        system,
        &[
            ("marking U ((x = 0) & (held = 0))", Unsat),
            ("marking U ((x = 1/1000) & (held = 0))", Sat),
        ],
    );
}

#[test]
fn a_union_is_unrolled_to_its_depth() {
    let stairs = "((y = 0) | (x = 1) | (y = 1)) U ((x = 2) & (y = 1))";
    for (depth, verdict) in [(0, Unsat), (2, Unsat), (3, Sat), (6, Sat)] {
        let export = exported(GRID, stairs, Some(depth)).unwrap();
        assert!(!export.unsat_is_conclusive && export.text.contains("not conclusive"));
        assert_eq!(run(Z3, &export.text), verdict, "depth {depth}");
    }
    let unneeded = exported(GRID, "(y = 0) U (x = 1)", Some(3)).unwrap();
    assert!(unneeded.unsat_is_conclusive && !unneeded.text.contains("not conclusive"));
}

#[test]
fn other_formulas_are_refused() {
    let cases = [
        (
            "((x = 0) | (y = 0)) U (x = 1)",
            Unsupported::UnionWithoutDepth,
        ),
        ("(x < 1) U (x = 1)", Unsupported::LeftOfUntil),
        ("(F (y = 1)) U (x = 1)", Unsupported::LeftOfUntil),
        ("!((y = 0) U (x = 1))", Unsupported::NegatedUntil),
        ("G ((y = 0) U (x = 1))", Unsupported::UntilUnderAlways),
        ("G ((x = 0) | (y = 0))", Unsupported::DisjunctionUnderAlways),
        (
            "G ((x = 0) | F (y = 0))",
            Unsupported::DisjunctionUnderAlways,
        ),
        ("F (x = 1) & G !(y = 1)", Unsupported::NegationUnderAlways),
        ("F (x = 1) & G F !(y = 1)", Unsupported::NegationUnderAlways),
        ("G (!(x = 1) & !(y = 1))", Unsupported::NegationUnderAlways),
    ];
    for (formula, why) in cases {
        assert_eq!(exported(GRID, formula, None), Err(why), "{formula}");
    }
}

#[test]
fn a_side_that_is_not_chosen_lends_no_leg_to_another() {
    let formula = |kept| format!("F ((x = 1) & ({kept} U (x = 2) | (x >= 0) U (x = -1)))");
    let [blocked, open] = ["(x <= 0)", "(x <= 2)"].map(formula);
    answers(RISING, &[(&blocked, Unsat), (&open, Sat)]);
}
