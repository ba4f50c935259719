//! The back ends against vertex enumeration, and against their own evidence.

mod hard;
mod instance;
mod large;
mod random;
mod tableau;
