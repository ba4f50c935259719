//! From a family, a seed and parameters to an instance, with its disguises.

use modecheck_model::Model;

use crate::params::Params;
use crate::rng::Rng;
use crate::{Family, GenerateError, Key, transform};

impl Family {
    /// Its keys.
    pub fn keys(&self) -> impl Iterator<Item = &'static Key> + use<> {
        self.own_keys.iter().chain([&transform::DISGUISE])
    }

    fn params<'a>(&self, given: &'a [(String, String)]) -> Result<Params<'a>, GenerateError> {
        Params::new(self.name, &Vec::from_iter(self.keys()), given)
    }

    /// Checks each key and value by itself, without the cost of generating.
    pub fn validate(&self, params: &[(String, String)]) -> Result<(), GenerateError> {
        self.params(params).map(drop)
    }

    /// The instance of this seed and these parameters, whose order does not matter.
    pub fn generate(&self, seed: u64, params: &[(String, String)]) -> Result<Model, GenerateError> {
        let params = self.params(params)?;
        let model = (self.build)(&params, &mut Rng::new(seed, self.name))?;
        Ok(transform::disguise(model, seed, &params))
    }

    /// Random parameters of an instance that is quick to generate and to decide.
    pub fn small_params(&self, seed: u64) -> Vec<(String, String)> {
        let mut rng = Rng::new(seed, "small parameters");
        let draw = |key: &Key| Some((key.name.to_owned(), key.draw_small(&mut rng)?));
        self.keys().filter_map(draw).collect()
    }
}
