//! An invariant rests on the automaton's rules, and a replay does not. A schedule makes a formula or
//! its negation true, and that one must not be refuted.

use modecheck_checker::{Replayed, replay};
use modecheck_generators::transform::Transform;
use modecheck_model::Relation::{AtLeast, AtMost, Equal};
use modecheck_model::schedule::{Ending, Schedule, Step};
use modecheck_model::{Check, Constraint, Formula, Model, Rational, Vector, Verdict};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::{cases, instance, solve};

const DIMENSION: usize = 2;
const MODES: usize = 3;
const DEPTH: Option<usize> = Some(4);

/// Small numbers, so that runs often touch faces, follow them and turn on them.
fn vector(dimension: usize) -> impl Strategy<Value = Vector> {
    prop::collection::vec(-1..=1, dimension).prop_map(|entries| {
        entries
            .into_iter()
            .map(Rational::from)
            .enumerate()
            .collect()
    })
}

fn formula() -> impl Strategy<Value = Formula> {
    let relation = prop::sample::select(&[AtMost, AtMost, AtLeast, AtLeast, Equal][..]);
    let atom = (vector(DIMENSION), relation, -2..=2, any::<bool>()).prop_map(
        |(terms, relation, bound, not)| {
            let atom = Formula::Constraint(Constraint::new(terms, relation, bound));
            if not { atom.negated() } else { atom }
        },
    );
    atom.prop_recursive(4, 24, 2, |inner| {
        (0..8, inner.clone(), inner).prop_map(|(operator, left, right)| match operator {
            0 => left.negated(),
            1 => left.eventually(),
            2 => left.always(),
            3 => Formula::all([left, right]),
            4 | 5 => Formula::any([left, right]),
            _ => left.until(right),
        })
    })
}

fn steps(least: usize) -> impl Strategy<Value = Vec<Step>> {
    let step = (0..MODES, 1..=2_i32).prop_map(|(mode, time)| Step::Run(mode, time.into()));
    prop::collection::vec(step, least..=3)
}

fn system(dimension: usize, modes: Vec<Vector>) -> Model {
    let mut model = Model::default();
    (0..dimension).for_each(|var| _ = model.add_var(format!("x{var}")));
    for (index, rates) in modes.into_iter().enumerate() {
        model.add_mode(format!("m{index}"), rates);
    }
    model
}

fn ask(model: &mut Model, formula: Formula) {
    model.checks.push(Check::new(formula));
}

/// A conjunction of three formulas that are true on one schedule leaves few other witnesses.
fn planted(runner: &mut TestRunner) -> Model {
    let parts = (
        prop::collection::vec(vector(DIMENSION), MODES),
        steps(0),
        steps(1),
    );
    let (modes, prefix, round) = parts.new_tree(runner).unwrap().current();
    let schedule = Schedule {
        prefix,
        ending: Ending::Loop(round),
    };
    let mut model = system(DIMENSION, modes);
    let parts = (0..3).filter_map(|_| {
        let part = formula().new_tree(runner).unwrap().current();
        match replay(&model, &part, &schedule).unwrap() {
            Replayed::True => Some(part),
            Replayed::False(_) => Some(part.negated()),
            Replayed::Unknown(_) => None,
        }
    });
    let formula = Formula::all(parts);
    ask(&mut model, formula);
    model
}

fn assert_mostly_found(models: impl Iterator<Item = Model>) {
    let mut open = 0;
    for model in models {
        let verdict = solve(&model, DEPTH);
        assert_ne!(verdict, Ok(Verdict::Unsat), "{model}");
        open += u64::from(verdict.is_err());
    }
    assert!(open * 20 <= cases(), "{open} are unknown");
}

#[test]
fn what_a_random_schedule_satisfies_is_never_unsat() {
    let mut runner = TestRunner::deterministic();
    assert_mostly_found((0..cases()).map(|_| planted(&mut runner)));
}

#[test]
fn nor_is_a_formula_whose_zones_are_fitted_to_a_schedule() {
    assert_mostly_found((0..cases()).map(|seed| {
        let params = format!("fragment=outside operators={}", 3 + seed % 6);
        let model = instance("random", seed, &params);
        Transform::Plant.apply(&model, seed).unwrap()
    }));
}

/// Zones that hug two steps each of a walk in space, and its very last point as the target.
fn corridor(runner: &mut TestRunner) -> Model {
    let walk = prop::collection::vec((0..4_usize, 1..=2_i32), 6);
    let normals = prop::collection::vec(prop::collection::vec(vector(3), 5), 3);
    let parts = (prop::collection::vec(vector(3), 4), walk, normals);
    let (modes, walk, normals) = parts.new_tree(runner).unwrap().current();
    let mut model = system(3, modes);
    let mut corners = vec![Vector::default()];
    for (index, (mode, time)) in walk.into_iter().enumerate() {
        corners.push(corners[index].plus(&model.modes[mode].rates.scaled(&time.into())));
    }
    let hug = |(index, normals): (usize, Vec<Vector>)| {
        Formula::all(normals.into_iter().map(|normal| {
            let heights = corners[2 * index..][..3]
                .iter()
                .map(|corner| normal.dot(corner));
            let bound = heights.max().unwrap();
            Formula::Constraint(Constraint::new(normal, AtMost, bound))
        }))
    };
    let at_end = |var| Formula::Constraint(Constraint::on(var, Equal, corners[6].get(var).clone()));
    let zones = Formula::any(normals.into_iter().enumerate().map(hug));
    ask(&mut model, zones.until(Formula::all((0..3).map(at_end))));
    model
}

#[test]
fn a_walk_along_the_faces_of_its_zones_is_found() {
    let mut runner = TestRunner::deterministic();
    for _ in 0..cases() {
        let model = corridor(&mut runner);
        assert_eq!(solve(&model, Some(3)), Ok(Verdict::Sat), "{model}");
    }
}
