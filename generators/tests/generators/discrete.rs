//! The encoding of nets with inhibitor arcs, against the token game.

use std::collections::HashSet;

use modecheck_model::Relation::{AtLeast, AtMost, Equal};
use modecheck_model::net::discrete::{EncodeError, Form, Options, encode, encode_with};
use modecheck_model::net::{Net, Place, Transition};
use modecheck_model::{Constraint, Formula, Model, Rational, Vector};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::oracle::{holds_at, meets, rows, walk};
use crate::{assert_survives_printing, expects_sat, instance};

fn encoded(net: &Net, form: Form) -> Model {
    let as_printed = false;
    let model = encode_with(net, Options { form, as_printed }).unwrap();
    assert_survives_printing(&model);
    model
}

fn zones_in(formula: &Formula) -> Vec<usize> {
    match formula {
        Formula::Zone(zone) => vec![*zone],
        _ => formula.operands().into_iter().flat_map(zones_in).collect(),
    }
}

/// The least number of moves of `1 / parts` by which a run satisfies the check.
fn moves_needed(model: &Model, parts: usize) -> Option<usize> {
    let formula = &model.checks[0].formula;
    let path = zones_in(formula.operands()[0]).into_iter();
    let path = Vec::from_iter(path.map(|zone| Vec::from_iter(rows(model, zone))));
    let allowed =
        |from: &Vector, to: &Vector| path.iter().any(|zone| meets(zone, to) && meets(zone, from));
    let step = Rational::from(parts).recip();
    let succeeds = |at: &Vector| match formula {
        Formula::Until(_, target) => holds_at(model, target, at),
        _ => model.modes.iter().any(|mode| {
            let reversible = model.modes.iter().any(|other| other.rates == -&mode.rates);
            reversible && allowed(at, &at.plus(&mode.rates.scaled(&step)))
        }),
    };
    assert!(!model.modes.is_empty());
    let reached = walk(model, &step, allowed);
    reached
        .into_iter()
        .find(|(at, _)| succeeds(at))
        .map(|(_, moves)| moves)
}

/// Plays with whole tokens from every initial marking.
fn token_game(net: &Net) -> bool {
    let mut pending = vec![Vector::default()];
    for (index, place) in net.places.iter().enumerate() {
        let [min, max] = [&place.initial_min, place.initial_max.as_ref().unwrap()]
            .map(|end| end.to_i64().unwrap());
        let with = |marking: Vector| {
            (min..=max).map(move |n| marking.plus(&vec![(index, n.into())].into()))
        };
        pending = pending.into_iter().flat_map(with).collect();
    }
    let mut seen = HashSet::new();
    while let Some(marking) = pending.pop() {
        for transition in &net.transitions {
            let has_enough = transition
                .takes
                .into_iter()
                .all(|(place, need)| marking.get(*place) >= need);
            let allowed = transition
                .limits
                .iter()
                .all(|(place, most)| marking.get(*place) <= most);
            if has_enough && allowed && !seen.contains(&marking) {
                pending.push(marking.plus(&-&transition.takes).plus(&transition.gives));
            }
        }
        seen.insert(marking);
    }
    net.targets.iter().any(|target| {
        let rows = Vec::from_iter(target.iter().flat_map(Constraint::rows));
        seen.iter().any(|marking| meets(&rows, marking))
    })
}

fn place(name: &str, min: impl Into<Rational>, max: Option<i32>) -> Place {
    Place {
        name: name.into(),
        initial_min: min.into(),
        initial_max: max.map(Rational::from),
    }
}

fn arcs(places: &[usize]) -> Vector {
    places.iter().map(|&place| (place, Rational::ONE)).collect()
}

/// Nets that always stop, as each transition lowers the sum of the tokens' places from 1.
/// Their names clash with those that the encoding makes up.
fn nets() -> impl Strategy<Value = Net> {
    let ends = prop::sample::select(&[(0, 0), (1, 1), (1, 1), (2, 2), (2, 2), (0, 1), (1, 2)][..]);
    let places = [ends.clone(), ends.clone(), ends].prop_map(|ends| {
        let named = ["marking", "t.a", "scale"].into_iter().zip(ends);
        Vec::from_iter(named.map(|(name, (min, max))| place(name, min, Some(max))))
    });
    let read = prop::option::weighted(0.4, 0..3usize);
    let transition = (0..3usize, read, prop::option::of((0..3usize, 0..3i32))).prop_map(
        |(from, read, limit)| Transition {
            name: "t".into(),
            takes: arcs(&[from]).plus(&arcs(read.as_slice())),
            gives: arcs(from.checked_sub(1).as_slice()).plus(&arcs(read.as_slice())),
            limits: Vec::from_iter(limit.map(|(place, most)| (place, most.into()))),
        },
    );
    let relation = prop::sample::select(&[AtLeast, AtMost, Equal, Equal][..]);
    let constraint = (prop::collection::vec(0..3usize, 1..3), relation, 0..4i32)
        .prop_map(|(terms, relation, bound)| Constraint::new(arcs(&terms), relation, bound));
    let targets = prop::collection::vec(prop::collection::vec(constraint, 1..3), 0..3);
    (places, prop::collection::vec(transition, 0..3), targets).prop_map(
        |(places, transitions, targets)| Net {
            places,
            transitions,
            targets,
        },
    )
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn half_units_of_time_gain_nothing_over_whole_tokens(net in nets()) {
        prop_assert_eq!(moves_needed(&encoded(&net, Form::Unbounded), 2).is_some(), token_game(&net));
    }

    #[test]
    fn the_bounded_forms_have_the_same_answer(net in nets()) {
        let moves = moves_needed(&encoded(&net, Form::Unbounded), 1);
        for form in [Form::Bounded, Form::AlwaysOr] {
            let found = moves_needed(&encoded(&net, form), moves.unwrap_or(6).max(3));
            prop_assert_eq!(found.is_some(), token_game(&net), "{:?}", form);
        }
    }
}

fn locked_net() -> Net {
    Net {
        places: vec![
            place("src", 1, Some(1)),
            place("dst", 0, Some(0)),
            place("lock", 1, Some(1)),
        ],
        transitions: vec![Transition {
            name: "t".into(),
            takes: arcs(&[0]),
            gives: arcs(&[1]),
            limits: vec![(2, Rational::ZERO)],
        }],
        targets: vec![vec![Constraint::on(1, AtLeast, 1)]],
    }
}

#[test]
fn the_printed_encoding_loses_its_zero_test() {
    let options = Options {
        as_printed: true,
        ..Options::default()
    };
    assert_eq!(moves_needed(&encode(&locked_net()).unwrap(), 2), None);
    assert_eq!(
        moves_needed(&encode_with(&locked_net(), options).unwrap(), 2),
        Some(6)
    );
    assert_eq!(
        instance("inhibitor", 0, "encoding=as-printed").checks[0].expect,
        None
    );
}

#[test]
fn crossed_initial_bounds_leave_no_marking() {
    let mut net = locked_net();
    net.places[1] = place("dst", 2, Some(1));
    assert_eq!(moves_needed(&encode(&net).unwrap(), 1), None);
}

#[test]
fn modes_are_named_after_transitions() {
    let mut net = locked_net();
    net.places[0].initial_max = None;
    net.transitions.push(Transition {
        name: "read".into(),
        gives: arcs(&[0]),
        ..net.transitions[0].clone()
    });
    let modes = encode(&net).unwrap().modes;
    let main = modes
        .iter()
        .skip(1)
        .step_by(3)
        .map(|mode| mode.name.as_str());
    assert_eq!(
        Vec::from_iter(main),
        ["init.src", "begin", "t", "read.take", "read.give"]
    );
}

#[test]
fn fractions_of_tokens_are_refused() {
    let mut net = locked_net();
    net.transitions[0].gives = arcs(&[1]).scaled(&Rational::new(1, 2));
    assert!(matches!(encode(&net), Err(EncodeError::Weight { place, .. }) if place == "dst"));
    net.places[2].initial_min = -Rational::ONE;
    assert!(
        matches!(encode(&net), Err(EncodeError::InitialAmount { place, .. }) if place == "lock")
    );
}

/// Where a formula of `U` and `|` holds in a word of one zone at each position, and nothing after.
fn positions(formula: &Formula, word: &[usize]) -> Vec<bool> {
    let operands = Vec::from_iter(
        formula
            .operands()
            .into_iter()
            .map(|each| positions(each, word)),
    );
    let mut holds = vec![false; word.len() + 1];
    for at in (0..word.len()).rev() {
        holds[at] = match formula {
            Formula::Zone(zone) => word[at] == *zone,
            Formula::Or(_) => operands.iter().any(|operand| operand[at]),
            Formula::Until(..) => operands[1][at] || (operands[0][at] && holds[at + 1]),
            other => panic!("unexpected {other:?}"),
        };
    }
    holds
}

#[test]
fn until_alone_accepts_the_same_words() {
    let [with_or, alone] =
        [Form::Bounded, Form::UntilOnly].map(|form| encoded(&locked_net(), form));
    assert_eq!(with_or.zones, alone.zones);
    assert!(!alone.to_string().contains('|'));
    let [with_or, alone] = [&with_or, &alone].map(|model| &model.checks[0].formula);
    assert_eq!(zones_in(alone).len(), 41);
    let letters = [zones_in(with_or), vec![usize::MAX]].concat();
    for code in 0..letters.len().pow(5) {
        let word =
            Vec::from_iter((0..5).map(|at| letters[code / letters.len().pow(at) % letters.len()]));
        assert_eq!(positions(with_or, &word), positions(alone, &word));
    }
}

#[test]
fn until_alone_merges_several_targets() {
    let mut net = locked_net();
    net.transitions.clear();
    for (amount, reachable) in [(1, true), (2, false)] {
        net.targets = [1, 2]
            .map(|place| vec![Constraint::on(place, Equal, amount)])
            .to_vec();
        let mut model = encoded(&net, Form::UntilOnly);
        assert!(!model.to_string().contains('|'));
        let mut zones = zones_in(&model.checks[0].formula);
        let target = Formula::Zone(zones.pop().unwrap());
        let path = HashSet::<usize>::from_iter(zones)
            .into_iter()
            .map(Formula::Zone);
        model.checks[0].formula = Formula::any(path).until(target);
        assert_eq!(moves_needed(&model, 3).is_some(), reachable);
    }
}

#[test]
fn generated_nets_agree_with_a_walk_through_their_encoding() {
    for net in ["random", "random reads=yes", "counter", "mutex", "buffer"] {
        for seed in 0..8 {
            let unsat = instance("inhibitor", seed, &format!("net={net} answer=unsat"));
            assert_eq!(
                (moves_needed(&unsat, 1), expects_sat(&unsat)),
                (None, false)
            );
            // The bounded form ends the walk even where the markings never do.
            let sat = instance(
                "inhibitor",
                seed,
                &format!("net={net} answer=sat firings=2 form=bounded"),
            );
            assert!(
                [6, 9, 12]
                    .into_iter()
                    .any(|parts| moves_needed(&sat, parts).is_some())
            );
        }
    }
}
