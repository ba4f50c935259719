//! A model that is named on the command line.

use std::path::Path;

use modecheck_model::{Formula, Model};

use super::Failure;
use crate::harness::{LoadError, Origin, Reading, Selection, Source};

/// A model with the checks that were asked for.
pub(crate) struct Input {
    path: String,
    pub model: Model,
    pub checks: Vec<usize>,
}

impl Input {
    /// Reads a model that has at least one check. `-` is standard input.
    pub fn read(path: &Path, reading: &Reading) -> Result<Self, Failure> {
        Self::read_with(path, reading, Selection::with_checks)
    }

    /// Reads a model, checks or no checks.
    pub fn read_any(path: &Path, reading: &Reading) -> Result<Self, Failure> {
        Self::read_with(path, reading, Ok)
    }

    fn read_with(
        path: &Path,
        reading: &Reading,
        demand: fn(Selection) -> Result<Selection, LoadError>,
    ) -> Result<Self, Failure> {
        let source = Source::new(Origin::File(or_stdin(path).into()), reading);
        match source.load().and_then(demand) {
            Ok(Selection { model, checks }) => Ok(Self {
                path: path.display().to_string(),
                model,
                checks,
            }),
            Err(LoadError::Read(error)) => Err(Failure::input(error)),
            Err(error) => Err(Failure::in_file(path, error)),
        }
    }

    /// `PATH:NAME`, on one line whatever the file is called.
    pub fn name(&self, check: usize) -> String {
        let name = format!("{}:{}", self.path, self.model.check_name(check));
        name.replace('\n', "\\n").replace('\r', "\\r")
    }

    pub fn formula(&self, check: usize) -> &Formula {
        &self.model.checks[check].formula
    }

    /// The one check, for an option that cannot take several.
    pub fn only_check(&self, option: &str) -> Result<usize, Failure> {
        if let [check] = self.checks[..] {
            return Ok(check);
        }
        let names = Vec::from_iter(self.checks.iter().map(|&c| self.model.check_name(c)));
        Err(Failure::input(format!(
            "{}: {option} is for one check: pass --check with one of {}",
            self.path,
            names.join(", ")
        )))
    }
}

/// The file that an argument stands for.
pub(super) fn or_stdin(path: &Path) -> &Path {
    if path.as_os_str() == "-" {
        Path::new("/dev/stdin")
    } else {
        path
    }
}
