//! What presolve leaves, as an LP of its own.

use modecheck_sparse::{Entry, Lists, NONE};

use super::Presolve;
use super::postsolve::Dual;
use crate::scaling::{Effort, extend_units, typical_size};
use crate::{BasisStatus, Outcome, Range, Simplex};

/// It has its columns first, and then its rows.
pub(crate) struct Reduced {
    pub simplex: Simplex,
    pub costs: Vec<f64>,
    /// The whole LP's variable behind each column.
    columns: Vec<usize>,
    /// The whole LP's equation behind each row, and the column singleton that serves as the row's own
    /// variable, if it has one.
    rows: Vec<(usize, Option<Entry<f64>>)>,
    units: Vec<f64>,
    cost_unit: f64,
}

impl Presolve {
    pub fn reduced(&mut self) -> Reduced {
        let mut number_of = vec![0; self.ranges.len()];
        let open =
            Vec::from_iter((0..self.summaries.len()).filter(|&row| self.equations.has_row(row)));
        let rows = Vec::from_iter(
            open.into_iter()
                .map(|row| (row, self.choose_singleton(row))),
        );
        (rows.iter().filter_map(|row| row.1)).for_each(|(var, _)| number_of[var as usize] = NONE);
        let is_column = |&var: &usize| self.equations.has_column(var) && number_of[var] != NONE;
        let columns = Vec::from_iter((0..number_of.len()).filter(is_column));
        (columns.iter().zip(0..)).for_each(|(&var, number)| number_of[var] = number);

        let mut ranges = Vec::from_iter(columns.iter().map(|&var| self.ranges[var]));
        let mut costs = Vec::from_iter(columns.iter().map(|&var| self.costs[var]));
        let mut terms = Lists::default();
        for &(row, singleton) in &rows {
            let entries = self
                .equations
                .row(row)
                .iter()
                .map(|it| (number_of[it.0 as usize], it.1));
            terms.add(entries.filter(|entry| entry.0 != NONE));
            let side = Range::new(self.equations.sides[row], self.equations.sides[row]);
            let (range, cost) = singleton.map_or((side, 0.0), |(var, entry)| {
                (
                    self.ranges[var as usize].times(-entry).plus(side),
                    -self.costs[var as usize] / entry,
                )
            });
            ranges.push(range);
            costs.push(cost);
        }

        let mut units = Vec::new();
        extend_units(
            &mut units,
            &ranges,
            (columns.len()..).zip(terms.iter()),
            Effort::Thorough,
        );
        costs
            .iter_mut()
            .zip(&units)
            .for_each(|(cost, unit)| *cost *= unit);
        let cost_unit = typical_size(costs.iter().copied());
        costs.iter_mut().for_each(|cost| *cost /= cost_unit);
        let mut simplex = Simplex::default();
        for (var, (range, unit)) in ranges.iter().zip(&units).enumerate() {
            let scaled = |&(at, value): &Entry<f64>| (at, value * units[at as usize] / unit);
            match var.checked_sub(columns.len()) {
                Some(row) => {
                    simplex.add_row(terms.get(row).iter().map(scaled), range.times(1.0 / unit))
                }
                None => simplex.add_var(range.times(1.0 / unit)),
            };
        }
        Reduced {
            simplex,
            costs,
            columns,
            rows,
            units,
            cost_unit,
        }
    }

    /// Of a row's column singletons, the one that is likeliest to be basic.
    fn choose_singleton(&mut self, row: usize) -> Option<Entry<f64>> {
        self.equations.tidy_row(row);
        let entries = self.equations.row(row).iter().copied();
        let singletons =
            entries.filter(|entry| self.equations.column_length(entry.0 as usize) == 1);
        let rank = |&(var, entry): &Entry<f64>| {
            (
                self.ranges[var as usize].width() * entry.abs(),
                -(self.costs[var as usize] / entry).abs(),
            )
        };
        singletons.reduce(|best, next| {
            if rank(&next) > rank(&best) {
                next
            } else {
                best
            }
        })
    }

    /// The basis of the whole LP that stands for that of the reduced one, and if that has ended as
    /// infeasible, the variable that should show it.
    pub fn postsolve(
        &self,
        reduced: &mut Reduced,
        outcome: Outcome,
    ) -> (Vec<BasisStatus>, Option<usize>) {
        let Reduced {
            simplex,
            costs,
            columns,
            rows,
            units,
            cost_unit,
        } = reduced;
        let mut statuses = simplex.statuses.clone();
        let mut culprit = None;
        if let Outcome::Infeasible { var, too_low } = outcome {
            // The ray is the dual solution for the costs that push just this variable back.
            costs.fill(0.0);
            costs[var] = if too_low { -1.0 } else { 1.0 };
            simplex.set_costs(costs);
            simplex.reduced_costs[var] = -std::mem::take(&mut costs[var]);
            (statuses[var], culprit) = (BasisStatus::at(!too_low), Some(var));
        } else {
            simplex.set_costs(costs);
        }
        let mut dual = Dual {
            statuses: vec![BasisStatus::Free; self.ranges.len()],
            reduced_costs: vec![0.0; self.ranges.len()],
            multipliers: vec![0.0; self.summaries.len()],
            culprit: None,
        };
        let unscaled = |costs: &[f64], own: usize| costs[own] * *cost_unit / units[own];
        let mut carry_over = |own: usize, var: usize, status: BasisStatus, factor: f64| {
            dual.statuses[var] = status;
            dual.reduced_costs[var] = factor * unscaled(&simplex.reduced_costs, own);
            dual.culprit = dual.culprit.or((culprit == Some(own)).then_some(var));
        };
        for (own, &var) in columns.iter().enumerate() {
            carry_over(own, var, statuses[own], 1.0);
        }
        for (own, &(row, singleton)) in (columns.len()..).zip(&*rows) {
            let (status, side) = (statuses[own], statuses[own].side());
            match singleton {
                Some((var, entry)) if side == 0.0 => carry_over(own, var as usize, status, -entry),
                Some((var, entry)) => carry_over(
                    own,
                    var as usize,
                    BasisStatus::at(side * entry > 0.0),
                    -entry,
                ),
                None if simplex.statuses[own] == BasisStatus::Basic => {
                    carry_over(
                        own,
                        self.journal.row_vars[row] as usize,
                        BasisStatus::Basic,
                        1.0,
                    );
                }
                None => {}
            }
            dual.multipliers[row] = unscaled(&simplex.reduced_costs, own) - unscaled(costs, own);
        }
        let dual = self.journal.undo(dual);
        (dual.statuses, dual.culprit)
    }
}
