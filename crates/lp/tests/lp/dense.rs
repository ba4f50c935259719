//! The simplex for few variables, against its own evidence and the revised simplex.

use modecheck_lp::{Backend, Bounds, Budget, DenseLp, Lp, Optimum, Session};
use modecheck_rational::Rational;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

const VARS: usize = 3;

fn terms(factors: &[i32]) -> Vec<(usize, Rational)> {
    let terms = factors.iter().enumerate().filter(|it| *it.1 != 0);
    terms.map(|(var, &factor)| (var, factor.into())).collect()
}

#[test]
fn points_meet_the_rows_contradictions_add_up_and_minima_agree() {
    let (session, mut runner) = (
        Session::new(Backend::Exact, &Budget::default()),
        TestRunner::deterministic(),
    );
    let factors = || prop::collection::vec(-2..=2_i32, VARS);
    let problem = (
        prop::collection::vec((factors(), -3..=6_i64, any::<bool>()), 0..12),
        factors(),
    );
    let mut counts = [0; 3];
    for _ in 0..2000 {
        let (rows, cost) = problem.new_tree(&mut runner).unwrap().current();
        let bound = |row: usize| Rational::new(rows[row].1, 2);
        let mut dense = DenseLp::new(&session, 2.into());
        for (row, (factors, _, is_strict)) in rows.iter().enumerate() {
            dense.push(&terms(factors), &bound(row), *is_strict);
        }
        if let Some(sum) = dense.solve().unwrap() {
            let total = |of: &dyn Fn(usize) -> Rational| {
                sum.iter().map(|(row, it)| of(*row) * it).sum::<Rational>()
            };
            assert!(sum.iter().all(|it| it.1.is_positive()));
            assert!((0..VARS).all(|var| total(&|row| rows[row].0[var].into()).is_zero()));
            assert!(
                total(&bound).is_negative()
                    || total(&bound).is_zero() && sum.iter().any(|it| rows[it.0].2)
            );
            counts[0] += 1;
            continue;
        }
        let mut lp = Lp::new(&session);
        let vars = [(); VARS].map(|()| lp.add_var(Bounds::FREE));
        let over_vars = |factors: &[i32]| {
            Vec::from_iter(terms(factors).into_iter().map(|(var, it)| (vars[var], it)))
        };
        for (row, (factors, _, is_strict)) in rows.iter().enumerate() {
            let value: Rational = dense
                .point()
                .map(|(var, it)| it * Rational::from(factors[var]))
                .sum();
            assert!(value < bound(row) || value == bound(row) && !is_strict);
            lp.add_row(over_vars(factors), Bounds::at_most(bound(row)));
        }
        let savings = Vec::from_iter(cost.iter().map(|it| -it));
        let expected = match lp.maximize(&over_vars(&savings)).unwrap() {
            Optimum::Attained { value, .. } => Some(-value),
            _ => None,
        };
        counts[1 + usize::from(expected.is_some())] += 1;
        assert_eq!(dense.minimize(&terms(&cost)).unwrap(), expected);
    }
    assert!(counts.iter().all(|&it| it > 200), "{counts:?}");
}
