//! Undoing the reductions, from a basis of what is left to one of the whole LP.
//!
//! No values are needed. The multipliers are, since they decide which variable is basic at a
//! degenerate vertex.

use modecheck_sparse::{Entry, Lists};

use crate::BasisStatus;

/// Each comes with some entries, as they were at the time.
#[derive(Clone, Copy)]
pub(super) enum Reduction {
    /// Its own variable is basic.
    DroppedRow { row: usize },
    /// With its column. `Free` stands for the bound that its reduced cost prefers.
    Fixed {
        var: usize,
        cost: f64,
        status: BasisStatus,
    },
    /// With the rest of its column.
    Substituted {
        var: usize,
        cost: f64,
        row: usize,
        pivot: f64,
    },
    /// With the row. Its variables are then fixed where their terms, times the sign, are least.
    ForcingRow { row: usize, sign: f64 },
    /// With the row's two entries. The first variable has taken its lower bound, its upper bound or
    /// both from the second, which is then substituted.
    TakenBounds { row: usize, is_taken: [bool; 2] },
}

pub(super) struct Journal {
    reductions: Vec<Reduction>,
    entries: Lists<Entry<f64>>,
    /// The variable that stands for each row.
    pub row_vars: Vec<u32>,
}

/// A basis and its dual solution, numbered as in the whole LP.
pub(super) struct Dual {
    pub statuses: Vec<BasisStatus>,
    pub reduced_costs: Vec<f64>,
    pub multipliers: Vec<f64>,
    /// If the multipliers are a Farkas ray, the basic variable whose row they are. Until the end, its
    /// status is the bound that it violates.
    pub culprit: Option<usize>,
}

impl Journal {
    pub fn new(row_vars: Vec<u32>) -> Self {
        Self {
            reductions: Vec::new(),
            entries: Lists::default(),
            row_vars,
        }
    }

    pub fn push(&mut self, reduction: Reduction, entries: &[Entry<f64>]) {
        self.reductions.push(reduction);
        self.entries.add(entries.iter().copied());
    }

    pub fn undo(&self, mut dual: Dual) -> Dual {
        let cost_share = if dual.culprit.is_some() { 0.0 } else { 1.0 };
        for (number, &reduction) in self.reductions.iter().enumerate().rev() {
            let entries = self.entries.get(number);
            match reduction {
                Reduction::DroppedRow { row } => {
                    dual.statuses[self.row_vars[row] as usize] = BasisStatus::Basic
                }
                Reduction::Fixed { var, cost, status } => {
                    dual.reduced_costs[var] = cost_share * cost - dual.price(entries);
                    dual.statuses[var] = match (dual.statuses[var], status) {
                        (BasisStatus::Basic, _) => BasisStatus::Basic,
                        (_, BasisStatus::Free) => BasisStatus::at(dual.reduced_costs[var] < 0.0),
                        _ => status,
                    };
                }
                Reduction::Substituted {
                    var,
                    cost,
                    row,
                    pivot,
                } => {
                    dual.multipliers[row] = (cost_share * cost - dual.price(entries)) / pivot;
                    dual.statuses[var] = BasisStatus::Basic;
                }
                Reduction::ForcingRow { row, sign } => {
                    let ratio = |it: &Entry<f64>| sign * dual.reduced_costs[it.0 as usize] / it.1;
                    let first = entries.iter().min_by(|a, b| ratio(a).total_cmp(&ratio(b)));
                    dual.enter(*first.expect("a forcing row has terms"), row, entries);
                }
                Reduction::TakenBounds { row, is_taken } => {
                    let (kept, gone) = (entries[0], entries[1]);
                    let status = dual.statuses[kept.0 as usize];
                    let is_upper = status == BasisStatus::AtUpper;
                    if status.side() != 0.0 && is_taken[usize::from(is_upper)] {
                        dual.statuses[gone.0 as usize] =
                            BasisStatus::at(is_upper == (kept.1 * gone.1 < 0.0));
                        dual.enter(kept, row, entries);
                        if dual.culprit == Some(kept.0 as usize) {
                            dual.culprit = Some(gone.0 as usize);
                        }
                    }
                }
            }
        }
        if let Some(culprit) = dual.culprit {
            dual.statuses[culprit] = BasisStatus::Basic;
        }
        dual
    }
}

impl Dual {
    fn price(&self, column: &[Entry<f64>]) -> f64 {
        column
            .iter()
            .map(|it| it.1 * self.multipliers[it.0 as usize])
            .sum()
    }

    /// Makes one of a row's variables basic, by a change of the row's multiplier.
    fn enter(&mut self, (var, entry): Entry<f64>, row: usize, entries: &[Entry<f64>]) {
        let step = self.reduced_costs[var as usize] / entry;
        self.multipliers[row] += step;
        for &(other, entry) in entries {
            self.reduced_costs[other as usize] -= step * entry;
        }
        self.statuses[var as usize] = BasisStatus::Basic;
    }
}
