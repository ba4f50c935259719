//! Nets with inhibitor arcs, against the generator's search over token markings.

use modecheck_model::Relation::AtLeast;
use modecheck_model::net::discrete::encode;
use modecheck_model::net::{Net, Place, Transition};
use modecheck_model::{Constraint, Rational, Vector, Verdict};

use crate::{instance, solve};

const NETS: [&str; 4] = ["random", "counter", "mutex", "buffer"];

#[test]
fn two_hundred_nets_agree_with_their_tokens() {
    let mut refuted = 0;
    for seed in 0..200 {
        let pick =
            |words: &[&'static str], period: u64| words[(seed / period) as usize % words.len()];
        let (answer, net) = (pick(&["sat", "unsat"], 1), pick(&NETS, 2));
        let (reads, size) = (pick(&["no", "yes"], 8), pick(&["5", "4"], 16));
        let params =
            format!("answer={answer} net={net} reads={reads} transitions={size} firings=6");
        let model = instance("inhibitor", seed, &params);
        assert_eq!(solve(&model, None).ok(), model.checks[0].expect, "{model}");
        refuted += usize::from(model.checks[0].expect == Some(Verdict::Unsat));
    }
    assert_eq!(refuted, 100);
}

/// With a scale, a net that can fire for ever has no last prefix, so `unsat` may stay open.
#[test]
fn every_form_finds_its_targets_and_contradicts_no_answer() {
    for (form, transitions) in [
        ("bounded", "4"),
        ("g-or", "3"),
        ("until", "1"),
        ("until", "2"),
    ] {
        for seed in 0..4 {
            let model = |answer| {
                let params = format!("form={form} transitions={transitions} answer={answer}");
                instance("inhibitor", seed, &params)
            };
            assert_eq!(
                solve(&model("sat"), None),
                Ok(Verdict::Sat),
                "{form} {seed}"
            );
            assert_ne!(
                solve(&model("unsat"), Some(5)),
                Ok(Verdict::Sat),
                "{form} {seed}"
            );
        }
    }
}

/// Five transitions that are always enabled and each split in two: 36 legs, and no dead end.
#[test]
fn the_widest_net_of_five_transitions_is_searched_six_firings_deep() {
    let place = |name: usize| Place {
        name: format!("p{name}"),
        initial_min: Rational::ONE,
        initial_max: Some(Rational::ONE),
    };
    let transition = |index: usize| Transition {
        name: format!("t{index}"),
        takes: Vector::unit(0),
        gives: Vector::unit(0).plus(&Vector::unit(index)),
        limits: Vec::new(),
    };
    let net = Net {
        places: (0..=5).map(place).collect(),
        transitions: (1..=5).map(transition).collect(),
        targets: vec![vec![Constraint::on(5, AtLeast, 7)]],
    };
    assert_eq!(solve(&encode(&net).unwrap(), None), Ok(Verdict::Sat));
}

#[test]
fn a_free_initial_amount_leaves_a_finite_net_finite() {
    let place = |name: &str, most: i32| Place {
        name: name.into(),
        initial_min: Rational::ZERO,
        initial_max: Some(most.into()),
    };
    let moving = |from: usize| Transition {
        name: format!("from{from}"),
        takes: Vector::unit(from),
        gives: Vector::unit(1 - from),
        limits: Vec::new(),
    };
    for (tokens, verdict) in [(1, Verdict::Unsat), (2, Verdict::Sat)] {
        let net = Net {
            places: vec![place("a", tokens), place("b", 0)],
            transitions: vec![moving(0), moving(1)],
            targets: vec![Vec::from([0, 1].map(|it| Constraint::on(it, AtLeast, 1)))],
        };
        assert_eq!(solve(&encode(&net).unwrap(), None), Ok(verdict));
    }
}
