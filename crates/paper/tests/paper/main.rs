//! The paper's constructions against oracles that share nothing with them.

mod decide;
mod differential;
mod examples;
mod explain;
mod fragments;
mod horn;
mod manual;
mod words;

use modecheck_formats::parse_model;
use modecheck_generators::instance as generate;
use modecheck_model::{Constraint, Formula, Model, Relation};
use modecheck_paper::PaperOutcome;
use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2023),
        failure_persistence: None,
        ..Config::default()
    }
}

fn model(text: &str) -> Model {
    parse_model(text).unwrap_or_else(|error| panic!("{error}"))
}

fn outcome(model: &Model, formula: &Formula) -> PaperOutcome {
    let answer = modecheck_paper::decide(model, formula, &Default::default());
    answer
        .unwrap_or_else(|error| panic!("{error}\n{model}"))
        .outcome
}

/// `F (x = v)` for each of the values, where `x` is the first variable.
fn visits(values: std::ops::Range<i64>) -> Formula {
    let at = |value| Formula::Constraint(Constraint::on(0, Relation::Equal, value));
    Formula::all(values.map(|value| at(value).eventually()))
}
