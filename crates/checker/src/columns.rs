//! Products of one sparse vector with many.

use std::collections::BTreeSet;

use modecheck_model::{Rational, SparseVector, Vector};

/// Vectors numbered by `I`, such as the modes or the rows' normals, stored by variable.
pub(crate) struct Columns<'a, I = usize>(Vec<Vec<(I, &'a Rational)>>);

impl<'a, I: Copy + Ord + From<usize>> Columns<'a, I> {
    pub fn new(vars: usize, vectors: impl Iterator<Item = &'a Vector>) -> Self {
        let mut columns = Self(vec![Vec::new(); vars]);
        for (index, vector) in vectors.enumerate() {
            columns.insert(index.into(), vector);
        }
        columns
    }

    pub fn insert(&mut self, index: I, vector: &'a Vector) {
        for (var, value) in vector {
            self.0[*var].push((index, value));
        }
    }

    /// Takes out the vectors that `is_gone` names, which have no variables but these.
    pub fn remove(&mut self, vars: impl Iterator<Item = usize>, is_gone: impl Fn(I) -> bool) {
        for var in BTreeSet::from_iter(vars) {
            self.0[var].retain(|entry| !is_gone(entry.0));
        }
    }

    /// The product of each with `vector`, at the cost of the entries that it touches.
    pub fn dot(&self, vector: &Vector) -> SparseVector<I> {
        self.dot_some(vector, |_| true)
    }

    /// The same for those that are `wanted`.
    pub fn dot_some(&self, vector: &Vector, wanted: impl Fn(I) -> bool) -> SparseVector<I> {
        let products = vector.into_iter().flat_map(|(var, factor)| {
            let column = self.0[*var].iter().filter(|entry| wanted(entry.0));
            column.map(move |&(index, value)| (index, value * factor))
        });
        products.collect()
    }
}
