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
