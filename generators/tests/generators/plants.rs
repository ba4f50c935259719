//! Models with components, limits, guards and free starts.

use modecheck_checker::{Replayed, replay_joint};
use modecheck_formats::parse_model;
use modecheck_generators::transform::{Transform, plant, product};
use modecheck_model::{Model, Rational, Verdict};

use crate::answers::agree;
use crate::oracle::paper_verdict;
use crate::{assert_survives_printing, instance};

/// How many heaters a building has beyond the sum of its rooms' shares.
fn spare_heaters(model: &Model) -> Rational {
    let shares = model.modes.chunks(2).enumerate().map(|(room, modes)| {
        let [on, off] = [0, 1].map(|mode| modes[mode].rates.get(room));
        off / (off - on)
    });
    &model.limits[0].bound - shares.sum::<Rational>()
}

#[test]
fn a_building_has_just_enough_heaters_or_one_too_few() {
    for params in ["n=1", "n=2 question=warm", "n=30 question=cheap", "n=1000"] {
        agree("building", params, |model| {
            let spare = spare_heaters(model);
            assert!(-Rational::ONE <= spare && spare < Rational::ONE);
            !spare.is_negative()
        });
    }
}

#[test]
fn a_margin_moves_the_heaters_away_from_the_threshold() {
    let heaters = |params: &str| {
        let model = instance("building", 1, &format!("n=20 {params}"));
        model.limits[0].bound.clone()
    };
    let least = heaters("answer=sat");
    assert_eq!(heaters("answer=sat margin=2") - &least, 2.into());
    assert_eq!(heaters("answer=unsat margin=2") - &least, (-3).into());
    assert_eq!(heaters("answer=unsat margin=99"), Rational::ZERO);
}

#[test]
fn the_papers_algorithm_gives_a_listed_building_its_answer() {
    for params in ["n=1", "n=2 band=1", "n=3"] {
        agree("building", params, |model| {
            let listed = Transform::JointModes.apply(model, 0).unwrap();
            paper_verdict(&listed).unwrap() == Verdict::Sat
        });
    }
}

const HEAD: &str = "vars x, y\nstart 0 <= x <= 1\nzone low: x <= 5\nzone high: y >= 1\n";
const CHECK: &str = "check F high maximize initial x expect sat";

#[track_caller]
fn assert_lists(parts: &str, listed: &str) {
    let model = |middle| parse_model(&format!("{HEAD}{middle}\n{CHECK}")).unwrap();
    let found = Transform::JointModes.apply(&model(parts), 0).unwrap();
    assert_eq!(found.to_string(), model(listed).to_string());
}

#[test]
fn the_listing_has_the_joint_modes_that_the_limits_allow() {
    let pair = "component a {\nmode on: x' = 1\nmode off:\n}\n\
                component b {\nmode on: x' = 2, y' = 1\nmode off: y' = -1\n}\n";
    let (both, a, b, neither) = (
        "x' = 3, y' = 1",
        "x' = 1, y' = -1",
        "x' = 2, y' = 1",
        "y' = -1",
    );
    for (limits, rates) in [
        ("", &[both, a, b, neither][..]),
        ("limit a.on + b.on <= 3/2", &[a, b, neither]),
        ("limit a.on + b.on = 1", &[a, b]),
        ("limit 2*a.on - b.off >= 1", &[both, a]),
        (
            "limit a.on + b.on >= 1\nlimit a.off + b.on <= 1",
            &[both, a],
        ),
        ("limit a.on = 1/2", &[]),
        ("component empty {}", &[]),
    ] {
        let modes = (1..)
            .zip(rates)
            .map(|(at, it)| format!("mode j{at}: {it}\n"));
        assert_lists(&format!("{pair}{limits}"), &String::from_iter(modes));
    }
}

#[test]
fn modes_outside_any_component_are_listed_as_one_more() {
    assert_lists(
        "mode east: x' = 1\nmode west: x' = -1\ncomponent lift {\nmode up: y' = 1\n}",
        "mode j1: x' = 1, y' = 1\nmode j2: x' = -1, y' = 1",
    );
}

#[test]
fn a_listed_mode_has_the_guards_of_all_its_modes() {
    assert_lists(
        "component a {\nmode on in low: x' = 1\nmode off:\n}\n\
         component b {\nmode on in high: y' = 1\nmode off:\n}\nlimit b.off <= a.off",
        "zone guard: low, high\nzone guard_2: high\n\
         mode j1 in guard: x' = 1, y' = 1\nmode j2 in guard_2: y' = 1\nmode j3:",
    );
}

#[test]
fn a_plant_with_too_many_joint_modes_is_not_listed() {
    let model = instance("building", 0, "n=100 question=cheap");
    assert_eq!(Transform::JointModes.apply(&model, 0), Ok(model));
}

/// One with every kind of part.
fn any_plant(seed: u64) -> Model {
    let params = format!("components={} limits=2 guards=3 start=free", 1 + seed % 4);
    instance("plant", seed, &params)
}

#[test]
fn a_planted_schedule_keeps_to_the_limits_the_guards_and_the_start() {
    for seed in 0..400 {
        let (model, schedule) = plant(&any_plant(seed), seed).unwrap();
        for model in [Transform::Weaken.apply(&model, seed).unwrap(), model] {
            let replayed = replay_joint(&model, &model.checks[0].formula, &schedule);
            assert_eq!(replayed, Ok(Replayed::True), "{model}");
        }
    }
}

#[test]
fn no_transformation_loses_a_part_of_a_plant() {
    let parts = |model: &Model| {
        let guards = model.modes.iter().filter(|mode| mode.guard.is_some());
        let (components, limits) = (model.components.len(), model.limits.len());
        [components, limits, guards.count(), model.free_start.len()]
    };
    for seed in 0..40 {
        let model = any_plant(seed);
        for transform in Transform::FOR_PLAIN_MODELS {
            let changed = transform.apply(&model, seed).unwrap();
            assert_survives_printing(&changed);
            let mut pairs = parts(&changed).into_iter().zip(parts(&model));
            assert!(pairs.all(|(new, old)| new >= old), "{transform:?}\n{model}");
        }
    }
}

#[test]
fn a_product_of_plants_has_the_components_of_both() {
    let side = "vars x\nzone z: x <= 1\nmode a in z: x' = 1\nmode b:\nlimit b <= 0\ncheck F z";
    let both = "vars l_x, r_x\nzone l_z: l_x <= 1\nzone r_z: r_x <= 1\n\
        component l {\nmode a in l_z: l_x' = 1\nmode b:\n}\n\
        component r {\nmode a in r_z: r_x' = 1\nmode b:\n}\n\
        limit l.b <= 0\nlimit r.b <= 0\ncheck F l_z & F r_z";
    let side = parse_model(side).unwrap();
    assert_eq!(product(&side, &side), Ok(parse_model(both).unwrap()));
}
