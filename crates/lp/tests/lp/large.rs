//! LPs that are too large for vertex enumeration, and that reach presolve, refinement and the steps on
//! long numbers. Each answer's own evidence is the oracle.

use modecheck_lp::{Backend, Bounds, Lp, Session};
use modecheck_rational::Rational;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::instance::Instance;
use crate::random::summary;

/// The answer on which both exact back ends agree.
fn proved(instance: &Instance) -> Option<Option<Rational>> {
    let [exact, certified] = [Backend::Exact, Backend::Certified].map(|backend| {
        let session = Session::new(backend, &Default::default());
        let mut lp = Lp::new(&session);
        let vars = instance.load(&mut lp);
        let optimum = instance.maximize(&mut lp, &vars);
        instance.assert_proved(&lp, &vars, &optimum);
        summary(&optimum)
    });
    assert_eq!(exact, certified, "{instance:?}");
    exact
}

fn tiny(digits: usize) -> Rational {
    format!("1e-{digits}").parse().unwrap()
}

/// Its bounds lie around a point, and many of them pass through it.
fn degenerate(rng: &mut ChaCha8Rng, columns: usize, rows: usize) -> Instance {
    let mut row = |length: usize| {
        let entries = (0..columns)
            .map(|_| rng.random_range(-3..=3) * i32::from(rng.random_range(0..columns) < length));
        Vec::from_iter(entries.map(Rational::from))
    };
    let (objective, mut values) = (row(columns / 2), row(columns));
    let rows = Vec::from_iter((0..rows).map(|at| row([1, 2, 3, 8, 30][at % 5])));
    for row in &rows {
        values.push(row.iter().zip(&values).map(|(a, b)| a * b).sum());
    }
    let bounds = values.into_iter().map(|value| {
        let mut room =
            || [Some(0), Some(3), Some(9), None][rng.random_range(0..4)].map(Rational::from);
        Bounds::new(room().map(|it| &value - it), room().map(|it| &value + it))
    });
    Instance {
        bounds: bounds.collect(),
        rows,
        objective,
    }
}

#[test]
fn ties_that_doubles_cannot_break_are_broken_exactly() {
    let (mut rng, mut kinds) = (ChaCha8Rng::seed_from_u64(1), [0; 3]);
    for round in 0..90 {
        let mut instance = degenerate(&mut rng, 60, 70);
        let mut noise =
            |from: i32| tiny([12, 20, 45][round % 3]) * Rational::from(rng.random_range(from..9));
        instance
            .objective
            .iter_mut()
            .for_each(|cost| *cost += noise(-9));
        for bounds in &mut instance.bounds {
            let Bounds { lower, upper } = bounds;
            let (shift, width) = (noise(-9) * Rational::from(round as i64 % 2), noise(0));
            lower.iter_mut().for_each(|end| *end += &shift - &width);
            upper.iter_mut().for_each(|end| *end += &shift + &width);
        }
        if round % 5 == 0 {
            // No row holds this column, so a feasible LP is unbounded.
            instance
                .rows
                .iter_mut()
                .for_each(|row| row.push(Rational::ZERO));
            instance.bounds.insert(60, Bounds::at_least(0));
            instance.objective.push(tiny(30));
        }
        kinds[proved(&instance).map_or(0, |best| 1 + usize::from(best.is_some()))] += 1;
    }
    assert!(kinds.iter().all(|&count| count >= 5), "{kinds:?}");
}

#[test]
fn dense_lps_with_long_solutions_are_solved() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for round in 0..6 {
        let mut row = || {
            Vec::from_iter((0..30).map(|_| Rational::from(rng.random_range(-1i64 << 60..1 << 60))))
        };
        let (objective, rows) = (row(), Vec::from_iter((0..24).map(|_| row())));
        let columns = [
            Bounds::between(-1, 1),
            Bounds::at_least(0),
            Bounds::at_least(-5),
        ][round % 3]
            .clone();
        let mut bounds = vec![columns; 30];
        bounds.extend(row().into_iter().take(24).enumerate().map(|(at, side)| {
            match (at + round) % 6 {
                0 => Bounds::at_most(side),
                _ => Bounds::exactly(side),
            }
        }));
        proved(&Instance {
            rows,
            bounds,
            objective,
        });
    }
}

/// Its condition number is near 10³⁵, so no basis in doubles means anything.
#[test]
fn a_hilbert_system_has_its_one_solution() {
    let rows = Vec::from_iter(
        (0..24).map(|row| Vec::from_iter((1..=24).map(|at| Rational::new(1, row + at)))),
    );
    let sides = rows
        .iter()
        .map(|row| Bounds::exactly(row.iter().sum::<Rational>()));
    let bounds = std::iter::repeat_n(Bounds::at_least(0), 24)
        .chain(sides)
        .collect();
    let mut instance = Instance {
        objective: (1..=24).map(Rational::from).collect(),
        rows,
        bounds,
    };
    assert_eq!(proved(&instance), Some(Some(300.into())));
    instance.bounds[11] = Bounds::at_least(Rational::ONE + tiny(50));
    assert_eq!(proved(&instance), None);
}

#[test]
fn a_bound_beyond_the_doubles_still_counts() {
    let mut instance = degenerate(&mut ChaCha8Rng::seed_from_u64(3), 60, 70);
    instance
        .rows
        .iter_mut()
        .for_each(|row| row[0] = Rational::ZERO);
    instance.objective.fill(Rational::ZERO);
    instance.objective[0] = Rational::ONE;
    instance
        .bounds
        .iter_mut()
        .skip(60)
        .for_each(|it| it.lower = None);
    instance.bounds[1..60].fill(Bounds::FREE);
    instance.bounds[60..]
        .iter_mut()
        .for_each(|it| it.upper = Some(Rational::ONE));
    instance.bounds[0] = Bounds::between(-tiny(400).recip(), tiny(400).recip());
    assert_eq!(proved(&instance), Some(Some(tiny(400).recip())));
}
