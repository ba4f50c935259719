//! Refutations of plans by clauses: a few that are valid, and many ways to get one wrong.

use modecheck_model::Verdict;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::json;

use crate::{Claim, assert_accepted, assert_rejected, seeded};

const UP: &str = "vars x\nmode up: x' = 1";
const PLANE: &str = "vars x, y\nmode right: x' = 1\nmode up: y' = 1";

/// A question, and steps with `; ` between them.
#[derive(Clone, Debug)]
struct Proof(&'static str, String, String);

impl Proof {
    fn new(model: &'static str, formula: &str, steps: &str) -> Self {
        Self(model, formula.into(), steps.into())
    }

    fn claim(&self) -> Claim {
        let steps = Vec::from_iter(self.2.split("; "));
        Claim::new(self.0, &self.1, json!({"refutation": {"steps": steps}}))
    }

    fn changed(&self, old: &str, new: &str) -> Claim {
        assert_eq!(self.2.matches(old).count(), 1, "{old}");
        Self::new(self.0, &self.1, &self.2.replace(old, new)).claim()
    }

    fn about(&self, formula: &str) -> Claim {
        self.claim().about(formula)
    }
}

fn backwards() -> Proof {
    let steps = "atom gap 0 1 0; 2 p -2 0 gap 0 1 0; atom slack 1 0; 3 p 3 0 slack 1 0; \
                 4 f 2 -3 0 1 1; 5 r 0 4";
    Proof::new(UP, "F (x <= -1)", steps)
}

fn strict() -> Proof {
    let steps = "atom slack 1 0; 2 p 2 0 slack 1 0; 3 p -2 0 strict 1 1; 4 r 0 3";
    Proof::new(UP, "G (x <= 1) & F (x > 1)", steps)
}

fn options() -> Proof {
    let steps = "atom gap 0 1 0; 3 p -4 0 gap 0 1 0; atom slack 1 0; 4 p 5 -2 0 slack 1 0; \
                 5 f 4 -5 0 1 1; 6 r -2 0 4 5; d 4 5; 7 p -3 0 chain 1 goals slacks 1 1 1 drifts; \
                 8 r 0 2";
    Proof::new(UP, "F ((x <= -1) | (x <= -2))", steps)
}

fn given() -> Proof {
    let steps = "atom slack 1 0; 3 p 4 -2 0 slack 1 0; \
                 4 p -4 0 chain 1 goals given 4 slack 1 0 slacks 1 0 1 drifts; \
                 5 p -3 0 chain 1 goals slacks 1 1 1 drifts; 6 r 0 3 2";
    Proof::new(UP, "F ((x <= -1) | (x <= -2))", steps)
}

fn crossed() -> Proof {
    let steps = "atom order 1 2; atom gap 1 2 0; atom gap 2 1 1; atom slack 1 0; atom slack 2 3; \
                 atom slack 2 2; atom slack 1 1; 2 p 3 -2 0 gap 1 2 0; 3 p -4 2 0 gap 2 1 1; \
                 4 p -5 0 slack 1 0; 5 p 6 0 slack 2 3; 6 p -7 0 slack 2 2; 7 p 8 0 slack 1 1; \
                 8 f -3 5 -6 0 1 1 1; 9 f 4 7 -8 0 1 1 1; 10 r -2 0 2 8; 11 r 0 3 9";
    Proof::new(
        PLANE,
        "F ((x >= 1) & (y <= 0)) & F ((y >= 1) & (x <= 0))",
        steps,
    )
}

fn timed() -> Proof {
    let steps = "atom time 1 0 <= -1; atom time 1 0 < 0; 2 p 2 0 slack 1 0; 3 p -3 0 gap 0 1 0; \
                 4 f -2 3 0 1/2 1/2; 5 r 0 4";
    Proof::new(UP, "F (2*x <= -2)", steps)
}

fn zeno() -> Proof {
    Proof::new(UP, "G (x <= 1)", "2 p 0 chain goals slacks drifts 0 0 1")
}

fn branches() -> Proof {
    let steps = "3 p -2 0 chain 1 goals slacks 1 0 1 drifts; \
                 4 p -3 0 chain 2 goals slacks 1 1 1 drifts; 5 r 0 2";
    Proof::new(UP, "F (x <= -1) | F (x <= -2)", steps)
}

fn valid() -> Vec<(&'static str, Proof)> {
    vec![
        ("a Farkas sum", backwards()),
        ("a strict row", strict()),
        ("two options, and a deletion", options()),
        ("a row that a literal gives", given()),
        ("both orders", crossed()),
        ("bounds on a time", timed()),
        ("a tail", zeno()),
        ("a waypoint in each option", branches()),
        ("false", Proof::new(UP, "false", "2 p 0 false")),
        (
            "a constant",
            Proof::new(UP, "(x >= 1)", "2 p -1 0 slack 0 0; 3 r 0 2"),
        ),
        ("no escape", Proof::new(UP, "G !(x >= 1)", "2 p 0 escape")),
    ]
}

#[test]
fn each_rule_is_accepted() {
    let claims = valid().into_iter().map(|(label, it)| (label, it.claim()));
    assert_accepted(Verdict::Unsat, claims.collect());
}

#[test]
#[rustfmt::skip]
fn unit_propagation_must_reach_a_conflict() {
    assert_rejected(vec![
        ("no hint", backwards().changed("5 r 0 4", "5 r 0"), "step 5: the steps end in no contradiction"),
        ("a lost hint", crossed().changed("0 2 8", "0 8"), "no contradiction"),
        ("a hint too early", crossed().changed("10 r -2 0 2 8", "10 r 0 2 8"), "clause 2 has more than one literal"),
        ("the wrong sign", crossed().changed("10 r -2 0", "10 r 2 0"), "more than one literal"),
        ("a later clause", backwards().changed("5 r 0 4", "5 r 0 5"), "there is no clause 5"),
        ("clause 0", backwards().changed("5 r 0 4", "5 r 0 0"), "there is no clause 0"),
        ("use after deletion", options().changed("6 r -2 0 4 5; d 4 5", "d 4; 6 r -2 0 4 5"), "no clause 4, or it is deleted"),
        ("deleted twice", options().changed("d 4 5", "d 4 4"), "no clause 4"),
        ("a number used again", backwards().changed("4 f", "3 f"), "the next clause has the number 4"),
        ("an unknown variable", backwards().changed("5 r 0 4", "5 r 4 0 4"), "there is no variable 4"),
        ("no empty clause", backwards().changed("; 5 r 0 4", ""), "without the empty clause"),
        ("a unit for the empty clause", backwards().changed("5 r 0 4", "5 r 2 0 4"), "without the empty clause"),
        ("a third option", branches().about("F (x <= -1) | F (x <= -2) | F (x >= 1)"), "no contradiction"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_farkas_sum_must_be_absurd() {
    assert_rejected(vec![
        ("a wrong multiplier", backwards().changed("0 1 1; 5", "0 1 2; 5"), "do not cancel"),
        ("a lost literal", crossed().changed("8 f -3 5 -6 0 1 1 1", "8 f -3 5 0 1 1"), "do not cancel"),
        ("the wrong side", backwards().changed("4 f 2 -3", "4 f -2 3"), "the constant of the sum, 1"),
        ("negative multipliers", backwards().changed("4 f 2 -3 0 1 1", "4 f -2 3 0 -1 -1"), "multiplier -1"),
        ("zero multipliers", backwards().changed("0 1 1; 5", "0 0 0; 5"), "multiplier 0"),
        ("no terms", backwards().changed("4 f 2 -3 0 1 1", "4 f 0"), "the constant of the sum, 0"),
        ("a block", backwards().changed("4 f 2 -3", "4 f 1 -3"), "literal 1 is no inequality"),
        ("an order", crossed().changed("8 f -3", "8 f -2"), "literal -2 is no inequality"),
        ("bounds that touch", backwards().about("F (x <= 0)"), "the constant of the sum, 0"),
        ("a multiplier short", backwards().changed("0 1 1; 5", "0 1; 5"), "expected an integer or a fraction"),
        ("one too many", backwards().changed("0 1 1; 5", "0 1 1 1; 5"), "expected the end of the step"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_lemma_must_follow_from_the_plan() {
    assert_rejected(vec![
        ("the negation of a row", backwards().changed("3 p 3 0", "3 p -3 0"), "literal -3 does not say"),
        ("another row's literal", crossed().changed("5 p 6 0", "5 p 8 0"), "literal 8 does not say"),
        ("a row with no literal", backwards().changed("3 p 3 0", "3 p 0"), "does not say"),
        ("a row of an option not taken", options().changed("4 p 5 -2 0", "4 p 5 0"), "row 0 is not known to hold at waypoint 1"),
        ("a row of the other option", options().changed("4 p 5 -2 0", "4 p 5 -3 0"), "not known to hold"),
        ("an option that is false", options().changed("4 p 5 -2 0", "4 p 5 2 0"), "not known to hold"),
        ("a closed row as a strict one", strict().about("G (x <= 1) & F (x >= 1)"), "row 1 is not known to hold"),
        ("a gap with no order", crossed().changed("2 p 3 -2 0", "2 p 3 0"), "waypoint 1 is not known to come before"),
        ("a gap in the other order", crossed().changed("2 p 3 -2 0", "2 p 3 2 0"), "not known to come before"),
        ("a waypoint that is not visited", branches().changed("3 p -2 0", "3 p -3 0"), "waypoint 1 is not in force"),
        ("the order of such a waypoint", branches().changed("3 p -2 0", "atom order 1 2; 3 p -2 4 0"), "waypoint 2 is not in force"),
        ("a chain with no order", crossed().changed("2 p 3 -2 0 gap 1 2 0", "2 p 0 chain 1 2 goals"), "not known to come before"),
        ("a chain with no steps", zeno().changed(" slacks drifts 0 0 1", ""), "no contradiction"),
        ("a row that is not given", given().changed(" given 4 slack 1 0", ""), "not known to hold"),
        ("given by a literal that is not there", given().changed("4 p -4 0", "4 p 0"), "literal 4 is no row whose negation"),
        ("given by a false literal", given().changed("4 p -4 0", "4 p 4 0"), "literal 4 is no row whose negation"),
        ("another row given", given().changed("given 4 slack 1 0", "given 4 slack 1 1"), "does not say"),
        ("given as strict", given().changed("given 4 slack", "given 4 strict"), "does not say"),
        ("nothing false", Proof::new(UP, "true", "2 p 0 false").claim(), "no fact `False`"),
        ("an escape that works", Proof::new(UP, "G !(x <= -1)", "2 p 0 escape").claim(), "no `Escape` in force fails"),
    ]);
}

#[test]
#[rustfmt::skip]
fn atoms_and_words_must_be_well_formed() {
    let first = |step: &str| Proof::new(UP, "F (x <= -1)", step).claim();
    assert_rejected(vec![
        ("an atom twice", first("atom slack 1 0; atom time 1 0 <= -1"), "step 1: the inequality is constant, or has"),
        ("a constant atom", first("atom slack 0 0"), "is constant"),
        ("no such waypoint", first("atom slack 2 0"), "no waypoint 2"),
        ("no such row", first("atom strict 1 1"), "no row 1"),
        ("no such mode", first("atom gap 0 1 1"), "no mode 1"),
        ("the time of no mode", first("atom time 1 1 < 2"), "no mode 1"),
        ("the order of no waypoint", first("atom order 1 99; 2 p 2 0 false"), "waypoint 99 is not in force"),
        ("an exponent", first("atom time 1 0 < 1e9999"), "expected an integer or a fraction at character 17"),
        ("division by zero", first("atom time 1 0 < 1/0"), "an integer or a fraction"),
        ("an empty step", first(""), "expected a clause's number"),
        ("an unknown rule", first("2 x 0"), "`r`, `f` or `p`"),
        ("a clause with no end", first("2 r 1"), "a literal or 0"),
        ("minus zero", first("2 r -0 0"), "a literal or 0"),
        ("a huge variable", first("2 r 4294967297 0 1"), "a literal or 0"),
        ("a huge number", first("99999999999999999999999 r 0"), "a number"),
        ("a space too many", first("2 r 0 1 "), "the end of the step"),
    ]);
}

/// Replaces or drops one word of the steps.
pub fn damaged(steps: &str, place: Index, how: Index) -> String {
    let mut words = Vec::from_iter(steps.split(' '));
    let position = place.index(words.len());
    let new = [
        "0", "1", "-1", "2", "-2", "3", "-3", "4", "5", "0;", "r", "f", "p", "strict", "1/3",
    ];
    match new.get(how.index(new.len() + 3)) {
        Some(word) => words[position] = word,
        None => _ = words.remove(position),
    }
    words.join(" ")
}

proptest! {
    #![proptest_config(seeded(5_000))]

    #[test]
    fn no_steps_refute_what_is_sat(
        question in select(vec![
            (UP, "F (x <= 0)"),
            (UP, "F (x <= 1) | F (x <= -2)"),
            (UP, "F ((x <= -1) | (x <= 2))"),
            (UP, "G (x >= 0) & F (x > 1)"),
            (PLANE, "F ((x >= 1) & (y <= 0)) & F ((y >= 1) & (x <= 1))"),
        ]),
        (_, proof) in select(valid()),
        changes in proptest::collection::vec(any::<(Index, Index)>(), 0..3),
    ) {
        let steps = changes.into_iter().fold(proof.2, |steps, (place, how)| damaged(&steps, place, how));
        prop_assert!(Proof::new(question.0, question.1, &steps).claim().judge().is_err());
    }
}
