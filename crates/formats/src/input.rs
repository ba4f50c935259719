//! What a file is read with, and what it is read to.

use modecheck_model::{Check, Model};

use crate::error::{ReadError, ReadErrorKind};
use crate::mms::{self, Constants};
use crate::warning::ReadWarning;

/// What to ask of a Petri net, and which constants of a model to replace.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Replaces the net's targets, as in `p1 >= 2, p3 = 0`. For another file it is an error.
    pub target: Option<String>,
    /// Whether a net keeps its token semantics. Other files are not affected.
    pub discrete: bool,
    /// Replaces constants of a model: each name with the text of its value, such as `30` or
    /// `[1, 2]`. Of two values for one name the last counts. Any other name is an error.
    pub set: Vec<(String, String)>,
}

impl ReadOptions {
    /// The same, with this [`target`](Self::target).
    pub fn with_target(mut self, target: Option<&str>) -> Self {
        self.target = target.map(String::from);
        self
    }

    /// The same, with this value of [`discrete`](Self::discrete).
    pub fn with_discrete(mut self, discrete: bool) -> Self {
        self.discrete = discrete;
        self
    }

    /// The same, with one more constant to [`set`](Self::set).
    pub fn with_set(mut self, name: &str, value: &str) -> Self {
        self.set.push((name.into(), value.into()));
        self
    }

    /// Fails if there is a target, for a file that is no net.
    pub(super) fn refuse_target(&self) -> Result<(), ReadError> {
        let cause =
            "`--target` is for Petri nets; to ask this file something else, use `--formula`";
        match self.target {
            Some(_) => Err(ReadError::new(ReadErrorKind::Invalid, cause)),
            None => Ok(()),
        }
    }

    /// Fails if a constant is to be set, for an input that is `what`, such as "a Petri net".
    #[doc(hidden)]
    pub fn refuse_set(&self, what: &str) -> Result<(), ReadError> {
        if self.set.is_empty() {
            return Ok(());
        }
        let cause = format!("`--set` replaces a `const` of a `.mms` file, and {what} has none");
        Err(ReadError::new(ReadErrorKind::Invalid, cause))
    }
}

/// A file that was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// What the file says.
    pub model: Model,
    /// Where other programs read it differently, in the order of the file.
    pub warnings: Vec<ReadWarning>,
    /// For a linear program, the row that each constraint of its one zone comes from. The
    /// constraints past the end of this list are the columns' bounds.
    pub row_names: Option<Vec<String>>,
    pub(super) constants: Constants,
}

impl Input {
    /// Reads a check as [`parse_check`](crate::parse_check) does, with the file's constants too.
    pub fn parse_check(&self, text: &str) -> Result<Check, ReadError> {
        mms::parse_check_with(&self.model, self.constants.clone(), text)
    }
}

impl From<Model> for Input {
    fn from(model: Model) -> Self {
        Self {
            model,
            warnings: Vec::new(),
            row_names: None,
            constants: Constants::default(),
        }
    }
}
