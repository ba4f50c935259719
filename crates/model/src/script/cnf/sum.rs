//! The value of a real term: a constant plus multiples of columns.

use std::mem;

use crate::{Rational, Vector};

/// `scale · Σ terms + constant`. Nested sums take linear time, since scaling touches no term and
/// adding touches only those of the shorter sum.
#[derive(Clone)]
pub(super) struct Sum {
    /// They may repeat a column, and are in no order.
    terms: Vec<(usize, Rational)>,
    /// Not 0.
    scale: Rational,
    pub constant: Rational,
}

impl Default for Sum {
    fn default() -> Self {
        Self::number(Rational::ZERO)
    }
}

impl Sum {
    pub fn number(constant: Rational) -> Self {
        let (terms, scale) = (Vec::new(), Rational::ONE);
        Self {
            terms,
            scale,
            constant,
        }
    }

    pub fn column(column: usize) -> Self {
        Self {
            terms: vec![(column, Rational::ONE)],
            ..Self::default()
        }
    }

    pub fn scaled(mut self, factor: &Rational) -> Self {
        if factor.is_zero() {
            return Self::default();
        }
        self.scale.multiply_by(factor);
        self.constant.multiply_by(factor);
        self
    }

    pub fn plus(mut self, mut other: Self) -> Self {
        if self.terms.len() < other.terms.len() {
            mem::swap(&mut self, &mut other);
        }
        other.scale.divide_exactly(&self.scale);
        other.apply_scale();
        self.terms.append(&mut other.terms);
        self.constant += other.constant;
        self
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(other.scaled(&-Rational::ONE))
    }

    fn apply_scale(&mut self) {
        let scale = mem::replace(&mut self.scale, Rational::ONE);
        (self.terms.iter_mut()).for_each(|term| term.1.multiply_by(&scale));
    }

    /// Adds up the terms of each column, and lends them in increasing order.
    pub fn tidy(&mut self) -> &mut Vec<(usize, Rational)> {
        self.apply_scale();
        if !self.terms.is_sorted_by(|a, b| a.0 < b.0) {
            self.terms = Vector::from(mem::take(&mut self.terms)).into_entries();
        }
        &mut self.terms
    }
}
