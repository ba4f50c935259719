//! The basis of the simplex on short numbers, and its values.

use index_vec::IndexVec;
use modecheck_rational::Rational;
use modecheck_simplex::BasisStatus::{self, AtLower, Basic};
use modecheck_sparse::NoFactors;

use super::lu::Lu;
use crate::accumulator::Accumulator;
use crate::crash::crash;
use crate::sparse_lp::{Entries, SparseLp};
use crate::{LpError, Session, Terms, Var};

type Problem = SparseLp<Rational>;

/// A column in terms of the basis, by position.
pub(super) type Column = Entries<Rational>;

#[derive(Debug, Default)]
pub(super) struct Simplex {
    pub statuses: IndexVec<Var, BasisStatus>,
    /// The variable at each position, and the position of each basic variable.
    pub basis: Vec<Var>,
    pub positions: IndexVec<Var, usize>,
    pub values: IndexVec<Var, Rational>,
    lu: Lu,
    is_factorised: bool,
    /// Whether the basic values must be computed anew, and not just updated.
    stale: bool,
    /// What moves of non-basic variables have added to each equation since the last solve.
    imbalance: Accumulator,
    /// The positions whose variables may be out of bounds. All the others are within them.
    pub suspects: Vec<usize>,
    pub suspected: Vec<bool>,
    /// The binary logarithm of the estimated length of each row of the inverse basis.
    pub weights: Vec<i64>,
    pub costs: IndexVec<Var, Rational>,
    work: Accumulator,
    spare: Accumulator,
    pub by_var: Accumulator,
}

impl Simplex {
    /// Takes in the problem's new variables, and the new bounds of those in `changed`.
    pub fn sync(&mut self, problem: &Problem, changed: &[Var]) {
        let known = self.statuses.len();
        if known == 0 {
            return self.set_basis(problem, &crash(problem));
        }
        self.grow(problem);
        for var in changed.iter().copied().chain(problem.vars_from(known)) {
            match self.statuses[var] {
                Basic => self.suspect(self.positions[var]),
                status => {
                    let before = self.values[var].clone();
                    self.make_non_basic(problem, var, status);
                    let step = &self.values[var] - before;
                    if !self.stale && !step.is_zero() {
                        self.imbalance.add(&step, &problem.columns[var]);
                    }
                }
            }
        }
    }

    fn grow(&mut self, problem: &Problem) {
        for var in problem.vars_from(self.statuses.len()) {
            self.statuses.push(AtLower);
            self.positions.push(self.basis.len());
            if problem.equation_of[var].is_some() {
                self.basis.push(var);
                (self.statuses[var], self.is_factorised, self.stale) = (Basic, false, true);
            }
        }
        let (vars, equations) = (self.statuses.len(), self.basis.len());
        self.values.resize(vars, Rational::ZERO);
        self.costs.resize(vars, Rational::ZERO);
        self.by_var.grow(vars);
        self.suspected.resize(equations, false);
        self.weights.resize(equations, 0);
        for work in [&mut self.imbalance, &mut self.work, &mut self.spare] {
            work.grow(equations);
        }
    }

    /// Adopts another basis of the same problem.
    pub fn set_basis(&mut self, problem: &Problem, statuses: &[BasisStatus]) {
        self.grow(problem);
        let (mut entering, mut vacant) = (Vec::new(), Vec::new());
        for (var, &status) in problem.bounds.indices().zip(statuses) {
            let was_basic = self.statuses[var] == Basic;
            if status == Basic {
                entering.extend((!was_basic).then_some(var));
            } else {
                vacant.extend(was_basic.then_some(self.positions[var]));
                self.make_non_basic(problem, var, status);
            }
        }
        assert_eq!(
            entering.len(),
            vacant.len(),
            "a basis has a variable for each row"
        );
        for (var, position) in entering.into_iter().zip(vacant) {
            self.make_basic(var, position);
            (self.weights[position], self.is_factorised) = (0, false);
        }
        self.stale = true;
    }

    /// Puts a variable outside the basis, at the `preferred` bound if it has that one.
    pub fn make_non_basic(&mut self, problem: &Problem, var: Var, preferred: BasisStatus) {
        (self.statuses[var], self.values[var]) = problem.non_basic(var, preferred);
    }

    fn make_basic(&mut self, var: Var, position: usize) {
        (
            self.statuses[var],
            self.positions[var],
            self.basis[position],
        ) = (Basic, position, var);
    }

    fn suspect(&mut self, position: usize) {
        if !std::mem::replace(&mut self.suspected[position], true) {
            self.suspects.push(position);
        }
    }

    /// Factorises the basis if need be. Rows' own variables replace columns that make it singular.
    fn factorise(&mut self, problem: &Problem, session: &Session) -> Result<(), LpError> {
        while !self.is_factorised {
            let columns = self.basis.iter().map(|&var| &problem.columns[var]);
            match self.lu.factorise(columns, session) {
                Ok(()) => self.is_factorised = true,
                Err(NoFactors::Timeout) => return Err(LpError::Timeout),
                Err(NoFactors::Singular(missing)) => {
                    for &(position, _) in &missing {
                        self.make_non_basic(problem, self.basis[position], AtLower);
                    }
                    for (position, equation) in missing {
                        self.make_basic(problem.row_var(equation), position);
                        self.weights[position] = 0;
                    }
                    self.stale = true;
                }
            }
        }
        Ok(())
    }

    /// Before each step: checks the budget, and updates the factorisation and the basic values.
    pub fn prepare(&mut self, problem: &Problem, session: &Session) -> Result<(), LpError> {
        session.check_time()?;
        self.factorise(problem, session)?;
        let moves: Entries<Rational> = self.imbalance.take();
        if std::mem::take(&mut self.stale) {
            for (var, value) in self.values.iter_mut_enumerated() {
                match self.statuses[var] {
                    Basic => *value = Rational::ZERO,
                    _ if value.is_zero() => {}
                    _ => self.work.add(value, &problem.columns[var]),
                }
            }
            (0..self.basis.len()).for_each(|position| self.suspect(position));
        } else if moves.is_empty() {
            return Ok(());
        } else {
            self.work.add(&Rational::ONE, &moves);
        }
        let column = self.ftran(&[], session)?;
        self.shift_basics(&Rational::ONE, &column, session)
    }

    /// `B⁻¹·(work + column)`: how fast each basic variable falls as the column's variable rises.
    pub fn ftran(
        &mut self,
        column: &[(usize, Rational)],
        session: &Session,
    ) -> Result<Column, LpError> {
        for (equation, value) in column {
            *self.work.entry(*equation) = value.clone();
        }
        self.lu.ftran(&mut self.work, &mut self.spare, session)?;
        Ok(self.work.take())
    }

    /// `basic·B⁻¹`: the multipliers of the equations whose sum has these basic coefficients.
    pub fn btran(
        &mut self,
        basic: &[(usize, Rational)],
        session: &Session,
    ) -> Result<Entries<Rational>, LpError> {
        for (position, value) in basic {
            *self.work.entry(*position) = value.clone();
        }
        self.lu.btran(&mut self.work, &mut self.spare, session)?;
        Ok(self.work.take())
    }

    /// The non-basic part of that sum of equations, added to what `by_var` holds.
    pub fn non_basic_sum(
        &mut self,
        problem: &Problem,
        multipliers: &[(usize, Rational)],
        session: &Session,
    ) -> Result<Terms, LpError> {
        for (equation, multiplier) in multipliers {
            session.check_time_before(multiplier)?;
            for (var, coefficient) in &problem.equations[*equation] {
                if self.statuses[*var] != Basic {
                    self.by_var.entry(*var).add_product(multiplier, coefficient);
                }
            }
        }
        Ok(self.by_var.take())
    }

    pub fn shift_basics(
        &mut self,
        step: &Rational,
        column: &Column,
        session: &Session,
    ) -> Result<(), LpError> {
        let fall = -step;
        for (position, rate) in column {
            session.check_time_before(rate)?;
            self.values[self.basis[*position]].add_product(&fall, rate);
            self.suspect(*position);
        }
        Ok(())
    }

    /// Moves `entering`, whose column is `column`, until the variable at `position` is at `bound`,
    /// and exchanges the two.
    pub fn pivot(
        &mut self,
        problem: &Problem,
        entering: Var,
        column: Column,
        position: usize,
        bound: BasisStatus,
        session: &Session,
    ) -> Result<(), LpError> {
        let pivot = entry(&column, position).clone();
        let leaving = self.basis[position];
        let before = self.values[leaving].clone();
        self.make_non_basic(problem, leaving, bound);
        let target = self.values[leaving].clone();
        let step = (before - &target) / &pivot;
        self.shift_basics(&step, &column, session)?;
        self.values[leaving] = target;
        self.values[entering] += step;
        self.make_basic(entering, position);
        self.lu.update(position, pivot, column);
        self.is_factorised = !self.lu.needs_refactoring();
        session.count_pivots(1);
        Ok(())
    }
}

/// The entry of a column at a position where it is not 0.
pub(super) fn entry(column: &Column, position: usize) -> &Rational {
    &column[column.partition_point(|entry| entry.0 < position)].1
}

/// A candidate of the ratio test: it ends the step after a length of `room / |rate|`.
pub(super) struct Breakpoint {
    pub var: Var,
    pub room: Rational,
    pub rate: Rational,
}

/// Among the breakpoints that are met first, the one with the shortest pivot. Under Bland's rule it
/// is the least variable.
pub(super) fn ratio_test(
    breakpoints: impl Iterator<Item = Breakpoint>,
    bland: bool,
    session: &Session,
) -> Result<Option<Breakpoint>, LpError> {
    let mut first: Option<((Rational, usize), Breakpoint)> = None;
    for breakpoint in breakpoints {
        session.check_time_before(&breakpoint.rate)?;
        let (above, below) = breakpoint.rate.bits();
        let tie = if bland {
            breakpoint.var.index()
        } else {
            (above + below) as usize
        };
        let rank = (&breakpoint.room / breakpoint.rate.abs(), tie);
        if first.as_ref().is_none_or(|first| rank < first.0) {
            first = Some((rank, breakpoint));
        }
    }
    Ok(first.map(|first| first.1))
}
