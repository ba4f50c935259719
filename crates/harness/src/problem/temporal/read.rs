//! Reading a model, and choosing among its checks.

use std::path::Path;
use std::sync::Arc;

use modecheck_formats::{self as format, ReadWarning};
use modecheck_model::Model;

use crate::problem::{LoadError, Origin, Reading, Source};

/// A model, and the checks that were asked for.
pub struct Selection {
    pub model: Arc<Model>,
    pub checks: Vec<usize>,
    pub warnings: Vec<ReadWarning>,
    /// For a linear program, as [`format::Input`] has them.
    pub row_names: Option<Vec<String>>,
}

/// Reads or generates the model. It may have no check.
pub fn read(source: &Source) -> Result<Selection, LoadError> {
    let reading = &source.reading;
    let input = match &source.origin {
        Origin::File(path) => format::read_input(Path::new(path), &reading.options())?,
        _ if reading.target.is_some() => return Err(LoadError::NotANet),
        Origin::Text(text) => format::parse_model_with(text, &reading.options())?,
        Origin::Program(text) => {
            reading.refuse_set("a linear program")?;
            format::parse_mps(text)?.into_model().0.into()
        }
        Origin::Script(_) => return Err(LoadError::NotAModel),
        Origin::Generated {
            family,
            seed,
            params,
        } => {
            reading.refuse_set("a generated instance")?;
            modecheck_generators::generate(family, *seed, params)?.into()
        }
    };
    select(input, reading)
}

/// Chooses among the checks of a model that has been read. It may have none.
pub fn select(mut input: format::Input, reading: &Reading) -> Result<Selection, LoadError> {
    if let Some(text) = &reading.formula {
        let check = input.parse_check(text);
        input.model.checks = vec![check.map_err(|error| error.in_file("--formula"))?];
    }
    let format::Input {
        model,
        warnings,
        row_names,
        ..
    } = input;
    let mut checks = Vec::from_iter(0..model.checks.len());
    if let Some(name) = reading.check.clone() {
        let known = Vec::from_iter(checks.iter().map(|&index| model.check_name(index)));
        checks.retain(|&index| known[index] == name);
        if checks.is_empty() {
            return Err(LoadError::NoSuchCheck { name, known });
        }
    }
    Ok(Selection {
        model: model.into(),
        checks,
        warnings,
        row_names,
    })
}

impl Selection {
    /// Fails if there is nothing to decide.
    pub fn with_checks(self) -> Result<Self, LoadError> {
        if self.checks.is_empty() {
            return Err(LoadError::NoChecks);
        }
        Ok(self)
    }
}
