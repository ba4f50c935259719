//! A sparse LU factorisation of the basis, updated in product form.
//!
//! A basis has a *position* for each of its columns. Step `k` of the elimination pivots on one
//! equation and one position, and the triangular factors are stored by step.

mod eliminate;
mod lists;
mod nucleus;

use crate::problem::Entries;
use crate::scalar::Scalar;
use crate::work::Work;
use eliminate::Elimination;
use lists::Lists;

const MOST_UPDATES: usize = 100;

/// The positions and equations that a singular basis leaves without a pivot, in pairs.
pub(crate) struct Singular(pub Vec<(usize, usize)>);

#[derive(Debug)]
pub(crate) struct Lu<T> {
    equations: Permutation,
    positions: Permutation,
    inverse_pivots: Vec<T>,
    /// Off the diagonal and negated, by column and by row.
    lower: [Lists<T>; 2],
    upper: [Lists<T>; 2],
    updates: Vec<Update<T>>,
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

/// One exchange: the entering column in terms of the old basis, split at its pivot.
#[derive(Debug)]
struct Update<T> {
    position: usize,
    pivot: T,
    others: Entries<T>,
}

impl<T: Scalar> Lu<T> {
    pub fn new(columns: &[&[(usize, T)]]) -> Result<Self, Singular> {
        let Elimination {
            equations,
            positions,
            pivots,
            mut lower,
            mut upper,
        } = Elimination::run(columns)?;
        let (equations, positions) = (Permutation::new(equations), Permutation::new(positions));
        lower.renumber(&equations.step_of);
        upper.renumber(&positions.step_of);
        let size = pivots.len();
        let (lower_rows, upper_columns) = (lower.transposed(size), upper.transposed(size));
        Ok(Self {
            equations,
            positions,
            inverse_pivots: pivots
                .iter()
                .map(|pivot| T::integer(1).over(pivot))
                .collect(),
            lower: [lower, lower_rows],
            upper: [upper_columns, upper],
            updates: Vec::new(),
            update_entries: 0,
        })
    }

    /// Solves `B·x = b`: `work` goes from equations to positions. `spare` is and stays zero.
    pub fn solve(&self, work: &mut Work<T>, spare: &mut Work<T>) {
        work.sweep(true, |_, equation, value| {
            *spare.entry(self.equations.step_of[equation]) = value
        });
        spare.sweep(true, |spare, step, value| {
            spare.add(&value, self.lower[0].get(step));
            *work.entry(step) = value;
        });
        work.sweep(false, |work, step, value| {
            let value = value.times(&self.inverse_pivots[step]);
            work.add(&value, self.upper[0].get(step));
            *spare.entry(self.positions.at_step[step]) = value;
        });
        std::mem::swap(work, spare);
        for update in &self.updates {
            if !work.get(update.position).vanishes() {
                let value = work.get(update.position).over(&update.pivot);
                work.add(&value.negated(), &update.others);
                *work.entry(update.position) = value;
            }
        }
    }

    /// Solves `y·B = c`: `work` goes from positions to equations.
    pub fn solve_transposed(&self, work: &mut Work<T>, spare: &mut Work<T>) {
        for update in self.updates.iter().rev() {
            let mut sum = T::default();
            for (position, value) in &update.others {
                sum.add_product(value, work.get(*position));
            }
            let own = work.get(update.position);
            if !(sum.vanishes() && own.vanishes()) {
                *work.entry(update.position) = own.minus(&sum).over(&update.pivot);
            }
        }
        work.sweep(true, |_, position, value| {
            *spare.entry(self.positions.step_of[position]) = value
        });
        spare.sweep(true, |spare, step, value| {
            let value = value.times(&self.inverse_pivots[step]);
            spare.add(&value, self.upper[1].get(step));
            *work.entry(step) = value;
        });
        work.sweep(false, |work, step, value| {
            work.add(&value, self.lower[1].get(step));
            *spare.entry(self.equations.at_step[step]) = value;
        });
        std::mem::swap(work, spare);
    }

    /// Replaces the column at `position` by one whose [`Self::solve`] is `column`.
    pub fn update(&mut self, position: usize, pivot: T, mut column: Entries<T>) {
        column.retain(|entry| entry.0 != position);
        self.update_entries += column.len();
        self.updates.push(Update {
            position,
            pivot,
            others: column,
        });
    }

    pub fn is_fresh(&self) -> bool {
        self.updates.is_empty()
    }

    /// Whether factorising again is cheaper than carrying the updates.
    pub fn is_worn(&self) -> bool {
        let entries = self.inverse_pivots.len() + self.lower[0].entries() + self.upper[0].entries();
        let allowance = if T::EXACT { 1 } else { 4 };
        self.updates.len() >= MOST_UPDATES.max(self.inverse_pivots.len() / 32)
            || self.update_entries > allowance * entries
    }
}
