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
use modecheck_model::{Formula, Model};
use modecheck_paper::Outcome;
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

fn outcome(model: &Model, formula: &Formula) -> Outcome {
    let answer = modecheck_paper::decide(model, formula, &Default::default());
    answer
        .unwrap_or_else(|error| panic!("{error}\n{model}"))
        .outcome
}

fn generate(family: &str, seed: u64, params: &str) -> Model {
    let pairs = params
        .split_whitespace()
        .map(|pair| pair.split_once('=').unwrap());
    let params = Vec::from_iter(pairs.map(|(key, value)| (key.to_owned(), value.to_owned())));
    modecheck_generators::generate(family, seed, &params).unwrap()
}
