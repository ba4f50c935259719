//! Reading a file for a program that will show its warnings.

use std::path::Path;

use crate::{Model, ReadError, ReadOptions, ReadWarning};

/// [`read_model`](crate::read_model), and the places that other programs read differently.
pub fn read_model_with_warnings(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<(Model, Vec<ReadWarning>), ReadError> {
    let input = modecheck_formats::read_input(path, options)?;
    Ok((input.model, input.warnings))
}
