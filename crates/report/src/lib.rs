//! Tables, plots and comparisons of campaigns, and pictures of models.
//!
//! All is made from stored results, never by running a tool again.

#![allow(
    missing_docs,
    reason = "an internal crate, with comments where a name does not say enough"
)]

pub mod compare;
mod drawing;
pub mod plot;
pub mod report;
