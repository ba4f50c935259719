//! Damaged certificates and changed models.

use modecheck_checker::verify;
use modecheck_model::certificate::Certificate;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Value, json};

use crate::{Claim, instance, refutations, seeded, witnesses};

fn pointers(value: &Value, here: String, all: &mut Vec<String>) {
    match value {
        Value::Array(items) => items.iter().enumerate().for_each(|(i, it)| pointers(it, format!("{here}/{i}"), all)),
        Value::Object(fields) => fields.iter().for_each(|(name, it)| pointers(it, format!("{here}/{name}"), all)),
        _ => {}
    }
    all.push(here);
}

/// Changes one number or list, and keeps the JSON's shape as far as it can.
fn damage(certificate: &mut Value, place: Index, how: Index) {
    let mut all = Vec::new();
    pointers(certificate, String::new(), &mut all);
    match certificate.pointer_mut(place.get::<String>(&all)).unwrap() {
        Value::Array(items) if !items.is_empty() => match (how.index(3), place.index(items.len())) {
            (0, position) => drop(items.remove(position)),
            (1, position) => items.push(items[position].clone()),
            _ => items.reverse(),
        },
        value @ Value::Number(_) => *value = json!(how.get(&[0, 1, 2, 3, 4, 7, 64, usize::MAX - 1, usize::MAX])),
        value @ Value::String(_) => *value = json!(how.get(&["0", "-1", "1", "1/3", "2", "99999999999999999999999"])),
        _ => {}
    }
}

fn claims() -> impl Strategy<Value = Claim> {
    let all = witnesses::valid().into_iter().chain(refutations::valid());
    select(Vec::from_iter(all.map(|(_, claim)| claim)))
}

proptest! {
    #![proptest_config(seeded(20_000))]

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
