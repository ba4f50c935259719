//! The linear constraints in force. Few of them bind, so the LP gets one only once it is violated.

use std::collections::HashSet;

use modecheck_lp::Session;
use modecheck_model::{Rational, Vector};

use super::HornError;
use super::relaxation::Relaxation;
use super::substitution::Affine;
use crate::usage::Usage;

/// `slack ≥ 0`, or `slack = 0`.
pub(super) struct Row {
    pub slack: Affine,
    pub is_equation: bool,
}

/// A point of the polyhedron, with the slack of each row there.
pub(super) struct Sample {
    pub point: Vector,
    pub slacks: Vec<Rational>,
}

pub(super) struct Polyhedron<'a> {
    pub rows: Vec<Row>,
    /// For each variable, its rows and its coefficients in them.
    pub columns: Vec<Vec<(usize, Rational)>>,
    relaxation: Relaxation<'a>,
}

impl<'a> Polyhedron<'a> {
    pub fn new(is_non_negative: &'a [bool], session: &'a Session) -> Self {
        Self {
            rows: Vec::new(),
            columns: vec![Vec::new(); is_non_negative.len()],
            relaxation: Relaxation::new(is_non_negative, session),
        }
    }

    /// Adds a row, and returns its number.
    pub fn add(
        &mut self,
        slack: Affine,
        is_equation: bool,
        usage: &mut Usage,
    ) -> Result<usize, HornError> {
        usage.store_row(&slack.terms)?;
        let number = self.rows.len();
        for (var, value) in &slack.terms {
            self.columns[*var].push((number, value.clone()));
        }
        self.rows.push(Row { slack, is_equation });
        Ok(number)
    }

    pub fn slacks(&self, point: &Vector) -> Vec<Rational> {
        let mut slacks = Vec::from_iter(self.rows.iter().map(|row| row.slack.constant.clone()));
        for (var, value) in point {
            for (row, coefficient) in &self.columns[*var] {
                slacks[*row] += coefficient * value;
            }
        }
        slacks
    }

    /// A point that gives slack to at least one of the `wanted` rows, or any point if none is wanted.
    pub fn sample(&mut self, wanted: &[usize]) -> Result<Option<Sample>, HornError> {
        let goals = Vec::from_iter(wanted.iter().map(|&row| (row, &self.rows[row].slack)));
        while let Some(point) = self.relaxation.solve(&goals)? {
            let slacks = self.slacks(&point);
            let violated = self.violated(&slacks);
            if violated.is_empty() {
                return Ok(Some(Sample { point, slacks }));
            }
            for row in violated {
                let Row { slack, is_equation } = &self.rows[row];
                self.relaxation.add(slack, *is_equation);
            }
        }
        Ok(None)
    }

    /// The violated rows, but only the shortest of those that look like copies of one another.
    fn violated(&self, slacks: &[Rational]) -> Vec<usize> {
        let mut violated = Vec::from_iter((0..self.rows.len()).filter(|&row| {
            slacks[row].is_negative() || (self.rows[row].is_equation && slacks[row].is_positive())
        }));
        let terms = |row: usize| self.rows[row].slack.terms.entries();
        violated.sort_by_key(|&row| terms(row).len());
        let mut seen = HashSet::new();
        violated.retain(|&row| seen.insert((&slacks[row], terms(row).first())));
        violated
    }
}
