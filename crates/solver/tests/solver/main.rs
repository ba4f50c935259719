//! The solver against known answers, with every proof checked.

mod examples;
