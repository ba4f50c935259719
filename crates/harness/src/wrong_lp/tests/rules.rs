//! What each rule accepts and rejects.

use super::*;
use Claim::*;
use ErrorClass::{Bug, Rounding, Tolerance, Unconfirmed};

/// Its optimum is 7, at (1, 3), with the dual (2, 0).
const SMALL: &str = "min 1 2; 1 1 in 4..; 1 -1 in ..5; c1 in 0..1";
const MAXIMISED: &str = "max -1 -2 + 10; 1 1 in 4..; 1 -1 in ..5; c1 in 0..1";
const THIRD: &str = "min 1; 3 in 1..";
const EMPTY: &str = "min 1 1; 1 1 in 4..; 1 2 in ..3";
const OPEN: &str = "min -1 0; 1 -1 in ..2";

type Case<'a> = (
    &'a str,
    &'a str,
    Option<&'a Contract>,
    Option<(Claim, ErrorClass)>,
);

#[track_caller]
fn assert_rulings(cases: &[Case]) {
    for &(program, said, contract, ruling) in cases {
        let wrong = assessed(program, said, contract);
        let found = wrong.is_refuted.then_some((wrong.claim, wrong.class));
        assert_eq!(found, ruling, "{program} | {said}");
        assert!(wrong.is_refuted || wrong.class == Rounding);
    }
}

#[track_caller]
fn assert_vectors(cases: &[(&str, &str, Option<&Contract>, Option<Claim>)]) {
    for &(program, said, contract, claim) in cases {
        assert_eq!(
            check_vectors(&lp(program), &answer(said), contract),
            claim.map(|claim| (claim, Bug)),
            "{program} | {said}"
        );
        assert!(
            claim.is_none() || assessed(program, said, contract).class == Bug,
            "{program} | {said}"
        );
    }
}

#[test]
fn a_status_alone() {
    let both = "min -1 0; 0 1 in ..-1";
    assert_rulings(&[
        (SMALL, "optimal", SCALING, None),
        (SMALL, "infeasible", SCALING, Some((Infeasible, Bug))),
        (SMALL, "unbounded", SCALING, Some((Unbounded, Bug))),
        (SMALL, "either", SCALING, Some((NoOptimum, Bug))),
        // Along (1, 1) nothing changes, so a huge step hides any error. Only long numbers lead there.
        (
            "min -1 1; 1 -1 in ..1",
            "unbounded",
            SCALING,
            Some((Unbounded, Bug)),
        ),
        (
            "min -1 0.99999; 1 -0.99999 in ..1",
            "unbounded",
            SCALING,
            Some((Unbounded, Rounding)),
        ),
        (
            "min -1; 1 in ..1e12",
            "either",
            SCALING,
            Some((NoOptimum, Rounding)),
        ),
        (EMPTY, "either", SCALING, None),
        (EMPTY, "optimal", SCALING, Some((Feasible, Bug))),
        (EMPTY, "unbounded", SCALING, Some((Feasible, Bug))),
        (both, "unbounded", SCALING, None),
        (both, "unbounded", EXACT, None),
        (OPEN, "either", SCALING, None),
        (OPEN, "infeasible", SCALING, Some((Infeasible, Bug))),
        (OPEN, "optimal", SCALING, Some((WorseThanOptimal, Bug))),
        (
            "min -1e-9",
            "optimal",
            SCALING,
            Some((WorseThanOptimal, Tolerance)),
        ),
        (
            "min 1; 1 in ..-1e-6",
            "optimal",
            SCALING,
            Some((Feasible, Tolerance)),
        ),
        (
            "min 1; 1 in ..-1e-6",
            "optimal",
            PLAIN,
            Some((Feasible, Bug)),
        ),
        (
            "min 1; 1 in ..-1e-30",
            "optimal",
            EXACT,
            Some((Feasible, Bug)),
        ),
        ("min 1; 1 in 1e400..", "infeasible", SCALING, None),
    ]);
}

#[test]
fn a_value_with_no_point() {
    assert_rulings(&[
        (SMALL, "optimal; value 7.000005", SCALING, None),
        (SMALL, "optimal; value 7.1~0.1", SCALING, None),
        (
            SMALL,
            "optimal; value 6.99999",
            SCALING,
            Some((BetterThanOptimal, Tolerance)),
        ),
        (
            SMALL,
            "optimal; value 6.99~5e-6",
            SCALING,
            Some((BetterThanOptimal, Bug)),
        ),
        (
            SMALL,
            "optimal; value 7.01~5e-6",
            SCALING,
            Some((WorseThanOptimal, Bug)),
        ),
        (
            OPEN,
            "optimal; value -2~5e-6",
            SCALING,
            Some((WorseThanOptimal, Bug)),
        ),
        // Some programs call 1e30 an optimum.
        (
            OPEN,
            "optimal; value -1e30",
            SCALING,
            Some((WorseThanOptimal, Rounding)),
        ),
        // It loses 10, with a reduced cost of 1e-8.
        (
            "min -1e-8; c1 in 0..1e9",
            "optimal; value 0",
            PLAIN,
            Some((WorseThanOptimal, Tolerance)),
        ),
        // The same, though the optimum is at the origin.
        (
            "min 1e-8; c1 in 0..1e9",
            "optimal; value 10",
            PLAIN,
            Some((WorseThanOptimal, Tolerance)),
        ),
        // At (1e15, 1e15) the row is met to within its round-off.
        (
            "min 1 -1; 1 -1 in 1..",
            "optimal; value 0",
            PLAIN,
            Some((BetterThanOptimal, Rounding)),
        ),
        (THIRD, "optimal; value 1/3", EXACT, None),
        (THIRD, "optimal; value 0.333~0.0005", EXACT, None),
        (
            THIRD,
            "optimal; value 0.3333333333",
            EXACT,
            Some((BetterThanOptimal, Bug)),
        ),
        (
            THIRD,
            "optimal; value 0.3333333334; point 0.3~0.05",
            EXACT,
            Some((WorseThanOptimal, Bug)),
        ),
    ]);
}

#[test]
fn a_floating_point_tool_is_judged_on_doubles() {
    // The double of 0.1 is above it, and that of 0.3 is below.
    let tight = "min 1; 0.1 in ..0.3; c1 in 3..";
    assert_rulings(&[
        (tight, "infeasible", SCALING, None),
        (tight, "infeasible", EXACT, Some((Infeasible, Bug))),
        (tight, "optimal; value 3", SCALING, None),
        (
            tight,
            "optimal; value 2",
            SCALING,
            Some((BetterThanOptimal, Bug)),
        ),
    ]);
}

#[test]
fn a_dialect_is_not_confirmed_as_a_bug() {
    let boxed = "max 1 + 10; c1 in 1..3";
    assert_rulings(&[
        (boxed, "optimal; value 13", SCALING, None),
        (
            boxed,
            "optimal; value 3",
            SCALING,
            Some((WorseThanOptimal, Unconfirmed)),
        ),
        (
            boxed,
            "optimal; value -7",
            EXACT,
            Some((WorseThanOptimal, Unconfirmed)),
        ),
        (
            boxed,
            "optimal; value 11; point 1",
            SCALING,
            Some((WorseThanOptimal, Unconfirmed)),
        ),
        (
            boxed,
            "optimal; value -9",
            SCALING,
            Some((WorseThanOptimal, Unconfirmed)),
        ),
        (
            boxed,
            "optimal; value 3; point 3",
            SCALING,
            Some((FalseObjective, Unconfirmed)),
        ),
        (
            MAXIMISED,
            "unbounded",
            SCALING,
            Some((Unbounded, Unconfirmed)),
        ),
        (
            boxed,
            "optimal; value 12",
            SCALING,
            Some((WorseThanOptimal, Bug)),
        ),
        (
            "min 1; c1 in 1..3",
            "optimal; value 3",
            SCALING,
            Some((WorseThanOptimal, Bug)),
        ),
    ]);
    let text = assessed(boxed, "optimal; value 3", SCALING).explanation;
    assert!(text.contains("drops the objective's constant") && text.contains("`plain_objective"));
}

#[test]
fn a_point_and_its_value() {
    let ill_scaled = "min 0 0; 1 1 in 4; 0.001 500 in ..1e4";
    assert_vectors(&[
        (SMALL, "optimal; value 7; point 1 3", EXACT, None),
        (MAXIMISED, "optimal; value 3; point 1 3", EXACT, None),
        (SMALL, "optimal; point 1 2.99", SCALING, Some(FalsePoint)),
        (SMALL, "optimal; point 1.01 3", SCALING, Some(FalsePoint)),
        (SMALL, "optimal; point 1 2.99~0.01", SCALING, None),
        (SMALL, "optimal; point 1 2.99999999", SCALING, None),
        (
            SMALL,
            "optimal; point 1 2.99999999",
            EXACT,
            Some(FalsePoint),
        ),
        (
            SMALL,
            "optimal; value 7.01; point 1 3",
            SCALING,
            Some(FalseObjective),
        ),
        (SMALL, "optimal; value 7.01; point 1 3~0.005", SCALING, None),
        (ill_scaled, "optimal; point 1 3.00001", SCALING, None),
        (
            ill_scaled,
            "optimal; point 1 3.00001",
            PLAIN,
            Some(FalsePoint),
        ),
        // An entry of 1e-8 was printed as 0.
        ("min 0; 1e6 in 0.01", "optimal; point 0", PLAIN, None),
        (
            EMPTY,
            "infeasible; value 1; point 0 0; dual 5 5; ray 1 1",
            SCALING,
            None,
        ),
    ]);
}

#[test]
fn a_dual() {
    assert_vectors(&[
        (SMALL, "optimal; value 7; point 1 3; dual 2 0", EXACT, None),
        (SMALL, "optimal; value 7; dual 2 0", EXACT, None),
        (
            SMALL,
            "optimal; point 1 3; dual 2.00000001 1e-8",
            PLAIN,
            None,
        ),
        (
            SMALL,
            "optimal; point 1 3; dual 2.00000001 0",
            EXACT,
            Some(FalseDual),
        ),
        (SMALL, "optimal; point 1 3; dual 2.01~0.01 0", EXACT, None),
        (SMALL, "optimal; dual -2 0", SCALING, Some(FalseDual)),
        (SMALL, "optimal; dual 2.01 0", SCALING, Some(FalseDual)),
        (SMALL, "optimal; dual 1.99 0", SCALING, None),
        (
            SMALL,
            "optimal; point 1 3; dual 1.99 0",
            SCALING,
            Some(FalseDual),
        ),
        (
            SMALL,
            "optimal; value 7; dual 1.99 0",
            SCALING,
            Some(FalseDual),
        ),
        (
            SMALL,
            "optimal; point 1 3; dual 1 -1",
            SCALING,
            Some(FalseDual),
        ),
        (
            MAXIMISED,
            "optimal; value 3; point 1 3; dual 2 0",
            EXACT,
            None,
        ),
        (
            MAXIMISED,
            "optimal; value 3; point 1 3; dual -2 0",
            EXACT,
            None,
        ),
        (
            MAXIMISED,
            "optimal; value 3; point 1 3; dual -1 0",
            SCALING,
            Some(FalseDual),
        ),
    ]);
}

#[test]
fn a_farkas_vector_and_a_ray() {
    assert_vectors(&[
        (EMPTY, "infeasible; farkas 1 -1", EXACT, None),
        (EMPTY, "infeasible; farkas -1e9 1e9", SCALING, None),
        (EMPTY, "infeasible; farkas 1 -0.99999999", SCALING, None),
        (
            EMPTY,
            "infeasible; farkas 1 -0.99999999",
            EXACT,
            Some(FalseFarkas),
        ),
        (EMPTY, "infeasible; farkas 0 0", EXACT, None),
        (EMPTY, "infeasible; farkas 1 1", SCALING, Some(FalseFarkas)),
        (EMPTY, "infeasible; farkas 1 -2", SCALING, Some(FalseFarkas)),
        (
            "min 1; 1 in 0..; c1 in 2..1",
            "infeasible; farkas -1",
            EXACT,
            None,
        ),
        (OPEN, "unbounded; ray 1 1", EXACT, None),
        ("max 1 0; 1 -1 in ..2", "unbounded; ray 1 1", EXACT, None),
        (OPEN, "unbounded; ray 1e9 999999999", SCALING, None),
        (OPEN, "unbounded; ray 0 0", EXACT, None),
        (OPEN, "unbounded; ray 1 0.99", SCALING, Some(FalseRay)),
        (OPEN, "unbounded; ray 0 1", EXACT, Some(FalseRay)),
        (
            "min -1 1; 1 -2 in ..2",
            "unbounded; ray 1 2",
            SCALING,
            Some(FalseRay),
        ),
    ]);
}

#[test]
fn a_vector_with_an_unknown_or_repeated_key_is_ignored() {
    let name = |name: &str| Key::Name(name.into());
    for (key, is_read) in [
        (name("c2"), true),
        (name("c1"), false),
        (name("r1"), false),
        (Key::Position(2), false),
    ] {
        let mut said = answer("optimal; point 1 1");
        said.primal.as_mut().unwrap()[1].0 = key;
        assert_eq!(exact_vectors(&lp(SMALL), &said)[0].is_some(), is_read);
        assert_eq!(check_vectors(&lp(SMALL), &said, SCALING).is_some(), is_read);
    }
}

#[test]
fn unbounded_may_mean_that_the_dual_is_infeasible() {
    for (program, said, is_meant) in [
        (OPEN, "unbounded", true),
        ("max 1 0; 0 1 in ..-1", "unbounded", true),
        (EMPTY, "unbounded", false),
        (EMPTY, "either", true),
        (SMALL, "either", false),
        ("max 1; 1 in ..4; c1 in ..", "either", true),
        ("max 1; 1 in ..4", "either", false),
    ] {
        let found = could_be_meant(&lp(program), &answer(said), &Budget::default());
        assert_eq!(found, Some(is_meant), "{program}");
    }
}

#[test]
fn a_spent_budget_gives_no_judgement() {
    let (program, said) = (lp(SMALL), answer("unbounded"));
    let spent = Budget::default().within_seconds(0.0);
    assert!(assess(&program, &said, SCALING, &spent).is_none());
    assert!(could_be_meant(&program, &said, &spent).is_none());
}
