//! Petri nets, from the file to the verdict.
