//! LTL model checking for constant-rate multi-mode systems.

#[allow(dead_code)]
mod campaign;
