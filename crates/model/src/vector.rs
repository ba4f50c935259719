//! Sparse vectors: points, rates, normals and time vectors.

use std::ops::Neg;

use serde::{Deserialize, Serialize};

use crate::{ModeId, Rational};

/// A sparse vector. Collecting one from `(index, value)` pairs adds up repeated indices.
pub type Vector = SparseVector<usize>;

/// A number for each mode, such as the time that it runs.
pub type ModeVector = SparseVector<ModeId>;

/// The non-zero entries of a vector whose indices have the type `I`, by increasing index.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "Vec<(I, Rational)>")]
#[serde(bound(deserialize = "I: Copy + Ord + Deserialize<'de>"))]
pub struct SparseVector<I>(Vec<(I, Rational)>);

impl<I: Copy + Ord> SparseVector<I> {
    /// The vector that is 1 at `index`.
    pub fn unit(index: I) -> Self {
        Self(vec![(index, Rational::ONE)])
    }

    /// The non-zero entries, by increasing index.
    pub fn entries(&self) -> &[(I, Rational)] {
        &self.0
    }

    /// The non-zero entries, by increasing index.
    pub(crate) fn into_entries(self) -> Vec<(I, Rational)> {
        self.0
    }

    /// The indices of the non-zero entries, in increasing order.
    pub fn support(&self) -> impl Iterator<Item = I> + '_ {
        self.0.iter().map(|(index, _)| *index)
    }

    /// Whether every entry is 0.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The entry at `index`.
    pub fn get(&self, index: I) -> &Rational {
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
        let products = short.0.iter().map(|(i, value)| value * long.get(*i));
        products.sum()
    }

    /// The sum of the entries. For a vector of times, that is the duration.
    pub fn total(&self) -> Rational {
        self.0.iter().map(|entry| &entry.1).sum()
    }

    /// The same entries, under another type of index.
    pub fn cast<J: From<I>>(&self) -> SparseVector<J> {
        SparseVector(Vec::from_iter(
            self.0.iter().map(|(i, x)| ((*i).into(), x.clone())),
        ))
    }

    /// `factor · self`.
    pub fn scaled(&self, factor: &Rational) -> Self {
        Self::from_iter(self.0.iter().map(|(i, value)| (*i, value * factor)))
    }

    /// Multiplies it by a factor that is not 0.
    pub(crate) fn scale(&mut self, factor: &Rational) {
        if *factor != Rational::ONE {
            self.0.iter_mut().for_each(|entry| entry.1 *= factor);
        }
    }

    /// `self + other`.
    pub fn plus(&self, other: &Self) -> Self {
        self.0.iter().chain(&other.0).cloned().collect()
    }
}

impl Vector {
    /// The scalar product with a dense vector.
    pub fn dot_dense(&self, other: &[Rational]) -> Rational {
        self.0.iter().map(|(i, value)| value * &other[*i]).sum()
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

impl<I: Copy + Ord> From<Vec<(I, Rational)>> for SparseVector<I> {
    fn from(mut entries: Vec<(I, Rational)>) -> Self {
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

impl<I: Copy + Ord> FromIterator<(I, Rational)> for SparseVector<I> {
    fn from_iter<T: IntoIterator<Item = (I, Rational)>>(entries: T) -> Self {
        Vec::from_iter(entries).into()
    }
}

impl<'a, I> IntoIterator for &'a SparseVector<I> {
    type Item = &'a (I, Rational);
    type IntoIter = std::slice::Iter<'a, (I, Rational)>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<I: Copy> Neg for &SparseVector<I> {
    type Output = SparseVector<I>;

    fn neg(self) -> Self::Output {
        SparseVector(self.0.iter().map(|(i, value)| (*i, -value)).collect())
    }
}
