//! Certificates and schedules of plants.

use modecheck_checker::{Cause, Replayed, least_dwell, replay_joint};
use modecheck_model::plant::JointModes;
use modecheck_model::schedule::{Ending, JointSchedule, Schedule, Step};
use modecheck_model::{Formula, Model, Rational, Vector, Verdict};
use proptest::prelude::*;
use serde_json::json;

use crate::{Claim, assert_accepted, assert_rejected, instance, seeded};

const PUMPS: &str = "vars x, y
    zone low: x <= 3
    component p {
      mode on in low: x' = 1
      mode off: x' = -1
    }
    component q {
      mode on: y' = 1
      mode off: y' = -1
    }
    limit p.on + q.on <= 1";

const BAND: &str = "G (-1 <= x <= 4 & -4 <= y <= 1)";

#[test]
fn a_joint_schedule_must_keep_to_the_plant() {
    let steps = json!({"prefix": [], "ending": {"loop": [{"run": [0, "3"]}, {"run": [1, "3"]}]}});
    let turns = json!({"joint_schedule": {"start": [], "modes": [[0, 3], [1, 2]], "steps": steps}});
    let turns = Claim::new(PUMPS, BAND, turns);
    let with = |pointer: &str, value| turns.with(&format!("/joint_schedule/{pointer}"), value);
    let picked = turns.edited("vars x, y", "vars x, y\nstart -1 <= x <= -1/2");
    assert_accepted(
        Verdict::Sat,
        vec![
            ("turns", turns.clone()),
            (
                "a picked start",
                picked.with("/joint_schedule/start", json!([[0, "-1"]])),
            ),
        ],
    );
    assert_rejected(vec![
        (
            "a smaller guard",
            turns.edited("x <= 3", "x <= 2.9"),
            "with that guard",
        ),
        (
            "a stricter limit",
            turns.edited("<= 1", "<= 0"),
            "is a limit",
        ),
        ("both on", with("modes/0", json!([0, 2])), "is a limit"),
        (
            "one component twice",
            with("modes/0", json!([0, 1])),
            "one mode of each",
        ),
        (
            "a component left out",
            with("modes/0", json!([0])),
            "one mode of each",
        ),
        ("no such mode", with("modes/0", json!([0, 9])), "no mode 9"),
        (
            "no such joint mode",
            with("modes", json!([[0, 3]])),
            "no mode 1",
        ),
        (
            "another start",
            with("start", json!([[0, "-1"]])),
            "at the start",
        ),
        (
            "no such variable",
            with("start", json!([[2, "1"]])),
            "no variable 2",
        ),
        ("a start that is not allowed", picked, "at the start"),
        (
            "no loop",
            with("steps/ending", json!("continues")),
            "no loop",
        ),
    ]);
}

#[test]
fn a_proof_about_modes_one_at_a_time_is_none_about_a_plant() {
    let stay = json!({"witness": {"choices": [], "path": [], "tail": {"stay": {"order": [0], "direction": [[0, "1"]]}}}});
    let lowered = Claim::new(
        PUMPS,
        "G (x <= 0)",
        json!({"lowered": {"modes": [[1, 2]], "proof": stay}}),
    );
    assert_accepted(Verdict::Sat, vec![("lowered", lowered.clone())]);
    assert_rejected(vec![
        (
            "not lowered",
            Claim::new(PUMPS, "G (x >= 0)", stay),
            "another kind",
        ),
        (
            "over the limit",
            lowered
                .about("G (x >= 0)")
                .with("/lowered/modes/0", json!([0, 2])),
            "breaks a limit",
        ),
        (
            "half a joint mode",
            lowered.with("/lowered/modes/0", json!([1])),
            "one mode of each",
        ),
        (
            "no guard",
            lowered
                .about("G (x >= 0)")
                .with("/lowered/modes/0", json!([0, 3])),
            "choice 0",
        ),
    ]);
}

#[test]
fn a_plant_is_stuck_only_if_no_joint_mode_can_start() {
    let stuck = Claim::new(
        PUMPS,
        "G (x >= 0 & y >= 0)",
        json!({"refutation": {"relaxed": "stuck"}}),
    );
    assert_accepted(Verdict::Unsat, vec![("both must be on", stuck.clone())]);
    let cut = |bound| json!({"plan": {"cuts": [[[[0, "2"], [2, "3"]], bound]], "steps": []}});
    assert_rejected(vec![
        (
            "both may be on",
            stuck.edited("<= 1", "<= 2"),
            "can run at time 0",
        ),
        (
            "slack",
            stuck.about("G (x >= -1 & y >= 0)"),
            "can run at time 0",
        ),
        (
            "only later",
            stuck.about("F G (x >= 0 & y >= 0)"),
            "can run at time 0",
        ),
        (
            "one option",
            stuck.about("G (x >= 0 & y >= 0) | G (x <= 0)"),
            "can run at time 0",
        ),
        (
            "a free start",
            stuck.edited("vars x, y", "vars x, y\nstart x >= 0"),
            "can run at time 0",
        ),
        (
            "a false cut",
            stuck.with("/refutation/relaxed", cut("2")),
            "breaks cut 0",
        ),
        (
            "a true cut alone",
            stuck.with("/refutation/relaxed", cut("3")),
            "without the empty clause",
        ),
    ]);
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let run = (0..4usize, 1..4i32).prop_map(|(joint, time)| Step::Run(joint, time.into()));
    let step = run.prop_recursive(2, 8, 3, |inner| {
        (1..4i32, prop::collection::vec(inner, 1..4))
            .prop_map(|(count, body)| Step::Repeat(count.into(), body))
    });
    prop::collection::vec(step, 1..4)
}

fn flat(steps: &[Step]) -> Vec<(usize, i64)> {
    let each = |step: &Step| match step {
        Step::Run(joint, time) => vec![(*joint, time.to_i64().unwrap())],
        Step::Repeat(count, body) => flat(body).repeat(count.to_i64().unwrap() as usize),
    };
    steps.iter().flat_map(each).collect()
}

/// Up to four components of up to three modes, with up to three limits of any kind.
fn limited() -> impl Strategy<Value = (Model, Vector)> {
    let weights = || prop::collection::vec(-3..4i32, 12);
    let limit = (
        weights(),
        prop::sample::select(vec!["<=", "<=", ">=", "="]),
        -4..8i32,
    );
    (
        prop::collection::vec(1..4usize, 1..5),
        prop::collection::vec(limit, 0..4),
        weights(),
    )
        .prop_map(|(sizes, limits, weights)| {
            let (mut text, mut names) = (String::new(), Vec::new());
            for (component, &size) in sizes.iter().enumerate() {
                let modes = String::from_iter((0..size).map(|mode| format!("mode m{mode}:\n")));
                text += &format!("component c{component} {{\n{modes}}}\n");
                names.extend((0..size).map(|mode| format!("c{component}.m{mode}")));
            }
            for (weights, relation, bound) in limits {
                let terms = Vec::from_iter(
                    names
                        .iter()
                        .zip(weights)
                        .map(|(name, it)| format!("{it}*{name}")),
                );
                text += &format!("limit {} {relation} {bound}/2\n", terms.join(" + "));
            }
            let weights = weights.into_iter().take(names.len()).map(Rational::from);
            (instance(&text, "true").0, weights.enumerate().collect())
        })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn guards_limits_and_dwells_are_those_of_a_walk_step_by_step(prefix in steps(), round in steps(), is_limited: bool) {
        let model = instance(&PUMPS.replace("<= 1", if is_limited { "<= 1" } else { "<= 2" }), "true").0;
        let joints = [vec![0, 2], vec![0, 3], vec![1, 2], vec![1, 3]];
        let walk = [flat(&prefix), flat(&round).repeat(400)].concat();
        let schedule = JointSchedule::new(Vector::default(), &joints, Schedule { prefix, ending: Ending::Loop(round) });

        let (mut x, mut now, mut breach) = (0, 0, None);
        let (mut switches, mut least) = ([None; 2], None);
        for (index, &(joint, time)) in walk.iter().enumerate() {
            for (component, last) in switches.iter_mut().enumerate() {
                if index > 0 && joints[walk[index - 1].0][component] != joints[joint][component] {
                    least = least.into_iter().chain(last.replace(now).map(|it| now - it)).min();
                }
            }
            let over = (joint == 0 && is_limited).then_some((now, Cause::Limit));
            let outside = (joint < 2 && x + time > 3).then_some((now + 3 - x, Cause::Guard));
            breach = breach.or(over).or(outside);
            (x, now) = (x + if joint < 2 { time } else { -time }, now + time);
        }
        prop_assert_eq!(least_dwell(&schedule), least.map(Rational::from));
        let found = match replay_joint(&model, &Formula::True, &schedule).unwrap() {
            Replayed::False(it) => Some((it.time.to_i64().unwrap(), it.cause)),
            _ => None,
        };
        prop_assert_eq!(found, breach);
    }

    #[test]
    fn the_list_and_the_heaviest_are_those_of_the_whole_product((model, weights) in limited()) {
        let all = JointModes::of(&model);
        let extend = |joints: Vec<Vec<usize>>, modes: &Vec<usize>| {
            Vec::from_iter(joints.iter().flat_map(|it| modes.iter().map(move |&mode| [&it[..], &[mode]].concat())))
        };
        let weight = |weights: &Vector, joint: &[usize]| joint.iter().map(|&it| weights.get(it)).sum::<Rational>();
        let mut product = all.components.iter().fold(vec![Vec::new()], extend);
        product.retain(|joint| model.limits.iter().flat_map(|it| it.rows()).all(|row| weight(&row.normal, joint) <= row.bound));
        prop_assert_eq!(&all.list().unwrap(), &product);
        let heaviest = all.heaviest(&weights).unwrap();
        prop_assert_eq!(heaviest.clone().map(|it| it.0), product.iter().map(|it| weight(&weights, it)).max());
        prop_assert!(heaviest.is_none_or(|(most, joint)| product.contains(&joint) && weight(&weights, &joint) == most));
    }
}
