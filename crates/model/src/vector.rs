//! Sparse vectors: points, rates, normals and time vectors.

use std::ops::Neg;

use serde::{Deserialize, Serialize};

use crate::Rational;

/// A sparse vector. Collecting one from `(index, value)` pairs adds up repeated indices.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "Vec<(usize, Rational)>")]
pub struct Vector(Vec<(usize, Rational)>);

impl Vector {
    /// The vector that is 1 at `index`.
    pub fn unit(index: usize) -> Self {
        Self(vec![(index, Rational::ONE)])
    }

    /// The non-zero entries, by increasing index.
    pub fn entries(&self) -> &[(usize, Rational)] {
        &self.0
    }

    /// The indices of the non-zero entries, in increasing order.
    pub fn support(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().map(|(index, _)| *index)
    }

    /// Whether every entry is 0.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The entry at `index`.
    pub fn get(&self, index: usize) -> &Rational {
        static ZERO: Rational = Rational::ZERO;
        let position = self.0.binary_search_by_key(&index, |entry| entry.0);
        position.map_or(&ZERO, |position| &self.0[position].1)
    }

    /// The scalar product, in time that follows the shorter vector.
    pub fn dot(&self, other: &Self) -> Rational {
        let (short, long) = if self.0.len() <= other.0.len() {
            (self, other)
        } else {
            (other, self)
        };
        short
            .0
            .iter()
            .map(|(index, value)| value * long.get(*index))
            .sum()
    }

    /// The scalar product with a dense vector.
    pub fn dot_dense(&self, other: &[Rational]) -> Rational {
        self.0
            .iter()
            .map(|(index, value)| value * &other[*index])
            .sum()
    }

    /// `factor · self`.
    pub fn scaled(&self, factor: &Rational) -> Self {
        self.0
            .iter()
            .map(|(index, value)| (*index, value * factor))
            .collect()
    }

    /// `self + other`.
    pub fn plus(&self, other: &Self) -> Self {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    /// Adds `factor · self` to a dense vector.
    pub fn add_to(&self, factor: &Rational, dense: &mut [Rational]) {
        for (index, value) in &self.0 {
            dense[*index] += value * factor;
        }
    }

    /// All `length` entries, zeros included.
    pub fn to_dense(&self, length: usize) -> Vec<Rational> {
        let mut dense = vec![Rational::ZERO; length];
        self.add_to(&Rational::ONE, &mut dense);
        dense
    }
}

impl From<Vec<(usize, Rational)>> for Vector {
    fn from(mut entries: Vec<(usize, Rational)>) -> Self {
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|later, earlier| {
            let repeated = later.0 == earlier.0;
            if repeated {
                earlier.1 += &later.1;
            }
            repeated
        });
        entries.retain(|entry| !entry.1.is_zero());
        entries.shrink_to_fit();
        Self(entries)
    }
}

impl FromIterator<(usize, Rational)> for Vector {
    fn from_iter<I: IntoIterator<Item = (usize, Rational)>>(entries: I) -> Self {
        Vec::from_iter(entries).into()
    }
}

impl<'a> IntoIterator for &'a Vector {
    type Item = &'a (usize, Rational);
    type IntoIter = std::slice::Iter<'a, (usize, Rational)>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl Neg for &Vector {
    type Output = Vector;

    fn neg(self) -> Vector {
        Vector(
            self.0
                .iter()
                .map(|(index, value)| (*index, -value))
                .collect(),
        )
    }
}
