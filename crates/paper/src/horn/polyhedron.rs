//! The linear constraints that must hold. Few of them are tight, so they are added to the LP
//! lazily, each when a solution violates it.

use std::collections::HashSet;

use index_vec::IndexVec;
use modecheck_lp::Session;
use modecheck_model::{Rational, Vector};

use super::HornError;
use super::relaxation::Relaxation;
use super::substitution::Affine;
use crate::horn::usage::Usage;

index_vec::define_index_type! {
    /// A row of the polyhedron. A plain `usize` is a variable.
    pub(super) struct SlackId = usize;
}

/// `slack ≥ 0`, or `slack = 0`.
pub(super) struct SlackRow {
    pub slack: Affine,
    pub is_equation: bool,
}

/// A point of the polyhedron, with the slack of each row there.
pub(super) struct Sample {
    pub point: Vector,
    pub slacks: IndexVec<SlackId, Rational>,
}

pub(super) struct Polyhedron<'a> {
    pub rows: IndexVec<SlackId, SlackRow>,
    /// For each variable, its rows and its coefficients in them.
    pub columns: Vec<Vec<(SlackId, Rational)>>,
    relaxation: Relaxation<'a>,
}

impl<'a> Polyhedron<'a> {
    pub fn new(is_non_negative: &'a [bool], session: &'a Session) -> Self {
        Self {
            rows: IndexVec::new(),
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
    ) -> Result<SlackId, HornError> {
        usage.store_row(&slack.terms)?;
        let number = self.rows.next_idx();
        for (var, value) in &slack.terms {
            self.columns[*var].push((number, value.clone()));
        }
        Ok(self.rows.push(SlackRow { slack, is_equation }))
    }

    pub fn slacks(&self, point: &Vector) -> IndexVec<SlackId, Rational> {
        let mut slacks =
            IndexVec::from_iter(self.rows.iter().map(|row| row.slack.constant.clone()));
        for (var, value) in point {
            for (row, coefficient) in &self.columns[*var] {
                slacks[*row] += coefficient * value;
            }
        }
        slacks
    }

    /// A point that gives slack to at least one of the `wanted` rows, or any point if none is wanted.
    pub fn sample(&mut self, wanted: &[SlackId]) -> Result<Option<Sample>, HornError> {
        let goals = Vec::from_iter(wanted.iter().map(|&row| (row, &self.rows[row].slack)));
        while let Some(point) = self.relaxation.solve(&goals)? {
            let slacks = self.slacks(&point);
            let violated = self.violated(&slacks);
            if violated.is_empty() {
                return Ok(Some(Sample { point, slacks }));
            }
            for row in violated {
                let SlackRow { slack, is_equation } = &self.rows[row];
                self.relaxation.add(slack, *is_equation);
            }
        }
        Ok(None)
    }

    /// The violated rows. Rows with the same slack and first term are likely to be copies of one
    /// another, so only the shortest of those is listed.
    fn violated(&self, slacks: &IndexVec<SlackId, Rational>) -> Vec<SlackId> {
        let mut violated = Vec::from_iter(self.rows.indices().filter(|&row| {
            slacks[row].is_negative() || (self.rows[row].is_equation && slacks[row].is_positive())
        }));
        let terms = |row: SlackId| self.rows[row].slack.terms.entries();
        violated.sort_by_key(|&row| terms(row).len());
        let mut seen = HashSet::new();
        violated.retain(|&row| seen.insert((&slacks[row], terms(row).first())));
        violated
    }
}
