//! The decision procedures of modecheck.
