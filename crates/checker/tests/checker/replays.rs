//! Replays whose answers are worked out on paper, most of them too long to unroll.

use modecheck_budget::Budget;
use modecheck_checker::{BadSchedule, Replayed, replay, replay_within, trace};
use modecheck_formats::{MAX_FORMULA_DEPTH, parse_schedule};
use modecheck_model::schedule::{Ending, MAX_REPEAT_DEPTH, Schedule, Step};
use modecheck_model::{Formula, Model, Rational};

use crate::instance;

const PLANE: &str = "vars x, y
mode e: x' = 1\nmode w: x' = -1\nmode n: y' = 1\nmode s: y' = -1\nmode ne: x' = 1, y' = 1\nmode idle:
zone strip: -1 <= y <= 1\nzone box: strip, x <= 5";

/// Steps are separated by `;` here.
fn read(formula: &str, steps: &str) -> (Model, Formula, Schedule) {
    let (model, formula) = instance(PLANE, formula);
    let text = format!("schedule 1\n{}", steps.replace(';', "\n"));
    let schedule = parse_schedule(&model, &text).unwrap();
    (model, formula, schedule)
}

fn answer(formula: &str, steps: &str) -> String {
    let (model, formula, schedule) = read(formula, steps);
    match replay(&model, &formula, &schedule).unwrap() {
        Replayed::True => "true".into(),
        Replayed::False(failure) => format!("false {failure}"),
        Replayed::Unknown(why) => format!("unknown {why:?}"),
    }
}

/// Each answer must start as given.
fn assert_answers(steps: &str, table: &[(&str, &str)]) {
    for (formula, expected) in table {
        let answer = answer(formula, steps);
        assert!(answer.starts_with(expected), "{formula}: {answer}");
    }
}

#[test]
#[rustfmt::skip]
fn instants_are_open_or_closed() {
    assert_answers("loop { e for 1 }", &[
        ("(x <= 0) U (x > 0)", "false just after time 0 (x = 0, y = 0), `x <= 0` is broken"),
        ("(x < 1) U (x >= 1)", "true"),
        ("!(1 <= x <= 2) U (1 <= x <= 3)", "true"),
        ("F ((x > 1) & (x <= 1))", "false"),
        ("G ((x <= 7/2) | (x > 7/2))", "true"),
        ("G ((x < 7/2) | (x > 7/2))", "false at time 7/2"),
    ]);
}

#[test]
#[rustfmt::skip]
fn failures_are_explained() {
    assert_answers("loop { ne for 2; s for 2 }", &[
        ("G box", "false just after time 1 (x = 1, y = 1), `y <= 1` of zone strip in zone box is broken"),
        ("G F box", "false just after time 9 (x = 5, y = 1), `box` is awaited"),
        ("F (y >= 3)", "false at time 0 (x = 0, y = 0), `y >= 3` is awaited, and never holds"),
        ("F G strip", "false just after time 1 (x = 1, y = 1), `y <= 1` of zone strip is broken"),
        ("G !(x = 7)", "false at time 13 (x = 7, y = 1), `x = 7` holds, and must not"),
    ]);
}

#[test]
#[rustfmt::skip]
fn continues_is_three_valued() {
    assert_answers("e for 6; continues", &[
        ("F (x >= 6)", "true"),
        ("F (x > 6)", "unknown Continues"),
        ("G strip", "unknown Continues"),
        ("G box", "false just after time 5"),
        ("G F box", "unknown Continues"),
        ("box U (y >= 1)", "false"),
        ("G F true", "true"),
    ]);
    assert_answers("continues", &[("box", "true"), ("G box", "unknown Continues")]);
}

#[test]
#[rustfmt::skip]
fn one_round_of_a_billion() {
    assert_answers("repeat 1000000000 { ne for 1; s for 1 }; loop { idle for 1 }", &[
        ("G strip & F G (x = 1000000000)", "true"),
        ("G (x <= 123456789.5)", "false just after time 493827157/2 (x = 246913579/2, y = 1/2)"),
        ("F ((x = 700000000.25) & (y = 1/4))", "true"),
        ("F ((x = 700000000.25) & (y = 1/3))", "false"),
        ("(x <= 5e8) U ((x >= 5e8) & (y >= 1) & F (x >= 1e9))", "true"),
        ("G ((y <= 1/2) | (y >= 1/2))", "true"),
        ("G ((y = 1) -> (y > 0) U (y = 0))", "true"),
    ]);
    // Every round goes around the spot, and the diagonal side sweeps over it once.
    assert_answers("repeat 1000000000 { ne for 2; w for 2; s for 2; e for 1e-9 }; loop { idle for 1 }", &[
        ("F ((x = 3/2) & (y = 1))", "true"),
        ("F ((x = 1.5000000005) & (y = 1))", "false"),
        ("G !((x = 3/2) & (y = 1))", "false at time 6000000003/2 (x = 3/2, y = 1)"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_drift_that_tells_after_1e30_rounds() {
    assert_answers("loop { e for 1; w for 1; e for 1e-30 }", &[
        ("G box", "false just after time 8000000000000000000000000000007 (x = 5, y = 0)"),
        ("F G (x > 5)", "true"),
        ("G F box", "false"),
        ("F ((x >= 3) & F ((x <= 2) & F (x >= 3)))", "true"),
        ("F ((x >= 3) & F (x < 2))", "false"),
    ]);
}

#[test]
#[rustfmt::skip]
fn nested_repeats() {
    // Zigzags out and back. Each sweep is sheared against the last, so it meets a row at another round.
    let sweep = "repeat 1000000000 { e for 3; w for 1 }; repeat 1000000000 { w for 3; e for 1 }";
    let steps = format!("repeat 1000000000 {{ {sweep}; e for 1/7; n for 1 }}; loop {{ {sweep} }}");
    assert_answers(&steps, &[
        ("G (x >= -1) & G F (x >= 1e9) & G F (x <= 5e8)", "true"),
        ("F ((x = 1e9) & (y = 123456789))", "true"),
        ("F ((x = 1e9) & (y = 123456789.5))", "false"),
        ("(y <= 5e8) U ((x >= 2e9) & (y >= 5e8))", "true"),
        ("F ((x >= 1e9) & (x >= 5e8) U (x <= 4e8))", "false"),
        ("F ((x >= 1e9) & (x >= 5e8) U (x <= 5e8))", "true"),
        ("G (x <= 2.1e9)", "false"),
    ]);
    let tower = format!("{} e for 2; w for 1 {}; loop {{ idle for 1 }}", "repeat 2 { ".repeat(60), "} ".repeat(60));
    assert_answers(&tower, &[("F (x = 1e15) & G strip", "true"), ("F ((x >= 1e15) & F (x < 1e14))", "false")]);
}

/// Whether two strides ever add up to the target is a question of number theory.
#[test]
fn the_budget_ends_a_hopeless_search() {
    let steps = "repeat 1000000000 { repeat 1000000000 { n for 1; s for 1; e for 2 }; w for 1999999998 }; loop { idle for 1 }";
    assert_answers(
        steps,
        &[("F ((x = 1000000001) & (y = 1))", "unknown Budget")],
    );
}

#[test]
fn the_deepest_inputs_fit_the_stack() {
    let formula = format!("{}(x >= 1)", "F !".repeat(MAX_FORMULA_DEPTH / 2 - 1));
    assert_answers("loop { e for 1 }", &[(&formula, "false")]);
    let (model, formula, mut schedule) = read("G !(x = 1)", "e for 2; loop { e for 1 }");
    let wrap = |schedule: Schedule| Schedule {
        prefix: vec![Step::Repeat(Rational::ONE, schedule.prefix)],
        ending: Ending::Continues,
    };
    for _ in 0..MAX_REPEAT_DEPTH {
        schedule = wrap(schedule);
    }
    let replayed = |schedule| replay(&model, &formula, &schedule);
    assert!(matches!(replayed(schedule.clone()), Ok(Replayed::False(_))));
    assert_eq!(replayed(wrap(schedule)), Err(BadSchedule::TooDeep));
}

#[test]
fn traces_fold_the_loop_and_cut_long_repeats() {
    let show = |formula, steps| {
        let (model, formula, schedule) = read(formula, steps);
        trace(&model, &formula, &schedule, &Default::default())
            .unwrap()
            .unwrap()
            .to_string()
    };
    let steps = "repeat 1000000000 { e for 1 }; loop { n for 2; s for 2 }";
    assert_eq!(
        show("G strip", steps),
        "0: {strip}\n1000000000: {strip}\n1000000001: {strip}\n1000000002: {}\n1000000003: {strip}\n\
         loop from time 1000000000 with period 4\n"
    );
    assert_eq!(
        show("F (x >= 1)", "e for 2; continues"),
        "0: {}\n1: {x >= 1}\n2: {x >= 1}\ncontinues\n"
    );
    let steps = "repeat 1000000000 { n for 2; s for 2 }; continues";
    let long = show("G strip", steps);
    assert!(
        long.ends_with("1331: {strip}\ncut after 1000 letters\n"),
        "{long}"
    );
}

#[test]
fn a_spent_budget_is_no_answer() {
    let (model, formula, schedule) = read("G strip", "loop { e for 1 }");
    let spent = Budget::default().within_seconds(0.0);
    assert_eq!(replay_within(&model, &formula, &schedule, &spent), Ok(None));
    assert_eq!(trace(&model, &formula, &schedule, &spent), Ok(None));
}
