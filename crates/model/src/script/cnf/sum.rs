//! The value of a real term: a constant plus multiples of columns.

use crate::{Rational, Vector};

/// Its terms may repeat a column, and are in no order.
#[derive(Clone, Default)]
pub(super) struct Sum {
    pub terms: Vec<(usize, Rational)>,
    pub constant: Rational,
}

impl Sum {
    pub fn column(column: usize) -> Self {
        Self {
            terms: vec![(column, Rational::ONE)],
            constant: Rational::ZERO,
        }
    }

    pub fn scaled(mut self, factor: &Rational) -> Self {
        self.terms.iter_mut().for_each(|term| term.1 *= factor);
        self.constant *= factor;
        self
    }

    /// The longer list stays in place, so that deeply nested sums take linear time.
    pub fn plus(mut self, mut other: Self) -> Self {
        if self.terms.len() < other.terms.len() {
            std::mem::swap(&mut self.terms, &mut other.terms);
        }
        self.terms.append(&mut other.terms);
        self.constant += other.constant;
        self
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(other.scaled(&-Rational::ONE))
    }

    /// Adds up the terms of each column.
    pub fn tidy(&mut self) {
        self.terms = Vector::from(std::mem::take(&mut self.terms)).into_entries();
    }
}
