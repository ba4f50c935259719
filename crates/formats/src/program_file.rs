//! What a file that holds a linear program is read to.

use modecheck_model::linear_program::{LinearProgram, RELAXATION};

use crate::input::Input;
use crate::warning::ReadWarning;

/// A linear program that was read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProgramFile {
    /// What the file says, with its integrality.
    pub program: LinearProgram,
    /// Where other programs read it differently, in the order of the file.
    pub warnings: Vec<ReadWarning>,
    /// What its one check is called: `1`, or `relaxation` if that leaves something out.
    pub check_name: String,
}

impl ProgramFile {
    pub(super) fn new(program: LinearProgram, warnings: Vec<ReadWarning>) -> Self {
        let check_name = if program.is_mixed() { RELAXATION } else { "1" }.into();
        Self {
            program,
            warnings,
            check_name,
        }
    }

    /// The model that asks whether the linear program is feasible.
    pub(super) fn into_input(self) -> Input {
        let (mut model, row_names) = self.program.into_model();
        model.checks[0].name = Some(self.check_name).filter(|name| name == RELAXATION);
        Input {
            warnings: self.warnings,
            row_names: Some(row_names),
            ..model.into()
        }
    }
}
