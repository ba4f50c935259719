//! A named, seeded source of instances.

use modecheck_model::Model;
use modecheck_model::linear_program::LinearProgram;

use crate::params::Params;
use crate::query::FORM;
use crate::rng::Rng;
use crate::{Conjunction, GenerateError, Key};

/// A kind of instance, with the keys that shape it.
#[derive(Debug)]
pub struct Family {
    /// What `gen` and suites call it.
    pub name: &'static str,
    /// What its instances are, in one line.
    pub summary: &'static str,
    /// The name of the key that measures an instance's size.
    pub size_key: &'static str,
    pub(crate) own_keys: &'static [Key],
    pub(crate) build: Build,
}

type Draw<T> = fn(&Params, &mut Rng) -> Result<T, GenerateError>;

/// How a family makes an instance, by the kind that it makes.
#[derive(Debug)]
pub(crate) enum Build {
    Model(Draw<Model>),
    Program(fn(&Params, &mut Rng) -> LinearProgram),
    Script(fn(&Params, &mut Rng) -> Conjunction),
    /// The key [`FORM`] chooses between two forms of one instance.
    ModelOrQuery(Draw<Model>, Draw<Conjunction>),
}

impl Build {
    pub fn model(&self, params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
        match self {
            Self::Model(build) => build(params, rng),
            Self::Program(build) => Ok(build(params, rng).into_model().0),
            Self::ModelOrQuery(build, _) if params.word(&FORM) == FORM.default => {
                build(params, rng)
            }
            Self::Script(_) | Self::ModelOrQuery(..) => Err(GenerateError::NoModel),
        }
    }
}
