//! Linear programs in the MPS format, fixed and free.

mod bounds;
mod fields;
mod header;
mod program;
mod reader;
mod sections;
mod write;

pub use write::write_mps;

use super::Input;
use super::error::Parsed;
use fields::Layout;
use reader::Reader;

/// The model that asks whether the linear program is feasible.
///
/// Nothing in a file says which layout it has. The fixed one is the stricter, so it is tried first.
/// If both fail, the one that came further is taken to be meant.
pub(super) fn parse(text: &str) -> Parsed<Input> {
    let read = |layout| Reader::read(text, layout);
    let reader = match read(Layout::Fixed) {
        // Free fields that happen to fit the fixed columns pass for one name with spaces.
        Ok(fixed) if fixed.has_spaced_name => match read(Layout::Free) {
            Ok(free) if free.program.columns.len() <= fixed.program.columns.len() => free,
            _ => fixed,
        },
        Ok(fixed) => fixed,
        Err(fixed) => read(Layout::Free).map_err(|free| {
            let between = text.get(free.offset()..fixed.offset());
            match between.is_some_and(|between| between.contains(['\n', '\r'])) {
                true => fixed,
                false => free,
            }
        })?,
    };
    Ok(Input {
        warnings: reader.warnings.locate(text),
        ..reader.program.into_input()
    })
}
