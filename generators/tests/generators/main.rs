//! The generators, through their public functions.

mod answers;
mod combinatorial;
mod discrete;
mod oracle;
mod plants;
mod programs;
mod requests;
mod scripts;
mod stability;
mod transforms;

use modecheck_generators::{Family, families, instance, params};
use modecheck_model::{Model, Verdict};

/// The families whose instances are models, or can be asked as one.
fn model_families() -> impl Iterator<Item = &'static Family> {
    families().iter().filter(|family| !family.makes_scripts())
}

fn expects_sat(model: &Model) -> bool {
    model.checks[0].expect.unwrap() == Verdict::Sat
}

fn small_instance(family: &Family, seed: u64) -> Model {
    family.generate(seed, &family.small_params(seed)).unwrap()
}

#[track_caller]
fn assert_survives_printing(model: &Model) {
    let read = modecheck_formats::parse_model(&model.to_string());
    assert_eq!(read.as_ref(), Ok(model), "{model}");
}
