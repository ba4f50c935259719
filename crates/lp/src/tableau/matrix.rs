//! Sparse rows of integers, each of which gives a basic variable in terms of those that are not.

use std::mem;

use modecheck_rational::Rational;

use super::value::Value;

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub var: u32,
    /// In a stored row, the position of its [`Cell`] in the variable's column.
    cell: u32,
    pub factor: Rational,
}

/// Where an entry is.
#[derive(Clone, Copy, Debug)]
struct Cell {
    basic: u32,
    entry: u32,
}

/// `scale · basic = Σ factor · var`, in coprime integers with a positive scale.
#[derive(Debug, Default)]
pub(super) struct Row {
    pub scale: Rational,
    pub entries: Vec<Entry>,
    /// The value of the right side. Keeping it undivided avoids most fractions.
    sum: Value,
}

#[derive(Debug, Default)]
pub(super) struct Matrix {
    /// By variable. A row that is not stored has the scale 0.
    rows: Vec<Row>,
    columns: Vec<Vec<Cell>>,
    is_frozen: Vec<bool>,
    /// The row that a pivot is on. No column lists its entries.
    pub pivot: Row,
    /// By variable, its position in that row while the row is built or used.
    positions: Vec<u32>,
    /// By position in that row, the last basic variable whose row had the variable too.
    last_met: Vec<u32>,
}

impl Matrix {
    pub fn add_var(&mut self) {
        self.rows.push(Row::default());
        self.columns.push(Vec::new());
        self.positions.push(ABSENT);
        self.is_frozen.push(false);
    }

    /// Takes a variable's entries out of the rows, and reports how much of it each basic variable
    /// holds. Its value stays in their sums.
    pub fn freeze(&mut self, var: u32, mut held: impl FnMut(u32, Rational)) {
        self.is_frozen[var as usize] = true;
        while let Some(Cell { basic, entry }) = self.columns[var as usize].pop() {
            let mut share = self.take_entry(basic, entry).factor;
            let row = &mut self.rows[basic as usize];
            share.divide_exactly(&row.scale);
            row.cancel();
            held(basic, share);
        }
    }

    pub fn is_frozen(&self, var: u32) -> bool {
        self.is_frozen[var as usize]
    }

    pub fn row_length(&self, var: u32) -> usize {
        self.rows[var as usize].entries.len()
    }

    pub fn column_length(&self, var: u32) -> usize {
        self.columns[var as usize].len()
    }

    /// About how many small entries an [exchange](Self::exchange) on this entry is worth.
    pub fn work_of_exchange(&self, entry: usize) -> usize {
        let Entry { var, factor, .. } = &self.pivot.entries[entry];
        let changed = self.columns[*var as usize]
            .iter()
            .map(|it| self.row_length(it.basic));
        let entries: usize = changed
            .chain([0])
            .map(|own| own + self.pivot.entries.len())
            .sum();
        let words = factor.bits().0.max(self.pivot.scale.bits().0) as usize / 64;
        entries.saturating_mul(1 + 16 * words)
    }

    /// Makes the pivot row that of a sum with integer factors, which has this value.
    pub fn expand(&mut self, terms: &[(u32, Rational)], value: &Value) {
        let Self {
            rows,
            pivot,
            positions,
            is_frozen,
            ..
        } = self;
        pivot.entries.clear();
        pivot.scale = Rational::ONE;
        for row in terms.iter().map(|term| &rows[term.0 as usize]) {
            if !row.scale.is_zero() && !row.scale.is_one() {
                let mut missing = row.scale.clone();
                missing.divide_exactly(&row.scale.gcd(&pivot.scale));
                pivot.scale.multiply_by(&missing);
            }
        }
        let mut add = |var: u32, a: &Rational, b: &Rational| {
            let position = &mut positions[var as usize];
            if *position == ABSENT {
                *position = pivot.entries.len() as u32;
                pivot.entries.push(Entry::new(var, Rational::ZERO));
            }
            pivot.entries[*position as usize].factor.add_product(a, b);
        };
        for (var, factor) in terms.iter().filter(|term| !is_frozen[term.0 as usize]) {
            let row = &rows[*var as usize];
            if row.scale.is_zero() {
                add(*var, factor, &pivot.scale);
                continue;
            }
            let mut multiplier = pivot.scale.clone();
            multiplier.divide_exactly(&row.scale);
            multiplier.multiply_by(factor);
            (row.entries.iter()).for_each(|it| add(it.var, &multiplier, &it.factor));
        }
        pivot.entries.retain(|entry| {
            positions[entry.var as usize] = ABSENT;
            !entry.factor.is_zero()
        });
        pivot.sum = Value::default();
        pivot.sum.add_multiple(&pivot.scale, value);
        pivot.cancel();
    }

    #[inline]
    fn insert(&mut self, basic: u32, var: u32, factor: Rational) {
        let entries = &mut self.rows[basic as usize].entries;
        let column = &mut self.columns[var as usize];
        let (entry, cell) = (entries.len() as u32, column.len() as u32);
        column.push(Cell { basic, entry });
        entries.push(Entry { var, cell, factor });
    }

    /// Takes an entry out of its row, and leaves its column as it is.
    #[inline]
    fn take_entry(&mut self, basic: u32, entry: u32) -> Entry {
        let entries = &mut self.rows[basic as usize].entries;
        let taken = entries.swap_remove(entry as usize);
        if let Some(moved) = entries.get(entry as usize) {
            self.columns[moved.var as usize][moved.cell as usize].entry = entry;
        }
        taken
    }

    #[inline]
    fn remove_cell(&mut self, Entry { var, cell, .. }: Entry) {
        let column = &mut self.columns[var as usize];
        column.swap_remove(cell as usize);
        if let Some(moved) = column.get(cell as usize) {
            self.rows[moved.basic as usize].entries[moved.entry as usize].cell = cell;
        }
    }

    /// Forgets the variable's row, if it is stored.
    pub fn remove_row(&mut self, basic: u32) {
        self.rows[basic as usize].scale = Rational::ZERO;
        while let Some(entry) = self.rows[basic as usize].entries.pop() {
            self.remove_cell(entry);
        }
    }

    /// Stores a copy of the pivot row.
    pub fn store_pivot_row(&mut self, basic: u32) {
        let pivot = mem::take(&mut self.pivot);
        (pivot.entries.iter()).for_each(|it| self.insert(basic, it.var, it.factor.clone()));
        let row = &mut self.rows[basic as usize];
        (row.scale, row.sum) = (pivot.scale.clone(), pivot.sum.clone());
        self.pivot = pivot;
    }

    /// Moves a variable that is not basic by a step, and reports each basic variable that follows.
    #[inline]
    pub fn shift(&mut self, var: u32, step: &Value, mut moved: impl FnMut(u32, Value)) {
        for cell in &self.columns[var as usize] {
            let row = &mut self.rows[cell.basic as usize];
            (row.sum).add_multiple(&row.entries[cell.entry as usize].factor, step);
            moved(cell.basic, row.value());
        }
    }

    /// Solves the pivot row for the variable of an entry, whose value was `from`, and substitutes
    /// it in the stored rows. `leaving` takes the value `to`. Reports each variable that moves.
    pub fn exchange(
        &mut self,
        entry: usize,
        from: &Value,
        leaving: u32,
        to: &Value,
        mut moved: impl FnMut(u32, Value),
    ) {
        let mut pivot = mem::take(&mut self.pivot);
        let replacement = Entry::new(leaving, -&pivot.scale);
        pivot.sum.add_multiple(&replacement.factor, to);
        let entering = mem::replace(&mut pivot.entries[entry], replacement);
        pivot.sum.add_multiple(&-&entering.factor, from);
        pivot.scale = -entering.factor;
        if pivot.scale.is_negative() {
            pivot.numbers().for_each(Rational::negate);
        }
        moved(entering.var, pivot.value());

        (pivot.entries.iter().zip(0..)).for_each(|(it, at)| self.positions[it.var as usize] = at);
        self.last_met.clear();
        self.last_met.resize(pivot.entries.len(), ABSENT);
        while let Some(Cell { basic, entry }) = self.columns[entering.var as usize].pop() {
            let mut factor = self.take_entry(basic, entry).factor;
            let row = &mut self.rows[basic as usize];
            row.sum.add_multiple(&-&factor, from);
            if !pivot.scale.is_one() {
                let (common, mut multiplier) = (pivot.scale.gcd(&factor), pivot.scale.clone());
                multiplier.divide_exactly(&common);
                factor.divide_exactly(&common);
                if !multiplier.is_one() {
                    row.numbers().for_each(|it| it.multiply_by(&multiplier));
                }
            }
            row.sum.add_multiple(&factor, &pivot.sum);
            self.add_multiple(basic, &factor, &pivot.entries);
            let row = &mut self.rows[basic as usize];
            row.cancel();
            moved(basic, row.value());
        }
        (pivot.entries.iter()).for_each(|it| self.positions[it.var as usize] = ABSENT);
        self.pivot = pivot;
    }

    #[inline]
    fn add_multiple(&mut self, basic: u32, factor: &Rational, pivot: &[Entry]) {
        let mut end = self.rows[basic as usize].entries.len();
        loop {
            let entries = &mut self.rows[basic as usize].entries[..end];
            let cancelled = entries.iter_mut().rposition(|entry| {
                let position = self.positions[entry.var as usize];
                position != ABSENT && {
                    self.last_met[position as usize] = basic;
                    (entry.factor).add_product(factor, &pivot[position as usize].factor);
                    entry.factor.is_zero()
                }
            });
            let Some(cancelled) = cancelled else { break };
            end = cancelled;
            let entry = self.take_entry(basic, cancelled as u32);
            self.remove_cell(entry);
        }
        for (position, entry) in pivot.iter().enumerate() {
            if self.last_met[position] != basic {
                let mut product = Rational::ZERO;
                product.add_product(factor, &entry.factor);
                self.insert(basic, entry.var, product);
            }
        }
    }
}

impl Entry {
    fn new(var: u32, factor: Rational) -> Self {
        let cell = ABSENT;
        Self { var, cell, factor }
    }
}

impl Row {
    fn numbers(&mut self) -> impl Iterator<Item = &mut Rational> {
        let factors = self.entries.iter_mut().map(|it| &mut it.factor);
        factors.chain([&mut self.scale]).chain(self.sum.parts())
    }

    /// That of its basic variable.
    #[inline]
    fn value(&self) -> Value {
        let mut value = self.sum.clone();
        if !self.scale.is_one() {
            (value.parts().into_iter()).for_each(|it| it.divide_exactly(&self.scale));
        }
        value
    }

    /// Divides the row by the common divisor of its integers.
    #[inline]
    fn cancel(&mut self) {
        if self.scale.is_one() {
            return;
        }
        let mut common = self.scale.clone();
        for entry in &self.entries {
            common = common.gcd(&entry.factor);
            if common.is_one() {
                return;
            }
        }
        self.numbers().for_each(|it| it.divide_exactly(&common));
    }
}
