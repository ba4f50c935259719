//! What a file is read with, and what it is read to.

use modecheck_model::Model;

use crate::warning::ReadWarning;

/// What to ask of a Petri net.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Replaces the net's targets, as in `p1 >= 2, p3 = 0`. For another file it is an error.
    pub target: Option<String>,
    /// Whether a net keeps its token semantics. Other files are not affected.
    pub discrete: bool,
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
}

impl From<Model> for Input {
    fn from(model: Model) -> Self {
        Self {
            model,
            warnings: Vec::new(),
            row_names: None,
        }
    }
}
