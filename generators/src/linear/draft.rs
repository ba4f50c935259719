//! A linear program that grows around a planted point and planted multipliers.
//!
//! It minimises. A new row or column keeps the point feasible and the multipliers dual feasible, so
//! a draft that starts empty has an optimum. Most multipliers are complementary to the point.

use modecheck_model::linear_program::{Column, LinearProgram, RangedRow};
use modecheck_model::{Bounds, FreshNames, Rational, Vector};

use super::Numbers;
use super::edit::{all_terms, set_entry, shift};
use crate::rng::Rng;

pub(crate) struct Draft<'a> {
    /// What was added has no name until `finish`.
    pub program: LinearProgram,
    pub rng: &'a mut Rng,
    pub(super) numbers: Numbers,
    pub(super) point: Vec<Rational>,
    /// One for each row. A positive one needs a lower side, and a negative one an upper side.
    multipliers: Vec<Rational>,
    /// How many bounds in 8 pass through the point. Many make it a degenerate vertex.
    tightness: usize,
    /// The most entries of a plain row or column.
    density: usize,
}

impl<'a> Draft<'a> {
    /// Plants a point at 0, and multipliers of 0.
    pub fn new(program: LinearProgram, numbers: Numbers, rng: &'a mut Rng) -> Self {
        Self {
            point: vec![Rational::ZERO; program.columns.len()],
            multipliers: vec![Rational::ZERO; program.rows.len()],
            tightness: rng.count(2..=7),
            density: rng.count(2..=7),
            program,
            numbers,
            rng,
        }
    }

    pub(super) fn step(&mut self) -> Rational {
        self.numbers.step(self.rng)
    }

    pub(super) fn coefficient(&mut self) -> Rational {
        self.numbers.coefficient(self.rng)
    }

    pub(super) fn slack(&mut self) -> Rational {
        match self.rng.chance(self.tightness, 8) {
            true => Rational::ZERO,
            false => self.step(),
        }
    }

    /// Coefficients at up to `count` of these indices.
    pub(super) fn terms_among(&mut self, indices: &[usize], count: usize) -> Vector {
        let chosen = self.rng.distinct(count, indices.len()).into_iter();
        chosen.map(|at| (indices[at], self.coefficient())).collect()
    }

    /// Coefficients at up to `count` indices below `limit`.
    pub(super) fn terms(&mut self, limit: usize, count: usize) -> Vector {
        let chosen = self.rng.distinct(count, limit).into_iter();
        chosen.map(|index| (index, self.coefficient())).collect()
    }

    /// A number of entries for a plain row or column.
    pub(super) fn length(&mut self) -> usize {
        self.rng.count(2..=self.density)
    }

    pub(super) fn columns_where(&self, keep: impl Fn(&Bounds, &Rational) -> bool) -> Vec<usize> {
        let is_kept = |at: &usize| keep(&self.program.columns[*at].bounds, &self.point[*at]);
        (0..self.point.len()).filter(is_kept).collect()
    }

    /// A column's entries, by row.
    pub(super) fn entries_of(&self, column: usize) -> Vector {
        let entries = self.program.rows.iter().map(|row| row.terms.get(column));
        entries
            .cloned()
            .enumerate()
            .filter(|(_, a)| !a.is_zero())
            .collect()
    }

    /// An equality, an inequality or a range that holds this value.
    pub(super) fn sides_around(&mut self, value: &Rational) -> Bounds {
        match self.rng.below(11) {
            0..3 => Bounds::exactly(value.clone()),
            3..6 => Bounds::at_least(value - self.slack()),
            6..9 => Bounds::at_most(value + self.slack()),
            9 => Bounds::between(value - self.slack(), value + self.step()),
            _ => Bounds::between(value - self.step(), value + self.slack()),
        }
    }

    /// Bounds for a column, and a value within them.
    pub(super) fn bounds_and_value(&mut self) -> (Bounds, Rational) {
        let value = match self.rng.below(16) {
            0..6 => return (Bounds::at_least(0), self.slack()),
            6..8 => {
                let (value, room) = (self.slack(), self.slack());
                let upper = if value.is_zero() {
                    self.step()
                } else {
                    &value + room
                };
                return (Bounds::between(0, upper), value);
            }
            8 => return (Bounds::at_most(0), -self.slack()),
            9..11 => return (Bounds::FREE, self.numbers.value(self.rng)),
            _ => self.numbers.value(self.rng),
        };
        (self.sides_around(&value), value)
    }

    /// A row's multiplier or a column's reduced cost, of a sign that the bounds allow.
    pub(super) fn multiplier(&mut self, bounds: &Bounds, value: &Rational) -> Rational {
        let mut signs = Vec::new();
        for (end, sign) in [(&bounds.lower, 1), (&bounds.upper, -1)] {
            // With one on a slack bound, the optimum is somewhere else than the point.
            if end
                .as_ref()
                .is_some_and(|end| end == value || self.rng.chance(1, 4))
            {
                signs.push(sign);
            }
        }
        match signs.is_empty() || self.rng.chance(1, 5) {
            true => Rational::ZERO,
            false => Rational::from(*self.rng.pick(&signs)) * self.step(),
        }
    }

    pub(super) fn add_row(&mut self, terms: Vector, bounds: Bounds) {
        let multiplier = self.multiplier(&bounds, &terms.dot_dense(&self.point));
        let costs = &mut self.program.objective.terms;
        *costs = costs.plus(&terms.scaled(&multiplier));
        self.push_row(terms, bounds, multiplier);
    }

    /// Adds a row and leaves the costs alone.
    pub(super) fn push_row(&mut self, terms: Vector, bounds: Bounds, multiplier: Rational) {
        let name = String::new();
        self.program.rows.push(RangedRow {
            name,
            terms,
            bounds,
        });
        self.multipliers.push(multiplier);
    }

    /// Adds a row with any sides that hold at the point.
    pub(super) fn add_terms(&mut self, terms: Vector) {
        let bounds = self.sides_around(&terms.dot_dense(&self.point));
        self.add_row(terms, bounds);
    }

    /// Adds a column, with any cost unless one is given. The sides of its rows move with its value,
    /// and it gains a bound if its cost needs one.
    pub(super) fn add_column(
        &mut self,
        entries: &Vector,
        (mut bounds, value): (Bounds, Rational),
        cost: Option<Rational>,
    ) {
        let (column, price) = (self.point.len(), entries.dot_dense(&self.multipliers));
        let cost = cost.unwrap_or_else(|| &price + self.multiplier(&bounds, &value));
        if cost > price {
            bounds.lower.get_or_insert_with(|| value.clone());
        } else if cost < price {
            bounds.upper.get_or_insert_with(|| value.clone());
        }
        for (row, entry) in entries {
            let row = &mut self.program.rows[*row];
            set_entry(&mut row.terms, column, entry.clone());
            shift(&mut row.bounds, &(entry * &value));
        }
        set_entry(&mut self.program.objective.terms, column, cost);
        self.program.columns.push(Column {
            bounds,
            ..Column::default()
        });
        self.point.push(value);
    }

    /// The program, perhaps in a random order, with a name of its own for each row and column.
    pub fn finish(self, is_shuffled: bool) -> LinearProgram {
        let mut program = self.program;
        if is_shuffled {
            self.rng.shuffle(&mut program.rows.raw);
            let places = self.rng.permutation(program.columns.len());
            for terms in all_terms(&mut program) {
                *terms = terms
                    .entries()
                    .iter()
                    .map(|(at, a)| (places[*at], a.clone()))
                    .collect();
            }
            for (column, place) in program.columns.clone().into_iter().zip(places) {
                program.columns[place] = column;
            }
        }
        if program.objective.name.is_empty() {
            let taken = program.rows.iter().map(|row| &row.name);
            program.objective.name = FreshNames::avoiding(taken).claim("obj");
        }
        let rows = program.rows.iter_mut().map(|row| &mut row.name);
        name_all("r", rows.chain([&mut program.objective.name]));
        name_all(
            "x",
            program.columns.iter_mut().map(|column| &mut column.name),
        );
        program
    }
}

fn name_all<'a>(prefix: &str, names: impl Iterator<Item = &'a mut String>) {
    let mut names = Vec::from_iter((1..).zip(names));
    // Those that have a name claim it first.
    names.sort_by_key(|(_, name)| name.is_empty());
    let mut fresh = FreshNames::default();
    for (number, name) in names {
        *name = fresh.claim(match name.as_str() {
            "" => format!("{prefix}{number}"),
            name => name.to_owned(),
        });
    }
}
