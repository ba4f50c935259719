//! Warnings about parts of a file that other programs read differently.

use std::fmt;

use super::error::{ParseError, ReadError};

/// A place that other programs read differently, and the reading that was taken.
///
/// It displays on one line, as `file:line:column: text`. A file gets at most one of each kind, which
/// stands at the first case and counts the others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadWarning(ReadError);

impl ReadWarning {
    pub(super) fn in_file(self, file: impl fmt::Display) -> Self {
        Self(self.0.in_file(file))
    }

    /// What was found and how it was read, without the place.
    pub fn text(&self) -> &str {
        self.0.cause()
    }

    /// The line and the column, both from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position()
    }
}

impl fmt::Display for ReadWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.one_line())
    }
}

/// The first case of one kind of warning, and how many more there are.
struct Cases<K> {
    kind: K,
    offset: usize,
    text: String,
    more: usize,
}

/// The warnings of one file, of the kinds `K`.
pub(super) struct Warnings<K>(Vec<Cases<K>>);

impl<K: PartialEq> Warnings<K> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    /// Counts a case. Only the first of its kind is put into words.
    pub fn add(&mut self, kind: K, offset: usize, text: impl FnOnce() -> String) {
        match self.0.iter_mut().find(|cases| cases.kind == kind) {
            Some(cases) => cases.more += 1,
            None => self.0.push(Cases {
                kind,
                offset,
                text: text(),
                more: 0,
            }),
        }
    }

    /// The warnings, in the order of the file whose text this is.
    pub fn locate(&mut self, text: &str) -> Vec<ReadWarning> {
        self.0.sort_by_key(|cases| cases.offset);
        let locate = |cases: Cases<K>| {
            let first = ParseError::invalid(cases.offset, cases.text).locate(text);
            ReadWarning(match cases.more {
                0 => first,
                1 => first.with_note("and 1 more such case"),
                more => first.with_note(&format!("and {more} more such cases")),
            })
        };
        self.0.drain(..).map(locate).collect()
    }
}
