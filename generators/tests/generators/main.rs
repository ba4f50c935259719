//! The generators, through their public functions.

mod answers;
mod discrete;
mod oracle;
mod requests;
mod stability;
mod transforms;

use modecheck_model::{Model, Verdict};

/// Parameters written as on a command line.
fn params(text: &str) -> Vec<(String, String)> {
    let pairs = text
        .split_whitespace()
        .map(|pair| pair.split_once('=').unwrap());
    pairs
        .map(|(key, value)| (key.into(), value.into()))
        .collect()
}

fn instance(family: &str, seed: u64, text: &str) -> Model {
    modecheck_generators::generate(family, seed, &params(text)).unwrap()
}

fn expects_sat(model: &Model) -> bool {
    model.checks[0].expect.unwrap() == Verdict::Sat
}
