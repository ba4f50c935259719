//! Products of one sparse vector with many.

use modecheck_model::{Rational, SparseVector, Vector};

/// Vectors numbered by `I`, such as the modes or the rows' normals, stored by variable.
pub(crate) struct Columns<'a, I = usize>(Vec<Vec<(I, &'a Rational)>>);

impl<'a, I: Copy + Ord + From<usize>> Columns<'a, I> {
    pub fn new(vars: usize, vectors: impl Iterator<Item = &'a Vector>) -> Self {
        let mut columns = vec![Vec::new(); vars];
        for (index, vector) in vectors.enumerate() {
            for (var, value) in vector {
                columns[*var].push((index.into(), value));
            }
        }
        Self(columns)
    }

    /// The product of each with `vector`, at the cost of the entries that it touches.
    pub fn dot(&self, vector: &Vector) -> SparseVector<I> {
        let products = vector.into_iter().flat_map(|(var, factor)| {
            let column = self.0[*var].iter();
            column.map(move |&(index, value)| (index, value * factor))
        });
        products.collect()
    }
}
