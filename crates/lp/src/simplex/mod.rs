//! The revised simplex method with bounded variables, over doubles or rationals.
//!
//! The [`dual`] method finds a feasible point or a Farkas ray, from any basis. The [`primal`]
//! method then optimises. This file keeps the basis and its values.

mod crash;
mod dual;
mod pricing;
mod primal;

use crate::lu::{Lu, Singular};
use crate::problem::{Bounds, Entries, Problem};
use crate::work::Work;
use crate::{LpError, Session};
pub(crate) use dual::{Repair, Stuck};
pub(crate) use pricing::Priced;
pub(crate) use primal::Climb;

/// Steps without progress before Bland's rule, which cannot cycle, takes over.
const PATIENCE: usize = 50;

/// Where a variable is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// At this position of the basis.
    Basic(usize),
    Lower,
    Upper,
    /// Without bounds, at 0.
    Zero,
}

#[derive(Debug, Default)]
pub(crate) struct Simplex<T: Priced> {
    pub places: Vec<Place>,
    /// The variable at each position.
    head: Vec<usize>,
    pub values: Vec<T>,
    lu: Option<Lu<T>>,
    /// Whether the basic values must be worked out from nothing.
    stale: bool,
    /// What moves of non-basic variables have added to each equation since the last solve.
    imbalance: Work<T>,
    /// Includes every position whose variable is out of bounds.
    suspects: Vec<usize>,
    suspected: Vec<bool>,
    weights: Vec<T::Weight>,
    costs: Vec<T>,
    work: Work<T>,
    spare: Work<T>,
    by_var: Work<T>,
}

impl<T: Priced> Simplex<T> {
    /// Takes in the problem's new variables, and the new bounds of those in `changed`.
    pub fn sync(&mut self, problem: &Problem<T>, changed: &[usize]) {
        let known = self.places.len();
        self.grow(problem);
        for var in changed.iter().copied().chain(known..self.places.len()) {
            match self.places[var] {
                Place::Basic(position) => self.suspect(position),
                place => {
                    let before = self.values[var].clone();
                    self.rest(problem, var, place);
                    let step = self.values[var].minus(&before);
                    if !self.stale && !step.vanishes() {
                        self.imbalance.add(&step, &problem.columns[var]);
                    }
                }
            }
        }
        if known == 0 {
            self.crash(problem);
        }
    }

    fn grow(&mut self, problem: &Problem<T>) {
        for var in self.places.len()..problem.bounds.len() {
            self.places.push(Place::Lower);
            if problem.equation_of[var].is_some() {
                self.places[var] = Place::Basic(self.head.len());
                self.head.push(var);
                (self.lu, self.stale) = (None, true);
            }
        }
        let (vars, equations) = (self.places.len(), self.head.len());
        self.values.resize(vars, T::default());
        self.costs.resize(vars, T::default());
        self.by_var.grow(vars);
        self.suspected.resize(equations, false);
        self.weights.resize(equations, T::FIRST_WEIGHT);
        for work in [&mut self.imbalance, &mut self.work, &mut self.spare] {
            work.grow(equations);
        }
    }

    /// Adopts the basis of another simplex on the same problem.
    pub fn adopt(&mut self, problem: &Problem<T>, places: &[Place]) {
        self.grow(problem);
        for (var, &place) in places.iter().enumerate() {
            match place {
                Place::Basic(position) => {
                    self.places[var] = place;
                    if self.head[position] != var {
                        (self.head[position], self.weights[position]) = (var, T::FIRST_WEIGHT);
                        self.lu = None;
                    }
                }
                _ => self.rest(problem, var, place),
            }
        }
        self.stale = true;
    }

    /// Puts a variable outside the basis, at the `preferred` bound if it has that one.
    fn rest(&mut self, problem: &Problem<T>, var: usize, preferred: Place) {
        (self.places[var], self.values[var]) = match &problem.bounds[var] {
            Bounds {
                upper: Some(upper), ..
            } if preferred == Place::Upper => (Place::Upper, upper.clone()),
            Bounds {
                lower: Some(lower), ..
            } => (Place::Lower, lower.clone()),
            Bounds {
                upper: Some(upper), ..
            } => (Place::Upper, upper.clone()),
            _ => (Place::Zero, T::default()),
        };
    }

    fn suspect(&mut self, position: usize) {
        if !std::mem::replace(&mut self.suspected[position], true) {
            self.suspects.push(position);
        }
    }

    /// Makes sure of a factorisation. Rows' own variables replace columns that make it singular.
    fn factorise(&mut self, problem: &Problem<T>) {
        while self.lu.is_none() {
            let columns: Vec<_> = self
                .head
                .iter()
                .map(|&var| &problem.columns[var][..])
                .collect();
            match Lu::new(&columns) {
                Ok(lu) => self.lu = Some(lu),
                Err(Singular(missing)) => {
                    for &(position, _) in &missing {
                        self.rest(problem, self.head[position], Place::Lower);
                    }
                    for (position, equation) in missing {
                        self.head[position] = problem.row_var(equation);
                        self.places[self.head[position]] = Place::Basic(position);
                        self.weights[position] = T::FIRST_WEIGHT;
                    }
                    self.stale = true;
                }
            }
        }
    }

    /// Has the next step start from a new factorisation, and rid of rounding errors.
    fn refresh(&mut self) {
        self.lu = None;
        self.stale |= !T::EXACT;
    }

    /// Before each step: the time, the factorisation, and the basic values.
    fn prepare(&mut self, problem: &Problem<T>, session: &Session) -> Result<(), LpError> {
        session.check_time()?;
        self.factorise(problem);
        let moves = self.imbalance.take();
        if std::mem::take(&mut self.stale) {
            for (var, value) in self.values.iter_mut().enumerate() {
                match self.places[var] {
                    Place::Basic(_) => *value = T::default(),
                    _ if value.vanishes() => {}
                    _ => self.work.add(value, &problem.columns[var]),
                }
            }
            (0..self.head.len()).for_each(|position| self.suspect(position));
        } else if moves.is_empty() {
            return Ok(());
        } else {
            self.work.add(&T::integer(1), &moves);
        }
        let column = self.solve_work();
        self.shift_basics(&T::integer(1), &column);
        Ok(())
    }

    fn solve_work(&mut self) -> Entries<T> {
        let lu = self.lu.as_ref().expect("the basis is factorised");
        lu.solve(&mut self.work, &mut self.spare);
        self.work.take()
    }

    /// `B⁻¹·entries`: by position, how fast each basic variable falls as such a column rises.
    fn in_basis(&mut self, entries: &[(usize, T)]) -> Entries<T> {
        for (equation, value) in entries {
            *self.work.entry(*equation) = value.clone();
        }
        self.solve_work()
    }

    /// The multipliers of the equations whose sum has these coefficients at the basis' positions.
    fn multipliers(&mut self, basic: impl IntoIterator<Item = (usize, T)>) -> Entries<T> {
        for (position, value) in basic {
            *self.work.entry(position) = value;
        }
        let lu = self.lu.as_ref().expect("the basis is factorised");
        lu.solve_transposed(&mut self.work, &mut self.spare);
        self.work.take()
    }

    /// The non-basic part of that sum of equations, added to what `by_var` holds.
    fn non_basic_sum(&mut self, problem: &Problem<T>, multipliers: &[(usize, T)]) -> Entries<T> {
        for (equation, multiplier) in multipliers {
            for (var, coefficient) in &problem.equations[*equation] {
                if !matches!(self.places[*var], Place::Basic(_)) {
                    self.by_var.entry(*var).add_product(multiplier, coefficient);
                }
            }
        }
        self.by_var.take()
    }

    fn shift_basics(&mut self, step: &T, column: &[(usize, T)]) {
        let fall = step.negated();
        for (position, rate) in column {
            self.values[self.head[*position]].add_product(&fall, rate);
            self.suspect(*position);
        }
    }

    /// Whether a non-basic variable has room in one direction.
    fn can_move(&self, problem: &Problem<T>, var: usize, up: bool) -> bool {
        let bounds = &problem.bounds[var];
        match self.places[var] {
            Place::Lower => up && bounds.lower != bounds.upper,
            Place::Upper => !up && bounds.lower != bounds.upper,
            Place::Zero => true,
            Place::Basic(_) => false,
        }
    }

    /// Moves `entering`, whose column is `column`, until the variable at `position` is at `bound`,
    /// and exchanges the two.
    fn exchange(
        &mut self,
        problem: &Problem<T>,
        entering: usize,
        column: Entries<T>,
        position: usize,
        bound: Place,
    ) {
        let pivot = entry(&column, position);
        let leaving = self.head[position];
        let before = self.values[leaving].clone();
        self.rest(problem, leaving, bound);
        let target = self.values[leaving].clone();
        let step = before.minus(&target).over(&pivot);
        self.shift_basics(&step, &column);
        self.values[leaving] = target;
        self.values[entering] = self.values[entering].plus(&step);
        (self.head[position], self.places[entering]) = (entering, Place::Basic(position));

        let lu = self.lu.as_mut().expect("the basis is factorised");
        lu.update(position, pivot, column);
        if lu.is_worn() {
            self.refresh();
        }
    }

    /// Rounding can keep doubles going for ever. Rationals need no limit.
    fn step_limit(&self) -> usize {
        if T::EXACT {
            usize::MAX
        } else {
            1000 + 10 * self.places.len()
        }
    }
}

/// The entry at `index` of a sorted list.
fn entry<T: Clone + Default>(entries: &[(usize, T)], index: usize) -> T {
    let found = entries.binary_search_by_key(&index, |entry| entry.0);
    found.map_or_else(|_| T::default(), |found| entries[found].1.clone())
}

/// A way to end a step: `room` is used up at the `rate`, whose sign does not matter.
struct Limit<T> {
    var: usize,
    room: T,
    rate: T,
}

/// Harris's ratio test: the best pivot among the limits that are met first, up to the tolerance.
/// Under Bland's rule it is the least variable among them.
fn first_limit<T: Priced>(limits: Vec<Limit<T>>, bland: bool) -> Option<Limit<T>> {
    let lengths: Vec<T> = limits
        .iter()
        .map(|limit| limit.room.over(&limit.rate.size()))
        .collect();
    let relaxed = limits
        .iter()
        .zip(&lengths)
        .map(|(limit, length)| length.plus(&T::TOLERANCE.over(&limit.rate.size())));
    let longest = relaxed.reduce(|least, next| if next < least { next } else { least })?;
    let first = limits
        .into_iter()
        .zip(lengths)
        .filter(|(_, length)| *length <= longest);
    first.map(|(limit, _)| limit).reduce(|best, next| {
        let better = if bland {
            next.var < best.var
        } else {
            next.rate.is_better_pivot_than(&best.rate)
        };
        if better { next } else { best }
    })
}
