//! Each of the paper's formulas on small cases that a plausible encoding gets wrong.

use modecheck_budget::{Budget, CancelToken};
use modecheck_formats::{MAX_FORMULA_DEPTH, parse_formula};
use modecheck_model::{Vector, Verdict};
use modecheck_paper::{PaperOutcome, Unsupported, decide, explain};

use crate::{model, outcome};

/// Every check of the model is decided as its `expect` says.
fn assert_expectations(text: &str) {
    let model = model(text);
    assert!(!model.checks.is_empty());
    for (index, check) in model.checks.iter().enumerate() {
        let expected = PaperOutcome::Decided(check.expect.unwrap());
        let name = model.check_name(index);
        assert_eq!(outcome(&model, &check.formula), expected, "check {name}");
    }
}

#[test]
fn theta_asks_for_usability_in_both_directions() {
    let system = "vars x, y
        mode a: x' = -1, y' = 2
        mode b: x' = 2, y' = -1
        zone above: x >= 0, y >= 0
        zone below: x <= 1, y <= 1
        zone roomy: -1 <= x <= 2, -1 <= y <= 2
        zone unit: x = 1, y = 1
        check forwards: above U unit expect unsat
        check backwards: below U unit expect unsat
        check roomy U unit expect sat
        check F unit expect sat";
    assert_expectations(system);
}

#[test]
fn theta_finds_an_order_that_takes_every_round() {
    assert_expectations(
        "vars p, q, r, s, t
        start p = 1
        mode last: s' = -1, t' = 1
        mode third: r' = -1, s' = 1
        mode second: q' = -1, r' = 1
        mode first: p' = -1, q' = 1
        zone marking: p >= 0, q >= 0, r >= 0, s >= 0, t >= 0
        check marking U (t = 1) expect sat
        check marking U (t >= 1.01) expect unsat",
    );
}

#[test]
fn theta_lets_only_the_modes_that_are_used_help() {
    // `lend` would free the cycle, but it also spends what the target needs.
    assert_expectations(
        "vars p, q, spare, done
        start spare = 1
        mode lend: spare' = -1, p' = 1
        mode there: p' = -1, q' = 1, done' = 1
        mode back: q' = -1, p' = 1
        zone marking: p >= 0, q >= 0, spare >= 0
        check marking U ((done = 1) & (spare = 1)) expect unsat
        check marking U ((done = 1) & (spare = 0.999)) expect sat",
    );
}

#[test]
fn always_needs_a_usable_mix_that_takes_time() {
    assert_expectations(
        "vars x, y
        mode a: x' = -1, y' = 2
        mode b: x' = 2, y' = -1
        check stuck: G ((x >= 0) & (y >= 0)) expect unsat
        check drifts: G ((x >= -1) & (y >= 0)) expect sat
        check later: F G ((x >= 0) & (y >= 0)) expect sat
        check zeno: G ((x >= -1) & (y >= -1) & (x + y <= 9)) expect unsat
        check on_a_line: G (2*x + y = 0) expect sat
        check between_modes: G (x = y) expect unsat
        check outside: G (x >= 1) expect unsat",
    );
}

#[test]
fn two_goals_need_a_loop_between_their_limit_points() {
    assert_expectations(
        "vars x, fuel
        start fuel = 1
        mode right: x' = 1
        mode left: x' = -1, fuel' = -1
        zone box: 0 <= x <= 1, 0 <= fuel <= 1
        check apart: G box & G F (x = 0) & G F (x >= 0.001) expect unsat
        check zeno: G box & G F (x = 0) & G F box expect unsat",
    );
    assert_expectations(
        "vars x, y
        mode right: x' = 1
        mode left: x' = -1
        mode up: y' = 1
        zone box: 0 <= x <= 1, 0 <= y <= 1
        check G box & G F (x = 0) & G F (x = 1) expect sat
        check G box & G F (y = 1) expect sat
        check G box & G F (y = 0) & G F (y = 1) expect unsat
        check G box & G F (x = 2) expect unsat",
    );
}

#[test]
fn many_goals_must_be_visited_by_one_and_the_same_run() {
    // Height is never lost. Any two goals share a height, and `low`, `high` and `ends` share none.
    assert_expectations(
        "vars x, y, z
        mode right: x' = 1
        mode left: x' = -1
        mode up: y' = 1
        mode north: z' = 1
        zone box: 0 <= x <= 2, 0 <= y <= 2, 0 <= z <= 2
        zone low: x = 0, y = 0
        zone high: x = 1, z = 0
        zone ends: x = 2, y + z = 1
        zone level: x = 2, y = z
        check G box & G F low & G F high expect sat
        check G box & G F low & G F ends expect sat
        check G box & G F high & G F ends expect sat
        check G box & G F low & G F high & G F ends expect unsat
        check G box & G F low & G F high & G F level expect sat",
    );
}

#[test]
fn linear_formulas_need_not_be_written_with_their_inclusions() {
    assert_expectations(
        "vars x
        mode up: x' = 1
        check now: (x >= 5) U (x = 0) expect sat
        check touching: (x <= 1) U (x >= 1) expect sat
        check gap: (x <= 1) U (x >= 1.001) expect unsat
        check chain: (x <= 1) U ((1 <= x <= 2) U (x >= 2)) expect sat
        check skipped: (x <= 1) U ((x >= 9) U (x = 1)) expect sat
        check broken: (x <= 1) U ((1.5 <= x <= 2) U (x >= 2)) expect unsat
        check waits: F ((x = 3) & (x <= 4) U G (x >= 4)) expect sat
        check first: (x = 1) & true U (x = 2) expect unsat",
    );
}

#[test]
fn eventualities_are_tried_in_every_order_and_disjunctions_on_every_side() {
    assert_expectations(
        "vars x
        mode up: x' = 1
        check F (x = 3) & F (x = 1) & F (x = 2) expect sat
        check F ((x = 3) & F (x = 1)) expect unsat
        check F ((x = 1) & F (x = 1)) expect sat
        check F (x = -1) | F F ((x = -2) | (x >= 7)) expect sat
        check F (((x = 3) | (x = 1)) & F (x = 2)) expect sat
        check F (((x = 3) | (x = 4)) & F (x = 2)) expect unsat
        check F false expect unsat
        check G F true expect sat",
    );
}

#[test]
fn a_negated_zone_has_a_closed_form() {
    assert_expectations(
        "vars x, y
        mode east: x' = 1
        mode north: y' = 1
        zone wall: x + y = 1, x >= 0, y >= 0
        zone gap: x + y = 1, x >= 0, y >= 0.001
        zone home: x = 0, y = 0
        check G !wall expect unsat
        check !F gap expect sat
        check G !(x + y <= -1) expect sat
        check G !home expect unsat
        check F G !home expect sat
        check !F G home expect sat
        check G F !true expect unsat
        check G !false expect sat",
    );
    assert_expectations(
        "vars x
        mode idle:
        check F !(x = 0) expect unsat
        check G F !(x = 1) expect sat
        check G !(x = 1) expect sat
        check (x < 1) & ((x = 1) -> false) expect sat
        check (x < 0) | (x > 0) expect unsat",
    );
}

#[test]
fn with_no_modes_nothing_holds() {
    assert_expectations(
        "vars x
        check true expect unsat
        check F !(x = 1) expect unsat
        check F (x = 0) expect unsat
        check G F (x = 0) expect unsat",
    );
}

#[test]
fn what_the_paper_leaves_open_is_unsupported_and_never_unsat() {
    let model = model("vars x \n mode up: x' = 1 \n zone far: x >= 5 \n zone a: x = 0");
    let cases = [
        ("G F far", "the goal `far` of a `G F` is unbounded"),
        ("G (x >= 0) & G F far", "the goal `far`"),
        ("a U G F far", "the goal `far`"),
        ("F !far", "the negated zone `far` is unbounded"),
        ("G (a | far)", "{G, |} is undecidable"),
        ("F (far & !a)", "{F, &, !} is undecidable"),
        ("(a | far) U far", "{U, |} is undecidable"),
        ("(a U far) U far", "{U} is undecidable"),
        ("a U far & far U a", "{U, &} is undecidable"),
        ("!(a U far)", "{U, !} is undecidable"),
        ("G (a U far)", "{U, G} is undecidable"),
    ];
    for (text, reason) in cases {
        match outcome(&model, &parse_formula(&model, text).unwrap()) {
            PaperOutcome::Unsupported(found) => {
                assert!(found.to_string().contains(reason), "{found}")
            }
            other => panic!("{text}: {other:?}"),
        }
    }
}

#[test]
fn an_encoding_that_would_not_fit_is_refused_with_its_size() {
    let mut model = model("vars x \n check G (x >= 0)");
    for mode in 0..5_000 {
        model.add_mode(format!("m{mode}"), Vector::unit(0));
    }
    let PaperOutcome::Unsupported(reason) = outcome(&model, &model.checks[0].formula) else {
        panic!("it was not refused");
    };
    assert!(matches!(reason, Unsupported::TooLarge { .. }));
    assert!(reason.to_string().ends_with("has 25000000 points"));
}

/// There are over 60! schemes and each is `unsat`, so the search cannot end in any other way.
#[test]
fn cancelling_ends_the_search_through_schemes() {
    let model = model("vars x \n mode up: x' = 1");
    let formula = crate::visits(-1..60);
    let token = CancelToken::default();
    let budget = Budget::default().cancelled_by(&token);
    let search = std::thread::spawn(move || decide(&model, &formula, &budget));

    // The pause only makes it likely that the search has begun.
    std::thread::sleep(std::time::Duration::from_millis(20));
    token.cancel();
    let answer = search.join().unwrap().unwrap();
    assert_eq!(answer.outcome, PaperOutcome::Timeout);
}

#[test]
fn the_work_is_counted() {
    let model = model("vars x \n mode up: x' = 1 \n check F (x = 1) & F (x = 2) & F (x = -1)");
    let counters = decide(&model, &model.checks[0].formula, &Default::default())
        .unwrap()
        .counters;
    // Three things can be ranked, with ties, in 13 ways.
    assert_eq!(counters.nodes, 13);
    assert!(counters.lp_calls >= 13);
}

#[test]
fn the_deepest_formulas_that_can_be_read_are_handled() {
    let model = model("vars x \n mode idle: \n zone a: x = 0");
    let depth = MAX_FORMULA_DEPTH - 2;
    let nests = [
        "F G ".repeat(depth / 2) + "a",
        "G ".repeat(depth) + "a",
        "a U ".repeat(depth) + "a",
        "F (a & ".repeat(depth / 2) + "a" + &")".repeat(depth / 2),
        "F (a | ".repeat(depth / 2) + "a" + &")".repeat(depth / 2),
    ];
    for text in nests {
        let formula = parse_formula(&model, &text).unwrap();
        assert_eq!(
            outcome(&model, &formula),
            PaperOutcome::Decided(Verdict::Sat)
        );
        assert!(
            explain(&model, &formula)
                .to_string()
                .contains("linear formulas:\n")
        );
    }
}
