//! Sparse storage, and Gaussian elimination over any field.
//!
//! The simplex in doubles, the one in rationals, and the exact solver that works modulo a prime all
//! factorise their bases with one [`Elimination`].

mod dense;
mod elimination;
mod field;
mod lists;
mod nucleus;

pub use elimination::{Elimination, Factors, NoFactors};
pub use field::Field;
pub use lists::{Lists, View};

/// An index with its value, in a sparse vector.
pub type Entry<T> = (u32, T);

/// Stands for "no index".
pub const NONE: u32 = u32::MAX;
