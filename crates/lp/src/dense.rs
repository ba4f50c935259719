//! An exact simplex for a few free variables and any number of inequalities, closed or strict.
//!
//! It stores only the inverse of its basis, without fractions, so a solve in three variables takes
//! microseconds. Both of its methods follow Bland's rule, and take the latest row first.

use std::cmp::Ordering;
use std::ops::Range;

use modecheck_rational::Rational;

use crate::{LpError, Session};

/// Positive multipliers of rows, by number, that add up to a contradiction.
pub type Contradiction = Vec<(usize, Rational)>;

struct Inequality {
    terms: Range<usize>,
    /// In multiples of the unit.
    bound: Rational,
    /// `None` if it is switched off.
    is_strict: Option<bool>,
    is_in_basis: bool,
}

/// A number, and its multiple of the infinitesimal δ by which a strict row is tightened.
type Value = [Rational; 2];

/// An affine function of the slacks in the basis, times the determinant.
#[derive(Default)]
struct Form {
    factors: Vec<Rational>,
    value: Value,
}

/// Inequalities `terms ≤ bound` or `terms < bound`, over variables with any numbers.
pub struct DenseLp<'s> {
    session: &'s Session,
    /// Variables are counted in this many parts, so that most bounds are integers.
    unit: Rational,
    /// For each column, its variable and how that depends on the basis.
    columns: Vec<(usize, Form)>,
    /// For each position in the basis, the row whose slack it is, unless it is free.
    basis: Vec<Option<usize>>,
    determinant: Rational,
    rows: Vec<Inequality>,
    /// The terms of all rows, over columns.
    terms: Vec<(usize, Rational)>,
}

impl<'s> DenseLp<'s> {
    /// One with no rows. It is quickest if `unit` times each bound is an integer.
    pub fn new(session: &'s Session, unit: Rational) -> Self {
        Self {
            session,
            unit,
            columns: Vec::new(),
            basis: Vec::new(),
            determinant: Rational::ONE,
            rows: Vec::with_capacity(24),
            terms: Vec::with_capacity(64),
        }
    }

    fn column(&mut self, var: usize) -> usize {
        let known = self.columns.iter().position(|it| it.0 == var);
        known.unwrap_or_else(|| {
            let mut form = Form::default();
            form.factors.resize(self.basis.len(), Rational::ZERO);
            form.factors.push(self.determinant.clone());
            (self.columns.iter_mut()).for_each(|it| it.1.factors.push(Rational::ZERO));
            self.basis.push(None);
            self.columns.push((var, form));
            self.columns.len() - 1
        })
    }

    /// Adds a row over distinct variables, and returns its number.
    pub fn push(
        &mut self,
        terms: &[(usize, Rational)],
        bound: &Rational,
        is_strict: bool,
    ) -> usize {
        let first = self.terms.len();
        for (var, factor) in terms {
            let column = self.column(*var);
            self.terms.push((column, factor.clone()));
        }
        let mut bound = bound.clone();
        bound.multiply_by(&self.unit);
        self.rows.push(Inequality {
            terms: first..self.terms.len(),
            bound,
            is_strict: Some(is_strict),
            is_in_basis: false,
        });
        self.rows.len() - 1
    }

    /// Takes out the last row.
    pub fn pop(&mut self) {
        self.set(self.rows.len() - 1, None);
        let row = self.rows.pop().expect("there is a row");
        self.terms.truncate(row.terms.start);
    }

    /// Makes a row strict or closed, or with `None` switches it off.
    pub fn set(&mut self, row: usize, is_strict: Option<bool>) {
        self.rows[row].is_strict = is_strict;
        if std::mem::take(&mut self.rows[row].is_in_basis) {
            (self.basis.iter_mut()).for_each(|it| _ = it.take_if(|it| *it == row));
        }
    }

    /// The work of a pivot, in operations on numbers.
    pub fn size(&self) -> usize {
        self.terms.len() + self.basis.len().pow(2)
    }

    /// The real part of a row's slack, or its multiple of δ, times the determinant.
    fn slack(&self, row: &Inequality, part: usize) -> Rational {
        let mut used = Rational::ZERO;
        for (column, factor) in &self.terms[row.terms.clone()] {
            used.add_product(factor, &self.columns[*column].1.value[part]);
        }
        used.negate();
        match part {
            0 => used.add_product(&row.bound, &self.determinant),
            _ if row.is_strict == Some(true) => used -= &self.determinant,
            _ => {}
        }
        used
    }

    fn is_broken(&self, row: &Inequality) -> bool {
        match self.slack(row, 0).sign() {
            Ordering::Equal => self.slack(row, 1).is_negative(),
            sign => sign.is_lt(),
        }
    }

    /// How fast a row's slack grows with the entry of the basis at this position.
    fn gain(&self, row: &Inequality, position: usize) -> Rational {
        let mut loss = Rational::ZERO;
        for (column, factor) in &self.terms[row.terms.clone()] {
            loss.add_product(factor, &self.columns[*column].1.factors[position]);
        }
        loss.negate();
        loss
    }

    fn form(&self, row: usize) -> Form {
        let row = &self.rows[row];
        Form {
            factors: (0..self.basis.len()).map(|it| self.gain(row, it)).collect(),
            value: [0, 1].map(|part| self.slack(row, part)),
        }
    }

    /// The rows that are on, and not in the basis.
    fn loose_rows(&self) -> impl Iterator<Item = (usize, &Inequality)> {
        let rows = self.rows.iter().enumerate().rev();
        rows.filter(|(_, row)| row.is_strict.is_some() && !row.is_in_basis)
    }

    /// A position of the basis at which a move raises a function with these factors.
    fn entering(&self, factors: &[Rational]) -> Option<usize> {
        let raises = |&position: &usize| match self.basis[position] {
            Some(_) => factors[position].is_positive(),
            None => !factors[position].is_zero(),
        };
        let candidates = (0..self.basis.len()).filter(raises);
        candidates.max_by_key(|&position| self.basis[position].unwrap_or(usize::MAX))
    }

    fn pivot(&mut self, position: usize, row: usize, slack: &Form) -> Result<(), LpError> {
        self.session.count_pivots(1);
        self.session.check_time_after(self.basis.len())?;
        self.session.check_time_before(&self.determinant)?;
        let pivot = &slack.factors[position];
        let (scale, is_negative) = (pivot.abs(), pivot.is_negative());
        for (_, form) in &mut self.columns {
            let mut own = form.factors[position].clone();
            if own.is_zero() && scale == self.determinant {
                continue;
            }
            if !is_negative {
                own.negate();
            }
            let entries = form.factors.iter_mut().chain(&mut form.value);
            for (entry, other) in entries.zip(slack.factors.iter().chain(&slack.value)) {
                entry.multiply_by(&scale);
                entry.add_product(&own, other);
                if !self.determinant.is_one() {
                    entry.divide_exactly(&self.determinant);
                }
            }
            own.negate();
            form.factors[position] = own;
        }
        self.determinant = scale;
        if let Some(left) = self.basis[position].replace(row) {
            self.rows[left].is_in_basis = false;
        }
        self.rows[row].is_in_basis = true;
        Ok(())
    }

    /// Moves to a point that meets all the rows, or shows that there is none.
    pub fn solve(&mut self) -> Result<Option<Contradiction>, LpError> {
        self.session.count_call();
        loop {
            let broken = self
                .loose_rows()
                .find(|(_, row)| self.is_broken(row))
                .map(|it| it.0);
            let Some(row) = broken else {
                return Ok(None);
            };
            let slack = self.form(row);
            let Some(position) = self.entering(&slack.factors) else {
                let others = self
                    .basis
                    .iter()
                    .zip(slack.factors)
                    .filter(|it| !it.1.is_zero());
                let others = others.filter_map(|(row, factor)| Some(((*row)?, -factor)));
                return Ok(Some(
                    others.chain([(row, self.determinant.clone())]).collect(),
                ));
            };
            self.pivot(position, row, &slack)?;
        }
    }

    /// After a solve that found a point: the infimum of a sum, unless that is −∞.
    pub fn minimize(&mut self, terms: &[(usize, Rational)]) -> Result<Option<Rational>, LpError> {
        let cost = self.push(terms, &Rational::ZERO, false);
        self.set(cost, None);
        let least = loop {
            let saving = self.form(cost);
            let Some(position) = self.entering(&saving.factors) else {
                break Some(-&saving.value[0] / (&self.determinant * &self.unit));
            };
            let way = saving.factors[position].sign();
            let room = |(number, row): (usize, &Inequality)| {
                let gain = self.gain(row, position);
                let room = || [0, 1].map(|part| self.slack(row, part) / gain.abs());
                (gain.sign() == way.reverse()).then(|| (room(), number))
            };
            let nearest = self
                .loose_rows()
                .filter_map(room)
                .min_by(|a, b| a.0.cmp(&b.0));
            let Some((_, row)) = nearest else {
                break None;
            };
            let slack = self.form(row);
            self.pivot(position, row, &slack)?;
        };
        self.pop();
        Ok(least)
    }

    /// After a solve that found a point: the value of each variable that a row has, for a δ that is
    /// small enough.
    pub fn point(&self) -> impl Iterator<Item = (usize, Rational)> {
        let mut parts = Rational::ONE;
        for (_, row) in self.loose_rows() {
            let loss = self.slack(row, 1);
            if loss.is_negative() {
                parts = parts.max((-loss / self.slack(row, 0)).ceil());
            }
        }
        let denominator = &self.determinant * &self.unit * &parts;
        self.columns.iter().map(move |(var, Form { value, .. })| {
            (*var, (&value[0] * &parts + &value[1]) / &denominator)
        })
    }
}
