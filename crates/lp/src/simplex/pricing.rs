//! Which violated bound the dual method repairs next.

use modecheck_rational::Rational;

use super::{Simplex, entry};
use crate::problem::Entries;
use crate::scalar::Scalar;

/// A scalar with an estimate of the length of each row of the inverse basis.
pub(crate) trait Priced: Scalar {
    type Weight: Copy + Default + PartialOrd + std::fmt::Debug;
    const FIRST_WEIGHT: Self::Weight;

    /// The violation per unit of length. Higher is better.
    fn merit(violation: &Self, weight: Self::Weight) -> Self::Weight;

    /// Before an exchange at `position`, whose row of the inverse is `multipliers`. In haste it
    /// takes no further solve.
    fn reweigh(
        simplex: &mut Simplex<Self>,
        position: usize,
        multipliers: &Entries<Self>,
        column: &Entries<Self>,
        is_hasty: bool,
    );
}

/// Dual steepest edge: a weight is the squared length.
impl Priced for f64 {
    type Weight = f64;
    const FIRST_WEIGHT: f64 = 1.0;

    #[inline]
    fn merit(violation: &f64, weight: f64) -> f64 {
        violation * violation / weight
    }

    fn reweigh(
        simplex: &mut Simplex<f64>,
        position: usize,
        multipliers: &Entries<f64>,
        column: &Entries<f64>,
        is_hasty: bool,
    ) {
        const LEAST_WEIGHT: f64 = 1e-4;
        let own: f64 = multipliers.iter().map(|(_, value)| value * value).sum();
        let pivot = entry(column, position);
        simplex.weights[position] = (own / (pivot * pivot)).max(LEAST_WEIGHT);
        if is_hasty {
            return;
        }
        let mut products = simplex.in_basis(multipliers).into_iter().peekable();
        for &(other, rate) in column.iter().filter(|entry| entry.0 != position) {
            while products.next_if(|product| product.0 < other).is_some() {}
            let product = products
                .next_if(|product| product.0 == other)
                .map_or(0.0, |product| product.1);
            let ratio = rate / pivot;
            let weight = &mut simplex.weights[other];
            *weight = (*weight + ratio * (ratio * own - 2.0 * product)).max(LEAST_WEIGHT);
        }
    }
}

/// Devex on binary logarithms, which takes no floating point and no long arithmetic.
impl Priced for Rational {
    type Weight = i64;
    const FIRST_WEIGHT: i64 = 0;

    fn merit(violation: &Rational, weight: i64) -> i64 {
        logarithm(violation) - weight
    }

    fn reweigh(
        simplex: &mut Simplex<Rational>,
        position: usize,
        multipliers: &Entries<Rational>,
        column: &Entries<Rational>,
        _: bool,
    ) {
        let largest = multipliers
            .iter()
            .map(|entry| logarithm(&entry.1))
            .max()
            .unwrap_or(0);
        let length = largest + i64::from(multipliers.len().max(1).ilog2() / 2);
        let own = length - logarithm(&entry(column, position));
        for (other, rate) in column {
            simplex.weights[*other] = simplex.weights[*other].max(own + logarithm(rate));
        }
        simplex.weights[position] = own;
    }
}

fn logarithm(value: &Rational) -> i64 {
    let (numerator, denominator) = value.bits();
    i64::from(numerator) - i64::from(denominator)
}
