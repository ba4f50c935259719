//! Schedules are fit for a person to run.

use std::cell::Cell;

use modecheck_budget::{Budget, CancelToken};
use modecheck_checker::{Replayed, replay, verify};
use modecheck_formats::{parse_model, show_schedule};
use modecheck_lp::Backend;
use modecheck_model::Verdict;
use modecheck_solver::{Options, decide_watched};

use crate::{generated, prove};

fn schedule_of(text: &str) -> String {
    let model = parse_model(text).unwrap();
    let proved = prove(&model, &model.checks[0].formula, Backend::Certified);
    show_schedule(&model, &proved.schedule.unwrap())
}

fn example(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../corpora/examples");
    std::fs::read_to_string(format!("{folder}/{name}.mms")).unwrap()
}

#[test]
fn a_thermostat_gets_a_short_plain_loop() {
    let text = schedule_of(
        "vars t
         start t = 18
         mode heat: t' = 2
         mode off: t' = -1
         check G (18 <= t <= 22) & G F (t = 22) & G F (t = 18)",
    );
    assert!(
        text.ends_with("loop {\n  off for 4\n  heat for 2\n}\n"),
        "{text}"
    );
}

#[test]
fn a_narrow_corridor_is_crossed_by_a_repeat() {
    let text = schedule_of(
        "vars x, y
         mode east: x' = 1
         mode north: y' = 1
         check (-1e-9 <= x - y <= 1e-9) U (x = 1000)",
    );
    assert!(
        text.contains("repeat ") && text.lines().count() < 16,
        "{text}"
    );
}

#[test]
fn a_witness_that_cannot_be_periodic_continues() {
    for name in ["spiral", "widening"] {
        let text = schedule_of(&example(name));
        assert!(text.ends_with("continues\n"), "{text}");
    }
}

#[test]
fn a_loop_is_preferred_to_a_spiral_in_another_disjunct() {
    let spiral = example("spiral");
    let (system, rest) = spiral.split_once("\ncheck").unwrap();
    let formula = rest.split(" expect").next().unwrap();
    let formula = formula.rsplit(':').next().unwrap();
    let text = schedule_of(&format!("{system}\ncheck ({formula}) | G F true"));
    assert!(text.contains("loop {"), "{text}");
}

#[test]
fn durations_are_simple_where_there_is_a_choice() {
    let text = schedule_of(
        "vars x, y
         mode east: x' = 1, y' = 1/97
         mode north: y' = 1, x' = 1/89
         check F ((x >= 3) & (y >= 5))",
    );
    assert!(!text.contains('/'), "{text}");
}

#[test]
fn waypoints_keep_clear_of_the_faces_so_that_switches_are_few() {
    let text = schedule_of(&generated("heating", 1, "rooms=10 answer=sat").to_string());
    let counts = text.lines().filter_map(|line| {
        let count = line.trim().strip_prefix("repeat ")?.strip_suffix(" {")?;
        count.parse::<u64>().ok()
    });
    assert!(counts.sum::<u64>() < 200, "{text}");
}

#[test]
fn a_verdict_and_a_schedule_survive_a_budget_that_ends_after_the_proof() {
    let model = parse_model(
        "vars x, y
         mode east: x' = 1, y' = -1/7
         mode north: x' = -1/3, y' = 1
         mode back: x' = -1, y' = -1
         zone room: 0 <= x <= 9, 0 <= y <= 9
         zone pillar: 2 <= x <= 3, 0 <= y <= 5
         start x = 1, y = 1
         check G room & G F (x >= 8) & G F (y >= 8)
         check (room & !pillar) U (x >= 8)",
    )
    .unwrap();
    for formula in model.checks.iter().map(|check| &check.formula) {
        let token = CancelToken::default();
        let options = Options {
            budget: Budget::default().cancelled_by(&token),
            schedule: true,
            ..Options::default()
        };
        let proved = Cell::new(None);
        let use_up_the_time = |proof: &_| {
            proved.set(verify(&model, formula, proof).ok());
            token.cancel();
        };
        let answer = decide_watched(&model, formula, &options, &use_up_the_time).unwrap();
        assert_eq!(
            (proved.get(), answer.verdict),
            (Some(Verdict::Sat), Ok(Verdict::Sat))
        );
        assert_eq!(
            replay(&model, formula, &answer.schedule.unwrap()),
            Ok(Replayed::True)
        );
    }
}
