//! Mazes, against searches over their unit cells.

use std::collections::BTreeSet;

use modecheck_formats::parse_formula;
use modecheck_generators::transform::Transform;
use modecheck_model::{Formula, Model, Rational, Verdict};

use crate::{instance, solve};

#[test]
fn mazes_of_twenty_obstacles_get_their_answers() {
    for seed in 0..40 {
        let form = ["reach", "tour"][seed as usize % 2];
        let model = instance("maze", seed, &format!("obstacles=20 form={form}"));
        assert_eq!(solve(&model, None).ok(), model.checks[0].expect, "{model}");
    }
}

#[test]
fn slanted_mazes_get_theirs() {
    for seed in 0..10 {
        let model = instance("maze", seed, "obstacles=12");
        let model = Transform::Coordinates.apply(&model, seed).unwrap();
        assert_eq!(solve(&model, None).ok(), model.checks[0].expect, "{model}");
    }
}

/// Steps from the middle of one cell to the middle of the next.
fn walk(model: &Model) -> Verdict {
    let (mut pending, mut seen) = (vec![model.start.to_dense(2)], BTreeSet::new());
    while let Some(point) = pending.pop() {
        let is_in = |letter: char| {
            let mut zones =
                (0..model.zones.len()).filter(|&z| model.zones[z].name.starts_with(letter));
            zones.any(|zone| {
                let mut rows = model.constraints(zone).flat_map(|each| each.rows());
                rows.all(|row| !row.slack(&point).is_negative())
            })
        };
        if is_in('T') {
            return Verdict::Sat;
        }
        if is_in('W') && !is_in('O') && seen.insert(point.clone()) {
            for mode in &model.modes {
                let mut next = point.clone();
                mode.rates.add_to(&Rational::ONE, &mut next);
                pending.push(next);
            }
        }
    }
    Verdict::Unsat
}

#[test]
fn a_robot_that_cannot_turn_back_goes_where_a_walk_does() {
    let mut sat = 0;
    for seed in 0..60 {
        let mut model = instance("maze", seed, "obstacles=20 answer=sat");
        let lost = [&["west"][..], &["west", "south"], &["north"]][seed as usize % 3];
        model.modes.retain(|mode| !lost.contains(&&*mode.name));
        assert_eq!(solve(&model, None), Ok(walk(&model)), "{model}");
        sat += usize::from(walk(&model) == Verdict::Sat);
    }
    assert!((10..=50).contains(&sat), "{sat}");
}

#[test]
fn a_tour_of_sixteen_targets_is_found() {
    let mut model = instance("maze", 1, "obstacles=20 answer=sat");
    let Formula::Until(free, _) = model.checks[0].formula.clone() else {
        panic!("{model}");
    };
    for operator in ["F", "G F"] {
        let visits = (0..16).map(|step| format!("{operator} (x = {}/2)", step + 1));
        let visits = parse_formula(&model, &Vec::from_iter(visits).join(" & ")).unwrap();
        model.checks[0].formula = Formula::all([free.clone().always(), visits]);
        assert_eq!(solve(&model, None), Ok(Verdict::Sat), "{operator}");
    }
}
