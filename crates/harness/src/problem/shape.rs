//! The two measures by which shrunk problems are compared.

use std::fmt;

/// Each step of shrinking lowers this, so shrinking ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size {
    pub(super) parts: usize,
    /// In a model, the sum of the indices by which parts refer to others. It falls when a later part
    /// gives way to an earlier one, which may leave the later one unused. In a linear program, whose
    /// parts are its rows and columns, the entries and all else that a file must spell out.
    pub(super) references: usize,
    pub(super) digits: usize,
}

/// What a number, written out, adds to `digits`. Short ones are cheap, and among those of one
/// length, round ones.
pub(super) fn weigh(number: &str) -> usize {
    let weight = |symbol: char| 10 + symbol.to_digit(10).unwrap_or(0) as usize;
    match number {
        "0" => 0,
        _ => number.chars().map(weight).sum(),
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} parts, whose numbers weigh {}",
            self.parts, self.digits
        )
    }
}

/// How much a problem has of each thing that a fault may depend on. A fault in one problem is taken
/// to explain a similar fault in any problem that has at least as much of everything.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape(pub(super) Vec<usize>);

impl Shape {
    pub fn contains(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(own, other)| own >= other)
    }

    /// What the two have in common.
    pub fn meet(&self, other: &Self) -> Self {
        Self(Vec::from_iter(
            self.0.iter().zip(&other.0).map(|(a, b)| *a.min(b)),
        ))
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.0.iter().map(usize::to_string)).join(" "))
    }
}
