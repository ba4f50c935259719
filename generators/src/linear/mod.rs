//! Linear programs with the structures that presolvers act on, drawn anew or made from a given one.

mod cut;
mod draft;
pub mod edit;
mod mutate;
mod numbers;
mod status;
mod structures;

pub(crate) use self::draft::Draft;
pub use self::mutate::mutate_program;
pub(crate) use self::numbers::Numbers;
pub(crate) use self::structures::{PLAIN_COLUMN, PLAIN_ROW, STRUCTURES};
