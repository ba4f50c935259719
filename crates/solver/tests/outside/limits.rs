//! When the search stops, and what it then says.

use modecheck_budget::Budget;
use modecheck_formats::{parse_formula, parse_model};
use modecheck_model::{Formula, Model, Verdict};
use modecheck_solver::{Limit, Options, Unknown, method};

use crate::{solve, solve_with};

/// `count` rises by 2 in each round of four legs, and can rest only at even values.
fn counter(target: u32) -> Model {
    let text = format!(
        "vars a, b, lag, count
         mode one: a' = 1, lag' = 1, count' = 2
         mode two: b' = 1
         mode three: a' = -1
         mode four: b' = -1, lag' = -1
         zone square: 0 <= a <= 1, 0 <= b <= 1
         zone bottom: square, b = 0, lag = a
         zone right: square, a = 1, lag = 1
         zone top: square, b = 1, lag = 1
         zone left: square, a = 0, lag = b
         check (bottom | right | top | left) U (bottom & left & (count = {target}))"
    );
    parse_model(&text).unwrap()
}

fn depth_reached(verdict: Result<Verdict, Unknown>) -> usize {
    match verdict {
        Err(Unknown::Outside { tried, .. }) if tried.limit != Limit::Time => tried.depth,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_depth_is_the_most_legs_of_a_witness() {
    assert_eq!(depth_reached(solve(&counter(6), Some(0))), 0);
    assert_eq!(depth_reached(solve(&counter(6), Some(11))), 11);
    assert_eq!(solve(&counter(6), Some(12)), Ok(Verdict::Sat));
}

#[test]
fn without_limits_the_search_ends_by_itself() {
    assert_eq!(depth_reached(solve(&counter(7), None)), 1000);
    assert_eq!(depth_reached(solve(&counter(7), Some(1200))), 1200);
}

#[test]
fn reach_avoid_is_decided_at_any_depth() {
    let model = parse_model(
        "vars x, y
         mode east: x' = 1
         mode north: y' = 1
         zone rock: 1 <= x <= 2, -1 <= y <= 1
         check ((y <= 2) & !rock) U (x = 3)",
    )
    .unwrap();
    let formula = &model.checks[0].formula;
    assert_eq!(solve(&model, Some(0)), Ok(Verdict::Sat));
    assert!(method(&model, formula).starts_with("decided"));
    let late = Options {
        budget: Budget::default().within_seconds(0.0),
        ..Options::default()
    };
    assert_eq!(solve_with(&model, formula, late), Err(Unknown::Timeout));

    let model = counter(1);
    assert!(method(&model, &model.checks[0].formula).starts_with("not decided"));
}

#[test]
fn a_formula_whose_witnesses_are_not_periodic_is_not_called_unsat() {
    for name in ["spiral", "widening"] {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../corpora/examples");
        let text = std::fs::read_to_string(format!("{folder}/{name}.mms")).unwrap();
        let mut model = parse_model(&text).unwrap();
        let var = &model.vars[0];
        let always =
            parse_formula(&model, &format!("G (({var} <= 1/3) | ({var} >= 1/3))")).unwrap();
        let check = &mut model.checks[0];
        check.formula = Formula::all([check.formula.clone(), always]);
        assert_eq!(depth_reached(solve(&model, Some(4))), 4);
    }
}

#[test]
fn deadlines_from_the_start_are_followed_on_a_clock() {
    let model = parse_model(
        "vars x, y
         mode east: x' = 1
         mode north: y' = 1
         zone rock: 1 <= x <= 2, -1 <= y <= 1",
    )
    .unwrap();
    for (formula, verdict) in [
        ("!rock U[0,4] (x = 3)", Verdict::Unsat),
        ("!rock U[0,4.001] (x = 3)", Verdict::Sat),
        ("(!rock & (y <= 2)) U[5.001,9] (x = 3)", Verdict::Unsat),
        ("(!rock & (y <= 2)) U[5,9] (x = 3)", Verdict::Sat),
        ("G[0,2] ((x < 1) & (y <= 1))", Verdict::Unsat),
        ("!F[0,1.9] ((x >= 1) | (y > 1))", Verdict::Sat),
        ("(x < 5) U[5,5] (x >= 5)", Verdict::Sat),
    ] {
        let parsed = parse_formula(&model, formula).unwrap();
        let answer = solve_with(&model, &parsed, Options::default());
        assert_eq!(answer, Ok(verdict), "{formula}");
    }
}
