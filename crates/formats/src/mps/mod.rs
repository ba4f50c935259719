//! Linear programs in the MPS format, fixed and free.

mod bounds;
mod export;
mod fields;
mod header;
mod reader;
mod rows;
mod sections;
mod write;

pub use export::{program_of, write_mps};
pub use write::{ExplicitZeros, MpsSlot, show_free_mps, show_mps};

use modecheck_model::linear_program::{LinearProgram, RELAXATION};

use crate::error::{Parsed, ReadError};
use crate::program_file::ProgramFile;
use fields::Layout;
use reader::MpsReader;

/// Reads a linear program, in either layout.
pub fn parse_mps(text: &str) -> Result<LinearProgram, ReadError> {
    let reader = read(text).map_err(|error| error.locate(text))?;
    Ok(reader.into_program())
}

/// The linear program with its warnings.
pub(super) fn parse(text: &str) -> Parsed<ProgramFile> {
    let mut reader = read(text)?;
    let (warnings, has_marker) = (reader.warnings.locate(text), reader.has_marker);
    let mut file = ProgramFile::new(reader.into_program(), warnings);
    // Integer markers count even if no column stands between them.
    if has_marker {
        file.check_name = RELAXATION.into();
    }
    Ok(file)
}

/// Nothing in a file says which layout it has. The fixed one is the stricter, so it is tried first.
/// If both fail, the one that came further is taken to be meant.
fn read(text: &str) -> Parsed<MpsReader<'_>> {
    let read = |layout| MpsReader::read(text, layout);
    Ok(match read(Layout::Fixed) {
        // In a free file, two short fields can fit one fixed column, and look like a name with a space.
        Ok(fixed) if fixed.has_spaced_name => match read(Layout::Free) {
            Ok(free) if free.columns.len() <= fixed.columns.len() => free,
            _ => fixed,
        },
        Ok(fixed) => fixed,
        Err(fixed) => read(Layout::Free).map_err(|free| {
            let between = text.get(free.offset..fixed.offset);
            match between.is_some_and(|between| between.contains(['\n', '\r'])) {
                true => fixed,
                false => free,
            }
        })?,
    })
}
