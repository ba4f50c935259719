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
    pub text: String,
    /// Whether `unsat` for this text means `unsat` for the problem.
    pub unsat_is_conclusive: bool,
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

    /// The name of its file, from whose ending programs guess the format.
    pub fn file_name(self) -> &'static str {
        match self {
            Self::Mms => "instance.mms",
            Self::Smt2 => "instance.smt2",
            Self::Mps => "instance.mps",
            Self::FreeMps => "program.mps",
            Self::Lp => "program.lp",
            Self::File => "input",
        }
    }
}
