//! Parallel rows, whose clash needs no LP to be seen.

use modecheck_model::{Rational, Row};
use rustc_hash::FxHashMap;

use super::guide::Demand;

/// Each row as a bound on a *direction*. Direction `d ^ 1` is the reverse of `d`.
pub(super) struct Slabs(Vec<(usize, Rational)>);

impl Slabs {
    pub fn new(rows: &[Row]) -> Self {
        let mut lines = FxHashMap::default();
        let as_bound = |row: &Row| {
            let first = row.normal.entries().first();
            let scale = first.map_or(Rational::ONE, |entry| entry.1.recip());
            let fresh = lines.len();
            let line = *lines.entry(row.normal.scaled(&scale)).or_insert(fresh);
            (
                2 * line + usize::from(scale.is_negative()),
                &row.bound * scale.abs(),
            )
        };
        Self(rows.iter().map(as_bound).collect())
    }

    /// The tightest of these demands in each direction.
    pub fn tightest(&self, demands: impl Iterator<Item = Demand>) -> Tightest<'_> {
        let mut bounds = FxHashMap::default();
        for demand in demands {
            let (direction, bound) = &self.0[demand.row];
            let end = (bound, !demand.is_strict);
            let known = bounds.entry(*direction).or_insert(end);
            *known = end.min(*known);
        }
        Tightest {
            slabs: self,
            bounds,
        }
    }
}

pub(super) struct Tightest<'s> {
    slabs: &'s Slabs,
    /// By direction, the bound and whether it may be met.
    bounds: FxHashMap<usize, (&'s Rational, bool)>,
}

impl Tightest<'_> {
    /// Whether the reverse direction's bound leaves no point that meets this demand.
    pub fn rules_out(&self, demand: Demand) -> bool {
        let (direction, bound) = &self.slabs.0[demand.row];
        self.bounds
            .get(&(direction ^ 1))
            .is_some_and(|&(reverse, is_closed)| {
                let width = bound + reverse;
                demand.is_broken_by(&width) || !is_closed && width.is_zero()
            })
    }
}
