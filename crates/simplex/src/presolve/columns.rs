//! Removing a variable: at a bound, or into the basis.

use super::equations::sum;
use super::postsolve::Reduction;
use super::{Presolve, slack};
use crate::{BasisStatus, Range};

/// A substitution may add this many entries more than it removes.
const MOST_FILL: isize = 16;

impl Presolve {
    pub(super) fn reduce_column(&mut self, var: usize) {
        if !self.equations.has_column(var) || self.fix_if_fixed(var) {
            return;
        }
        self.equations.tidy_column(var);
        let (range, cost, length) = (
            self.ranges[var],
            self.costs[var],
            self.equations.column_length(var),
        );
        let (mut implied, mut reduced_cost) = (Range::FREE, Range::new(cost, cost));
        let mut pivot: Option<(isize, usize, f64)> = None;
        for place in 0..length {
            let (row, entry) = self.equations.column(var)[place];
            let (row, summary) = (row as usize, self.summary(row as usize));
            let by_row = summary.implied_range(entry, range);
            implied = Range::new(
                implied.lower.max(by_row.lower),
                implied.upper.min(by_row.upper),
            );
            reduced_cost = reduced_cost.plus(summary.multipliers_without(var).times(-entry));
            let fill = (length as isize - 2) * (self.equations.row_length(row) as isize - 2) - 2;
            let is_good =
                length == 1 || entry.abs() >= 0.01 * summary.largest_entry && fill <= MOST_FILL;
            if is_good && pivot.is_none_or(|best| fill < best.0) {
                pivot = Some((fill, row, entry));
            }
        }
        let is_implied = |implied: f64, own: f64| own.is_infinite() || implied >= own - slack(own);
        if reduced_cost.lower >= 0.0 && range.lower.is_finite() {
            self.fix(var, BasisStatus::AtLower);
        } else if reduced_cost.upper <= 0.0 && range.upper.is_finite() {
            self.fix(var, BasisStatus::AtUpper);
        } else if let Some((_, row, entry)) = pivot
            && is_implied(implied.lower, range.lower)
            && is_implied(-implied.upper, -range.upper)
        {
            self.substitute(var, row, entry);
        }
    }

    pub(super) fn fix_if_fixed(&mut self, var: usize) -> bool {
        let range = self.ranges[var];
        let is_fixed = range.width() <= 1e-3 * slack(range.lower) && range.lower.is_finite();
        if is_fixed {
            self.fix(var, BasisStatus::Free);
        }
        is_fixed
    }

    /// Removes a variable at a bound. `Free` stands for the one that its reduced cost will prefer.
    pub(super) fn fix(&mut self, var: usize, status: BasisStatus) {
        let range = self.ranges[var];
        let value = if status == BasisStatus::AtUpper {
            range.upper
        } else {
            range.lower
        };
        self.equations.remove_column(var);
        let length = self.equations.column(var).len();
        for place in 0..length {
            let (row, entry) = self.equations.column(var)[place];
            let side = &mut self.equations.sides[row as usize];
            *side = sum(*side, -entry * value);
            self.summaries[row as usize].take_if(|_| length == 1);
            self.open_rows.push(row);
        }
        let cost = self.costs[var];
        self.journal.push(
            Reduction::Fixed { var, cost, status },
            self.equations.column(var),
        );
    }

    /// Removes a variable whose bounds do not matter, and an equation that gives its value.
    pub(super) fn substitute(&mut self, var: usize, row: usize, pivot: f64) {
        self.equations.remove_row(row);
        self.equations.remove_column(var);
        let cost = self.costs[var];
        self.journal.push(
            Reduction::Substituted {
                var,
                cost,
                row,
                pivot,
            },
            self.equations.column(var),
        );
        let (terms, others) = (
            self.equations.row(row).len(),
            self.equations.column(var).len(),
        );
        for place in 0..others {
            let (other, entry) = self.equations.column(var)[place];
            let sides = &mut self.equations.sides;
            sides[other as usize] = sum(sides[other as usize], -entry / pivot * sides[row]);
            self.summaries[other as usize] = None;
            self.open_rows.push(other);
        }
        for term in 0..terms {
            let (column, value) = self.equations.row(row)[term];
            let (at, rate) = (column as usize, -value / pivot);
            if at == var {
                continue;
            }
            self.costs[at] = sum(self.costs[at], cost * rate);
            for place in 0..others {
                let (other, entry) = self.equations.column(var)[place];
                self.equations.add(other as usize, at, entry * rate);
            }
            self.open_columns.push(column);
            if self.equations.column_length(at) == 1 {
                self.equations.tidy_column(at);
                self.open_rows.push(self.equations.column(at)[0].0);
            }
        }
    }
}
