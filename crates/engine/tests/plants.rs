//! Random plants against their joint modes, which the generators list with code of their own.

use std::collections::BTreeMap;
use std::time::Duration;

use modecheck_budget::Budget;
use modecheck_checker::{Replayed, replay_joint, value_of};
use modecheck_engine::certificate::verify_check;
use modecheck_engine::{Answer, Options, Outcome, answer_check, is_in_class};
use modecheck_generators::transform::Transform;
use modecheck_generators::{family, instance};
use modecheck_model::plant::velocity;
use modecheck_model::schedule::{Ending, JointSchedule};
use modecheck_model::{Model, Optimum, Rational, Verdict};

/// How many plants are drawn. `MODECHECK_CASES=2000` asks for more.
fn cases() -> u64 {
    std::env::var("MODECHECK_CASES").map_or(150, |text| text.parse().unwrap())
}

/// One plant in three has guards.
fn plant(seed: u64) -> Model {
    let family = family("plant").unwrap();
    let mut params = family.small_params(seed);
    let guards = [0, 0, 1, 0, 0, 3][seed as usize % 6];
    params.push(("guards".into(), guards.to_string()));
    family.generate(seed, &params).unwrap()
}

fn ensure(holds: bool, complaint: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(complaint()) }
}

fn verdict(answer: &Answer) -> Option<Verdict> {
    match answer.outcome {
        Outcome::Decided(verdict) => Some(verdict),
        _ => None,
    }
}

/// The answer, once its certificate and its schedule have been checked.
fn checked_answer(model: &Model) -> Result<Answer, String> {
    let (check, mut options) = (&model.checks[0], Options::default());
    options.schedule = true;
    options.depth = Some(6);
    options.timeout = Some(Duration::from_secs(10));
    let answer = answer_check(model, check, &options, None).map_err(|why| why.to_string())?;
    let Some(verdict) = verdict(&answer) else {
        let may_be_unknown = !is_in_class(model, &check.formula);
        ensure(may_be_unknown, || format!("{:?}", answer.outcome))?;
        return Ok(answer);
    };
    let is_expected = check.expect.is_none_or(|it| it == verdict);
    ensure(is_expected, || format!("it is not {verdict}"))?;
    let certificate = answer.certificate.as_ref().ok_or("no certificate")?;
    let proved = verify_check(model, check, certificate).map_err(|why| why.to_string())?;
    let claimed = (verdict, answer.optimal_value.clone());
    ensure(proved == claimed, || {
        format!("{claimed:?} has a proof of {proved:?}")
    })?;
    if verdict == Verdict::Sat {
        let schedule = answer.joint_schedule.as_ref().ok_or("no schedule")?;
        match replay_joint(model, &check.formula, schedule) {
            Ok(Replayed::True) => {}
            Ok(Replayed::Unknown(_)) if schedule.steps.ending == Ending::Continues => {}
            other => return Err(format!("its schedule replays as {other:?}")),
        }
        if let Some((Ok(optimum), value)) = answer.optimum.as_ref().zip(value(model, schedule)) {
            let is_near = match (optimum, value.value()) {
                (Optimum::Attained(_), _) => value == *optimum,
                (Optimum::Approached(least), Some(value)) => {
                    least <= value && *value <= least + &options.epsilon
                }
                (optimum, _) => *optimum == Optimum::Unbounded,
            };
            ensure(is_near, || {
                format!("its schedule has {value}, not {optimum}")
            })?;
        }
    }
    Ok(answer)
}

/// The objective's value on a schedule, unless that depends on how it continues.
fn value(model: &Model, schedule: &JointSchedule) -> Option<Optimum> {
    let (check, mut plain) = (&model.checks[0], Model::default());
    (plain.vars, plain.zones) = (model.vars.clone(), model.zones.clone());
    plain.start = schedule.start.clone();
    for modes in &schedule.modes {
        plain.add_mode("", velocity(model, modes));
    }
    let (objective, budget) = (check.objective.as_ref()?, Budget::default());
    value_of(&plain, &check.formula, objective, &schedule.steps, &budget)
}

/// How a plant and its listed joint modes agree, or how they do not.
fn compare(plant: &Model) -> Result<&'static str, String> {
    let listed = Transform::JointModes.apply(plant, 0).unwrap();
    let own = checked_answer(plant)?;
    let other = checked_answer(&listed).map_err(|why| format!("once it is listed: {why}"))?;
    let Some((verdict, other_verdict)) = verdict(&own).zip(verdict(&other)) else {
        return Ok("unknown");
    };
    ensure(verdict == other_verdict, || {
        format!("only the plant is {verdict}")
    })?;
    match (own.optimal_value, other.optimal_value) {
        (Some(own), Some(other)) if own == other => Ok("same optimum"),
        (Some(own), Some(other)) => Err(format!("the optimum is {own}, and listed {other}")),
        _ if verdict == Verdict::Unsat => Ok("unsat"),
        _ if plant.checks[0].objective.is_some() => Ok("unknown optimum"),
        _ => Ok("sat"),
    }
}

#[test]
fn a_plant_has_the_answer_of_its_listed_joint_modes() {
    let (mut counts, mut failures) = (BTreeMap::<_, u64>::new(), Vec::new());
    for seed in 0..cases() {
        let plant = plant(seed);
        match compare(&plant) {
            Ok(how) => *counts.entry(how).or_default() += 1,
            Err(why) => failures.push(format!("# seed {seed}: {why}\n{plant}")),
        }
    }
    println!("{counts:?}, and {} failures", failures.len());
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
    let percent = |how| 100 * counts.get(how).unwrap_or(&0) / cases();
    assert!(percent("unknown") + percent("unknown optimum") <= 10);
    assert!(percent("sat") >= 20 && percent("unsat") >= 20 && percent("same optimum") >= 10);
}

#[test]
fn transformations_have_their_effect_on_plants() {
    for (seed, transform) in (0..cases()).zip(Transform::ALL.iter().cycle()) {
        let mut plant = plant(seed);
        plant.checks[0].objective = None;
        // A plant's own failures are the other test's to report.
        plant.checks[0].expect = checked_answer(&plant).ok().as_ref().and_then(verdict);
        let changed = transform.apply(&plant, seed).unwrap();
        if let Err(why) = checked_answer(&changed) {
            panic!("{transform:?} with seed {seed}: {why}\n{plant}\n{changed}");
        }
    }
}

#[test]
fn buildings_get_their_known_answers() {
    for seed in 0..cases() / 5 {
        let question = ["safe", "warm", "cheap"][seed as usize % 3];
        let params = format!("n={} question={question}", 1 + seed % 7);
        let building = instance("building", seed, &params);
        let how = compare(&building).unwrap_or_else(|why| panic!("{why}\n{building}"));
        assert!(!how.starts_with("unknown"), "{building}");
    }
}

#[test]
fn a_buildings_least_power_follows_from_its_shares() {
    for rooms in [1, 2, 9, 40] {
        let model = instance(
            "building",
            0,
            &format!("n={rooms} question=cheap answer=sat"),
        );
        let powers = model.modes.chunks(2).enumerate().map(|(room, modes)| {
            let [on, off] = [0, 1].map(|mode| modes[mode].rates.get(room));
            off / (off - on) * modes[0].rates.get(rooms)
        });
        let least = Optimum::Attained(powers.sum::<Rational>());
        assert_eq!(checked_answer(&model).unwrap().optimum, Some(Ok(least)));
    }
}
