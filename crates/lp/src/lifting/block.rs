//! A square system of rational equations that does not fall apart into smaller ones.

use std::cell::OnceCell;
use std::sync::Arc;

use modecheck_rational::{Fraction, Integer, Rational};
use modecheck_sparse::{Elimination, Entry, Factors, Lists, NoFactors};

use super::dixon;
use super::radix::Radix;
use super::residue::{PRIME, Residue};
use super::system::System;
use crate::{LpError, Session};

pub(super) struct Block {
    /// The factor that makes each row coprime integers.
    scales: Vec<Rational>,
    /// The digits of those integers, by row.
    planes: Vec<Lists<Entry<i64>>>,
    factors: Factors<Residue>,
    /// Its system, and the transposed one.
    systems: [OnceCell<System>; 2],
}

impl Block {
    /// `None` if the matrix with these rows is singular modulo the prime.
    pub fn new(
        rows: &Lists<Entry<Rational>>,
        elimination: &mut Elimination<Residue>,
        session: &Session,
    ) -> Result<Option<Self>, LpError> {
        let (size, mut radix) = (rows.count(), Radix::default());
        let (mut scales, mut planes) = (Vec::with_capacity(size), Vec::<Lists<_>>::new());
        for (row, entries) in rows.iter().enumerate() {
            let scale = Rational::content(entries.iter().map(|entry| &entry.1)).recip();
            for (column, value) in entries {
                let mut add = |digits: &[i64]| {
                    for (plane, &digit) in digits.iter().enumerate() {
                        if plane == planes.len() {
                            planes.push_mut(Lists::default()).reset((0..size).map(|at| {
                                if plane == 0 {
                                    rows.length(at) as u32
                                } else {
                                    0
                                }
                            }));
                        }
                        if digit != 0 {
                            planes[plane].push(row, (*column, digit));
                        }
                    }
                };
                let whole = value * &scale;
                match whole.to_i64().filter(|it| it.abs() <= PRIME / 2) {
                    Some(digit) => add(&[digit]),
                    None => add(&radix.digits(&whole.numerator())),
                }
            }
            scales.push(scale);
        }
        let digits = planes[0].transposed(size);
        let mut columns = Lists::default();
        for column in digits.iter() {
            columns.add(
                column
                    .iter()
                    .map(|&(row, digit)| (row, Residue::new(digit))),
            );
        }
        let mut factors = Factors::default();
        match elimination.run(size, |at| columns.get(at), session.budget(), &mut factors) {
            Ok(()) => Ok(Some(Self {
                scales,
                planes,
                factors,
                systems: Default::default(),
            })),
            Err(NoFactors::Singular(_)) => Ok(None),
            Err(NoFactors::Timeout) => Err(LpError::Timeout),
        }
    }

    /// Solves `A·x = sides`, or `x·A = sides`.
    pub fn solve(
        &self,
        mut sides: Vec<Fraction>,
        is_transposed: bool,
        session: &Session,
    ) -> Result<Vec<Fraction>, LpError> {
        if sides.iter().all(Fraction::is_zero) {
            return Ok(sides);
        }
        let Factors {
            rows,
            columns,
            step_of_row,
            step_of_column,
            ..
        } = &self.factors;
        let (equations, steps) = if is_transposed {
            (columns, step_of_row)
        } else {
            (rows, step_of_column)
        };
        let scaled = |values: Vec<Fraction>| {
            Vec::from_iter(
                (values.into_iter().zip(&self.scales)).map(|(it, scale)| it.times(scale)),
            )
        };
        if !is_transposed {
            sides = scaled(sides);
        }
        let (sides, common) =
            over_common_denominator(equations.iter().map(|&at| &sides[at as usize]));
        let system = self.systems[usize::from(is_transposed)]
            .get_or_init(|| System::new(&self.planes, &self.factors, is_transposed));
        let (mut numerators, denominator) = dixon::solve(system, &sides, session)?;
        let denominator = Arc::new(denominator * common);
        let value = |step: &u32| {
            Fraction::new(
                std::mem::take(&mut numerators[*step as usize]),
                &denominator,
            )
        };
        let values = steps.iter().map(value).collect();
        Ok(if is_transposed {
            scaled(values)
        } else {
            values
        })
    }
}

fn over_common_denominator<'a>(
    values: impl Iterator<Item = &'a Fraction>,
) -> (Vec<Integer>, Integer) {
    let parts = Vec::from_iter(values.map(|it| (!it.is_zero()).then(|| it.parts())));
    let mut common = Integer::from(1);
    for (_, denominator) in parts.iter().flatten() {
        if !common.is_divisible(denominator) {
            common.lcm_mut(denominator);
        }
    }
    let numerators = parts.iter().map(|parts| match parts {
        Some((top, bottom)) => Integer::from(common.div_exact_ref(bottom)) * &**top,
        None => Integer::new(),
    });
    (numerators.collect(), common)
}
