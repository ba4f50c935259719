//! The back ends against vertex enumeration, and against their own evidence.

mod dense;
mod hard;
mod instance;
mod large;
mod random;
mod tableau;
