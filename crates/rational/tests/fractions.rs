//! Fractions that are not in lowest terms, against the rationals that are.

use std::sync::Arc;

use modecheck_rational::{Fraction, FractionReader, FractionWriter, Integer, Rational};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn rational() -> impl Strategy<Value = Rational> {
    let text =
        "-?[0-9]{1,3}(/[1-9])?|-?[0-9]{15,22}/[1-9][0-9]{0,21}|[0-9]{1,60}/[1-9][0-9]{30,60}";
    text.prop_map(|text: String| text.parse().unwrap())
}

/// With its value. The denominators are few, and have common factors.
fn fraction() -> impl Strategy<Value = (Fraction, Rational)> {
    let shared =
        ("-?[0-9]{1,70}", 1..24, 0..3u32).prop_map(|(top, factor, length): (String, i32, _)| {
            let bottom = (Integer::from(3) << (100 * length)) * factor;
            let value = format!("{top}/{bottom}").parse().unwrap();
            (
                Fraction::new(top.parse().unwrap(), &Arc::new(bottom)),
                value,
            )
        });
    prop_oneof![3 => shared, 1 => rational().prop_map(|it| (it.clone().into(), it))]
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn sums_agree(terms in prop::collection::vec((rational(), fraction()), 0..60)) {
        let sum = Fraction::dot(terms.iter().map(|(factor, it)| (factor, &it.0)));
        prop_assert_eq!(sum.reduced(), terms.iter().map(|(factor, it)| factor * &it.1).sum::<Rational>());
    }

    #[test]
    fn operations_agree((fraction, value) in fraction(), other in rational()) {
        prop_assert_eq!(fraction.partial_cmp(&other), value.partial_cmp(&other));
        prop_assert_eq!((fraction.sign(), fraction.is_zero()), (value.sign(), value.is_zero()));
        prop_assert_eq!(fraction.minus(&other).reduced(), &value - &other);
        prop_assert!(fraction.minus(&value).is_zero());
        prop_assert_eq!(fraction.clone().times(&other).reduced(), &value * &other);
        let other_fraction = Fraction::from(other.clone());
        prop_assert_eq!(fraction == other_fraction, value == other);
        prop_assert_eq!(-fraction, Fraction::from(-value));
    }

    #[test]
    fn quotients_compare_alike([a, b, c, d] in [fraction(), fraction(), fraction(), fraction()]) {
        prop_assume!(!b.1.is_zero() && !d.1.is_zero());
        prop_assert_eq!(a.0.cmp_quotients(&b.0, &c.0, &d.0), (a.1 / b.1).abs().cmp(&(c.1 / d.1).abs()));
    }

    #[test]
    fn approximations_are_near((fraction, value) in fraction()) {
        let ((size, exponent), double) = (fraction.leading_bits(), value.to_f64());
        for near in [size as f64 * (exponent as f64).exp2(), fraction.shifted_to_f64(3) / 8.0] {
            prop_assert!((near - double).abs() <= 1e-8 * double.abs(), "{} for {}", near, double);
        }
    }

    #[test]
    fn text_keeps_the_value(fractions in prop::collection::vec(fraction(), 1..20)) {
        let (mut writer, mut reader) = (FractionWriter::default(), FractionReader::default());
        for (fraction, value) in &fractions {
            let text = writer.text(fraction);
            prop_assert_eq!(&text.parse::<Rational>().unwrap(), value);
            prop_assert_eq!(&reader.read(text).unwrap(), fraction);
        }
    }
}

#[test]
fn a_sum_with_one_long_term_stays_in_lowest_terms() {
    let (long, short) = (Rational::new(37, 100).pow(50), Rational::new(1, 3));
    let factor = Rational::new(100, 37);
    let sum = Fraction::dot([
        (&factor, &long.clone().into()),
        (&factor, &short.clone().into()),
    ]);
    let value = (long + short) * factor;
    assert!(sum == value);
    assert_eq!(sum.bits(), value.bits());
}

#[test]
fn a_long_denominator_is_read_as_strictly_as_a_short_one() {
    let (ones, zeros) = ("1".repeat(50), "0".repeat(50));
    let damaged = [
        format!("1/{zeros}"),
        format!("1/-{ones}"),
        format!("1/+{ones}"),
        format!("1/{ones}e9"),
        format!("1/{ones}/3"),
        format!("1/{ones}_1"),
        format!("1/ {ones}"),
        format!("/{ones}"),
        format!("--1/{ones}"),
        format!("1.5/{ones}"),
    ];
    for text in damaged {
        assert!(FractionReader::default().read(&text).is_err(), "{text}");
    }
}
