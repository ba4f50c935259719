//! Shorter decimals.

use std::collections::BTreeSet;

use modecheck_generators::edit_program::{all_terms, ends, is_fixed, scale_column, scale_row};
use modecheck_model::linear_program::{LinearProgram, RangedRow};
use modecheck_model::print::show_decimal;
use modecheck_model::{Integer, Rational};

use super::Candidates;
use super::size::{cost, numbers_of};
use crate::problem::minimise::changed;

pub(super) fn is_decimal(number: &Rational) -> bool {
    show_decimal(number).is_some()
}

/// The positive factor that makes these numbers whole, with no common divisor.
fn normaliser<'a>(numbers: impl Iterator<Item = &'a Rational> + Clone) -> Rational {
    let gcd = |gcd: Integer, number: &Rational| gcd.gcd(&number.numerator());
    let divisor = Rational::from(numbers.clone().fold(Integer::new(), gcd));
    Rational::common_denominator(numbers) / divisor.max(Rational::ONE)
}

pub(super) fn normalise(row: &mut RangedRow) {
    let entries = row.terms.entries().iter().map(|(_, entry)| entry);
    scale_row(row, &normaliser(entries.chain(ends(&row.bounds))));
}

/// Divides the objective, a row or a column by what its numbers have in common, or negates it.
pub(super) fn rescale(program: &LinearProgram, index: usize) -> Candidates {
    let (rows, minus) = (program.rows.len(), -Rational::ONE);
    let mut candidates = Vec::new();
    if index == 0 {
        let costs = &program.objective.terms;
        let factor = normaliser(costs.into_iter().map(|(_, cost)| cost));
        candidates.push(changed(program, |it| {
            it.objective.terms = costs.scaled(&factor)
        }));
    } else if index <= rows {
        let whole = changed(program, |it| normalise(&mut it.rows[index - 1]));
        for start in [&whole, program] {
            candidates.push(start.clone());
            candidates.push(changed(start, |it| {
                scale_row(&mut it.rows[index - 1], &minus)
            }));
        }
    } else {
        let column = index - rows - 1;
        program.columns.get(column)?;
        let entries = program.rows.iter().map(|row| row.terms.get(column));
        let factor = normaliser(entries.chain([program.objective.terms.get(column)]));
        let scaled = changed(program, |it| scale_column(it, column, &factor));
        let is_finite = ends(&scaled.columns[column].bounds).all(is_decimal);
        candidates.extend(is_finite.then_some(scaled));
    }
    Some(candidates)
}

/// The program with its numbers changed, in the order of `numbers_of`, unless bounds then cross.
fn with_numbers(
    program: &LinearProgram,
    mut change: impl FnMut(&mut Rational),
) -> Option<LinearProgram> {
    let mut program = program.clone();
    for terms in all_terms(&mut program) {
        let mut entries = terms.entries().to_vec();
        entries.iter_mut().for_each(|(_, entry)| change(entry));
        *terms = entries.into();
    }
    let rows = program.rows.iter_mut().map(|row| &mut row.bounds);
    for bounds in rows.chain(program.columns.iter_mut().map(|it| &mut it.bounds)) {
        let was_fixed = is_fixed(bounds);
        bounds.lower.iter_mut().for_each(&mut change);
        match was_fixed {
            true => bounds.upper = bounds.lower.clone(),
            false => bounds.upper.iter_mut().for_each(&mut change),
        }
        if bounds.is_crossed() {
            return None;
        }
    }
    change(&mut program.objective.constant);
    Some(program)
}

/// A fault often needs some numbers to be equal, or opposite.
pub(super) fn replace_everywhere(program: &LinearProgram, index: usize) -> Candidates {
    let sizes = BTreeSet::from_iter(numbers_of(program).map(Rational::abs));
    let old = sizes.iter().nth_back(index)?;
    let with = |new: Rational| {
        with_numbers(program, |number| {
            if number.abs() == *old {
                *number = &*number / old * &new;
            }
        })
    };
    Some(simpler(old).into_iter().filter_map(with).collect())
}

pub(super) fn replace_one(program: &LinearProgram, index: usize) -> Candidates {
    let with = |new: Rational| {
        let mut positions = 0..;
        with_numbers(program, |number| {
            if positions.next() == Some(index) {
                *number = new.clone();
            }
        })
    };
    let old = numbers_of(program).nth(index)?;
    Some(simpler(old).into_iter().filter_map(with).collect())
}

/// Decimals that cost less, the cheapest first.
fn simpler(number: &Rational) -> Vec<Rational> {
    if number.is_zero() {
        return Vec::new();
    }
    let (size, power) = (number.abs(), |exponent| Rational::from(10).pow(exponent));
    let length = |whole: Integer| whole.to_string().len() as i32;
    let mut exponent = length(size.numerator()) - length(size.denominator());
    exponent -= i32::from(size < power(exponent));
    let half = (&size / Rational::from(2)).floor();
    let mut sizes = vec![
        Rational::ZERO,
        Rational::ONE,
        2.into(),
        size.floor(),
        size.ceil(),
        half,
    ];
    sizes.extend([power(exponent / 2), power(exponent), power(exponent + 1)]);
    sizes.push(&size / power(exponent.signum()));
    for digits in [1, 2, 4, 8] {
        let unit = power(exponent + 1 - digits);
        sizes.extend([
            (&size / &unit).floor() * &unit,
            (&size / &unit).ceil() * &unit,
        ]);
    }
    let signed = |size: Rational| if number.is_negative() { -size } else { size };
    let mut all = Vec::from_iter(sizes.into_iter().map(signed).chain([Rational::ONE, size]));
    all.retain(|candidate| cost(candidate) < cost(number));
    all.sort_by_cached_key(cost);
    all.dedup();
    all
}
