//! A named, seeded source of instances.

use modecheck_model::Model;

use crate::params::Params;
use crate::rng::Rng;
use crate::{GenerateError, Key};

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
    pub(crate) build: fn(&Params, &mut Rng) -> Result<Model, GenerateError>,
}

impl Family {
    /// Its keys.
    pub fn keys(&self) -> impl Iterator<Item = &'static Key> + use<> {
        self.own_keys.iter().chain([&crate::transform::DISGUISE])
    }

    /// Checks each key and value by itself, without the cost of generating.
    pub fn validate(&self, params: &[(String, String)]) -> Result<(), GenerateError> {
        Params::new(self, params).map(drop)
    }

    /// The instance of this seed and these parameters, whose order does not matter.
    pub fn generate(&self, seed: u64, params: &[(String, String)]) -> Result<Model, GenerateError> {
        let params = Params::new(self, params)?;
        let model = (self.build)(&params, &mut Rng::new(seed, self.name))?;
        Ok(crate::transform::disguise(model, seed, &params))
    }

    /// Random parameters of an instance that is quick to generate and to decide.
    pub fn small_params(&self, seed: u64) -> Vec<(String, String)> {
        let mut rng = Rng::new(seed, "small parameters");
        let draw = |key: &Key| Some((key.name.to_owned(), key.draw_small(&mut rng)?));
        self.keys().filter_map(draw).collect()
    }
}
