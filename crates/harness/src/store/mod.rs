//! A campaign's folder: its `meta.json`, its tables and its findings.

pub mod bug_report;
pub(crate) mod contents;
pub mod finding;
pub(crate) mod folder;
mod identity;
mod journal;
pub(crate) mod machine;
pub mod summary;
pub(crate) mod tables;
