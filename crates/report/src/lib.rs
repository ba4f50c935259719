//! Tables, plots and comparisons of campaigns, and pictures of models.
//!
//! All is made from stored results, never by running a tool again.

#![allow(
    missing_docs,
    reason = "an internal crate, with comments where a name does not say enough"
)]

mod chart;
pub mod compare;
mod drawing;
pub mod news;
mod page;
pub mod picture;
pub mod read;
mod render;
mod sections;
mod selection;
mod statistics;
mod study;
mod table;
pub mod trajectory;
mod write;

pub use render::latex::Width;
pub use study::Clock;
pub use write::{PAGE, ReportError, ReportOptions, write};
