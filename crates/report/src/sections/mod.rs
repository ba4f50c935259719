//! The report's tables and figures, by topic.

pub(super) mod agreement;
mod fragment_map;
pub(super) mod fragments;
pub(super) mod growth;
pub(super) mod resources;
pub(super) mod setup;
pub(super) mod speedup;
pub(super) mod summary;
pub(super) mod trend;

use crate::chart::Figure;
use crate::table::Table;

pub(super) struct Section {
    pub title: &'static str,
    pub tables: Vec<Table>,
    pub figures: Vec<Figure>,
}

/// Gives out file names that are safe, and distinct even where case is ignored.
#[derive(Default)]
struct FileStems(std::collections::HashSet<String>);

impl FileStems {
    fn fresh(&mut self, kind: &str, name: &str) -> String {
        let words = name.split(|it: char| !it.is_ascii_alphanumeric());
        let words = std::iter::once(kind).chain(words.filter(|word| !word.is_empty()));
        let mut base = Vec::from_iter(words).join("-").to_ascii_lowercase();
        base.truncate(80);
        let mut stem = if base == kind {
            format!("{base}-1")
        } else {
            base.clone()
        };
        let mut copy = 1;
        while !self.0.insert(stem.clone()) {
            copy += 1;
            stem = format!("{base}-{copy}");
        }
        stem
    }
}
