//! The simplex of Dutertre and de Moura, for small sparse problems whose bounds keep changing.
//!
//! It is exact, and holds the whole tableau. A variable that is not basic is always within its
//! bounds, so relaxing a bound takes no work.

mod matrix;
mod value;

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use modecheck_planted::PlantedFault;
use modecheck_rational::Rational;

use crate::lp::merged;
use crate::{LpError, Session, Var};
use matrix::{Matrix, Row};
pub use value::Limit;
use value::Value;

fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).map_or(default, |it| it.parse().unwrap())
}

/// The work of a pivot is about how many entries it updates. Solves that keep taking more than this
/// much are quicker in the revised simplex, once they have overdrawn by `MOST_WORK`.
const WORK_PER_SOLVE: i64 = 20_000;
const MOST_WORK: i64 = 500_000;
/// A pivot of this much work is worth a look at the clock.
const WORK_PER_POLL: i64 = 4096;

/// Whether the variables could be moved within their bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mended {
    /// They are within them now.
    Yes,
    /// They cannot be, as the row of this variable shows: see [`Tableau::conflict`].
    Never(Var),
    /// The caller allowed it to give up, and pivots have become costly.
    TooDense,
}

/// One of a variable's two bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Side {
    Lower,
    Upper,
}

#[derive(Debug, Default)]
struct Variable {
    /// By [`Side`].
    bounds: [Option<Limit>; 2],
    /// Its value, unless it is basic.
    value: Limit,
    /// Its row, if it is basic.
    row: Option<u32>,
    is_suspect: bool,
    is_free: bool,
}

impl Variable {
    /// The bound that it breaks, given how its value compares with a limit.
    #[inline]
    fn broken(&self, compare: impl Fn(&Limit) -> Ordering) -> Option<(Side, &Limit)> {
        match &self.bounds {
            [Some(lower), _] if compare(lower).is_lt() => Some((Side::Lower, lower)),
            [_, Some(upper)] if compare(upper).is_gt() => Some((Side::Upper, upper)),
            _ => None,
        }
    }
}

/// Variables, of which some are sums of others, and their bounds.
pub struct Tableau<'s> {
    session: &'s Session,
    matrix: Matrix,
    variables: Vec<Variable>,
    /// Includes each basic variable that breaks a bound.
    suspects: BinaryHeap<Reverse<u32>>,
    /// Includes each other variable that does.
    displaced: Vec<u32>,
    /// The rows of free variables, in the order in which they became basic.
    detached: Vec<u32>,
    /// How many more entries may be updated before the tableau counts as dense.
    credit: i64,
    bland: u64,
    rule: u32,
}

impl<'s> Tableau<'s> {
    /// One with no variables. The session limits and counts its work, and its back end plays no part.
    pub fn new(session: &'s Session) -> Self {
        Self {
            session,
            matrix: Matrix::default(),
            variables: Vec::new(),
            suspects: BinaryHeap::new(),
            displaced: Vec::new(),
            detached: Vec::new(),
            credit: MOST_WORK,
            bland: knob("BLAND", 1000.0) as u64,
            rule: knob("RULE", 0.0) as u32,
        }
    }

    /// Adds a variable with no bounds.
    pub fn add_var(&mut self) -> Var {
        self.matrix.add_var();
        self.variables.push(Variable::default());
        Var::new(self.variables.len() - 1)
    }

    /// Adds a variable that equals a sum of others.
    pub fn add_row(&mut self, terms: impl IntoIterator<Item = (Var, Rational)>) -> Var {
        let mut expanded = Vec::new();
        for (var, factor) in terms {
            assert!(
                self.detached.is_empty(),
                "no row comes after a free variable"
            );
            match self.row_of(var) {
                None => expanded.push((var, factor)),
                Some(row) => {
                    let factor = factor / &row.scale;
                    let entries = row.entries.iter();
                    expanded.extend(
                        entries.map(|it| (Var::new(it.var as usize), &it.factor * &factor)),
                    );
                }
            }
        }
        let terms = merged(expanded);
        let scale = Rational::content(terms.iter().map(|it| &it.1).chain([&Rational::ONE])).recip();
        let mut sum = Value::default();
        let scaled = terms.into_iter().map(|(var, factor)| {
            let factor = factor * &scale;
            sum.add_multiple(&factor, &(&self.variables[var.index()].value).into());
            (var.index() as u32, factor)
        });
        let (terms, var) = (scaled.collect(), self.add_var());
        let (basic, entries) = (var.index() as u32, Vec::new());
        let row = Row {
            basic,
            scale,
            entries,
            sum,
        };
        self.variables[var.index()].row = Some(self.matrix.add_row(row, terms));
        var
    }

    /// Promises that the variable never gets a bound, and that no more rows come. Once it is basic,
    /// its row then costs no more work.
    pub fn set_free(&mut self, var: Var) {
        self.variables[var.index()].is_free = true;
    }

    fn row_of(&self, var: Var) -> Option<&Row> {
        Some(&self.matrix.rows[self.variables[var.index()].row? as usize])
    }

    /// Sets a bound, which must be tighter than the one before and must not cross the other one.
    #[inline]
    pub fn tighten(&mut self, var: Var, side: Side, limit: Limit) {
        let beyond = if side == Side::Upper {
            Ordering::Greater
        } else {
            Ordering::Less
        };
        let is_broken = self.compare(var, &limit) == beyond;
        let variable = &mut self.variables[var.index()];
        variable.bounds[side as usize] = Some(limit);
        match variable.row {
            Some(_) if is_broken => suspect(variable, var.index() as u32, &mut self.suspects),
            None if is_broken => self.displaced.push(var.index() as u32),
            _ => {}
        }
    }

    /// Puts back an earlier bound.
    #[inline]
    pub fn relax(&mut self, var: Var, side: Side, limit: Option<Limit>) {
        self.variables[var.index()].bounds[side as usize] = limit;
    }

    /// How the value of a variable that is not free compares with a limit.
    #[inline]
    pub fn compare(&self, var: Var, limit: &Limit) -> Ordering {
        match self.row_of(var) {
            Some(row) => row.sum.compare(&row.scale, limit),
            None => self.variables[var.index()].value.cmp(limit),
        }
    }

    /// Moves every variable within its bounds.
    pub fn solve(&mut self, may_give_up: bool) -> Result<Mended, LpError> {
        if self.displaced.is_empty() && self.suspects.is_empty() {
            return Ok(Mended::Yes);
        }
        self.credit = (self.credit + WORK_PER_SOLVE).min(MOST_WORK);
        self.session.count_call();
        while let Some(var) = self.displaced.pop() {
            let variable = &mut self.variables[var as usize];
            if let Some((_, bound)) = variable.broken(|it| variable.value.cmp(it)) {
                let step = Value::step(&variable.value, bound);
                variable.value = bound.clone();
                (self.matrix).shift(var, &step, |row| {
                    review(row, &mut self.variables, &mut self.suspects)
                });
            }
        }
        let mut pivots = 0;
        while let Some(&Reverse(var)) = self.suspects.peek() {
            let variable = &self.variables[var as usize];
            let index = variable.row.expect("a suspect is basic");
            let row = &self.matrix.rows[index as usize];
            let mut pivot = None;
            if let Some((side, bound)) = variable.broken(|it| row.sum.compare(&row.scale, it)) {
                let Some(entry) = self.entering(row, side, pivots > self.bland) else {
                    return Ok(Mended::Never(Var::new(var as usize)));
                };
                pivot = Some((entry, bound.clone()));
            }
            self.suspects.pop();
            self.variables[var as usize].is_suspect = false;
            if let Some((entry, bound)) = pivot {
                self.pivot(index, entry, bound)?;
                pivots += 1;
                if may_give_up && self.credit < 0 {
                    return Ok(Mended::TooDense);
                }
            }
        }
        Ok(Mended::Yes)
    }

    /// The entry whose variable can mend this side of the row's basic variable, and has the
    /// shortest column. Bland's rule takes the least variable instead, and cannot cycle.
    fn entering(&self, row: &Row, broken: Side, is_bland: bool) -> Option<u32> {
        let movable = (row.entries.iter().zip(0..)).filter_map(|(entry, position)| {
            let variable = &self.variables[entry.var as usize];
            let side = blocking_side(broken, &entry.factor);
            if variable.bounds[side as usize].as_ref() == Some(&variable.value) {
                return None;
            }
            let column = self.matrix.columns[entry.var as usize].len();
            let cost = match self.rule {
                _ if is_bland => 0,
                0 => column,
                1 => {
                    if variable.is_free {
                        0
                    } else {
                        column + 1
                    }
                }
                2 => {
                    if variable.bounds.iter().all(Option::is_none) {
                        column
                    } else {
                        column + (1 << 20)
                    }
                }
                _ => {
                    self.matrix.columns[entry.var as usize]
                        .iter()
                        .filter(|it| {
                            self.variables[self.matrix.rows[it.row as usize].basic as usize]
                                .bounds
                                .iter()
                                .any(Option::is_some)
                        })
                        .count()
                        + usize::from(variable.bounds.iter().any(Option::is_some))
                }
            };
            Some((cost, entry.var, position))
        });
        movable.min().map(|(.., position)| position)
    }

    fn pivot(&mut self, index: u32, entry: u32, bound: Limit) -> Result<(), LpError> {
        let row = &self.matrix.rows[index as usize];
        let (leaving, entering) = (row.basic as usize, row.entries[entry as usize].var as usize);
        let words = row.entries[entry as usize]
            .factor
            .bits()
            .0
            .max(row.scale.bits().0) as usize
            / 64;
        let work =
            (row.entries.len() * self.matrix.columns[entering].len() * (1 + 16 * words)) as i64;
        self.credit -= work;
        if work > WORK_PER_POLL || self.session.pivots().is_multiple_of(32) {
            self.session.check_time()?;
            self.session
                .log_progress(format_args!("{} rows to mend", self.suspects.len()));
        }
        self.session.count_pivots(1);
        self.variables[leaving].row = None;
        self.variables[entering].row = Some(index);
        let from = std::mem::take(&mut self.variables[entering].value);
        (self.matrix).pivot(index, entry, &from, &bound, |row| {
            review(row, &mut self.variables, &mut self.suspects)
        });
        self.variables[leaving].value = bound;
        if self.variables[entering].is_free {
            self.matrix.detach(index);
            self.detached.push(index);
        }
        Ok(())
    }

    /// Bounds that cannot all hold. Their multipliers are the sizes of the numbers given.
    pub fn conflict(&self, var: Var) -> impl Iterator<Item = (Var, Side, &Rational)> {
        let row = self.row_of(var).expect("a conflict is in a row");
        let broken = self.variables[var.index()].broken(|it| row.sum.compare(&row.scale, it));
        let (broken, _) = broken.expect("its variable breaks a bound");
        let is_cut_short = PlantedFault::WrongExplanation.is_on() && row.entries.len() > 2;
        let entries = row.entries[..row.entries.len() - usize::from(is_cut_short)].iter();
        let others = entries.map(move |it| {
            (
                Var::new(it.var as usize),
                blocking_side(broken, &it.factor),
                &it.factor,
            )
        });
        others.chain([(var, broken, &row.scale)])
    }

    /// After a successful [`Self::solve`]: the value of each variable, for a δ that is small enough.
    pub fn point(&self) -> Vec<Rational> {
        let value_of = |variable: &Variable| match variable.row {
            Some(row) => {
                let Row { sum, scale, .. } = &self.matrix.rows[row as usize];
                (&sum.real / scale, &sum.infinitesimal / scale)
            }
            None => (
                variable.value.real.clone(),
                i32::from(variable.value.nudge).into(),
            ),
        };
        let values = Vec::from_iter(self.variables.iter().map(value_of));
        let mut delta = Rational::ONE;
        for (variable, (real, infinitesimal)) in self.variables.iter().zip(&values) {
            for bound in variable.bounds.iter().flatten() {
                let room = real - &bound.real;
                let rate = Rational::from(i32::from(bound.nudge)) - infinitesimal;
                if !room.is_zero() && room.sign() == rate.sign() {
                    delta = delta.min(room / rate);
                }
            }
        }
        let delta = delta.recip().ceil().recip();
        let concrete = |(real, infinitesimal): (Rational, Rational)| real + infinitesimal * &delta;
        let mut point = Vec::from_iter(values.into_iter().map(concrete));
        // A detached row has only variables that were detached later, or not at all.
        for row in self
            .detached
            .iter()
            .rev()
            .map(|&it| &self.matrix.rows[it as usize])
        {
            let terms = row
                .entries
                .iter()
                .map(|it| &it.factor * &point[it.var as usize]);
            point[row.basic as usize] = terms.sum::<Rational>() / &row.scale;
        }
        point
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

#[inline]
fn suspect(variable: &mut Variable, var: u32, suspects: &mut BinaryHeap<Reverse<u32>>) {
    if !std::mem::replace(&mut variable.is_suspect, true) {
        suspects.push(Reverse(var));
    }
}

/// Notes whether the basic variable of a row that has changed breaks a bound.
#[inline]
fn review(row: &Row, variables: &mut [Variable], suspects: &mut BinaryHeap<Reverse<u32>>) {
    let variable = &mut variables[row.basic as usize];
    if !variable.is_suspect
        && variable
            .broken(|it| row.sum.compare(&row.scale, it))
            .is_some()
    {
        suspect(variable, row.basic, suspects);
    }
}
