//! The simplex of Dutertre and de Moura, for sparse problems whose bounds keep changing.
//!
//! It is exact. A variable that is not basic is always within its bounds, so relaxing a bound takes
//! no work. Only the tableau's rows of *columns* are stored. There are often far more *sums*, and
//! the row of one is worked out from those only when it breaks a bound.

mod frozen;
mod matrix;
mod value;
mod variables;

use std::cmp::Ordering;
use std::iter;

use modecheck_planted::PlantedFault;
use modecheck_rational::Rational;

use crate::{LpError, Session, Terms, Var};
use frozen::Frozen;
use matrix::Matrix;
pub use value::Limit;
use value::Value;
pub use variables::Side;
use variables::Variables;

/// For this many pivots of a solve the shortest row is mended first, which keeps conflicts short.
/// After that it is the one that is furthest off.
const SHORTEST_FIRST: u32 = 10;
/// After this many, Bland's rule takes the least variables. It is slow, and cannot cycle.
const BEFORE_BLAND: u32 = 1000;
/// The work of a pivot is about how many entries it updates. Solves that keep taking more than this
/// much are quicker in the revised simplex, once they have overdrawn by `MOST_WORK`.
const WORK_PER_SOLVE: i64 = 20_000;
const MOST_WORK: i64 = 500_000;
/// A pivot of this much work is worth a look at the clock.
const WORK_PER_POLL: usize = 4096;

/// Whether the variables could be moved within their bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mended {
    /// They are within them now.
    Yes,
    /// They cannot be, as the row of this variable shows: see [`Tableau::ray`].
    Never(Var),
    /// The caller allowed it to give up, and pivots have become costly.
    TooDense,
}

/// Columns, sums of them, and their bounds.
pub struct Tableau<'s> {
    session: &'s Session,
    matrix: Matrix,
    variables: Variables,
    frozen: Frozen,
    /// Includes each variable that breaks a bound and is not basic.
    displaced: Vec<u32>,
    /// How many more entries may be updated before the tableau counts as dense.
    credit: i64,
}

impl<'s> Tableau<'s> {
    /// One with no variables. The session limits and counts its work, and its back end plays no part.
    pub fn new(session: &'s Session) -> Self {
        Self {
            session,
            matrix: Matrix::default(),
            variables: Variables::default(),
            frozen: Frozen::default(),
            displaced: Vec::new(),
            credit: MOST_WORK,
        }
    }

    /// Adds a column with no bounds.
    pub fn add_var(&mut self) -> Var {
        self.matrix.add_var();
        Var::new(self.variables.add(None) as usize)
    }

    /// Adds a variable that equals a sum of distinct columns, with integer factors.
    pub fn add_row(&mut self, terms: impl IntoIterator<Item = (Var, Rational)>) -> Var {
        self.matrix.add_var();
        let terms = terms
            .into_iter()
            .map(|(var, factor)| (var.index() as u32, factor));
        Var::new(self.variables.add(Some(terms.collect())) as usize)
    }

    /// Sets a bound, which must be tighter than the one before and must not cross the other one.
    #[inline]
    pub fn tighten(&mut self, var: Var, side: Side, limit: Limit) {
        self.variables.all[var.index()].bounds[side as usize] = Some(limit);
        let state = &mut self.variables.states[var.index()];
        state.is_bounded = true;
        match state.is_basic {
            true => self.variables.suspect(var.index() as u32),
            false => self.displaced.push(var.index() as u32),
        }
    }

    /// Promises that the variable's bounds will never be relaxed.
    pub fn keep_bounds(&mut self, var: Var) {
        let [lower, upper] = &self.variables.all[var.index()].bounds;
        self.variables.states[var.index()].is_fixed = lower.is_some() && lower == upper;
    }

    fn freeze_if_fixed(&mut self, var: u32) {
        if self.variables.states[var as usize].is_fixed && !self.matrix.is_frozen(var) {
            self.frozen.freeze(var, &self.variables, &mut self.matrix);
        }
    }

    /// Puts back an earlier bound.
    #[inline]
    pub fn relax(&mut self, var: Var, side: Side, limit: Option<Limit>) {
        let bounds = &mut self.variables.all[var.index()].bounds;
        bounds[side as usize] = limit;
        self.variables.states[var.index()].is_bounded = bounds.iter().any(Option::is_some);
    }

    /// How the value of a variable compares with a limit.
    #[inline]
    pub fn compare(&mut self, var: Var, limit: &Limit) -> Ordering {
        self.variables
            .fresh(var.index() as u32)
            .value
            .compare(limit)
    }

    /// Moves every variable within its bounds.
    pub fn solve(&mut self, may_give_up: bool) -> Result<Mended, LpError> {
        if self.displaced.is_empty() && self.variables.suspects.is_empty() {
            return Ok(Mended::Yes);
        }
        self.session.count_call();
        self.credit = (self.credit + WORK_PER_SOLVE).min(MOST_WORK);
        while let Some(var) = self.displaced.pop() {
            let variable = &self.variables.all[var as usize];
            if let Some((_, bound)) = variable.broken() {
                let (target, mut step) = (Value::from(bound), Value::from(bound));
                step.add_multiple(&-Rational::ONE, &variable.value);
                self.variables.set(var, target);
                (self.matrix).shift(var, &step, |basic, value| self.variables.set(basic, value));
            }
            self.freeze_if_fixed(var);
        }
        for pivots in (0..BEFORE_BLAND).chain(iter::repeat(BEFORE_BLAND)) {
            let Some(leaving) = self.leaving(pivots) else {
                break;
            };
            if may_give_up && self.credit < 0 {
                return Ok(Mended::TooDense);
            }
            let variable = &self.variables.all[leaving as usize];
            let (side, bound) = variable
                .broken()
                .expect("a leaving variable breaks a bound");
            self.matrix.expand(&variable.terms, &variable.value);
            match self.entering(side, pivots >= BEFORE_BLAND) {
                Some(entry) => self.pivot(entry, leaving, bound.into())?,
                None => return Ok(Mended::Never(Var::new(leaving as usize))),
            }
        }
        Ok(Mended::Yes)
    }

    /// A basic variable that breaks a bound, after this many pivots.
    fn leaving(&mut self, pivots: u32) -> Option<u32> {
        self.variables.clear_suspects();
        let (suspects, all) = (self.variables.suspects.iter().copied(), &self.variables.all);
        let length = |&var: &u32| {
            let terms = all[var as usize].terms.iter();
            (
                terms
                    .map(|it| self.matrix.row_length(it.0).max(1))
                    .sum::<usize>(),
                var,
            )
        };
        let excess = |&var: &u32| {
            let variable = &all[var as usize];
            let excess = variable
                .broken()
                .map(|(_, bound)| (&variable.value.real - &bound.real).abs());
            (excess, !var)
        };
        match pivots {
            ..SHORTEST_FIRST => suspects.min_by_key(length),
            SHORTEST_FIRST..BEFORE_BLAND => suspects.max_by_key(excess),
            BEFORE_BLAND.. => suspects.min(),
        }
    }

    /// The entry of the pivot row whose variable can mend the broken side, and is in the fewest rows.
    fn entering(&self, broken: Side, is_bland: bool) -> Option<usize> {
        let entries = self.matrix.pivot.entries.iter().zip(0..);
        let movable = entries.filter(|(entry, _)| {
            let var = entry.var as usize;
            !self.variables.states[var].is_bounded
                || !self.variables.all[var].is_at(blocking_side(broken, &entry.factor))
        });
        let cost = |var| (!is_bland).then(|| self.matrix.column_length(var));
        Some(
            movable
                .min_by_key(|(entry, _)| (cost(entry.var), entry.var))?
                .1,
        )
    }

    fn pivot(&mut self, entry: usize, leaving: u32, bound: Value) -> Result<(), LpError> {
        let Self {
            matrix,
            variables,
            session,
            ..
        } = self;
        let (entering, work) = (
            matrix.pivot.entries[entry].var,
            matrix.work_of_exchange(entry),
        );
        self.credit -= work as i64;
        if work > WORK_PER_POLL || session.pivots().is_multiple_of(32) {
            session.check_time()?;
            session.log_progress(format_args!("{} rows to mend", variables.suspects.len()));
        }
        session.count_pivots(1);

        variables.states[leaving as usize].is_basic = false;
        variables.states[entering as usize].is_basic = true;
        let from = variables.all[entering as usize].value.clone();
        matrix.remove_row(leaving);
        matrix.exchange(entry, &from, leaving, &bound, |var, value| {
            variables.set(var, value)
        });
        variables.set(leaving, bound);
        if variables.all[entering as usize].is_column {
            matrix.store_pivot_row(entering);
        }
        self.freeze_if_fixed(leaving);
        Ok(())
    }

    /// Right after [`Mended::Never`]: a [ray](crate::Infeasibility::Ray). Unless it `is_whole`, it
    /// may lack variables whose bounds are kept.
    pub fn ray(&mut self, var: Var, is_whole: bool, ray: &mut Terms) {
        let row = &self.matrix.pivot;
        let entries = row.entries.iter();
        ray.clear();
        ray.push((var, -&row.scale));
        ray.extend(entries.map(|it| (Var::new(it.var as usize), it.factor.clone())));
        if is_whole {
            self.frozen.complete(ray, &self.variables);
        }
        if matches!(
            self.variables.all[var.index()].broken(),
            Some((Side::Upper, _))
        ) {
            ray.iter_mut().for_each(|term| term.1.negate());
        }
        if PlantedFault::WrongExplanation.is_on() && ray.len() > 3 {
            ray.remove(3);
        }
    }

    /// After [`Mended::Yes`]: the value of each variable, for a δ that is small enough.
    pub fn point(&mut self) -> Vec<Rational> {
        let mut delta = Rational::ONE;
        for var in 0..self.variables.all.len() {
            let variable = self.variables.fresh(var as u32);
            for bound in variable.bounds.iter().flatten() {
                let rate = Rational::from(i32::from(bound.nudge)) - &variable.value.infinitesimal;
                let room = &variable.value.real - &bound.real;
                if !room.is_zero() && room.sign() == rate.sign() {
                    delta = delta.min(room / rate);
                }
            }
        }
        let delta = delta.recip().ceil().recip();
        let values = self.variables.all.iter().map(|it| &it.value);
        values
            .map(|it| &it.real + &it.infinitesimal * &delta)
            .collect()
    }
}

/// The bound that keeps a variable with this factor from mending the broken side of its row.
#[inline]
fn blocking_side(broken: Side, factor: &Rational) -> Side {
    match (broken == Side::Lower) == factor.is_positive() {
        true => Side::Upper,
        false => Side::Lower,
    }
}
