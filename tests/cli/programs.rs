//! Linear programs, from the file to the verdict.
