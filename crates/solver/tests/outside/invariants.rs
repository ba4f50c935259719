//! The checker takes the search's invariants and paths, and none with a part missing.

use modecheck_checker::{verify, verify_optimum};
use modecheck_formats::{parse_formula, parse_model};
use modecheck_model::certificate::{
    Case, Certificate, Exit, Invariant, Path, PathEnding, Refutation,
};
use modecheck_model::{Formula, Model, Optimum, Rational};
use modecheck_solver::{Options, decide, minimize_plain};

use crate::instance;

fn with_proof() -> Options {
    Options {
        certificate: true,
        ..Options::default()
    }
}

fn delivery() -> Model {
    parse_model(include_str!("../../../../corpora/examples/delivery.mms")).unwrap()
}

fn invariant(model: &Model, formula: &Formula) -> Invariant {
    match decide(model, formula, &with_proof()).unwrap().certificate {
        Some(Certificate::Refutation(Refutation::Invariant { invariant })) => *invariant,
        other => panic!("{other:?}\n{model}"),
    }
}

fn is_valid(model: &Model, formula: &Formula, invariant: Invariant) -> bool {
    let invariant = invariant.into();
    verify(
        model,
        formula,
        &Certificate::Refutation(Refutation::Invariant { invariant }),
    )
    .is_ok()
}

/// Refutations of a tour, of a deadline under `G`, and of a net.
fn refuted() -> Vec<(Model, Formula)> {
    let net = instance(
        "inhibitor",
        1,
        "form=g-or net=counter transitions=2 answer=unsat",
    );
    let formulas = [1, 3].map(|check| (delivery(), delivery().checks[check].formula.clone()));
    Vec::from_iter(
        formulas
            .into_iter()
            .chain([(net.clone(), net.checks[0].formula.clone())]),
    )
}

fn trees(invariant: &mut Invariant) -> Vec<&mut Vec<Case>> {
    let regions = invariant
        .components
        .iter_mut()
        .flat_map(|it| &mut it.regions);
    regions
        .map(|it| &mut it.cases)
        .chain([&mut invariant.start])
        .collect()
}

fn edges(invariant: &mut Invariant) -> impl Iterator<Item = &mut Case> {
    trees(invariant)
        .into_iter()
        .flatten()
        .filter(|it| matches!(it, Case::Edge(..)))
}

/// Each region, as the number of its component, its position there, and its own number.
fn places(invariant: &Invariant) -> Vec<(usize, usize, usize)> {
    let components = invariant.components.iter().enumerate();
    let places =
        components.flat_map(|(index, it)| (0..it.regions.len()).map(move |at| (index, at)));
    places
        .zip(0..)
        .map(|((component, position), number)| (component, position, number))
        .collect()
}

#[test]
fn an_invariant_with_a_region_an_edge_or_a_face_missing_is_rejected() {
    for (model, formula) in refuted() {
        let whole = invariant(&model, &formula);
        assert!(is_valid(&model, &formula, whole.clone()));
        let rejects = |change: &dyn Fn(&mut Invariant)| {
            let mut changed = whole.clone();
            change(&mut changed);
            assert!(
                changed != whole && !is_valid(&model, &formula, changed),
                "{model}"
            );
        };
        for (component, position, number) in places(&whole) {
            rejects(&|it| {
                it.components[component].regions.remove(position);
                for edge in edges(it) {
                    let Case::Edge(to, _) = edge else { continue };
                    *to -= usize::from(*to > number);
                }
            });
            let region = &whole.components[component].regions[position];
            for face in (0..region.faces.len()).take(8) {
                rejects(&|it| {
                    _ = it.components[component].regions[position]
                        .faces
                        .remove(face)
                });
            }
        }
        for (tree, cases) in trees(&mut whole.clone()).into_iter().enumerate() {
            for case in (0..cases.len()).filter(|&it| matches!(cases[it], Case::Edge(..))) {
                rejects(&|it| _ = trees(it)[tree].remove(case));
                rejects(&|it| trees(it)[tree][case] = Case::False);
            }
        }
    }
}

#[test]
fn a_run_must_leave_each_component() {
    for (model, formula) in refuted() {
        let whole = invariant(&model, &formula);
        for component in 0..whole.components.len() {
            let mut changed = whole.clone();
            changed.components[component].exit = match &whole.components[component].exit {
                Exit::NoEdge => continue,
                Exit::Postponed(_) => Exit::NoEdge,
                Exit::Ranking { function, bounds } => Exit::Ranking {
                    function: -function,
                    bounds: bounds.clone(),
                },
            };
            assert!(!is_valid(&model, &formula, changed), "{model}");
        }
        let mut reversed = whole.clone();
        let count = places(&whole).len();
        reversed.components.reverse();
        reversed
            .components
            .iter_mut()
            .for_each(|it| it.regions.reverse());
        for edge in edges(&mut reversed) {
            let Case::Edge(to, _) = edge else { continue };
            *to = count - 1 - *to;
        }
        assert!(!is_valid(&model, &formula, reversed), "{model}");
    }
}

#[test]
fn an_invariant_proves_nothing_of_a_later_deadline() {
    let model = delivery();
    let sharp = invariant(&model, &model.checks[1].formula);
    let later = "G[0,14.01] (hall & !shelf) & !door U key & F[0,14.01] drop";
    assert!(!is_valid(
        &model,
        &parse_formula(&model, later).unwrap(),
        sharp
    ));
}

#[test]
fn a_path_with_a_part_missing_or_a_lower_value_is_rejected() {
    let model = delivery();
    let (formula, objective) = (
        &model.checks[0].formula,
        model.checks[0].objective.as_ref().unwrap(),
    );
    let best = minimize_plain(&model, formula, objective, &Rational::ONE, &with_proof())
        .unwrap()
        .best;
    let proof = best.unwrap().proof.unwrap();
    assert_eq!(
        verify_optimum(&model, formula, objective, &proof),
        Ok(Optimum::Approached(14.into()))
    );
    for value in [
        Optimum::Attained(14.into()),
        Optimum::Approached(13.into()),
        Optimum::Unbounded,
    ] {
        let mut changed = proof.clone();
        changed.value = value;
        assert!(verify_optimum(&model, formula, objective, &changed).is_err());
    }
    let Certificate::Path(whole) = &proof.upper else {
        panic!("{proof:?}")
    };
    let rejects = |change: &dyn Fn(&mut Path)| {
        let (mut changed, mut path) = (proof.clone(), whole.clone());
        change(&mut path);
        changed.upper = Certificate::Path(path);
        assert!(verify_optimum(&model, formula, objective, &changed).is_err());
    };
    rejects(&|it| it.ending = PathEnding::Loop(0));
    // The limit touches the shelf, so it is no run.
    rejects(&|it| {
        it.times_mut()
            .into_iter()
            .zip(&proof.limit)
            .for_each(|(own, limit)| own.clone_from(limit))
    });
    for stage in 0..whole.stages.len() {
        rejects(&|it| _ = it.stages.remove(stage));
        rejects(&|it| it.stages[stage].legs.clear());
        rejects(&|it| it.stages[stage].instant.clear());
    }
}
