//! Reading a model, and choosing among its checks.

use std::path::Path;
use std::sync::Arc;

use modecheck_formats::{self as format, ReadOptions, ReadWarning};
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
    let Reading {
        check,
        formula,
        target,
        discrete,
        optimize: _,
    } = source.reading.clone();
    let format::Input {
        mut model,
        warnings,
        row_names,
        ..
    } = match &source.origin {
        Origin::File(path) => {
            let options = ReadOptions::default().with_target(target.as_deref());
            format::read_input(Path::new(path), &options.with_discrete(discrete))?
        }
        _ if target.is_some() => return Err(LoadError::NotANet),
        Origin::Text(text) => format::parse_model(text)?.into(),
        Origin::Program(text) => format::parse_mps(text)?.into_model().0.into(),
        Origin::Script(_) => return Err(LoadError::NotAModel),
        Origin::Generated {
            family,
            seed,
            params,
        } => modecheck_generators::generate(family, *seed, params)?.into(),
    };
    if let Some(text) = formula {
        let check = format::parse_check(&model, &text);
        model.checks = vec![check.map_err(|error| error.in_file("--formula"))?];
    }
    let mut checks = Vec::from_iter(0..model.checks.len());
    if let Some(name) = check {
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
