//! Certificate checking and schedule replay, apart from any solver.
