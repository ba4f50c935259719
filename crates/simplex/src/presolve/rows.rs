//! What one equation implies, and the reductions that follow from that alone.

use modecheck_sparse::NONE;

use super::postsolve::Reduction;
use super::{Presolve, slack};
use crate::{BasisStatus, Range};

/// One end of the range of a sum: its finite terms, and how many are infinite.
#[derive(Clone, Copy, Default)]
struct End {
    finite: f64,
    infinite: u32,
}

impl End {
    fn add(&mut self, term: f64) {
        match term.is_finite() {
            true => self.finite += term,
            false => self.infinite += 1,
        }
    }

    /// The end without one of its terms, if that is finite.
    fn without(self, term: f64) -> Option<f64> {
        match (self.infinite, term.is_finite()) {
            (0, _) => Some(self.finite - term),
            (1, false) => Some(self.finite),
            _ => None,
        }
    }
}

/// It stays valid, if not the tightest, when a variable that is not a singleton is fixed.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    /// The range of the equation's terms less its side.
    least: End,
    greatest: End,
    /// The range of its multiplier that its column singletons allow, and the one behind each end.
    multipliers: Range,
    sources: [u32; 2],
    pub largest_entry: f64,
}

impl Range {
    pub(super) fn times(self, factor: f64) -> Self {
        let (lower, upper) = (self.lower * factor, self.upper * factor);
        if factor > 0.0 {
            Self::new(lower, upper)
        } else {
            Self::new(upper, lower)
        }
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self::new(self.lower + other.lower, self.upper + other.upper)
    }
}

impl Summary {
    /// The values that the other variables leave for one with this entry and this range.
    pub fn implied_range(&self, entry: f64, range: Range) -> Range {
        let own = range.times(entry);
        let lower = self.least.without(own.lower).unwrap_or(f64::NEG_INFINITY);
        Range::new(
            lower,
            self.greatest.without(own.upper).unwrap_or(f64::INFINITY),
        )
        .times(-1.0 / entry)
    }

    /// The range of the multiplier that the variables other than `var` allow.
    pub fn multipliers_without(&self, var: usize) -> Range {
        let Range { lower, upper } = self.multipliers;
        let [below, above] = self.sources.map(|source| source as usize != var);
        Range::new(
            if below { lower } else { f64::NEG_INFINITY },
            if above { upper } else { f64::INFINITY },
        )
    }
}

impl Presolve {
    pub(super) fn summary(&mut self, row: usize) -> Summary {
        if let Some(summary) = self.summaries[row] {
            return summary;
        }
        self.equations.tidy_row(row);
        let start = End {
            finite: -self.equations.sides[row],
            infinite: 0,
        };
        let mut summary = Summary {
            least: start,
            greatest: start,
            multipliers: Range::FREE,
            sources: [NONE; 2],
            largest_entry: 0.0,
        };
        for &(var, entry) in self.equations.row(row) {
            let term = self.ranges[var as usize].times(entry);
            summary.least.add(term.lower);
            summary.greatest.add(term.upper);
            summary.largest_entry = summary.largest_entry.max(entry.abs());
            if self.equations.column_length(var as usize) == 1 {
                // Past this multiplier, the variable would gain without end.
                let even = self.costs[var as usize] / entry;
                if term.lower == f64::NEG_INFINITY && even > summary.multipliers.lower {
                    (summary.multipliers.lower, summary.sources[0]) = (even, var);
                }
                if term.upper == f64::INFINITY && even < summary.multipliers.upper {
                    (summary.multipliers.upper, summary.sources[1]) = (even, var);
                }
            }
        }
        *self.summaries[row].insert(summary)
    }

    pub(super) fn reduce_row(&mut self, row: usize) {
        if !self.equations.has_row(row) {
            return;
        }
        self.summaries[row] = None;
        let Summary {
            least, greatest, ..
        } = self.summary(row);
        let slack = slack(self.equations.sides[row]);
        let [too_high, too_low] = [(least, 1.0), (greatest, -1.0)].map(|(end, sign)| {
            if end.infinite == 0 {
                sign * end.finite
            } else {
                f64::NEG_INFINITY
            }
        });
        if too_high.max(too_low) > 100.0 * slack {
            // It has no solution within the bounds, so nothing else matters.
            let others = (0..self.summaries.len()).filter(|&other| other != row);
            others.for_each(|other| self.drop_row(other));
            self.equations.work = self.most_work;
            return;
        }
        match *self.equations.row(row) {
            [] => self.drop_row(row),
            [(var, entry)] => self.substitute(var as usize, row, entry),
            _ if too_high >= -slack => self.force(row, 1.0),
            _ if too_low >= -slack => self.force(row, -1.0),
            [one, other] => self.merge(row, one, other),
            _ => (self.equations.row(row).iter()).for_each(|entry| self.open_columns.push(entry.0)),
        }
    }

    fn drop_row(&mut self, row: usize) {
        if self.equations.has_row(row) {
            self.equations.remove_row(row);
            self.journal.push(Reduction::DroppedRow { row }, &[]);
        }
    }

    /// Fixes each variable where its term, times the sign, is least.
    fn force(&mut self, row: usize, sign: f64) {
        self.equations.remove_row(row);
        self.journal
            .push(Reduction::ForcingRow { row, sign }, self.equations.row(row));
        for place in 0..self.equations.row(row).len() {
            let (var, entry) = self.equations.row(row)[place];
            self.fix(var as usize, BasisStatus::at(sign * entry < 0.0));
        }
    }

    /// Of two variables that an equation ties together, keeps one, with the bounds of both.
    fn merge(&mut self, row: usize, mut gone: (u32, f64), mut kept: (u32, f64)) {
        let length = |entry: (u32, f64)| self.equations.column_length(entry.0 as usize);
        let is_safe = |gone: (u32, f64), kept: (u32, f64)| {
            length(gone) == 1 || gone.1.abs() >= 0.01 * kept.1.abs()
        };
        if !is_safe(gone, kept) || length(kept) < length(gone) && is_safe(kept, gone) {
            (gone, kept) = (kept, gone);
        }
        let (var, side) = (kept.0 as usize, self.equations.sides[row]);
        let implied = (self.ranges[gone.0 as usize].times(-gone.1)).plus(Range::new(side, side));
        let (implied, range) = (implied.times(1.0 / kept.1), &mut self.ranges[var]);
        let is_taken = [
            implied.lower > range.lower + slack(implied.lower),
            implied.upper < range.upper - slack(implied.upper),
        ];
        if is_taken[0] {
            range.lower = implied.lower.min(range.upper);
        }
        if is_taken[1] {
            range.upper = implied.upper.max(range.lower);
        }
        if is_taken != [false; 2] {
            self.journal
                .push(Reduction::TakenBounds { row, is_taken }, &[kept, gone]);
            self.equations.tidy_column(var);
            for &(other, _) in self.equations.column(var) {
                self.summaries[other as usize] = None;
                self.open_rows.push(other);
            }
        }
        self.substitute(gone.0 as usize, row, gone.1);
    }
}
