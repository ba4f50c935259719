//! From a family, a seed and parameters to an instance, with its disguises.

use modecheck_model::Model;
use modecheck_model::linear_program::LinearProgram;

use crate::family::Build;
use crate::key::NONE;
use crate::params::Params;
use crate::query::FORM;
use crate::rng::Rng;
use crate::{Conjunction, Family, GenerateError, Key, transform};

impl Family {
    /// Its keys.
    pub fn keys(&self) -> impl Iterator<Item = &'static Key> + use<> {
        let disguise =
            (!self.makes_programs() && !self.makes_scripts()).then_some(&transform::DISGUISE);
        self.own_keys.iter().chain(disguise)
    }

    /// Whether its instances are linear programs.
    pub fn makes_programs(&self) -> bool {
        matches!(self.build, Build::Program(_))
    }

    /// Whether its instances are SMT-LIB scripts, so that it has no model to [generate](Self::generate).
    pub fn makes_scripts(&self) -> bool {
        matches!(self.build, Build::Script(_))
    }

    fn params<'a>(&self, given: &'a [(String, String)]) -> Result<Params<'a>, GenerateError> {
        Params::new(self.name, &Vec::from_iter(self.keys()), given)
    }

    /// Checks each key and value by itself, without the cost of generating.
    pub fn validate(&self, params: &[(String, String)]) -> Result<(), GenerateError> {
        self.params(params).map(drop)
    }

    /// The instance of this seed and these parameters, whose order does not matter. For a linear
    /// program, this is the model that asks whether it is feasible.
    pub fn generate(&self, seed: u64, params: &[(String, String)]) -> Result<Model, GenerateError> {
        let params = self.params(params)?;
        let model = self.build.model(&params, &mut Rng::new(seed, self.name))?;
        Ok(transform::disguise(model, seed, &params))
    }

    /// The linear program of this seed and these parameters, or `None` for any other family.
    pub fn program(
        &self,
        seed: u64,
        params: &[(String, String)],
    ) -> Option<Result<LinearProgram, GenerateError>> {
        let Build::Program(build) = self.build else {
            return None;
        };
        let rng = &mut Rng::new(seed, self.name);
        Some(self.params(params).map(|params| build(&params, rng)))
    }

    /// The script of this seed and these parameters, or `None` if they ask for anything else.
    pub fn script(
        &self,
        seed: u64,
        params: &[(String, String)],
    ) -> Option<Result<Conjunction, GenerateError>> {
        let rng = &mut Rng::new(seed, self.name);
        match (&self.build, self.params(params)) {
            (Build::Script(build), params) => Some(params.map(|params| build(&params, rng))),
            (Build::ModelOrQuery(_, build), Ok(params)) if params.word(&FORM) != FORM.default => {
                Some(match params.word(&transform::DISGUISE) {
                    NONE => build(&params, rng),
                    _ => Err(GenerateError::DisguisedQuery),
                })
            }
            _ => None,
        }
    }

    /// Random parameters of an instance that is quick to generate and to decide.
    pub fn small_params(&self, seed: u64) -> Vec<(String, String)> {
        let mut rng = Rng::new(seed, "small parameters");
        let draw = |key: &Key| Some((key.name.to_owned(), key.draw_small(&mut rng)?));
        self.keys().filter_map(draw).collect()
    }
}
