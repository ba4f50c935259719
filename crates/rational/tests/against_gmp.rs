//! The machine-word paths against plain GMP.

use modecheck_rational::ParseRationalError::{ExponentTooLarge, Malformed, ZeroDenominator};
use modecheck_rational::Rational;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Small numbers, and those at the edges where a word spills.
fn word() -> impl Strategy<Value = i128> {
    let edge = (
        prop::sample::select(vec![31, 32, 53, 62, 63, 64]),
        -2..3i128,
        any::<bool>(),
    )
        .prop_map(|(bits, offset, negative)| {
            ((1i128 << bits) + offset) * if negative { -1 } else { 1 }
        });
    prop_oneof![-12..13i128, edge, any::<i64>().prop_map(i128::from)]
}

fn both() -> impl Strategy<Value = (Rational, rug::Rational)> {
    let denominator = word().prop_filter("a denominator", |&word| word != 0);
    (word(), prop_oneof![Just(1), denominator])
        .prop_map(|(n, d)| (Rational::from(n) / Rational::from(d), (n, d).into()))
}

fn assert_same(ours: Rational, theirs: impl Into<rug::Rational>) {
    let text = theirs.into().to_string();
    assert_eq!(ours.to_string(), text);
    assert_eq!(Ok(ours), text.parse(), "one number has one representation");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn operations_agree((a, x) in both(), (b, y) in both()) {
        assert_same(&a + &b, &x + &y);
        assert_same(&a - &b, &x - &y);
        assert_same(&a * &b, &x * &y);
        if !b.is_zero() {
            assert_same(&a / &b, &x / &y);
        }
        assert_same(-&a, -&x);
        assert_same(a.floor(), x.clone().floor());
        assert_same(a.ceil(), x.clone().ceil());
        assert_eq!(a.cmp(&b), x.cmp(&y));
    }

    #[test]
    fn operations_in_place_agree((a, x) in both(), (b, y) in both(), (c, z) in both()) {
        let changed = |change: &dyn Fn(&mut Rational)| {
            let mut copy = a.clone();
            change(&mut copy);
            copy
        };
        let product = rug::Rational::from(&y * &z);
        assert_same(changed(&|it| it.add_product(&b, &c)), &x + &product);
        assert_same(changed(&|it| it.multiply_by(&b)), &x * &y);
        assert_same(changed(&Rational::negate), -&x);
        assert_eq!(a.cmp_product(&b, &c), x.cmp(&product));
        if !b.is_zero() {
            assert_same(changed(&|it| it.divide_exactly(&b)), &x / &y);
            let mut multiple = &a * &b;
            multiple.divide_exactly(&b);
            assert_eq!(multiple, a);
        }
        let numerator = x.numer().clone().gcd(y.numer());
        assert_same(a.gcd(&b), (numerator, x.denom().clone().lcm(y.denom())));
    }

    #[test]
    fn decimals_round_to_the_nearest_double(digits in any::<u64>(), power in -40..-25i32) {
        let text = format!("{digits}e{power}");
        assert_eq!(text.parse::<Rational>().unwrap().to_f64(), text.parse::<f64>().unwrap());
    }
}

#[test]
fn text_is_read_exactly() {
    for (text, n, d) in [
        ("0.1", 1, 10),
        ("-.5", -1, 2),
        ("+3.", 3, 1),
        ("1.5E+2", 150, 1),
        ("-6/4", -3, 2),
    ] {
        assert_eq!(text.parse(), Ok(Rational::new(n, d)), "{text}");
    }
    let error = |text: &str| text.parse::<Rational>().err();
    for text in [
        "", ".", "-", "1e", "1/", "1/-2", "1.2.3", "--1", "1 ", "1_0", "inf",
    ] {
        assert_eq!(error(text), Some(Malformed), "{text}");
    }
    assert_eq!(error("1/0"), Some(ZeroDenominator));
    assert_eq!(error("1e999999999"), Some(ExponentTooLarge));
}

#[test]
fn noise_is_rounded_away() {
    let rounded = |value| Rational::approximate(value, 1e-9, 1000);
    assert_eq!(rounded(-0.333_333_333_34), Some(Rational::new(-1, 3)));
    assert_eq!(rounded(1.999_999_999_99), Some(2.into()));
    assert_eq!(rounded(std::f64::consts::PI), None);
    assert_eq!(rounded(f64::NAN), None);
}
