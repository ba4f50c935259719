//! Linear programs in the MPS format, fixed and free.

mod fields;
mod header;
mod program;
mod sections;
mod write;

pub use write::write_mps;

use super::Input;
use super::error::Parsed;
use fields::Layout;

/// The model that asks whether the linear program is feasible.
///
/// Nothing in a file says which layout it has. The fixed one is the stricter, so it is tried first.
/// If both fail, the one that came further is taken to be meant.
pub(super) fn parse(text: &str) -> Parsed<Input> {
    let program = sections::read(text, Layout::Fixed).or_else(|fixed| {
        sections::read(text, Layout::Free).map_err(|free| {
            let between = text.get(free.offset()..fixed.offset());
            match between.is_some_and(|between| between.contains(['\n', '\r'])) {
                true => fixed,
                false => free,
            }
        })
    });
    Ok(program?.into_input())
}
