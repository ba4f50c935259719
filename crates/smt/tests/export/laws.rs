//! Equivalent formulas that go through different parts of the encoding must agree.

use modecheck_formats::parse_model;
use modecheck_model::Verdict;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::decide;

const LAWS: [(&str, &str); 6] = [
    ("F a & F b", "F (a & F b) | F (b & F a)"),
    ("G s & F a & F b", "G s & F (a & F b) | G s & F (b & F a)"),
    (
        "F (a & G s) & F b",
        "F (a & G s & F b) | F (b & F (a & G s))",
    ),
    ("(s U a) & F b", "s U (a & F b) | s U (b & s U a)"),
    ("F G s & G F s", "F ((0*x <= 0) & G s)"),
    ("G s & G F (a | b)", "G s & G F a | G s & G F b"),
];

fn system() -> impl Strategy<Value = String> {
    let mode = [-2..=2, -2..=2].prop_map(|[x, y]| format!("x' = {x}, y' = {y}"));
    let target = || {
        [-1..=3, -1..=3, 0..=1].prop_map(|[x, y, width]| {
            format!("{x} <= x <= {}, {y} <= y <= {}", x + width, y + width)
        })
    };
    let kept =
        [-1..=0, -1..=0, 2..=9].prop_map(|[x, y, top]| format!("x >= {x}, {y} <= y <= {top}"));
    (prop::collection::vec(mode, 2..=4), target(), target(), kept).prop_map(|(modes, a, b, s)| {
        let modes = modes.iter().enumerate();
        let modes: String = modes
            .map(|(index, rates)| format!("mode m{index}: {rates}\n"))
            .collect();
        format!("vars x, y\n{modes}zone a: {a}\nzone b: {b}\nzone s: {s}\n")
    })
}

fn seeded() -> TestRunner {
    TestRunner::new(Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })
}

/// Formulas without a disjunction, whose trees have different shapes.
const SIDES: [&str; 12] = [
    "F (a & b)",
    "F a & F b",
    "F (a & F b)",
    "s U a",
    "a U b",
    "b U (s U a)",
    "F (b & G s) & F a",
    "G s & G F a & G F b",
    "G F b & F G b",
    "F[0,1] a & F[1,2] b",
    "G[0,2] s & F b",
    "G[1,2] F[0,1] a",
];

/// The export shares waypoints between the sides. The sides alone have nothing to share.
#[test]
fn a_disjunction_holds_when_one_of_its_sides_does() {
    let (mut runner, mut seen) = (seeded(), Vec::new());
    let contexts = [
        "G s & (@)",
        "F (a & (@))",
        "F b & (s U (a & (@)))",
        "F (b & (@)) & G F s",
    ];
    let sides = prop::sample::subsequence(&SIDES[..], 2..=3).prop_shuffle();
    for context in contexts.iter().cycle().take(120) {
        let (system, sides) = (system(), &sides).new_tree(&mut runner).unwrap().current();
        let holds = |inner: &str| {
            let model = parse_model(&format!("{system}check {}", context.replace('@', inner)));
            let model = model.unwrap();
            decide(&model, &model.checks[0].formula) == Verdict::Sat
        };
        let alone = Vec::from_iter(sides.iter().map(|side| holds(side)));
        let together = holds(&format!("({})", sides.join(") | (")));
        assert_eq!(
            together,
            alone.contains(&true),
            "{context} {sides:?}\n{system}"
        );
        seen.push((together, alone.contains(&false)));
    }
    assert!(seen.contains(&(true, true)) && seen.contains(&(false, true)));
}

#[test]
fn equivalent_formulas_agree() {
    let mut runner = seeded();
    for (left, right) in LAWS {
        let mut seen = Vec::new();
        for _ in 0..25 {
            let system = system().new_tree(&mut runner).unwrap().current();
            let text = format!("{system}check {left}\ncheck {right}\n");
            let model = parse_model(&text).unwrap();
            let [first, second] = [0, 1].map(|index| decide(&model, &model.checks[index].formula));
            assert_eq!(first, second, "{text}");
            seen.push(first);
        }
        assert!(
            seen.contains(&Verdict::Sat) && seen.contains(&Verdict::Unsat),
            "{left}"
        );
    }
}
