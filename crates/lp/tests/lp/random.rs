use modecheck_lp::{Backend, Bounds, Feasibility, Lp, Optimum, Session};
use modecheck_rational::Rational;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::instance::Instance;

const EXACT: [Backend; 2] = [Backend::Exact, Backend::Certified];

fn bounds(rng: &mut ChaCha8Rng) -> Bounds {
    let end = rng.random_range(-3..=3);
    match rng.random_range(0..40) {
        0 => Bounds::between(end, end - 1),
        1..4 => Bounds::exactly(end),
        4..10 => Bounds::FREE,
        10..20 => Bounds::between(end - 2, end + 2),
        20..30 => Bounds::at_least(end - 1),
        _ => Bounds::at_most(end + 1),
    }
}

fn instance(rng: &mut ChaCha8Rng, columns: usize, rows: usize) -> Instance {
    let mut entry = || rng.random_range(-3..=3) * i32::from(rng.random_range(0..columns) < 4);
    let mut row = || (0..columns).map(|_| entry().into()).collect();
    Instance {
        objective: row(),
        rows: (0..rows).map(|_| row()).collect(),
        bounds: (0..columns + rows).map(|_| bounds(rng)).collect(),
    }
}

/// Small instances with the oracle's answer: none if infeasible, and within that none if unbounded.
fn answered() -> Vec<(Instance, Option<Option<Rational>>)> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let answer = |round: usize| {
        let instance = instance(&mut rng, 1 + round % 3, round % 5);
        let best = instance
            .best_vertex(100_000)
            .map(|near| (instance.best_vertex(200_000) == Some(near.clone())).then_some(near));
        (instance, best)
    };
    (0..600).map(answer).collect()
}

pub fn summary(optimum: &Optimum) -> Option<Option<Rational>> {
    match optimum {
        Optimum::Attained { value, .. } => Some(Some(value.clone())),
        Optimum::Unbounded => Some(None),
        Optimum::Infeasible(_) => None,
    }
}

#[test]
fn every_back_end_matches_vertex_enumeration() {
    let answered = answered();
    for kind in [None, Some(false), Some(true)] {
        let kinds = answered.iter().map(|it| it.1.as_ref().map(Option::is_some));
        let count = kinds.filter(|found| *found == kind).count();
        assert!(count > 60, "only {count} instances of kind {kind:?}");
    }
    let trusted = [Backend::Minilp, Backend::Microlp, Backend::Highs];
    for &backend in EXACT.iter().chain(&trusted).filter(|it| it.is_available()) {
        for (instance, best) in &answered {
            let session = Session::new(backend, &Default::default());
            let mut lp = Lp::new(&session);
            let vars = instance.load(&mut lp);
            if !backend.is_exact() {
                let feasible = lp.solve().unwrap().is_feasible();
                assert_eq!(feasible, best.is_some(), "{backend:?} on {instance:?}");
            }
            let optimum = instance.maximize(&mut lp, &vars);
            assert_eq!(&summary(&optimum), best, "{backend:?} on {instance:?}");
            if backend.is_exact() {
                instance.assert_proved(&lp, &vars, &optimum);
            }
        }
    }
}

#[test]
fn warm_starts_stay_proved_as_the_problem_changes() {
    for (seed, backend) in (0..30).zip(EXACT.into_iter().cycle()) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut live = instance(&mut rng, 30, 8);
        let session = Session::new(backend, &Default::default());
        let mut lp = Lp::new(&session);
        let mut vars = live.load(&mut lp);
        let mut feasible = 0;
        for round in 0..80 {
            let (mut var, mut new_bounds) = (rng.random_range(0..vars.len()), bounds(&mut rng));
            match lp.solve().unwrap() {
                Feasibility::Feasible => {
                    live.assert_point(&lp, &vars);
                    feasible += 1;
                }
                Feasibility::Infeasible(why) => {
                    live.assert_refuted(&why);
                    let culprit = match why {
                        modecheck_lp::Infeasibility::Ray(ray) => ray[0].0,
                        modecheck_lp::Infeasibility::CrossedBounds(var) => var,
                        modecheck_lp::Infeasibility::Claimed => unreachable!(),
                    };
                    (var, new_bounds) = (culprit.index(), Bounds::FREE);
                }
            }
            live.bounds[var] = new_bounds.clone();
            lp.set_bounds(vars[var], new_bounds);
            if round % 3 == 0 {
                let (row, bounds) = (instance(&mut rng, 30, 0).objective, bounds(&mut rng));
                vars.push(lp.add_row(vars.iter().copied().zip(row.clone()), bounds.clone()));
                live.rows.push(row);
                live.bounds.push(bounds);
            }
            if round % 7 == 0 {
                let optimum = live.maximize(&mut lp, &vars);
                live.assert_proved(&lp, &vars, &optimum);
            }
        }
        assert!((10..80).contains(&feasible), "{feasible} feasible rounds");
    }
}
