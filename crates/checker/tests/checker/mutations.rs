//! Damaged certificates and changed models.

use modecheck_checker::verify;
use modecheck_model::Rational;
use modecheck_model::certificate::Certificate;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Value, json};

use crate::{Claim, instance, refutations, seeded, witnesses};

fn pointers(value: &Value, here: String, all: &mut Vec<String>) {
    match value {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(i, it)| pointers(it, format!("{here}/{i}"), all)),
        Value::Object(fields) => fields
            .iter()
            .for_each(|(name, it)| pointers(it, format!("{here}/{name}"), all)),
        _ => {}
    }
    all.push(here);
}

/// Changes one number or list, and keeps the JSON's shape as far as it can.
fn damage(certificate: &mut Value, place: Index, how: Index) {
    let mut all = Vec::new();
    pointers(certificate, String::new(), &mut all);
    match certificate.pointer_mut(place.get::<String>(&all)).unwrap() {
        Value::Array(items) if !items.is_empty() => {
            match (how.index(3), place.index(items.len())) {
                (0, position) => drop(items.remove(position)),
                (1, position) => items.push(items[position].clone()),
                _ => items.reverse(),
            }
        }
        value @ Value::Number(_) => {
            *value = json!(how.get(&[0, 1, 2, 3, 4, 7, 64, usize::MAX - 1, usize::MAX]))
        }
        value @ Value::String(_) => {
            *value = json!(how.get(&["0", "-1", "1", "1/3", "2", "99999999999999999999999"]))
        }
        _ => {}
    }
}

fn claims() -> impl Strategy<Value = Claim> {
    let all = witnesses::valid().into_iter().chain(refutations::valid());
    select(Vec::from_iter(all.map(|(_, claim)| claim)))
}

/// A valid claim about a model in which `K` stands for a number, and a value of `K` for which it is.
/// The verdict is the opposite one for every `K` beyond the edge, on the side away from that value
/// (upwards, if that value is the edge).
#[derive(Clone, Debug)]
struct Threshold {
    claim: Claim,
    valid_at: i64,
    edge: i64,
}

impl Threshold {
    fn at(&self, value: &Rational) -> Claim {
        let fill = |text: &str| text.replace('K', &value.to_string());
        Claim::new(
            &fill(&self.claim.model),
            &fill(&self.claim.formula),
            self.claim.certificate.clone(),
        )
    }
}

#[rustfmt::skip]
fn thresholds() -> Vec<Threshold> {
    use refutations::{crossed, dead, goals, kept, strict, trap, zeno};
    use witnesses::{periodic, reach, schedule, spiral};
    let table = [
        (reach().about("G net & F (r >= K)"), 1, 1),
        (reach().edited("start p = 1", "start p = K"), 2, 1),
        (reach().edited("r' = 1", "r' = K"), 2, 1),
        (periodic().about("G (x <= K) & G F (x >= 1) & G F (x <= -1)"), 5, 1),
        (periodic().edited("x' = -1", "x' = K"), -1, 0),
        (spiral().about("G (y <= K) & G F (x >= 1) & G F (x <= -1)"), 1, 0),
        (schedule().edited("x' = -1", "x' = K"), -1, 0),
        (kept().about("(x <= K) U (x >= 2)"), 1, 2),
        (crossed().about("F ((x >= 1) & (y <= K)) & F ((y >= 1) & (x <= 0))"), 0, 1),
        (dead().edited("start p = 0", "start p = K"), 0, 0),
        (trap().about("net U (p + q <= K)"), 0, 0),
        (strict().about("G (x <= K) & F (2*x > 2)"), 1, 1),
        (zeno().edited("x' = 1", "x' = K"), 1, 0),
        (goals().about("G F (y <= K) & G F (y >= 2)"), 1, 2),
    ];
    table.map(|(claim, valid_at, edge)| Threshold { claim, valid_at, edge }).into()
}

proptest! {
    #![proptest_config(seeded(1_000))]

    #[test]
    fn a_number_that_flips_the_verdict_voids_the_certificate(
        threshold in select(thresholds()),
        units in 1..1_000_i64,
        digits in 0..19_u32,
    ) {
        prop_assert!(threshold.at(&threshold.valid_at.into()).judge().is_ok());
        let away = if threshold.valid_at > threshold.edge { -units } else { units };
        let flipped = Rational::from(threshold.edge) + Rational::new(away, 10_i64.pow(digits));
        prop_assert!(threshold.at(&flipped).judge().is_err());
    }
}

proptest! {
    #![proptest_config(seeded(5_000))]

    /// Whatever is offered for a question, it never panics and never proves the wrong verdict.
    #[test]
    fn damage_proves_nothing_wrong(
        question in claims(),
        other in proptest::option::weighted(0.3, claims()),
        changes in proptest::collection::vec(any::<(Index, Index)>(), 0..4),
    ) {
        let mut certificate = other.unwrap_or(question.clone()).certificate;
        changes.into_iter().for_each(|(place, how)| damage(&mut certificate, place, how));
        if let Ok(certificate) = serde_json::from_value::<Certificate>(certificate) {
            let (model, formula) = instance(&question.model, &question.formula);
            if let Ok(verdict) = verify(&model, &formula, &certificate) {
                prop_assert_eq!(Ok(verdict), question.judge());
            }
        }
    }
}
