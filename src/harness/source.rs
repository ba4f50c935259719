//! Where a model comes from, in a form that can be sent to another process.

use std::ffi::OsString;
use std::path::Path;

use modecheck_formats::{self as format, ReadError, ReadOptions, ReadWarning};
use modecheck_generators::GenerateError;
use modecheck_model::Model;
use serde::{Deserialize, Serialize};

/// The flags of every command that reads a model.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::Args)]
#[command(next_help_heading = "Reading the model")]
pub(crate) struct Reading {
    /// Take only the check of this name, or position if it has no name
    #[arg(long, value_name = "NAME")]
    pub check: Option<String>,
    /// Ask this formula instead of the file's checks
    #[arg(long, value_name = "TEXT", conflicts_with = "check")]
    pub formula: Option<String>,
    /// Replace a net's target, as in 'p1 >= 2, p3 = 0'
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub target: Option<String>,
    /// Give a net its token semantics, through the inhibitor-arc encoding
    #[arg(long)]
    pub discrete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Origin {
    /// A file of any format. Its path need not be UTF-8.
    File(OsString),
    /// The text of a `.mms` file.
    Text(String),
    Generated {
        family: String,
        seed: u64,
        params: Vec<(String, String)>,
    },
}

/// A model, and how to read it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Source {
    pub origin: Origin,
    pub reading: Reading,
}

/// One check of a model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Instance {
    pub source: Source,
    /// Its index in the model that [`Source::load`] gives.
    pub check: usize,
}

/// A model, and the checks that were asked for.
pub(crate) struct Selection {
    pub model: Model,
    pub checks: Vec<usize>,
    pub warnings: Vec<ReadWarning>,
    /// For a linear program, as [`format::Input`] has them.
    pub row_names: Option<Vec<String>>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum LoadError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Generate(#[from] GenerateError),
    #[error("there is no check `{name}`; the checks are: {}", known.join(", "))]
    NoSuchCheck { name: String, known: Vec<String> },
    #[error("there is no check: add a line `check FORMULA`, or pass --formula")]
    NoChecks,
    #[error("--target is for Petri nets, and this model is not one")]
    NotANet,
}

impl LoadError {
    /// The cause and its place on one line, without the file, whose path differs among machines.
    pub fn reason(&self) -> String {
        let Self::Read(error) = self else {
            return self.to_string();
        };
        match error.position() {
            Some((line, column)) => format!("line {line}, column {column}: {}", error.cause()),
            None => error.cause().into(),
        }
    }
}

impl Reading {
    /// The flags that change what is asked, as text that stays the same in later versions.
    pub fn fingerprint(&self) -> String {
        let flags = [
            self.formula
                .as_ref()
                .map(|text| format!("\0formula={text}")),
            self.target.as_ref().map(|text| format!("\0target={text}")),
            self.discrete.then(|| "\0discrete".into()),
        ];
        flags.into_iter().flatten().collect()
    }
}

impl Source {
    pub fn new(origin: Origin, reading: &Reading) -> Self {
        let reading = reading.clone();
        Self { origin, reading }
    }

    /// Whether it is in the one format that can hold several checks.
    pub fn may_hold_several_checks(&self) -> bool {
        match &self.origin {
            Origin::File(path) => {
                let path = path.to_string_lossy().to_lowercase();
                path.trim_end_matches(".gz").ends_with(".mms")
            }
            Origin::Text(_) => true,
            Origin::Generated { .. } => false,
        }
    }

    /// Whether its `expect` was built in by a generator.
    pub fn is_constructed(&self) -> bool {
        matches!(self.origin, Origin::Generated { .. })
    }

    /// Reads or generates the model. It may have no check.
    pub fn load(&self) -> Result<Selection, LoadError> {
        let Reading {
            check,
            formula,
            target,
            discrete,
        } = self.reading.clone();
        let format::Input {
            mut model,
            warnings,
            row_names,
            ..
        } = match &self.origin {
            Origin::File(path) => {
                let options = ReadOptions::default().with_target(target.as_deref());
                format::read_input(Path::new(path), &options.with_discrete(discrete))?
            }
            _ if target.is_some() => return Err(LoadError::NotANet),
            Origin::Text(text) => format::parse_model(text)?.into(),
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
            model,
            checks,
            warnings,
            row_names,
        })
    }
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

impl Instance {
    /// The first check of a model that is given as text.
    pub fn of_text(text: String) -> Self {
        let source = Source::new(Origin::Text(text), &Reading::default());
        Self { source, check: 0 }
    }
}
