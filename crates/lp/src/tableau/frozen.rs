//! Variables that are fixed for good are *frozen*: taken out of the rows, to make pivots cheaper.
//!
//! A conflict still needs their multipliers. With them, its row is a sum that is 0 in every basis.
//! The entries that were taken out say how much of a frozen variable each column held at the time,
//! and so how much of it the row's other terms leave over. The last one frozen is worked out first.

use modecheck_rational::Rational;

use super::matrix::Matrix;
use super::variables::Variables;
use crate::accumulator::Accumulator;
use crate::{Terms, Var};

#[derive(Default)]
pub(super) struct Frozen {
    /// In the order in which they were frozen.
    vars: Vec<u32>,
    /// By column, how much it held of the variable at each position of that order.
    shares: Vec<Vec<(usize, Rational)>>,
    multipliers: Accumulator,
}

impl Frozen {
    /// The variable must not be basic.
    pub fn freeze(&mut self, var: u32, variables: &Variables, matrix: &mut Matrix) {
        let position = self.vars.len();
        self.vars.push(var);
        self.shares.resize(variables.all.len(), Vec::new());
        let mut note = |column: u32, share| self.shares[column as usize].push((position, share));
        if variables.all[var as usize].is_column {
            note(var, Rational::ONE);
        }
        matrix.freeze(var, note);
    }

    /// Adds the frozen variables to a sum that is 0 but for them.
    pub fn complete(&mut self, sum: &mut Terms, variables: &Variables) {
        let cancel =
            |multipliers: &mut Accumulator, var: usize, factor: &Rational, below: usize| {
                for (column, coefficient) in &variables.all[var].terms {
                    let shares = self.shares.get(*column as usize).map_or(&[][..], |it| it);
                    if shares.first().is_some_and(|it| it.0 < below) {
                        let mut weight = -coefficient;
                        weight.multiply_by(factor);
                        for (position, share) in shares.iter().take_while(|it| it.0 < below) {
                            multipliers.entry(*position).add_product(&weight, share);
                        }
                    }
                }
            };
        self.multipliers.grow(self.vars.len());
        for (var, factor) in sum.iter().take_while(|_| !self.vars.is_empty()) {
            cancel(&mut self.multipliers, var.index(), factor, usize::MAX);
        }
        self.multipliers
            .sweep(false, |multipliers, position, factor| {
                let var = self.vars[position] as usize;
                cancel(multipliers, var, &factor, position);
                sum.push((Var::new(var), factor));
            });
    }
}
