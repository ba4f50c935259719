//! The formats in which an outside program can be given a problem.

use serde::{Deserialize, Serialize};

/// A format in which a program can be given an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub enum Form {
    /// The model language
    Mms,
    /// SMT-LIB 2, in the logic QF_LRA
    Smt2,
    /// A linear program with integer coefficients, where the instance is one
    Mps,
    /// The linear program with its own rows, columns and objective, in free MPS
    FreeMps,
    /// The same in the CPLEX LP format
    Lp,
    /// The user's own file
    #[value(skip)]
    File,
}

/// An instance in some form.
pub struct Export {
    pub bytes: Vec<u8>,
    pub caveats: Caveats,
}

/// How the question that a file poses differs from the problem's.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Caveats {
    /// The file is unrolled, so its `unsat` says nothing.
    pub is_unrolled: bool,
    /// Why a tool may rightly give the file another answer than the problem has.
    pub other_question: Option<String>,
    /// The file's objective is maximised or has a constant, which not every reader takes.
    pub has_fancy_objective: bool,
    /// If the file is the user's own script: which of its queries is the problem.
    pub position: Option<Position>,
}

/// One of a script's queries.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Position {
    /// From 0.
    pub index: usize,
    pub count: usize,
}

impl From<String> for Export {
    fn from(text: String) -> Self {
        let (bytes, caveats) = (text.into(), Caveats::default());
        Self { bytes, caveats }
    }
}

/// All that decides the bytes of an export.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Recipe {
    pub form: Form,
    /// How far SMT-LIB is unrolled.
    pub depth: Option<usize>,
    /// Whether a linear program's objective is written as a minimisation with no constant.
    pub plain_objective: bool,
}

impl Form {
    pub const ALL: [Self; 6] = [
        Self::Mms,
        Self::Smt2,
        Self::Mps,
        Self::FreeMps,
        Self::Lp,
        Self::File,
    ];

    /// What stands for it in a command.
    pub fn placeholder(self) -> &'static str {
        match self {
            Self::Mms => "{}",
            Self::Smt2 => "{smt2}",
            Self::Mps => "{mps}",
            Self::FreeMps => "{free-mps}",
            Self::Lp => "{lp}",
            Self::File => "{file}",
        }
    }

    /// The ending of its file's name, from which programs guess the format. The user's has its own.
    pub fn ending(self) -> Option<&'static str> {
        match self {
            Self::Mms => Some("mms"),
            Self::Smt2 => Some("smt2"),
            Self::Mps | Self::FreeMps => Some("mps"),
            Self::Lp => Some("lp"),
            Self::File => None,
        }
    }
}

/// What a problem is, and so in which format it is written by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum ProblemKind {
    #[default]
    Temporal,
    Linear,
    Script,
}

impl ProblemKind {
    pub fn ending(self) -> &'static str {
        match self {
            Self::Temporal => "mms",
            Self::Linear => "mps",
            Self::Script => "smt2",
        }
    }

    /// The line as a comment in that format.
    pub fn comment(self, line: &str) -> String {
        match self {
            Self::Temporal => format!("# {line}\n"),
            Self::Linear => format!("* {line}\n"),
            Self::Script => format!("; {line}\n"),
        }
    }
}
