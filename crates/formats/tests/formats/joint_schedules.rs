//! Schedules of models with components or a free start, as text.

use modecheck_formats::ReadErrorKind::{Invalid, PastLimit, Refused};
use modecheck_formats::decimal::{decimal_if_long, show_float};
use modecheck_formats::{parse_joint_schedule, parse_schedule, show_joint_schedule, show_schedule};
use modecheck_model::plant::modes_by_component;
use modecheck_model::schedule::{Ending, JointSchedule, Schedule, Step};
use modecheck_model::{Constraint, Model, Rational, Relation, Vector};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{MMS, SCHEDULE, assert_fails, model};

const PLANT: &str = include_str!("samples/plant.mms");
const JOINT: &str = include_str!("samples/plant-2.schedule");

fn run(joint: usize, duration: &str) -> Step {
    Step::Run(joint, duration.parse().unwrap())
}

#[test]
fn version_2_is_read_and_printed() {
    let modes = [
        [0, 3, 4, 6],
        [1, 3, 5, 6],
        [1, 2, 5, 6],
        [1, 2, 5, 7],
        [1, 2, 4, 6],
    ];
    let repeat = Step::Repeat(Rational::from(10).pow(20), vec![run(2, "1/3"), run(3, "2")]);
    let steps = Schedule {
        prefix: vec![
            run(0, "1/4"),
            run(1, "812719908/220988057425"),
            repeat,
            run(2, "1"),
        ],
        ending: Ending::Loop(vec![run(0, "1/4"), run(4, "1")]),
    };
    let start = vec![
        (0, 21.into()),
        (1, Rational::new(41, 2)),
        (3, Rational::new(1, 3)),
    ];
    let schedule = JointSchedule::new(start.into(), &modes.map(Vec::from), steps);
    assert_eq!(show_joint_schedule(&model(PLANT), &schedule), JOINT);
    assert_eq!(parse_joint_schedule(&model(PLANT), JOINT), Ok(schedule));
}

#[test]
fn a_step_takes_the_other_modes_from_the_one_written_above_it() {
    let terse = "schedule 2\nstart r = 1/3,\n\n t[2] = 41/2, t[1] = 21
        day, pump.idle, # in any order\n room[ 2 ].off, \"room[1]\".on for 1/4
        pump.\"full speed\", room[1].off for 812719908/220988057425
        repeat 1e20 { room[2].on for 1/3\n night for 2 }
        day for 1
        loop { room[1].on, room[2].off, pump.idle for 0.25\n room[1].off, room[2].on for 1 }";
    let model = &model(PLANT);
    assert_eq!(
        parse_joint_schedule(model, terse),
        parse_joint_schedule(model, JOINT)
    );
}

#[test]
fn a_plain_model_takes_both_versions_and_is_written_in_the_first() {
    let model = &model(MMS);
    for text in [SCHEDULE, &SCHEDULE.replace("schedule 1", "schedule 2")] {
        let joint = parse_joint_schedule(model, text).unwrap();
        let shown = show_joint_schedule(model, &joint);
        assert!(
            shown.starts_with("schedule 1\n") && shown.contains(" for 0."),
            "{shown}"
        );
        assert_eq!(parse_joint_schedule(model, &shown).as_ref(), Ok(&joint));
        assert_eq!(
            show_schedule(model, &parse_schedule(model, text).unwrap()),
            SCHEDULE
        );
    }
    let long = "schedule 1\nfill for 1/1024  # 0.000976562\ncontinues\n";
    assert_eq!(
        show_schedule(model, &parse_schedule(model, long).unwrap()),
        long
    );
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let model = &model(PLANT);
    let first = "room[1].on, room[2].on, pump.idle, day for 1";
    for (step, column, cause) in [
        ("room[3].on for 1", 1, "the indices 1 to 2"),
        (
            "day, pmup.idle for 1",
            6,
            "unknown component `pmup`; did you mean `pump`?",
        ),
        ("room[1].of for 1", 9, "unknown mode `of` of `room[1]`"),
        ("pump.idel for 1", 6, "did you mean `idle`?"),
        ("nihgt for 1", 1, "did you mean `night`?"),
        ("on for 1", 1, "as in `room[1].on`"),
        ("pump for 1", 1, "as in `pump.idle`"),
        (
            "room[1].on, room[1].off for 1",
            13,
            "`room[1]` is given a mode twice",
        ),
        ("day, night for 1", 6, "twice"),
        ("room[1/2].on for 1", 6, "whole number"),
        ("day pump.idle for 1", 5, "`for`"),
        ("day for 0,5", 10, "write `0.5`"),
        ("start r = 1", 1, "one `start`"),
    ] {
        let text = format!("schedule 2\nstart t[2] = 21, r = 0\n{first}\n{step}\ncontinues");
        let read = parse_joint_schedule(model, &text);
        assert_eq!(
            read.clone().unwrap_err().position(),
            Some((4, column)),
            "{step}"
        );
        assert_fails(read, Invalid, cause);
    }
    for (head, cause) in [
        ("schedule 1", "write `schedule 2`"),
        ("schedule 2", "the start of `t[2]` free"),
        ("schedule 2\nstart t[2] = 21", "the start of `r` free"),
        ("schedule 2\nstart r = 0, r = 0", "twice"),
        ("schedule 2\nstart t[1] = 20", "starts at 21 in the model"),
        ("schedule 2\nstart watre = 0", "did you mean `water`?"),
        (
            "schedule 2\nstart t[2] = 21, r = 0\nroom[1].on for 1",
            "no mode to the component `room[2]`",
        ),
    ] {
        let text = format!("{head}\n{first}\ncontinues");
        assert_fails(parse_joint_schedule(model, &text), Invalid, cause);
    }
    assert_fails(
        parse_schedule(model, JOINT),
        Refused,
        "parse_joint_schedule",
    );
}

const NAMES: [&str; 16] = [
    "start",
    "for",
    "loop",
    "repeat",
    "continues",
    "G",
    "a",
    "a.b",
    "b",
    "a[1]",
    "loop[1,-2]",
    "a[01]",
    "a b",
    "",
    "e5",
    "#\"\n",
];

fn some_names(rng: &mut ChaCha8Rng, least: usize) -> Vec<String> {
    let (count, first) = (rng.random_range(least..4), rng.random_range(0..NAMES.len()));
    let stride = 2 * rng.random_range(0..8) + 1;
    Vec::from_iter((0..count).map(|it| NAMES[(first + it * stride) % NAMES.len()].into()))
}

fn some_number(rng: &mut ChaCha8Rng) -> Rational {
    Rational::new(
        rng.random_range(1..50),
        [1, 3, 40, 1024, 7919][rng.random_range(0..5)],
    )
}

fn some_steps(rng: &mut ChaCha8Rng, depth: usize) -> Vec<Step> {
    let steps = (0..rng.random_range(1..4)).map(|_| match depth > 0 && rng.random_bool(0.3) {
        true => Step::Repeat(3.into(), some_steps(rng, depth - 1)),
        false => Step::Run(rng.random_range(0..4), some_number(rng)),
    });
    steps.collect()
}

#[test]
fn what_is_printed_is_read_back_whatever_the_names() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2023);
    for _ in 0..2_000 {
        let mut model = Model::default();
        (model.vars, model.components) = (some_names(rng, 0), some_names(rng, 0));
        for component in (0..model.components.len()).map(Some).chain([None]) {
            let least = usize::from(component.is_some() || model.components.is_empty());
            for name in some_names(rng, least) {
                let mode = model.add_mode(name, Vector::default());
                model.modes[mode].component = component;
            }
        }
        let free = 0..model.vars.len();
        model.free_start = free
            .clone()
            .map(|it| Constraint::on(it, Relation::AtMost, 0))
            .collect();
        let start = free.map(|var| (var, -some_number(rng))).collect();
        let parts = modes_by_component(&model);
        let joints = [(); 4].map(|()| {
            parts
                .iter()
                .map(|it| it[rng.random_range(0..it.len())])
                .collect()
        });
        let steps = Schedule {
            prefix: some_steps(rng, 2),
            ending: Ending::Loop(some_steps(rng, 2)),
        };
        let schedule = JointSchedule::new(start, &joints, steps);
        let text = show_joint_schedule(&model, &schedule);
        assert_eq!(parse_joint_schedule(&model, &text), Ok(schedule), "{text}");
    }
}

/// A text in which each step after the first switches one of 1,000 components.
fn long_text(steps: usize) -> (Model, String) {
    let model = model("component c[i in 1..1000] {\n mode m[j in 0..19]:\n}");
    let first = Vec::from_iter((1..=1000).map(|it| format!("c[{it}].m[0]"))).join(", ");
    let step = |it| format!("c[{}].m[{}] for 1\n", 1 + it % 1000, 1 + it / 1000);
    let steps = String::from_iter((0..steps).map(step));
    (
        model,
        format!("schedule 2\n{first} for 1\n{steps}continues\n"),
    )
}

#[test]
fn a_large_schedule_is_written_in_short_lines_with_only_the_changes() {
    let (model, text) = long_text(2_000);
    let written = show_joint_schedule(&model, &parse_joint_schedule(&model, &text).unwrap());
    assert!(written.lines().all(|line| line.len() < 100));
    assert_eq!(written.replace(",\n    ", ", "), text);
}

#[test]
fn a_small_text_cannot_stand_for_too_many_modes() {
    let (model, text) = long_text(19_000);
    assert_fails(
        parse_joint_schedule(&model, &text),
        PastLimit,
        "for 1000 components",
    );
}

#[test]
fn decimals_are_right_at_any_size() {
    let third = Rational::new(1, 3);
    for (power, float, short) in [
        (0, "0.3333333333333333", None),
        (-3, "0.0003333333333333333", Some("0.000333333")),
        (-400, "3.333333333333333", Some("3.33333e-401")),
        (400, "3.333333333333333", None),
    ] {
        let number = &third * Rational::from(10).pow(power);
        let shown = show_float(&number);
        let error = shown.parse::<Rational>().unwrap() / &number - Rational::ONE;
        assert!(
            shown.starts_with(&float[..15]) && error.abs().to_f64() < 1e-15,
            "{shown}"
        );
        assert_eq!(decimal_if_long(&number).as_deref(), short);
    }
}
