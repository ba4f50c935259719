//! Deadlines among obstacles, under `G`, and inside one another.

use modecheck_formats::{parse_formula, parse_model};
use modecheck_model::{Model, Verdict};
use modecheck_solver::{Options, decide, method};

use crate::{cases, instance, solve, solve_with};
use Verdict::{Sat, Unsat};

const LINE: &str = "vars x\nmode up: x' = 1\nmode down: x' = -1";

fn assert_verdicts(model: &Model, checks: &[(&str, Verdict)]) {
    for &(text, verdict) in checks {
        let formula = parse_formula(model, text).unwrap();
        assert_eq!(
            solve_with(model, &formula, Options::default()),
            Ok(verdict),
            "{text}"
        );
    }
}

#[test]
fn the_planning_example_gets_its_answers() {
    let model = parse_model(include_str!("../../../../corpora/examples/delivery.mms")).unwrap();
    for check in &model.checks {
        assert_eq!(
            solve_with(&model, &check.formula, Options::default()).ok(),
            check.expect
        );
    }
}

#[test]
fn random_formulas_agree_with_a_sampled_schedule() {
    for params in [
        "",
        "modes=1 planted=0",
        "vars=3 modes=2 planted=100",
        "modes=2 responses=2",
    ] {
        let mut open = 0;
        for seed in 0..cases() {
            let model = instance("metric", seed, params);
            match (solve(&model, Some(8)), model.checks[0].expect) {
                (Ok(verdict), Some(expected)) => assert_eq!(verdict, expected, "{model}"),
                (verdict, _) => open += u64::from(verdict.is_err()),
            }
        }
        assert!(open * 50 <= cases(), "{params}: {open} are unknown");
    }
}

#[test]
fn an_open_interval_has_no_first_and_no_last_instant() {
    let model = parse_model("vars x\nmode up: x' = 1").unwrap();
    assert_verdicts(
        &model,
        &[
            ("G (0 < x <= 2 -> F[0,1] (x > 1))", Sat),
            ("G (0 <= x <= 2 -> F[0,1] (x > 1))", Unsat),
            ("G (0 < x <= 2 -> F[1,2] (x > 2))", Sat),
            ("G ((x < 1) -> G[0,1] (x < 2))", Sat),
            ("G ((x <= 1) -> G[0,1] (x < 2))", Unsat),
            ("G (0 < x < 1 -> G[1,2] (1 < x < 3))", Sat),
            ("G (0 <= x < 1 -> G[1,2] (1 < x < 3))", Unsat),
            ("G[0,2] F[0,1] ((x = 1) | G[0,1] (x > 2))", Sat),
        ],
    );
}

#[test]
fn a_patrol_is_refuted_though_its_first_rounds_are_on_time() {
    let model = parse_model(&format!(
        "{LINE}\nstart x = 5\nzone A: x <= 2\nzone B: x >= 8"
    ))
    .unwrap();
    assert_verdicts(
        &model,
        &[
            ("G F[0,12] A & G F[0,12] B", Sat),
            ("G F[0,11.9] A & G F[0,11.9] B", Unsat),
            ("G F A & G (A -> F[0,6] B)", Sat),
            ("G F A & G (A -> F[0,5.9] B)", Unsat),
            ("G F A & G (A -> F[7,8] B) & G (B -> G[0,2] (x >= 7))", Sat),
            ("G G[1,2] (x > 5)", Sat),
            ("G !F[1/2,2] (x >= 5)", Sat),
        ],
    );
}

#[test]
fn nested_windows_take_no_more_work_as_they_grow() {
    let model = parse_model(LINE).unwrap();
    for (inner, beside, verdict) in [
        ("F[0,1] G[0,N] F[0,1] (x = 0)", "true", Sat),
        ("F[0,1] G[0,N] F[0,1] (x = 0)", "F[2,4] (x >= 1)", Unsat),
        ("F[0,2] G[0,1] F[0,1/2] (x = 0)", "F[0,1] (x = 1/4)", Sat),
    ] {
        for width in ["10", "1000", "1e9"] {
            let text = format!("G[0,N] {inner} & {beside}").replace('N', width);
            assert_verdicts(&model, &[(&text, verdict)]);
            let answer = decide(
                &model,
                &parse_formula(&model, &text).unwrap(),
                &Options::default(),
            );
            assert!(answer.unwrap().counters.nodes < 200, "{text}");
        }
    }
}

#[test]
fn obstacles_are_decided_under_a_window_and_on_the_left_of_until() {
    let model = parse_model(&format!("{LINE}\nzone o: 1 <= x <= 2\nzone w: x <= 9")).unwrap();
    for (text, is_decided) in [
        ("G[1,4] (w & !o) & F[0,3] (x = -1) & G F (x = 0)", true),
        ("F (!F[0,2] o & (!o & (x != 3)) U[1,2] G w)", true),
        ("G[0,4] F (!o U (x = 3))", true),
        ("G !o & F (x = -1)", false),
        ("G[0,4] !o & G F !o", false),
        ("G[0,4] (o | (x <= 0))", false),
        ("G[0,4] F[0,1] !o", false),
        ("G (!o U (x = 0))", false),
    ] {
        let said = method(&model, &parse_formula(&model, text).unwrap());
        assert_eq!(said.starts_with("decided"), is_decided, "{text}");
    }
}

#[test]
fn a_witness_that_is_not_periodic_is_found_behind_a_bend() {
    let spiral = include_str!("../../../../corpora/examples/spiral.mms");
    let (system, _) = spiral.split_once("\ncheck").unwrap();
    let model = parse_model(&format!(
        "{}
         mode east: x' = 1
         mode north: y' = 1
         zone street: y = 0, x <= 1
         zone avenue: x = 1
         zone rock: x <= 1/2, y >= 1/2",
        system.replace("vars ", "vars x, y, ")
    ))
    .unwrap();
    let then = "((y = 1) & G (box & (x <= 1) & (y <= 1)) & G F home & G F away)";
    assert_verdicts(
        &model,
        &[
            (&format!("(avenue | street) U {then}"), Sat),
            (&format!("!rock U[0,9] {then}"), Sat),
            (&format!("!rock U[0,3/2] {then}"), Unsat),
            ("(avenue | street) U ((y = 1) & F[1,2] (x = 3))", Sat),
        ],
    );
}
