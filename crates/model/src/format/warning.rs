//! What was read in one way, and could have been meant in another.

use std::fmt;

use super::ReadError;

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
