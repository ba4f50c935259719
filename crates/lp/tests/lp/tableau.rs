//! The tableau under bounds that come and go. Each answer is checked by substitution.

use modecheck_lp::{Limit, Mended, Session, Side, Tableau, Var};
use modecheck_rational::Rational;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const COLUMNS: usize = 6;
const SUMS: usize = 8;

/// By variable, its lower and its upper bound.
type Bounds = Vec<[Option<Limit>; 2]>;

fn factor() -> impl Strategy<Value = Rational> {
    prop_oneof![5 => Just(0), 6 => -3..4i64, 1 => Just(1 << 61)].prop_map(Rational::from)
}

fn assert_within(point: &[Rational], forms: &[Vec<Rational>], bounds: &Bounds) {
    for ((value, form), [lower, upper]) in point.iter().zip(forms).zip(bounds) {
        assert_eq!(*value, form.iter().zip(point).map(|(a, x)| a * x).sum());
        let value = Limit {
            real: value.clone(),
            nudge: 0,
        };
        assert!(lower.iter().all(|it| *it <= value) && upper.iter().all(|it| value <= *it));
    }
}

fn assert_refutes(ray: &[(Var, Rational)], forms: &[Vec<Rational>], bounds: &Bounds) {
    let (mut sum, mut most, mut is_strict) = (vec![Rational::ZERO; COLUMNS], Rational::ZERO, false);
    for (var, factor) in ray {
        (sum.iter_mut().zip(&forms[var.index()])).for_each(|(sum, it)| *sum += it * factor);
        let bound = bounds[var.index()][usize::from(factor.is_positive())]
            .as_ref()
            .unwrap();
        (most, is_strict) = (most + &bound.real * factor, is_strict || bound.nudge != 0);
    }
    assert!(sum.iter().all(Rational::is_zero));
    assert!(most.is_negative() || most.is_zero() && is_strict);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn points_and_rays_hold(
        sums in vec(vec(factor(), COLUMNS), SUMS),
        fixed in proptest::collection::btree_map(0..COLUMNS + SUMS, -2..3i64, 0..5),
        changes in vec((0..COLUMNS + SUMS, any::<bool>(), -6..7i64, any::<bool>()), 40),
    ) {
        let session = Session::default();
        let mut tableau = Tableau::new(&session);
        let unit = |column| Vec::from_iter((0..COLUMNS).map(|it| Rational::from(u32::from(it == column))));
        let forms = Vec::from_iter((0..COLUMNS).map(unit).chain(sums));
        (0..COLUMNS).for_each(|_| _ = tableau.add_var());
        for form in &forms[COLUMNS..] {
            tableau.add_row((0..).map(Var::new).zip(form.clone()).filter(|it| !it.1.is_zero()));
        }
        let mut bounds: Bounds = vec![[None, None]; forms.len()];
        for (var, value) in fixed {
            let limit = Limit { real: value.into(), nudge: 0 };
            [Side::Lower, Side::Upper].into_iter().for_each(|it| tableau.tighten(var.into(), it, limit.clone()));
            tableau.keep_bounds(var.into());
            bounds[var] = [Some(limit.clone()), Some(limit)];
        }
        let mut trail = Vec::new();
        for (var, is_upper, halves, is_strict) in changes {
            let (side, nudge) = if is_upper { (Side::Upper, -1) } else { (Side::Lower, 1) };
            let limit = Limit { real: Rational::new(halves, 2), nudge: nudge * i8::from(is_strict) };
            let [lower, upper] = &bounds[var];
            if lower.iter().any(|it| *it >= limit) || upper.iter().any(|it| *it <= limit) {
                continue;
            }
            tableau.tighten(var.into(), side, limit.clone());
            trail.push((var, side, bounds[var][side as usize].replace(limit)));
            let Mended::Never(broken) = tableau.solve(false).unwrap() else {
                assert_within(&tableau.point(), &forms, &bounds);
                continue;
            };
            let mut ray = Vec::new();
            tableau.ray(broken, true, &mut ray);
            assert_refutes(&ray, &forms, &bounds);
            for (var, side, before) in trail.drain(trail.len() / 2..).rev() {
                tableau.relax(var.into(), side, before.clone());
                bounds[var][side as usize] = before;
            }
        }
    }
}
