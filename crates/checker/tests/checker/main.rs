//! The checker, through its public interface.

mod automata;
mod clauses;
mod deadlines;
mod mutations;
mod naive;
mod plants;
mod programs;
mod random_replays;
mod refutations;
mod replays;
mod scripts;
mod stored;
mod witnesses;

use modecheck_checker::{Invalid, verify};
use modecheck_formats::{parse_formula, parse_model};
use modecheck_model::certificate::Certificate;
use modecheck_model::{Formula, Model, Verdict};
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

fn instance(model: &str, formula: &str) -> (Model, Formula) {
    let model = parse_model(model).unwrap();
    let formula = parse_formula(&model, formula).unwrap();
    (model, formula)
}

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2023),
        failure_persistence: None,
        ..Config::default()
    }
}

/// A certificate, and the question that it is offered for.
#[derive(Clone, Debug)]
struct Claim {
    model: String,
    formula: String,
    certificate: Value,
}

impl Claim {
    fn new(model: &str, formula: &str, certificate: Value) -> Self {
        Self {
            model: model.into(),
            formula: formula.into(),
            certificate,
        }
    }

    /// The same certificate for another formula.
    fn about(&self, formula: &str) -> Self {
        Self::new(&self.model, formula, self.certificate.clone())
    }

    /// The same certificate for a model with a piece of its text replaced.
    fn edited(&self, old: &str, new: &str) -> Self {
        assert!(self.model.contains(old));
        Self::new(
            &self.model.replace(old, new),
            &self.formula,
            self.certificate.clone(),
        )
    }

    /// The certificate with the value at a JSON pointer replaced.
    fn with(&self, pointer: &str, value: Value) -> Self {
        let mut claim = self.clone();
        *claim.certificate.pointer_mut(pointer).expect(pointer) = value;
        claim
    }

    fn judge(&self) -> Result<Verdict, Invalid> {
        let (model, formula) = instance(&self.model, &self.formula);
        let certificate: Certificate = serde_json::from_value(self.certificate.clone()).unwrap();
        verify(&model, &formula, &certificate)
    }
}

fn assert_accepted(verdict: Verdict, table: Vec<(&str, Claim)>) {
    for (label, claim) in table {
        assert_eq!(claim.judge(), Ok(verdict), "{label}");
    }
}

/// Each claim must fall for the reason given, a part of the message.
fn assert_rejected(table: Vec<(&str, Claim, &str)>) {
    let wrong = table
        .iter()
        .filter_map(|(label, claim, reason)| match claim.judge() {
            Err(invalid) if invalid.to_string().contains(reason) => None,
            other => Some(format!("{label}: {other:?}")),
        });
    assert_eq!(Vec::from_iter(wrong), [""; 0]);
}
