//! The revised simplex method with bounded variables, over doubles or rationals.
//!
//! The [`dual`] method finds a feasible point or a Farkas ray, from any basis. The [`primal`]
//! method then optimises. This file keeps the basis and its values.

mod crash;
mod dual;
mod pricing;
mod primal;

use index_vec::IndexVec;

use crate::Bounds;
use crate::accumulator::Accumulator;
use crate::lu::{Lu, NoLu, Position};
use crate::sparse_lp::{Entries, SparseLp};
use crate::{LpError, Session, Terms, Var};
use BasisStatus::{AtLower, AtUpper, Basic, Free};
pub(crate) use dual::{DualResult, InfeasibleRow};
pub(crate) use pricing::Pricing;
pub(crate) use primal::PrimalResult;

/// Steps without progress before Bland's rule, which cannot cycle, takes over.
const MAX_STALLED_STEPS: usize = 50;

/// Whether a variable is in the basis, and if not, which value it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BasisStatus {
    Basic(Position),
    AtLower,
    AtUpper,
    /// Without bounds, at 0.
    Free,
}

/// A column in terms of the basis.
type Column<T> = Entries<T, Position>;

#[derive(Debug, Default)]
pub(crate) struct Simplex<T: Pricing> {
    pub statuses: IndexVec<Var, BasisStatus>,
    /// The variable at each position.
    basis: IndexVec<Position, Var>,
    pub values: IndexVec<Var, T>,
    lu: Option<Lu<T>>,
    /// Whether the basic values must be computed anew, and not just updated.
    stale: bool,
    /// What moves of non-basic variables have added to each equation since the last solve.
    imbalance: Accumulator<T>,
    /// The positions whose variables may be out of bounds. All the others are within them.
    suspects: Vec<Position>,
    suspected: IndexVec<Position, bool>,
    weights: IndexVec<Position, T::Weight>,
    costs: IndexVec<Var, T>,
    work: Accumulator<T>,
    spare: Accumulator<T>,
    by_var: Accumulator<T>,
}

impl<T: Pricing> Simplex<T> {
    /// Takes in the problem's new variables, and the new bounds of those in `changed`.
    pub fn sync(&mut self, problem: &SparseLp<T>, changed: &[Var]) {
        let known = self.statuses.len();
        self.grow(problem);
        for var in changed.iter().copied().chain(problem.vars_from(known)) {
            match self.statuses[var] {
                Basic(position) => self.suspect(position),
                status => {
                    let before = self.values[var].clone();
                    self.make_non_basic(problem, var, status);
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

    fn grow(&mut self, problem: &SparseLp<T>) {
        for var in problem.vars_from(self.statuses.len()) {
            self.statuses.push(AtLower);
            if problem.equation_of[var].is_some() {
                self.statuses[var] = Basic(self.basis.push(var));
                (self.lu, self.stale) = (None, true);
            }
        }
        let (vars, equations) = (self.statuses.len(), self.basis.len());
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
    pub fn set_basis(&mut self, problem: &SparseLp<T>, statuses: &IndexVec<Var, BasisStatus>) {
        self.grow(problem);
        for (var, &status) in statuses.iter_enumerated() {
            match status {
                Basic(position) => {
                    self.statuses[var] = status;
                    if self.basis[position] != var {
                        (self.basis[position], self.weights[position]) = (var, T::FIRST_WEIGHT);
                        self.lu = None;
                    }
                }
                _ => self.make_non_basic(problem, var, status),
            }
        }
        self.stale = true;
    }

    /// Puts a variable outside the basis, at the `preferred` bound if it has that one.
    fn make_non_basic(&mut self, problem: &SparseLp<T>, var: Var, preferred: BasisStatus) {
        let Bounds { lower, upper } = &problem.bounds[var];
        (self.statuses[var], self.values[var]) = match (lower, upper) {
            (_, Some(upper)) if preferred == AtUpper => (AtUpper, upper.clone()),
            (Some(lower), _) => (AtLower, lower.clone()),
            (None, Some(upper)) => (AtUpper, upper.clone()),
            (None, None) => (Free, T::default()),
        };
    }

    fn suspect(&mut self, position: Position) {
        if !std::mem::replace(&mut self.suspected[position], true) {
            self.suspects.push(position);
        }
    }

    /// Factorises the basis if need be. Rows' own variables replace columns that make it singular.
    fn factorise(&mut self, problem: &SparseLp<T>, session: &Session) -> Result<(), LpError> {
        while self.lu.is_none() {
            let columns = Vec::from_iter(self.basis.iter().map(|&var| &problem.columns[var][..]));
            match Lu::new(&columns, session) {
                Ok(lu) => self.lu = Some(lu),
                Err(NoLu::Timeout) => return Err(LpError::Timeout),
                Err(NoLu::Singular(missing)) => {
                    for &(position, _) in &missing {
                        self.make_non_basic(problem, self.basis[position], AtLower);
                    }
                    for (position, equation) in missing {
                        self.basis[position] = problem.row_var(equation);
                        self.statuses[self.basis[position]] = Basic(position);
                        self.weights[position] = T::FIRST_WEIGHT;
                    }
                    self.stale = true;
                }
            }
        }
        Ok(())
    }

    /// Makes the next step factorise again, and in doubles also recompute the basic values.
    fn drop_factorisation(&mut self) {
        self.lu = None;
        self.stale |= !T::EXACT;
    }

    /// Before each step: checks the budget, and updates the factorisation and the basic values.
    fn prepare(&mut self, problem: &SparseLp<T>, session: &Session) -> Result<(), LpError> {
        session.check_time()?;
        self.factorise(problem, session)?;
        let moves: Entries<T> = self.imbalance.take();
        if std::mem::take(&mut self.stale) {
            for (var, value) in self.values.iter_mut_enumerated() {
                match self.statuses[var] {
                    Basic(_) => *value = T::default(),
                    _ if value.vanishes() => {}
                    _ => self.work.add(value, &problem.columns[var]),
                }
            }
            for position in self.basis.indices() {
                self.suspect(position);
            }
        } else if moves.is_empty() {
            return Ok(());
        } else {
            self.work.add(&T::integer(1), &moves);
        }
        let column = self.ftran(&[], session)?;
        self.shift_basics(&T::integer(1), &column, session)
    }

    /// `B⁻¹·(work + column)`: how fast each basic variable falls as the column's variable rises.
    fn ftran(&mut self, column: &[(usize, T)], session: &Session) -> Result<Column<T>, LpError> {
        for (equation, value) in column {
            *self.work.entry(*equation) = value.clone();
        }
        let lu = self.lu.as_ref().expect("the basis is factorised");
        lu.ftran(&mut self.work, &mut self.spare, session)?;
        Ok(self.work.take())
    }

    /// `basic·B⁻¹`: the multipliers of the equations whose sum has these basic coefficients.
    fn btran(&mut self, basic: &[(Position, T)], session: &Session) -> Result<Entries<T>, LpError> {
        for (position, value) in basic {
            *self.work.entry(*position) = value.clone();
        }
        let lu = self.lu.as_ref().expect("the basis is factorised");
        lu.btran(&mut self.work, &mut self.spare, session)?;
        Ok(self.work.take())
    }

    /// The non-basic part of that sum of equations, added to what `by_var` holds.
    fn non_basic_sum(
        &mut self,
        problem: &SparseLp<T>,
        multipliers: &[(usize, T)],
        session: &Session,
    ) -> Result<Terms<T>, LpError> {
        for (equation, multiplier) in multipliers {
            session.check_time_before(multiplier)?;
            for (var, coefficient) in &problem.equations[*equation] {
                if !matches!(self.statuses[*var], Basic(_)) {
                    self.by_var.entry(*var).add_product(multiplier, coefficient);
                }
            }
        }
        Ok(self.by_var.take())
    }

    fn shift_basics(
        &mut self,
        step: &T,
        column: &Column<T>,
        session: &Session,
    ) -> Result<(), LpError> {
        let fall = step.negated();
        for (position, rate) in column {
            session.check_time_before(rate)?;
            self.values[self.basis[*position]].add_product(&fall, rate);
            self.suspect(*position);
        }
        Ok(())
    }

    /// Whether a non-basic variable has room in one direction.
    fn can_move(&self, problem: &SparseLp<T>, var: Var, up: bool) -> bool {
        let bounds = &problem.bounds[var];
        match self.statuses[var] {
            AtLower => up && bounds.lower != bounds.upper,
            AtUpper => !up && bounds.lower != bounds.upper,
            Free => true,
            Basic(_) => false,
        }
    }

    /// Moves `entering`, whose column is `column`, until the variable at `position` is at `bound`,
    /// and exchanges the two.
    fn pivot(
        &mut self,
        problem: &SparseLp<T>,
        entering: Var,
        column: Column<T>,
        position: Position,
        bound: BasisStatus,
        session: &Session,
    ) -> Result<(), LpError> {
        let pivot = entry(&column, position);
        let leaving = self.basis[position];
        let before = self.values[leaving].clone();
        self.make_non_basic(problem, leaving, bound);
        let target = self.values[leaving].clone();
        let step = before.minus(&target).over(&pivot);
        self.shift_basics(&step, &column, session)?;
        self.values[leaving] = target;
        self.values[entering] = self.values[entering].plus(&step);
        (self.basis[position], self.statuses[entering]) = (entering, Basic(position));

        let lu = self.lu.as_mut().expect("the basis is factorised");
        lu.update(position, pivot, column);
        if lu.needs_refactoring() {
            self.drop_factorisation();
        }
        session.count_pivots(1);
        Ok(())
    }

    /// Rounding can keep doubles going for ever. Rationals need no limit.
    fn step_limit(&self) -> usize {
        if T::EXACT {
            usize::MAX
        } else {
            1000 + 10 * self.statuses.len()
        }
    }
}

/// The entry at `index` of a sorted list.
fn entry<T: Clone + Default>(entries: &Column<T>, index: Position) -> T {
    let found = entries.binary_search_by_key(&index, |entry| entry.0);
    found.map_or_else(|_| T::default(), |found| entries[found].1.clone())
}

/// A candidate of the ratio test: it ends the step after a length of `room / |rate|`.
struct Breakpoint<T> {
    var: Var,
    room: T,
    rate: T,
}

/// Harris's ratio test: the best pivot among the breakpoints that are met first, up to the tolerance.
/// Under Bland's rule it is the least variable among them.
fn ratio_test<T: Pricing>(
    breakpoints: Vec<Breakpoint<T>>,
    bland: bool,
    session: &Session,
) -> Result<Option<Breakpoint<T>>, LpError> {
    let (mut lengths, mut longest) = (Vec::with_capacity(breakpoints.len()), T::default());
    for Breakpoint { room, rate, .. } in &breakpoints {
        session.check_time_before(rate)?;
        let length = room.over(&rate.size());
        let relaxed = length.plus(&T::TOLERANCE.over(&rate.size()));
        if lengths.is_empty() || relaxed < longest {
            longest = relaxed;
        }
        lengths.push(length);
    }
    let first = (breakpoints.into_iter().zip(lengths)).filter(|(_, length)| *length <= longest);
    let first = first.map(|(breakpoint, _)| breakpoint);
    Ok(match bland {
        true => first.min_by_key(|breakpoint| breakpoint.var),
        false => first.reduce(|best, next| {
            let better = next.rate.is_better_pivot_than(&best.rate);
            if better { next } else { best }
        }),
    })
}
