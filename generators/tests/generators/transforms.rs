//! Each transformation has the effect that it claims.

use modecheck_checker::{Replayed, replay_joint};
use modecheck_formats::parse_model;
use modecheck_generators::generate;
use modecheck_generators::transform::{Effect, NotOneCheck, Transform, plant, product};
use modecheck_model::schedule::JointSchedule;
use modecheck_model::{Model, Verdict};

use crate::oracle::{paper_verdict, reaches};
use crate::{assert_survives_printing, instance, model_families, params, small_instance};

#[test]
fn every_transformation_of_every_family_survives_printing() {
    for family in model_families() {
        for (seed, transform) in (0..).zip(Transform::ALL) {
            let model = small_instance(family, seed);
            let once = transform.apply(&model, seed).unwrap();
            let twice = transform.apply(&once, seed).unwrap();
            assert_eq!(
                once.checks[0].expect,
                transform.effect().carry(model.checks[0].expect)
            );
            assert_survives_printing(&twice);
        }
    }
}

#[test]
fn every_transformation_changes_most_instances() {
    for &transform in Transform::ALL {
        assert_eq!(Transform::named(transform.name()), Some(transform));
        let family = match Transform::FOR_PLAIN_MODELS.contains(&transform) {
            true => "random",
            false => "plant",
        };
        let disguise = format!("disguise={}", transform.name());
        let changed =
            (0..50).filter(|&seed| instance(family, seed, "") != instance(family, seed, &disguise));
        assert!(changed.count() > 40, "{transform:?}");
    }
}

fn verdict(model: &Model) -> Verdict {
    match reaches(model, &model.checks[0].formula, false) {
        true => Verdict::Sat,
        false => Verdict::Unsat,
    }
}

#[test]
fn effects_hold_on_reachability_questions() {
    let keeps_fragment =
        |each: &&Transform| !matches!(each, Transform::ForbiddenModes | Transform::Product);
    for transform in Transform::ALL.iter().filter(keeps_fragment) {
        for seed in 0..100 {
            let mut model = instance("random", seed, "fragment=f-or vars=2 modes=2");
            model.checks[0].expect = Some(verdict(&model));
            let changed = transform.apply(&model, seed).unwrap();
            let expect = changed.checks[0].expect;
            assert!(expect.is_some() || transform.effect() != Effect::KeepsVerdict);
            assert!(
                expect.is_none_or(|expect| expect == verdict(&changed)),
                "{transform:?}\n{model}\n{changed}"
            );
        }
    }
}

/// These are the formulas on which a careless change lets a run stand still for ever.
#[test]
fn effects_hold_on_questions_about_all_time() {
    for transform in Transform::ALL {
        let mut compared = 0;
        for (seed, fragment) in (0..40).zip(["g", "f-g-not"].into_iter().cycle()) {
            let mut model = instance(
                "random",
                seed,
                &format!("fragment={fragment} vars=1 modes=2 operators=2"),
            );
            model.checks[0].expect = paper_verdict(&model);
            let changed = transform.apply(&model, seed).unwrap();
            if let (Some(expect), Some(found)) = (changed.checks[0].expect, paper_verdict(&changed))
            {
                assert_eq!(expect, found, "{transform:?}\n{model}\n{changed}");
                compared += 1;
            }
        }
        assert!(compared >= 8, "{transform:?}: {compared}");
    }
}

fn satisfies(model: &Model, schedule: &JointSchedule) -> bool {
    match replay_joint(model, &model.checks[0].formula, schedule).unwrap() {
        Replayed::Unknown(why) => panic!("{why}"),
        replayed => replayed == Replayed::True,
    }
}

/// Formulas of every operator, and their negations.
fn any_formula(seed: u64) -> Model {
    let mut model = instance("random", seed / 2, "fragment=outside operators=7 vars=2");
    if seed % 2 == 1 {
        model.checks[0].formula = model.checks[0].formula.clone().negated();
    }
    model
}

#[test]
fn a_planted_schedule_satisfies_its_instance() {
    let atoms = "vars x, y\nmode a: x' = 1\nmode b: y' = -1\n\
        check G F (x = 1) & !((y <= 0) U (x >= y)) & (x = y) U (y > 2) & (false | !true)";
    let atoms = parse_model(atoms).unwrap();
    let generated = model_families().map(|family| instance(family.name, 0, ""));
    let models = (0..400)
        .map(any_formula)
        .chain(generated)
        .chain(vec![atoms; 30]);
    for (seed, model) in (0..).zip(models) {
        let (planted, schedule) = plant(&model, seed).unwrap();
        assert!(satisfies(&planted, &schedule), "{planted}");
    }
}

#[test]
fn a_schedule_that_satisfies_a_formula_satisfies_a_weaker_one() {
    for seed in 0..400 {
        let (model, schedule) = plant(&any_formula(seed), seed).unwrap();
        for transform in [
            Transform::Weaken,
            Transform::Coordinates,
            Transform::ImpliedRows,
        ] {
            let (changed, mut moved) = (transform.apply(&model, seed).unwrap(), schedule.clone());
            moved.start = changed.start.clone();
            assert!(satisfies(&changed, &moved), "{transform:?}\n{model}");
        }
        let mut opposite = model.clone();
        opposite.checks[0].formula = model.checks[0].formula.clone().negated();
        assert!(!satisfies(
            &Transform::Strengthen.apply(&opposite, seed).unwrap(),
            &schedule
        ));
    }
}

#[test]
fn a_product_is_sat_when_both_sides_are() {
    let (sat, unsat) = (Some(Verdict::Sat), Some(Verdict::Unsat));
    let side = |expect| {
        let mut model = instance("heating", 0, "rooms=1");
        model.checks[0].expect = expect;
        model
    };
    for (left, right, both) in [
        (sat, sat, sat),
        (sat, unsat, unsat),
        (None, unsat, unsat),
        (sat, None, None),
        (None, None, None),
    ] {
        for (left, right) in [(left, right), (right, left)] {
            assert_eq!(
                product(&side(left), &side(right)).unwrap().checks[0].expect,
                both
            );
        }
    }
}

#[test]
fn a_model_of_several_checks_is_refused() {
    let model = parse_model(include_str!("../../../corpora/examples/maze.mms")).unwrap();
    assert_eq!(
        Transform::Permute.apply(&model, 0),
        Err(NotOneCheck { checks: 5 })
    );
}

#[test]
fn a_list_of_disguises_may_be_joined_by_plus() {
    let [comma, plus] = ["disguise=permute,rescale", "disguise=permute+rescale"]
        .map(|text| generate("cvp", 0, &params(text)));
    assert_eq!(comma.unwrap(), plus.unwrap());
}
