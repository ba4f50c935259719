//! Where a problem comes from, in a form that can be sent to another process.

use std::ffi::OsString;
use std::path::Path;

use modecheck_formats::{ReadError, ReadOptions};
use modecheck_generators::GenerateError;
use modecheck_output::digest;
use serde::{Deserialize, Serialize};

use super::{Assignments, ProblemKind};

/// The choices that change what a file is read as. The flags of the same names describe them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Reading {
    pub check: Option<String>,
    pub formula: Option<String>,
    pub target: Option<String>,
    pub discrete: bool,
    pub optimize: bool,
    pub set: Assignments,
}

/// The values of a generator's parameters, by the order of the keys.
pub type Params = Vec<(String, String)>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Origin {
    /// A file of any format. Its path need not be UTF-8.
    File(OsString),
    /// The text of a `.mms` file.
    Text(String),
    /// The text of a `.mps` file.
    Program(String),
    /// The text of a `.smt2` file.
    Script(String),
    Generated {
        family: String,
        seed: u64,
        params: Params,
    },
}

/// A file, and how to read it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Source {
    pub origin: Origin,
    pub reading: Reading,
}

/// One of the problems of a source.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Instance {
    pub source: Source,
    /// Its position among the problems that were asked for.
    pub index: usize,
    /// Whether the file holds other problems too.
    pub has_siblings: bool,
    pub kind: ProblemKind,
}

/// A source, with the names that its rows give it.
#[derive(Debug)]
pub struct Benchmark {
    /// The `PATH` in its instances' names.
    pub name: String,
    pub family: String,
    pub params: String,
    pub seed: Option<u64>,
    pub source: Source,
}

#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Generate(#[from] GenerateError),
    #[error("there is no check `{name}`; the checks are: {}", known.join(", "))]
    NoSuchCheck { name: String, known: Vec<String> },
    #[error("there is no check: add a line `check FORMULA`, or pass --formula")]
    NoChecks,
    #[error("there is no query `{name}`: they are called by their positions, from 1 to {count}")]
    NoSuchQuery { name: String, count: usize },
    #[error("there is no query: add `(check-sat)`")]
    NoQueries,
    #[error("--formula is for models, and this is an SMT-LIB script")]
    FormulaForScript,
    #[error("this takes a model, and an SMT-LIB script is not one")]
    NotAModel,
    #[error("--target is for Petri nets, and this model is not one")]
    NotANet,
    #[error("its objective has quadratic terms, so --optimize cannot take it")]
    Quadratic,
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
    /// Those of the choices that a file's reader makes.
    pub fn options(&self) -> ReadOptions {
        let options = ReadOptions::default().with_target(self.target.as_deref());
        let mut options = options.with_discrete(self.discrete);
        options.set.extend(self.set.clone());
        options
    }

    /// Fails if a constant is to be set, for a source that is `what` and so has none.
    pub fn refuse_set(&self, what: &str) -> Result<(), LoadError> {
        Ok(self.options().refuse_set(what)?)
    }

    /// The flags that change what is asked, as text that stays the same in later versions.
    pub fn fingerprint(&self) -> String {
        let set = (self.set.iter()).map(|(name, value)| format!("\0set={name}={value}"));
        self.way() + &String::from_iter(set)
    }

    /// The same without `set`, which an instance's name always shows.
    pub fn way(&self) -> String {
        let flags = [
            self.formula
                .as_ref()
                .map(|text| format!("\0formula={text}")),
            self.target.as_ref().map(|text| format!("\0target={text}")),
            self.discrete.then(|| "\0discrete".into()),
            self.optimize.then(|| "\0optimize".into()),
        ];
        flags.into_iter().flatten().collect()
    }
}

impl Source {
    pub fn new(origin: Origin, reading: &Reading) -> Self {
        let reading = reading.clone();
        Self { origin, reading }
    }

    /// Whether it is in a format that can hold several checks.
    pub fn may_hold_several_checks(&self) -> bool {
        match &self.origin {
            Origin::File(_) => matches!(self.own_ending().as_deref(), Some("mms" | "smt2")),
            Origin::Text(_) | Origin::Script(_) => true,
            Origin::Program(_) | Origin::Generated { .. } => false,
        }
    }

    /// If it is a file of the user's: the ending of its name once it is unpacked, in lower case.
    pub fn own_ending(&self) -> Option<String> {
        let Origin::File(path) = &self.origin else {
            return None;
        };
        let name = path.to_string_lossy().to_lowercase();
        let ending = Path::new(name.trim_end_matches(".gz")).extension();
        Some(ending.map_or("mms".into(), |it| it.to_string_lossy().into()))
    }

    /// Whether its `expect` was built in by a generator.
    pub fn is_constructed(&self) -> bool {
        matches!(self.origin, Origin::Generated { .. })
    }
}

impl Instance {
    /// The first problem of a source.
    pub fn first(source: Source) -> Self {
        Self {
            source,
            index: 0,
            has_siblings: false,
            kind: ProblemKind::default(),
        }
    }
}

impl Benchmark {
    pub fn generated(family: &str, params: Params, seed: u64, reading: &Reading) -> Self {
        let shown = show_params(&params);
        let origin = Origin::Generated {
            family: family.into(),
            seed,
            params,
        };
        Self {
            name: format!("{family}/{shown}/{seed}"),
            family: family.into(),
            params: shown,
            seed: Some(seed),
            source: Source::new(origin, reading),
        }
    }

    /// The file that is called `name`, and is at `real`. With constants that are set, it is a
    /// family of its own, and they are its parameters.
    pub fn of_file(name: String, real: &Path, source: Source) -> Self {
        let params = show_params(&Params::from_iter(source.reading.set.clone()));
        let (name, family) = match params.is_empty() {
            true => (name, real.parent().and_then(Path::file_name)),
            // A `/` in a name is a folder's.
            false => (
                format!("{name}[{}]", params.replace('/', "\u{2215}")),
                real.file_stem(),
            ),
        };
        Self {
            name,
            family: family.unwrap_or_default().to_string_lossy().into_owned(),
            params,
            seed: None,
            source,
        }
    }

    /// Changes whenever the file's text, or the way in which it is read, does.
    pub fn hash(&self) -> String {
        let contents = match &self.source.origin {
            // A file that cannot be read gets rows that say so.
            Origin::File(path) => digest::of_files(&[Path::new(path)]).unwrap_or_default(),
            Origin::Text(text) | Origin::Program(text) | Origin::Script(text) => digest::of(text),
            Origin::Generated { .. } => self.name.clone(),
        };
        let mut hash = digest::of(contents + &self.source.reading.fingerprint());
        hash.truncate(16);
        hash
    }
}

/// `key=value,key=value`
pub(crate) fn show_params<'a>(params: impl IntoIterator<Item = &'a (String, String)>) -> String {
    let shown = params
        .into_iter()
        .map(|(key, value)| format!("{key}={value}"));
    Vec::from_iter(shown).join(",")
}
