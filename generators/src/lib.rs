//! Seeded instance families with known answers, and transformations with a known effect on them.
//!
//! A family, its parameters and a seed mean the same instance on every machine and in every
//! version. No answer comes from a decision procedure for multi-mode systems.
//!
//! ```
//! use modecheck_model::Verdict;
//!
//! let params = modecheck_generators::params("n=5 answer=unsat");
//! let model = modecheck_generators::generate("subset-sum", 7, &params).unwrap();
//! assert_eq!(model.checks[0].expect, Some(Verdict::Unsat));
//! ```

mod best;
mod build;
#[doc(hidden)]
pub mod edit;
mod error;
mod families;
mod family;
mod joint;
mod key;
mod linear;
mod params;
mod plant;
mod query;
mod request;
mod rng;
mod script;
pub mod transform;

use modecheck_model::Model;
use modecheck_model::linear_program::LinearProgram;

pub use error::GenerateError;
pub use family::Family;
pub use key::{Key, Values};
#[doc(hidden)]
pub use linear::edit as edit_program;
pub use linear::mutate_program;
pub use script::{Conjunction, mutate_script};

/// Every family.
pub fn families() -> &'static [Family] {
    families::ALL
}

/// The family of this name.
pub fn family(name: &str) -> Result<&'static Family, GenerateError> {
    let found = families().iter().find(|family| family.name == name);
    found.ok_or_else(|| GenerateError::UnknownFamily {
        name: name.to_owned(),
        known: families().iter().map(|family| family.name).collect(),
    })
}

/// Parameters that are written as on a command line. A word without `=` has an empty value.
pub fn params(text: &str) -> Vec<(String, String)> {
    let pairs = text
        .split_whitespace()
        .map(|word| word.split_once('=').unwrap_or((word, "")));
    pairs
        .map(|(key, value)| (key.into(), value.into()))
        .collect()
}

/// [`generate`], for parameters that are written as on a command line and are known to be legal.
#[doc(hidden)]
pub fn instance(family: &str, seed: u64, text: &str) -> Model {
    generate(family, seed, &params(text)).expect("the parameters are legal")
}

/// A model with one check, whose `expect` is set where the answer is known.
pub fn generate(
    family: &str,
    seed: u64,
    params: &[(String, String)],
) -> Result<Model, GenerateError> {
    self::family(family)?.generate(seed, params)
}

/// The instance of a family of linear programs, or `None` for a family of models.
pub fn program(
    family: &str,
    seed: u64,
    params: &[(String, String)],
) -> Option<Result<LinearProgram, GenerateError>> {
    match self::family(family) {
        Ok(family) => family.program(seed, params),
        Err(error) => Some(Err(error)),
    }
}
