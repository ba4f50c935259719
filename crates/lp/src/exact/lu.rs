//! The factorised basis in rationals, updated in product form.
//!
//! A basis has a *position* for each of its columns.

use modecheck_rational::Rational;
use modecheck_sparse::{Elimination, Entry, Factors, Lists, NoFactors};

use crate::accumulator::Accumulator;
use crate::sparse_lp::Entries;
use crate::{LpError, Session};

const MOST_UPDATES: usize = 100;

#[derive(Debug, Default)]
pub(super) struct Lu {
    elimination: Elimination<Rational>,
    columns: Lists<Entry<Rational>>,
    /// Its rows are equations, and its columns positions.
    factors: Factors<Rational>,
    lower_rows: Lists<Entry<Rational>>,
    upper_rows: Lists<Entry<Rational>>,
    updates: Vec<Eta>,
    update_entries: usize,
}

/// The eta matrix of one pivot: the entering column in terms of the old basis, split at the pivot.
#[derive(Debug)]
struct Eta {
    position: usize,
    pivot: Rational,
    others: Entries<Rational>,
}

impl Lu {
    pub fn factorise<'a>(
        &mut self,
        columns: impl Iterator<Item = &'a Entries<Rational>>,
        session: &Session,
    ) -> Result<(), NoFactors> {
        self.columns.clear();
        for column in columns {
            (self.columns).add(column.iter().map(|it| (it.0 as u32, it.1.clone())));
        }
        let (size, column) = (self.columns.count(), |at| self.columns.get(at));
        (self.elimination).run(size, column, session.budget(), &mut self.factors)?;
        (self.lower_rows).set_to_transpose(self.factors.lower.iter(), size);
        (self.upper_rows).set_to_transpose(self.factors.upper.iter(), size);
        self.updates.clear();
        self.update_entries = 0;
        Ok(())
    }

    /// Solves `B·x = b`: `work` goes from equations to positions. `spare` is and stays zero.
    pub fn ftran(
        &self,
        work: &mut Accumulator,
        spare: &mut Accumulator,
        session: &Session,
    ) -> Result<(), LpError> {
        let factors = &self.factors;
        work.sweep(true, |_, equation, value| {
            *spare.entry(factors.step_of_row[equation]) = value
        });
        spare.try_sweep(true, session, |spare, step, value| {
            spare.add(&value, factors.lower.get(step));
            *work.entry(step) = value;
        })?;
        work.try_sweep(false, session, |work, step, value| {
            let value = value * &factors.inverse_pivots[step];
            work.add(&value, factors.upper.get(step));
            *spare.entry(factors.columns[step]) = value;
        })?;
        std::mem::swap(work, spare);
        for update in &self.updates {
            if !work.get(update.position).is_zero() {
                let value = work.get(update.position) / &update.pivot;
                session.check_time_before(&value)?;
                work.add(&-&value, &update.others);
                *work.entry(update.position) = value;
            }
        }
        Ok(())
    }

    /// Solves `y·B = c`: `work` goes from positions to equations.
    pub fn btran(
        &self,
        work: &mut Accumulator,
        spare: &mut Accumulator,
        session: &Session,
    ) -> Result<(), LpError> {
        let factors = &self.factors;
        for update in self.updates.iter().rev() {
            let mut sum = Rational::ZERO;
            for (position, value) in &update.others {
                sum.add_product(value, work.get(*position));
            }
            session.check_time_before(&sum)?;
            let own = work.get(update.position);
            if !(sum.is_zero() && own.is_zero()) {
                *work.entry(update.position) = (own - sum) / &update.pivot;
            }
        }
        work.sweep(true, |_, position, value| {
            *spare.entry(factors.step_of_column[position]) = value
        });
        spare.try_sweep(true, session, |spare, step, value| {
            let value = value * &factors.inverse_pivots[step];
            spare.add(&value, self.upper_rows.get(step));
            *work.entry(step) = value;
        })?;
        work.try_sweep(false, session, |work, step, value| {
            work.add(&value, self.lower_rows.get(step));
            *spare.entry(factors.rows[step]) = value;
        })?;
        std::mem::swap(work, spare);
        Ok(())
    }

    /// Replaces the column at `position` by one whose [`Self::ftran`] is `column`.
    pub fn update(&mut self, position: usize, pivot: Rational, mut column: Entries<Rational>) {
        column.retain(|entry| entry.0 != position);
        self.update_entries += column.len();
        self.updates.push(Eta {
            position,
            pivot,
            others: column,
        });
    }

    /// Whether factorising again is cheaper than carrying the updates.
    pub fn needs_refactoring(&self) -> bool {
        let size = self.columns.count();
        let entries = size + self.factors.lower.room() + self.factors.upper.room();
        self.updates.len() >= MOST_UPDATES.max(size / 32) || self.update_entries > entries
    }
}
