use modecheck_lp::{FloatColumn, FloatLp, FloatRow};

use super::super::doubles::exact_program;
use super::*;
use ErrorClass::{Bug, Rounding, Tolerance};

const INF: f64 = f64::INFINITY;
const HIGHS: Contract = Contract::HIGHS;
const MICROLP: Contract = Contract::MICROLP;
const MINILP: Contract = Contract::MINILP;

/// Minimises these costs of free columns, under rows such as `1 -2 <= 3`, with commas between.
fn lp(costs: &[f64], rows: &str) -> FloatLp {
    let row = |text: &str| {
        let words = Vec::from_iter(text.split_whitespace());
        let number = |word: &&str| word.parse::<f64>().unwrap();
        let (terms, end) = (&words[..costs.len()], number(&words[costs.len() + 1]));
        FloatRow {
            terms: terms.iter().map(number).enumerate().collect(),
            bounds: match words[costs.len()] {
                "<=" => (-INF, end),
                ">=" => (end, INF),
                _ => (end, end),
            },
        }
    };
    let column = |&cost| FloatColumn {
        cost,
        bounds: (-INF, INF),
    };
    FloatLp {
        columns: costs.iter().map(column).collect(),
        rows: rows.split(',').map(row).collect(),
    }
}

fn judged(lp: &FloatLp, reply: Reply, contract: Contract) -> Option<Judgement> {
    judge(&exact_program(lp), &reply, &contract).unwrap()
}

fn class(lp: &FloatLp, reply: Reply, contract: Contract) -> Option<(Claim, ErrorClass)> {
    judged(lp, reply, contract).map(|judgement| (judgement.claim, judgement.class))
}

fn at(point: &[f64]) -> Reply {
    Reply::Optimal(point.to_vec())
}

#[test]
fn a_right_reply_is_no_fault() {
    for (rows, reply) in [
        ("1 >= 1, 1 <= 0", Reply::Infeasible),
        ("1 <= 0", Reply::Unbounded),
        ("3 >= 1", at(&[1.0 / 3.0])),
    ] {
        assert_eq!(class(&lp(&[1.0], rows), reply, MICROLP), None, "{rows}");
    }
}

#[test]
fn a_false_solution_is_judged_at_the_solvers_point() {
    let apart = "1 -1 >= 1, 1 -1 <= 0";
    let beside_a_huge_row = "1 0 >= 1, 1 0 <= 0, 0 1 = 1e15";
    let barely = "1 0 >= 1.5e-7, 1 0 <= 0";
    let long_row = "1e6 0 >= 1000000.001, 1 0 <= 1";
    let tiny_term = "1 1e-9 <= 0, 1 0 >= 0, 0 1 >= 1e6";
    for (rows, point, contract, found_class) in [
        (apart, [1.0, 0.0], MICROLP, Bug),
        // Off by 1 again, but terms of 5e15 may be off by 100.
        (apart, [5e15, 5e15], MICROLP, Rounding),
        ("1 0 >= 5e-8, 1 0 <= 0", [0.0, 0.0], MICROLP, Tolerance),
        // A point within the tolerance exists, but this is not one.
        ("1 0 >= 5e-8, 1 0 <= 0", [1.0, 0.0], MICROLP, Bug),
        (barely, [0.0, 0.0], MICROLP, Bug),
        (barely, [0.0, 0.0], HIGHS, Rounding),
        (long_row, [1.0, 0.0], MICROLP, Bug),
        (long_row, [1.0, 0.0], MINILP, Rounding),
        (long_row, [0.999, 0.0], MINILP, Bug),
        (beside_a_huge_row, [0.0, 1e15], MICROLP, Bug),
        (beside_a_huge_row, [0.0, 1e15], HIGHS, Rounding),
        (tiny_term, [0.0, 1e6], MICROLP, Bug),
        (tiny_term, [0.0, 1e6], HIGHS, Tolerance),
        ("1 0 <= 1e20, 0.1 0 >= 9e19", [1e21, 0.0], HIGHS, Tolerance),
    ] {
        let class = class(&lp(&[0.0; 2], rows), at(&point), contract);
        assert_eq!(
            class,
            Some((Claim::Feasible, found_class)),
            "{rows} {point:?}"
        );
    }
    let judgement = judged(&lp(&[0.0; 2], apart), at(&[0.25, 0.0]), MICROLP);
    assert_eq!(judgement.unwrap().violation, 0.75);
}

#[test]
fn a_right_status_does_not_excuse_a_point_outside() {
    let class = class(&lp(&[0.0], "1 >= 1"), at(&[0.0]), HIGHS);
    assert_eq!(class, Some((Claim::FalsePoint, Bug)));
}

#[test]
fn a_false_infeasible_is_a_bug_only_with_a_moderate_point() {
    for (rows, contract, found_class) in [
        ("1 1 >= 1, 1 0 <= 0", HIGHS, Bug),
        ("1 0 >= 1e9", HIGHS, Bug),
        ("1 0 >= 1000000001", HIGHS, Rounding),
        ("1 1 = 1e20, 1 -1 = 1", MINILP, Rounding),
        ("1e-9 0 >= 1e-3", HIGHS, Tolerance),
        ("1e-9 0 >= 1e-3", MICROLP, Bug),
        ("2e-9 0 >= 1e-3", HIGHS, Bug),
        ("2e-9 0 >= 1e-3", MINILP, Tolerance),
        // Without its first term it needs y = 1.25e9.
        ("1e-9 2e-9 >= 2.5", HIGHS, Tolerance),
    ] {
        let judgement = judged(&lp(&[0.0; 2], rows), Reply::Infeasible, contract).unwrap();
        assert_eq!(judgement.claim, Claim::Infeasible);
        assert_eq!(judgement.class, found_class, "{rows}");
        assert_eq!(judgement.missed_point.is_some(), found_class == Bug);
    }
}

#[test]
fn a_false_feasible_with_no_point_is_a_bug_only_if_no_point_could_pass() {
    for (rows, found_class) in [
        ("1 0 >= 1, 1 0 <= 0", Bug),
        ("1 1 >= 3, 1 0 <= 1, 0 1 <= 1", Bug),
        ("1 0 >= 1e-7, 1 0 <= 0", Tolerance),
        // x = y = 1e15 passes, and so does its negative.
        ("1 -1 >= 1, 1 -1 <= 0", Rounding),
        ("1 -1 >= 1, 1 -1 <= 0, 1 0 <= 5", Rounding),
        ("1 -1 >= 1, 1 -1 <= 0, 1 0 <= 5, 1 0 >= -5", Bug),
    ] {
        for reply in [Reply::Unbounded, at(&[f64::NAN, 0.0])] {
            let class = class(&lp(&[1.0, 0.0], rows), reply, MICROLP);
            assert_eq!(class, Some((Claim::Feasible, found_class)), "{rows}");
        }
    }
}

#[test]
fn a_false_unbounded_is_a_bug_only_if_no_direction_could_pass() {
    for (rows, contract, found_class) in [
        ("1 0 <= 1", MICROLP, Bug),
        ("1e-10 0 <= 1e-10", HIGHS, Tolerance),
        ("1 0 <= 1e20", HIGHS, Tolerance),
        ("1 0 <= 1e12", HIGHS, Rounding),
        ("1 0 <= 1, 1 1e7 <= 1", HIGHS, Bug),
        ("1 0 <= 1, 1 1e7 <= 1", MICROLP, Rounding),
    ] {
        let class = class(&lp(&[-1.0, 0.0], rows), Reply::Unbounded, contract);
        assert_eq!(class, Some((Claim::Unbounded, found_class)), "{rows}");
    }
}

#[test]
fn an_optimum_that_is_too_good_is_judged_at_its_point() {
    for (value, found_class) in [(5e-8, Tolerance), (1e-3, Bug)] {
        let class = class(&lp(&[-1e6], "1 <= 0"), at(&[value]), MICROLP);
        assert_eq!(class, Some((Claim::BetterThanOptimal, found_class)));
    }
}

#[test]
fn an_optimum_that_falls_short_is_a_bug_only_past_the_dual_tolerance() {
    for (cost, rows, point, found_class) in [
        (-1.0, "1 <= 1, 1 >= 0", 0.0, Bug),
        (-1.0, "1 >= 0", 0.0, Bug),
        // It loses 10, with a reduced cost of 1e-8.
        (-1e-8, "1 <= 1e9, 1 >= 0", 0.0, Tolerance),
        // The row's multiplier is 1e-8.
        (-1.0, "1 <= 1, 1e8 >= 0", 0.0, Tolerance),
        (-1.0, "1 <= 1e12, 1 >= 0", 1e10, Rounding),
    ] {
        let class = class(&lp(&[cost], rows), at(&[point]), HIGHS);
        assert_eq!(
            class,
            Some((Claim::WorseThanOptimal, found_class)),
            "{rows}"
        );
    }
}
