//! The factorised basis, with the updates of Forrest and Tomlin.
//!
//! A basis has a *position* for each of its columns. Inside a solve, a vector is indexed by *slot*,
//! in which order `U` is triangular. The first slots are the steps of the elimination. An update
//! retires the slot of the column that leaves, and appends one for the column that enters. A retired
//! slot has 0 for its inverse pivot, so nothing need be deleted from the factors.

mod tail;
mod work;

use modecheck_budget::Budget;
use modecheck_sparse::{Elimination, Entry, Factors, Lists, NONE, NoFactors, View};

use tail::Tail;
pub(crate) use work::{NOISE, Work};
use work::{Sweeper, add_scaled, is_noise};

/// Rounding errors grow with each update.
const MOST_UPDATES: usize = 2000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Lu {
    elimination: Elimination<f64>,
    /// Its rows are equations, its columns positions, and its steps slots.
    factors: Factors<f64>,
    lower_rows: Lists<Entry<f64>>,
    upper_rows: Lists<Entry<f64>>,
    /// The slots before this one have nothing in `L`.
    first_lower: usize,
    tail: Tail,
    /// For each appended slot, the slot whose row it takes over, and what is added to that row.
    sources: Vec<u32>,
    etas: Lists<Entry<f64>>,
    /// The first lane of the last ftran before `U`, and of the last btran after it.
    spike: Vec<Entry<f64>>,
    eta: Vec<Entry<f64>>,
    /// What the updates have added to `U`, and to the time of the solves so far.
    spike_entries: usize,
    extra_work: f64,
}

impl Lu {
    pub fn factorise<'a>(
        &mut self,
        size: usize,
        column: impl Fn(usize) -> &'a [Entry<f64>] + Copy,
        budget: &Budget,
    ) -> Result<(), NoFactors> {
        (self.elimination).run(size, column, budget, &mut self.factors)?;
        self.tail.take_from(&mut self.factors, &mut self.etas);
        let Factors { lower, upper, .. } = &self.factors;
        self.lower_rows.set_to_transpose(lower.iter(), size);
        self.upper_rows.set_to_transpose(upper.iter(), size);
        self.first_lower = lower.iter().take_while(|it| it.is_empty()).count();
        self.factors.work += 8 * size + 6 * (lower.room() + upper.room()) + 3 * self.tail.entries();
        self.sources.clear();
        self.etas.clear();
        (self.spike_entries, self.extra_work) = (0, 0.0);
        Ok(())
    }

    pub fn updates(&self) -> usize {
        self.sources.len()
    }

    /// Whether the updates have cost more than factorising again, and this `other_work`, would.
    pub fn needs_refactoring(&self, other_work: usize) -> bool {
        self.updates() >= MOST_UPDATES || self.extra_work > (self.factors.work + other_work) as f64
    }

    fn slots(&self) -> usize {
        self.factors.inverse_pivots.len()
    }

    /// Adds a multiple of a vector over the equations to a lane, for [`Self::ftran`].
    #[inline]
    pub fn load_column<const N: usize>(
        &self,
        work: &mut Work<N>,
        lane: usize,
        factor: f64,
        entries: impl IntoIterator<Item = Entry<f64>>,
    ) {
        work.grow(self.slots());
        for (equation, value) in entries {
            let slot = self.factors.step_of_row[equation as usize];
            work.add(slot as usize, lane, factor * value);
        }
    }

    /// Adds a vector over the positions to a lane, for [`Self::btran`].
    #[inline]
    pub fn load_row<const N: usize>(
        &self,
        work: &mut Work<N>,
        lane: usize,
        entries: impl IntoIterator<Item = Entry<f64>>,
    ) {
        work.grow(self.slots());
        for (position, value) in entries {
            let slot = self.factors.step_of_column[position as usize];
            work.add(slot as usize, lane, value);
        }
    }

    /// Solves `B·x = b`, with a result by position. Set `enters` if the first lane is a column that
    /// may enter the basis.
    pub fn ftran<const N: usize>(&mut self, work: &mut Work<N>, enters: bool) {
        work.grow(self.slots());
        match work.is_sparse() {
            true => self.forward::<N, true>(work, enters),
            false => self.forward::<N, false>(work, enters),
        }
        self.finish(work, 1.0, work.density());
    }

    /// Solves `y·B = c`, with a result by equation. Set `leaves` if the first lane is the unit
    /// vector of a position that may leave the basis.
    pub fn btran<const N: usize>(&mut self, work: &mut Work<N>, leaves: bool) {
        work.grow(self.slots());
        match work.is_sparse() {
            true => self.backward::<N, true>(work, leaves),
            false => self.backward::<N, false>(work, leaves),
        }
        self.finish(work, work.density(), work.density());
    }

    /// The shares are those of the etas and of the spikes that the solve has used.
    fn finish<const N: usize>(&mut self, work: &mut Work<N>, eta_share: f64, spike_share: f64) {
        let share = |it: f64| (2.0 * it).min(1.0);
        self.extra_work += 3.0 * self.updates() as f64
            + share(eta_share) * self.etas.room() as f64
            + share(spike_share) * self.spike_entries as f64;
        work.finish(self.factors.step_of_row.len());
    }

    fn forward<const N: usize, const SPARSE: bool>(&mut self, work: &mut Work<N>, enters: bool) {
        let (slots, dense) = (self.slots(), self.tail.steps.clone());
        let Factors {
            lower,
            upper,
            columns,
            inverse_pivots,
            ..
        } = &self.factors;
        let ((mut vector, result), lower) = (work.start::<SPARSE>(), lower.view());
        vector.up(self.first_lower..dense.start, |vector, slot| {
            let value = vector.values[slot];
            if !is_noise(&value) {
                vector.scatter(lower.get(slot), &value);
            }
        });
        self.tail.solve_lower(&mut vector.values[dense.clone()]);
        dense.clone().for_each(|slot| vector.mark(slot));
        for ((slot, &source), eta) in (dense.end..).zip(&self.sources).zip(self.etas.iter()) {
            let sum = gather(vector.take(source as usize), eta, vector.values);
            if !is_noise(&sum) {
                vector.values[slot] = sum;
                vector.mark(slot);
            }
        }
        if enters {
            self.spike.clear();
            vector.up(0..slots, |vector, slot| {
                if vector.values[slot][0].abs() >= NOISE {
                    self.spike.push((slot as u32, vector.values[slot][0]));
                }
            });
        }
        let mut upper = Last {
            lines: upper.view(),
            names: columns,
            result,
        };
        vector.down(
            dense.end..slots,
            #[inline(always)]
            |it, slot| upper.settle(it, slot, inverse_pivots[slot]),
        );
        (self.tail).solve_upper(
            &mut vector.values[dense.clone()],
            &inverse_pivots[dense.clone()],
        );
        dense
            .clone()
            .for_each(|slot| upper.settle(&mut vector, slot, 1.0));
        vector.down(
            0..dense.start,
            #[inline(always)]
            |it, slot| upper.settle(it, slot, inverse_pivots[slot]),
        );
    }

    fn backward<const N: usize, const SPARSE: bool>(&mut self, work: &mut Work<N>, leaves: bool) {
        let (slots, dense) = (self.slots(), self.tail.steps.clone());
        let Factors {
            rows,
            inverse_pivots,
            ..
        } = &self.factors;
        let (mut vector, result) = work.start::<SPARSE>();
        if leaves {
            self.eta.clear();
        }
        let mut upper = First {
            lines: self.upper_rows.view(),
            kept: leaves.then_some(&mut self.eta),
        };
        vector.up(
            0..dense.start,
            #[inline(always)]
            |it, slot| upper.settle(it, slot, inverse_pivots[slot]),
        );
        let (tail, pivots) = (
            &mut vector.values[dense.clone()],
            &inverse_pivots[dense.clone()],
        );
        self.tail.solve_upper_transposed(tail, pivots);
        dense
            .clone()
            .for_each(|slot| upper.settle(&mut vector, slot, 1.0));
        vector.up(
            dense.end..slots,
            #[inline(always)]
            |it, slot| upper.settle(it, slot, inverse_pivots[slot]),
        );

        vector.down(dense.end..slots, |vector, slot| {
            let (value, update) = (vector.take(slot), slot - dense.end);
            if !is_noise(&value) {
                vector.scatter(self.etas.get(update), &value);
                match self.sources[update] as usize {
                    source if source == slot => result.push((rows[slot], value)),
                    source => {
                        vector.values[source] = value;
                        vector.mark(source);
                    }
                }
            }
        });
        (self.tail).solve_lower_transposed(&mut vector.values[dense.clone()]);
        let mut lower = Last {
            lines: self.lower_rows.view(),
            names: rows,
            result,
        };
        dense
            .clone()
            .for_each(|slot| lower.settle(&mut vector, slot, 1.0));
        vector.down(
            0..dense.start,
            #[inline(always)]
            |it, slot| lower.settle(it, slot, 1.0),
        );
    }

    /// Replaces the column at `position`. The last btran that `leaves` was for that position, and the
    /// last ftran that `enters` was for the new column, with `pivot` at that position.
    pub fn update(&mut self, position: usize, pivot: f64) {
        let (old, new) = (self.factors.step_of_column[position], self.slots() as u32);
        let inverse = std::mem::take(&mut self.factors.inverse_pivots[old as usize]);
        let (diagonal, is_other) = (1.0 / inverse, |entry: &&Entry<f64>| entry.0 != old);
        let eta = self.eta.iter().filter(is_other);
        self.etas.add(eta.map(|it| (it.0, it.1 * diagonal)));
        let spike = self.spike.iter().filter(is_other).map(|it| (it.0, -it.1));
        self.factors.upper.add(spike.clone());
        spike.for_each(|(slot, value)| self.upper_rows.push(slot as usize, (new, value)));
        self.spike_entries += self.spike.len();
        self.factors.step_of_column[position] = new;
        self.append_slot(old, NONE, position as u32, inverse / pivot);
    }

    /// Adds an equation with these entries by position, and a position for its own variable.
    pub fn add_equation(&mut self, entries: impl Iterator<Item = Entry<f64>>, work: &mut Work<1>) {
        self.load_row(work, 0, entries);
        self.btran(work, true);
        let (new, index) = (self.slots() as u32, self.factors.step_of_row.len() as u32);
        self.etas.add(self.eta.iter().map(|it| (it.0, -it.1)));
        self.factors.upper.add([]);
        self.factors.step_of_row.push(new);
        self.factors.step_of_column.push(new);
        self.append_slot(new, index, index, -1.0);
    }

    fn append_slot(&mut self, source: u32, equation: u32, position: u32, inverse_pivot: f64) {
        self.sources.push(source);
        self.upper_rows.add([]);
        self.factors.rows.push(equation);
        self.factors.columns.push(position);
        self.factors.inverse_pivots.push(inverse_pivot);
    }
}

/// The first triangle of a btran. Its solution stays in the vector.
struct First<'a> {
    lines: View<'a, Entry<f64>>,
    /// Where to list the first lane.
    kept: Option<&'a mut Vec<Entry<f64>>>,
}

impl First<'_> {
    #[inline(always)]
    fn settle<const N: usize, const SPARSE: bool>(
        &mut self,
        vector: &mut Sweeper<N, SPARSE>,
        slot: usize,
        factor: f64,
    ) {
        let value = vector.take(slot).map(|lane| lane * factor);
        if !is_noise(&value) {
            vector.values[slot] = value;
            vector.scatter(self.lines.get(slot), &value);
            if let Some(kept) = self.kept.as_mut().filter(|_| N == 1 || value[0] != 0.0) {
                kept.push((slot as u32, value[0]));
            }
        }
    }
}

/// The last triangle of a solve. Its solution moves to the result, under the slots' names.
struct Last<'a, const N: usize> {
    lines: View<'a, Entry<f64>>,
    names: &'a [u32],
    result: &'a mut Vec<Entry<[f64; N]>>,
}

impl<const N: usize> Last<'_, N> {
    #[inline(always)]
    fn settle<const SPARSE: bool>(
        &mut self,
        vector: &mut Sweeper<N, SPARSE>,
        slot: usize,
        factor: f64,
    ) {
        let value = vector.take(slot).map(|lane| lane * factor);
        if !is_noise(&value) {
            vector.scatter(self.lines.get(slot), &value);
            self.result.push((self.names[slot], value));
        }
    }
}

/// `sum + entries · values`.
#[inline(always)]
fn gather<const N: usize>(
    mut sum: [f64; N],
    entries: &[Entry<f64>],
    values: &[[f64; N]],
) -> [f64; N] {
    let (pairs, last) = entries.as_chunks::<2>();
    let mut other = [0.0; N];
    for [first, second] in pairs {
        add_scaled(&mut sum, first.1, &values[first.0 as usize]);
        add_scaled(&mut other, second.1, &values[second.0 as usize]);
    }
    for entry in last {
        add_scaled(&mut sum, entry.1, &values[entry.0 as usize]);
    }
    add_scaled(&mut sum, 1.0, &other);
    sum
}
