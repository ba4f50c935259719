//! A sparse LU factorisation of the basis, updated in product form.
//!
//! A basis has a *position* for each of its columns. Step `k` of the elimination pivots on one
//! equation and one position, and the triangular factors are stored by step.

mod eliminate;
mod lists;
mod nucleus;

use crate::accumulator::Accumulator;
use crate::scalar::Scalar;
use crate::sparse_lp::Entries;
use crate::{LpError, Session};
use eliminate::Elimination;
use lists::Lists;

const MOST_UPDATES: usize = 100;

index_vec::define_index_type! {
    /// The number of a column of the basis.
    pub(crate) struct Position = usize;
    DISABLE_MAX_INDEX_CHECK = true;
}

/// Why a basis was not factorised.
pub(crate) enum NoLu {
    /// These positions and equations, in pairs, are left without a pivot.
    Singular(Vec<(Position, usize)>),
    /// The session's budget is spent.
    Timeout,
}

#[derive(Debug)]
pub(crate) struct Lu<T> {
    equations: Permutation,
    positions: Permutation,
    inverse_pivots: Vec<T>,
    /// The two factors, without their diagonals and negated.
    lower_columns: Lists<T>,
    lower_rows: Lists<T>,
    upper_columns: Lists<T>,
    upper_rows: Lists<T>,
    updates: Vec<Eta<T>>,
    update_entries: usize,
}

#[derive(Debug)]
struct Permutation {
    at_step: Vec<usize>,
    step_of: Vec<usize>,
}

impl Permutation {
    fn new(at_step: Vec<usize>) -> Self {
        let mut step_of = vec![0; at_step.len()];
        for (step, &index) in at_step.iter().enumerate() {
            step_of[index] = step;
        }
        Self { at_step, step_of }
    }
}

/// The eta matrix of one pivot: the entering column in terms of the old basis, split at the pivot.
#[derive(Debug)]
struct Eta<T> {
    position: Position,
    pivot: T,
    others: Entries<T, Position>,
}

impl<T: Scalar> Lu<T> {
    pub fn new(columns: &[&[(usize, T)]], session: &Session) -> Result<Self, NoLu> {
        let mut done = Elimination::run(columns, session)?;
        let equations = Permutation::new(done.equations);
        let positions = Permutation::new(done.positions);
        done.lower.renumber(&equations.step_of);
        done.upper.renumber(&positions.step_of);
        let inverse_pivots = done.pivots.iter().map(|pivot| T::integer(1).over(pivot));
        Ok(Self {
            equations,
            positions,
            inverse_pivots: inverse_pivots.collect(),
            lower_rows: done.lower.transposed(columns.len()),
            upper_columns: done.upper.transposed(columns.len()),
            lower_columns: done.lower,
            upper_rows: done.upper,
            updates: Vec::new(),
            update_entries: 0,
        })
    }

    /// Solves `B·x = b`: `work` goes from equations to positions. `spare` is and stays zero.
    pub fn ftran(
        &self,
        work: &mut Accumulator<T>,
        spare: &mut Accumulator<T>,
        session: &Session,
    ) -> Result<(), LpError> {
        work.sweep(true, |_, equation, value| {
            *spare.entry(self.equations.step_of[equation]) = value
        });
        spare.try_sweep(true, session, |spare, step, value| {
            spare.add(&value, self.lower_columns.get(step));
            *work.entry(step) = value;
        })?;
        work.try_sweep(false, session, |work, step, value| {
            let value = value.times(&self.inverse_pivots[step]);
            work.add(&value, self.upper_columns.get(step));
            *spare.entry(self.positions.at_step[step]) = value;
        })?;
        std::mem::swap(work, spare);
        for update in &self.updates {
            if !work.get(update.position).vanishes() {
                let value = work.get(update.position).over(&update.pivot);
                session.check_time_before(&value)?;
                work.add(&value.negated(), &update.others);
                *work.entry(update.position) = value;
            }
        }
        Ok(())
    }

    /// Solves `y·B = c`: `work` goes from positions to equations.
    pub fn btran(
        &self,
        work: &mut Accumulator<T>,
        spare: &mut Accumulator<T>,
        session: &Session,
    ) -> Result<(), LpError> {
        for update in self.updates.iter().rev() {
            let mut sum = T::default();
            for (position, value) in &update.others {
                sum.add_product(value, work.get(*position));
            }
            session.check_time_before(&sum)?;
            let own = work.get(update.position);
            if !(sum.vanishes() && own.vanishes()) {
                *work.entry(update.position) = own.minus(&sum).over(&update.pivot);
            }
        }
        work.sweep(true, |_, position, value| {
            *spare.entry(self.positions.step_of[position]) = value
        });
        spare.try_sweep(true, session, |spare, step, value| {
            let value = value.times(&self.inverse_pivots[step]);
            spare.add(&value, self.upper_rows.get(step));
            *work.entry(step) = value;
        })?;
        work.try_sweep(false, session, |work, step, value| {
            work.add(&value, self.lower_rows.get(step));
            *spare.entry(self.equations.at_step[step]) = value;
        })?;
        std::mem::swap(work, spare);
        Ok(())
    }

    /// Replaces the column at `position` by one whose [`Self::ftran`] is `column`.
    pub fn update(&mut self, position: Position, pivot: T, mut column: Entries<T, Position>) {
        column.retain(|entry| entry.0 != position);
        self.update_entries += column.len();
        self.updates.push(Eta {
            position,
            pivot,
            others: column,
        });
    }

    pub fn is_fresh(&self) -> bool {
        self.updates.is_empty()
    }

    /// Whether factorising again is cheaper than carrying the updates.
    pub fn needs_refactoring(&self) -> bool {
        let size = self.inverse_pivots.len();
        let entries = size + self.lower_columns.entries() + self.upper_columns.entries();
        let allowance = if T::EXACT { 1 } else { 4 };
        self.updates.len() >= MOST_UPDATES.max(size / 32)
            || self.update_entries > allowance * entries
    }
}
