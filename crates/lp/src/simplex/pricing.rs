//! Pricing: which violated bound the dual simplex chooses next.

use modecheck_rational::Rational;

use super::{Column, Simplex, entry};
use crate::lu::Position;
use crate::scalar::Scalar;
use crate::sparse_lp::Entries;
use crate::{LpError, Session};

/// A scalar with an estimate of the length of each row of the inverse basis.
pub(crate) trait Pricing: Scalar {
    type Weight: Copy + Default + PartialOrd + std::fmt::Debug;
    const FIRST_WEIGHT: Self::Weight;

    /// The violation per unit of length. Higher is better.
    fn merit(violation: &Self, weight: Self::Weight) -> Self::Weight;

    /// Before a pivot at `position`, whose row of the inverse is `multipliers`. An `approximate`
    /// update saves an ftran.
    fn update_weights(
        simplex: &mut Simplex<Self>,
        position: Position,
        multipliers: &Entries<Self>,
        column: &Column<Self>,
        approximate: bool,
        session: &Session,
    ) -> Result<(), LpError>;
}

/// Dual steepest edge: a weight is the squared length.
impl Pricing for f64 {
    type Weight = f64;
    const FIRST_WEIGHT: f64 = 1.0;

    #[inline]
    fn merit(violation: &f64, weight: f64) -> f64 {
        violation * violation / weight
    }

    fn update_weights(
        simplex: &mut Simplex<f64>,
        position: Position,
        multipliers: &Entries<f64>,
        column: &Column<f64>,
        approximate: bool,
        session: &Session,
    ) -> Result<(), LpError> {
        const LEAST_WEIGHT: f64 = 1e-4;
        let own: f64 = multipliers.iter().map(|(_, value)| value * value).sum();
        let pivot = entry(column, position);
        simplex.weights[position] = (own / (pivot * pivot)).max(LEAST_WEIGHT);
        if approximate {
            return Ok(());
        }
        let mut products = simplex.ftran(multipliers, session)?.into_iter().peekable();
        for &(other, rate) in column.iter().filter(|entry| entry.0 != position) {
            while products.next_if(|product| product.0 < other).is_some() {}
            let product = products
                .next_if(|product| product.0 == other)
                .map_or(0.0, |product| product.1);
            let ratio = rate / pivot;
            let weight = &mut simplex.weights[other];
            *weight = (*weight + ratio * (ratio * own - 2.0 * product)).max(LEAST_WEIGHT);
        }
        Ok(())
    }
}

/// Devex on binary logarithms, which takes no floating point and no long arithmetic.
impl Pricing for Rational {
    type Weight = i64;
    const FIRST_WEIGHT: i64 = 0;

    fn merit(violation: &Rational, weight: i64) -> i64 {
        logarithm(violation) - weight
    }

    fn update_weights(
        simplex: &mut Simplex<Rational>,
        position: Position,
        multipliers: &Entries<Rational>,
        column: &Column<Rational>,
        _: bool,
        _: &Session,
    ) -> Result<(), LpError> {
        let sizes = multipliers.iter().map(|entry| logarithm(&entry.1));
        let largest = sizes.max().unwrap_or(0);
        let length = largest + i64::from(multipliers.len().max(1).ilog2() / 2);
        let own = length - logarithm(&entry(column, position));
        for (other, rate) in column {
            simplex.weights[*other] = simplex.weights[*other].max(own + logarithm(rate));
        }
        simplex.weights[position] = own;
        Ok(())
    }
}

fn logarithm(value: &Rational) -> i64 {
    let (numerator, denominator) = value.bits();
    i64::from(numerator) - i64::from(denominator)
}
