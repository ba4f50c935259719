//! Finding, without an LP, that two parallel rows contradict each other.

use modecheck_model::{IndexSlice, IndexVec, Rational, Row, RowId};
use rustc_hash::FxHashMap;

use super::guide::RequiredRow;

/// Each row as a bound on a *direction*. Direction `d ^ 1` is the reverse of `d`.
pub(super) struct ParallelRows(IndexVec<RowId, (usize, Rational)>);

impl ParallelRows {
    pub fn new(rows: &IndexSlice<RowId, [Row]>) -> Self {
        let mut lines = FxHashMap::default();
        let as_bound = |row: &Row| {
            let first = row.normal.entries().first();
            let scale = first.map_or(Rational::ONE, |entry| entry.1.recip());
            let fresh = lines.len();
            let line = *lines.entry(row.normal.scaled(&scale)).or_insert(fresh);
            let direction = 2 * line + usize::from(scale.is_negative());
            (direction, &row.bound * scale.abs())
        };
        Self(rows.iter().map(as_bound).collect())
    }

    /// The tightest of these rows in each direction.
    pub fn tightest(&self, rows: impl Iterator<Item = RequiredRow>) -> Tightest<'_> {
        let mut bounds = FxHashMap::default();
        for required in rows {
            let (direction, bound) = &self.0[required.row];
            let end = (bound, !required.is_strict);
            let known = bounds.entry(*direction).or_insert(end);
            *known = end.min(*known);
        }
        Tightest { rows: self, bounds }
    }
}

pub(super) struct Tightest<'s> {
    rows: &'s ParallelRows,
    /// By direction, the bound and whether it may be met.
    bounds: FxHashMap<usize, (&'s Rational, bool)>,
}

impl Tightest<'_> {
    /// Whether the reverse direction's bound leaves no point that meets this row.
    pub fn rules_out(&self, required: RequiredRow) -> bool {
        let (direction, bound) = &self.rows.0[required.row];
        (self.bounds.get(&(direction ^ 1))).is_some_and(|&(reverse, is_closed)| {
            let width = bound + reverse;
            required.is_broken_by(&width) || !is_closed && width.is_zero()
        })
    }
}
