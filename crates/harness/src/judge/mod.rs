//! The runs of one instance, and who is right about it.

mod evidence;
mod fault;
mod ruling;
mod trial;

pub use self::fault::{Fault, Symptom};
pub use self::ruling::{Opinion, Ruling, is_floating, optima_differ};
pub use self::trial::{Run, Trial};
