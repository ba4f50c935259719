//! Formulas with many disjunctions and negated zones. Their size is judged by nodes, not by time.

use modecheck_formats::parse_model;
use modecheck_lp::Backend;
use modecheck_model::{Model, Verdict};
use modecheck_solver::{Options, decide};

use crate::draw::{Draw, cases, z3};
use crate::{EXACT, generated, prove, verdict, with_proofs};

fn join(operator: &str, parts: impl IntoIterator<Item = String>) -> String {
    format!("({})", Vec::from_iter(parts).join(operator))
}

fn nodes(model: &Model) -> u64 {
    let answer = decide(model, &model.checks[0].formula, &Options::default());
    answer.unwrap().counters.nodes
}

/// Is some point of a square outside all its tiles, if one of them is shorter by `gap`?
fn tiled(side: usize, gap: &str) -> Model {
    let outside = |tile: usize| {
        let (x, y) = (tile / side, tile % side);
        let gap = if (x, y) == (side / 2, 1) { gap } else { "0" };
        format!("!(({x} <= x <= {x} + 1 - {gap}) & ({y} <= y <= {y} + 1))")
    };
    let tiles = join(" & ", (0..side * side).map(outside));
    let modes = "vars x, y\nmode east: x' = 1\nmode north: y' = 1";
    let check = format!("check F ((x <= {side}) & (y <= {side}) & {tiles})");
    parse_model(&format!("{modes}\n{check}")).unwrap()
}

#[test]
fn closed_tiles_cover_a_square_unless_there_is_the_least_gap() {
    for (gap, answer) in [("0", Verdict::Unsat), ("1e-30", Verdict::Sat)] {
        let model = tiled(10, gap);
        for backend in EXACT {
            let proved = prove(&model, &model.checks[0].formula, backend);
            assert_eq!(proved.verdict, answer, "{gap} {backend:?}");
        }
        assert!(nodes(&model) < 5000, "{}", nodes(&model));
    }
    let model = tiled(3, "0");
    let trusted = verdict(&model, &model.checks[0].formula, Backend::Microlp);
    assert_eq!(trusted, Verdict::Unsat);
}

#[test]
fn clauses_get_the_verdict_of_their_truth_table() {
    const VARS: usize = 10;
    let mut sat = 0;
    for seed in 0..40 {
        let mut draw = Draw::new(seed);
        let mut literal = |_| (draw.between(0, VARS as i64 - 1), draw.pick(&[0, 1]));
        let clauses = Vec::from_iter((0..50).map(|_| [0; 3].map(&mut literal)));
        let holds = |bits: i64| {
            let is_true = |&(var, value): &(i64, i64)| bits >> var & 1 == value;
            clauses.iter().all(|clause| clause.iter().any(is_true))
        };
        let show = |&(var, value): &(i64, i64)| match value {
            0 => format!("(x{var} < 1)"),
            _ => format!("(2*x{var} >= 2)"),
        };
        let formula = join(
            " & ",
            clauses.iter().map(|it| join(" | ", it.iter().map(show))),
        );
        let declare = |var| format!("vars x{var}\nmode up{var}: x{var}' = 1\n");
        let system = String::from_iter((0..VARS).map(declare));
        let model = parse_model(&format!("{system}check F {formula}")).unwrap();
        let is_sat = (0..1 << VARS).any(holds);
        let found = verdict(&model, &model.checks[0].formula, EXACT[seed as usize % 2]);
        assert_eq!(found == Verdict::Sat, is_sat, "{model}");
        assert!(nodes(&model) < 500, "{model}");
        sat += usize::from(is_sat);
    }
    assert!((8..=32).contains(&sat), "{sat}");
}

#[test]
fn options_that_outgrow_the_relaxation_are_all_tried() {
    for (last, answer) in [(-1, Verdict::Unsat), (1, Verdict::Sat)] {
        let behind = (2..1000).map(|k| format!("F (x = -{k})"));
        let formula = join(" | ", behind.chain([format!("F (x = {last})")]));
        let model = parse_model(&format!("vars x\nmode up: x' = 1\ncheck {formula}")).unwrap();
        let found = verdict(&model, &model.checks[0].formula, Backend::Certified);
        assert_eq!(found, answer);
    }
}

#[test]
fn random_negated_zones_at_unordered_waypoints_agree_with_z3() {
    let mut sat = 0;
    for seed in 0..cases() {
        let mut draw = Draw::new(seed);
        let system = draw.system();
        let mut visit = |_| {
            let (scale, side) = (draw.pick(&["0", "1/2", "1e-12"]), draw.between(1, 2));
            let outside = (0..4).map(|_| {
                let [x, y] = [0; 2].map(|_| draw.between(0, side - 1));
                format!("!(({x} <= x <= {x} + 1) & ({y} <= y <= {y} + 1 - {scale}))")
            });
            let outside = join(" & ", outside);
            format!("F ((0 <= x <= {side}) & (0 <= y <= {side}) & {outside} & (t < 5))")
        };
        let visits = join(" & ", (0..2).map(&mut visit));
        let model = parse_model(&format!("{system}check G safe & {visits}")).unwrap();
        let formula = &model.checks[0].formula;
        let found = prove(&model, formula, EXACT[seed as usize % 2]).verdict;
        assert_eq!(Some(found), z3(&model, formula), "{model}");
        sat += u64::from(found == Verdict::Sat);
    }
    assert!((cases() / 6..=cases() * 5 / 6).contains(&sat), "{sat}");
}

/// One token is in one of the places, so no two of them are marked at once.
#[test]
fn a_wide_choice_takes_about_one_conflict_for_each_option() {
    let places = Vec::from_iter((0..30).map(|place| format!("p{place}")));
    let moves = (1..30).map(|to| format!("mode m{to}: p{}' = -1, p{to}' = 1\n", to - 1));
    let pairs = (0..30).flat_map(|a| (0..a).map(move |b| format!("((p{a} >= 1) & (p{b} >= 1))")));
    let model = parse_model(&format!(
        "vars {}\nstart p0 = 1\n{}mode wait: p0' = 0\nzone net: {} >= 0\ncheck G net & F {}",
        places.join(", "),
        String::from_iter(moves),
        places.join(" >= 0, "),
        join(" | ", pairs)
    ))
    .unwrap();
    assert_eq!(
        verdict(&model, &model.checks[0].formula, Backend::Certified),
        Verdict::Unsat
    );
    assert!(nodes(&model) <= 450, "{}", nodes(&model));
}

/// Without them the nodes would be in the thousands.
#[test]
fn every_back_end_finds_the_dominations_of_subset_sum() {
    for (backend, items) in [
        (Backend::Certified, "n=7 bits=2000"),
        (Backend::Microlp, "n=7 bits=10"),
    ] {
        let model = generated("subset-sum", 1, &format!("{items} answer=unsat"));
        let answer = decide(
            &model,
            &model.checks[0].formula,
            &with_proofs(backend, false),
        )
        .unwrap();
        assert_eq!(answer.verdict, Ok(Verdict::Unsat));
        assert!(
            answer.counters.nodes < 400,
            "{backend:?}: {}",
            answer.counters.nodes
        );
    }
}
