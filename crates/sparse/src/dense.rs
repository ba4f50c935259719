//! Left-looking elimination with partial pivoting, for the last, dense part of a nucleus.

use modecheck_budget::Budget;

use crate::{Entry, Factors, Field, NoFactors};

#[derive(Clone, Debug, Default)]
pub(crate) struct Dense<T> {
    /// The matrix's row at each place. Those that have had a pivot come first, in its order.
    rows: Vec<u32>,
    /// For each row as the caller numbers it, its place, and the reverse.
    place_of: Vec<u32>,
    number_at: Vec<u32>,
    /// The negated columns of `L` so far, each of full length.
    lower: Vec<T>,
    column: Vec<T>,
}

impl<T: Field> Dense<T> {
    pub fn reset(&mut self, rows: Vec<u32>) {
        for places in [&mut self.place_of, &mut self.number_at] {
            places.clear();
            places.extend(0..rows.len() as u32);
        }
        self.rows = rows;
        self.lower.clear();
    }

    /// Takes the next column, and pivots in it unless it depends on those before it.
    pub fn eliminate(
        &mut self,
        name: u32,
        entries: impl Iterator<Item = Entry<T>>,
        above: &[Entry<T>],
        budget: &Budget,
        factors: &mut Factors<T>,
    ) -> Result<(), NoFactors> {
        let size = self.rows.len();
        let done = self.lower.len() / size;
        self.column.clear();
        self.column.resize(size, T::default());
        for (row, value) in entries {
            self.column[self.place_of[row as usize] as usize] = value;
        }
        factors.work += 4 * size + self.apply_lower(done, budget)? / 6;

        let candidates = (done..size).filter(|&place| !self.column[place].vanishes());
        let best = (candidates.map(|place| (place, self.column[place].quality())))
            .reduce(|best, next| if next.1 > best.1 { next } else { best });
        let Some((place, _)) = best.filter(|best| T::is_stable(best.1, best.1)) else {
            return Ok(());
        };
        self.swap_rows(done, place);
        let inverse = self.column[done].inverse();
        let factor = inverse.negated();
        for value in &mut self.column[done + 1..] {
            *value = value.times(&factor);
        }
        let named = || self.rows.iter().copied().zip(&self.column);
        let upper = named().take(done).filter(|entry| !entry.1.vanishes());
        let upper = upper.map(|(row, value)| (row, value.negated()));
        factors.upper.add(above.iter().cloned().chain(upper));
        let lower = named().skip(done + 1).filter(|entry| !entry.1.vanishes());
        (factors.lower).add(lower.map(|(row, value)| (row, value.clone())));
        factors.add_step(self.rows[done], name, inverse);
        self.lower.append(&mut self.column);
        Ok(())
    }

    /// Applies the first `done` steps to the column, and counts the multiplications. Four at a time
    /// share the loads and stores of the column.
    fn apply_lower(&mut self, done: usize, budget: &Budget) -> Result<usize, NoFactors> {
        let size = self.rows.len();
        let lower = |step: usize| &self.lower[step * size..(step + 1) * size];
        let (mut waiting, mut count, mut work) = ([0; 4], 0, 0);
        for step in 0..done {
            let (before, rest) = self.column.split_at_mut(step);
            for &earlier in &waiting[..count] {
                rest[0].add_product(&before[earlier], &lower(earlier)[step]);
            }
            if rest[0].vanishes() {
                continue;
            }
            if (rest[0].is_long() || step + 1 == done) && budget.is_spent() {
                return Err(NoFactors::Timeout);
            }
            waiting[count] = step;
            count += 1;
            if count == 4 {
                let (before, rest) = self.column.split_at_mut(step + 1);
                let factors = waiting.map(|earlier| before[earlier].clone());
                let [a, b, c, d] = waiting.map(|earlier| &lower(earlier)[step + 1..]);
                for ((((value, a), b), c), d) in rest.iter_mut().zip(a).zip(b).zip(c).zip(d) {
                    value.add_products(factors.each_ref(), [a, b, c, d]);
                }
                (count, work) = (0, work + 4 * rest.len());
            }
        }
        let (before, rest) = self.column.split_at_mut(done);
        for &earlier in &waiting[..count] {
            let factor = before[earlier].clone();
            for (value, entry) in rest.iter_mut().zip(&lower(earlier)[done..]) {
                value.add_product(&factor, entry);
            }
        }
        Ok(work)
    }

    fn swap_rows(&mut self, one: usize, other: usize) {
        if one != other {
            for column in self.lower.chunks_exact_mut(self.rows.len()) {
                column.swap(one, other);
            }
            self.column.swap(one, other);
            self.rows.swap(one, other);
            self.number_at.swap(one, other);
            for place in [one, other] {
                self.place_of[self.number_at[place] as usize] = place as u32;
            }
        }
    }
}
