//! Dixon's p-adic lifting: the solution of an integer system, one digit at a time.
//!
//! A first pass follows a random sum of the unknowns until that shows their common denominator. A
//! second one solves for the sides times that denominator, so its digits are those of the numerators.
//! It ends when nothing is left of the sides, which proves the solution right.

use std::collections::VecDeque;

use modecheck_rational::Integer;
use modecheck_sparse::Entry;

use super::radix::{Radix, digits_for, power};
use super::reconstruct::reconstruct;
use super::residue::{digit_of, product, quotient};
use super::system::System;
use crate::{LpError, Session};

/// The digits of a number for each equation.
type Sides = Vec<Vec<i64>>;

/// The numerators of the solution, and their common denominator.
pub(super) fn solve(
    system: &System,
    sides: &[Integer],
    session: &Session,
) -> Result<(Vec<Integer>, Integer), LpError> {
    let mut radix = Radix::default();
    let mut sides: Sides = sides.iter().map(|side| radix.digits(side)).collect();
    let (mut numerators, mut denominator) = (vec![Integer::new(); system.size()], Integer::from(1));
    // The solution is `(numerators + PRIME^done · rest) / denominator`, where `rest` solves `sides`.
    // The random sum often hides a small factor of the denominator, which another round then finds.
    // A few digits can look like a fraction in every round, so each round looks at more.
    let (mut done, mut seed, mut least_digits) = (0, 0, 1);
    while sides.iter().any(|side| !side.is_empty()) {
        let (factor, steps) = probe(system, &sides, least_digits, &mut seed, &mut radix, session)?;
        least_digits += 1 + least_digits / 2;
        let mut lifter = Lifter::new(system, &sides, radix.digits(&factor));
        let mut by_step = Vec::new();
        while lifter.steps < steps && !lifter.is_finished() {
            by_step.extend(lifter.step(true, session)?);
        }
        let (weight, mut digits) = (power(done), Vec::new());
        for (unknown, numerator) in numerators.iter_mut().enumerate() {
            digits.clear();
            digits.extend(by_step.iter().skip(unknown).step_by(system.size()));
            while digits.pop_if(|digit: &mut i64| *digit == 0).is_some() {}
            let higher = radix.number(&digits);
            session.check_time_after(digits.len())?;
            if done == 0 {
                *numerator = higher;
            } else {
                *numerator *= &factor;
                *numerator += &higher * &weight;
            }
        }
        denominator *= factor;
        done += lifter.steps;
        sides = lifter.into_rest(session)?;
    }
    Ok((numerators, denominator))
}

/// Most likely a large divisor of the solution's denominator, and enough digits for its numerators.
fn probe(
    system: &System,
    sides: &Sides,
    least_digits: usize,
    seed: &mut u64,
    radix: &mut Radix,
    session: &Session,
) -> Result<(Integer, usize), LpError> {
    let mut next_weight = || {
        *seed = seed
            .wrapping_mul(0x5851_f42d_4c95_7f2d)
            .wrapping_add(0x1405_7b7e_f767_814f);
        (*seed >> 52) as i64 + 1
    };
    let weights = Vec::from_iter((0..system.size()).map(|_| next_weight()));
    let mut lifter = Lifter::new(system, sides, vec![1]);
    // What is left after these digits has the same denominator, and numerators that are no longer.
    let skipped = lifter.longest_side;
    let (mut sums, mut next_try) = (Vec::new(), least_digits);
    loop {
        let digits = lifter.step(true, session)?.iter().zip(&weights);
        let sum: i128 = digits.map(|(digit, weight)| product(*digit, *weight)).sum();
        if lifter.is_finished() {
            return Ok((Integer::from(1), lifter.steps));
        }
        sums.extend((lifter.steps > skipped).then_some(sum));
        if sums.len() == next_try {
            if let Some((numerator, denominator)) =
                reconstruct(radix.number(&sums), power(sums.len()))
            {
                let longest = digits_for(&numerator).max(digits_for(&denominator));
                return Ok((denominator, skipped + longest + system.planes.len() + 1));
            }
            next_try += 1 + next_try / 8;
        }
    }
}

/// Solves for `sides · factor`.
struct Lifter<'a> {
    system: &'a System,
    sides: &'a Sides,
    factor: Vec<i64>,
    /// The most digits that any product of a side and the factor has, before carries.
    longest_side: usize,
    steps: usize,
    carries: Vec<i128>,
    /// The digits of the solution that the planes still need, the latest first.
    recent: VecDeque<Vec<i64>>,
    /// For how many steps those have been 0.
    quiet_steps: usize,
}

impl<'a> Lifter<'a> {
    fn new(system: &'a System, sides: &'a Sides, factor: Vec<i64>) -> Self {
        Self {
            longest_side: sides.iter().map(Vec::len).max().unwrap_or(0) + factor.len() - 1,
            steps: 0,
            carries: vec![0; system.size()],
            recent: vec![vec![0; system.size()]; system.planes.len()].into(),
            quiet_steps: 0,
            system,
            sides,
            factor,
        }
    }

    /// Whether the digits so far are an exact solution.
    fn is_finished(&self) -> bool {
        self.steps >= self.longest_side
            && self.quiet_steps + 1 >= self.system.planes.len()
            && self.carries.iter().all(|&carry| carry == 0)
    }

    /// The next digit of each unknown. If it is not `solving`, it takes those for 0, and gives the
    /// next digit of what is left of each side.
    fn step(&mut self, is_solving: bool, session: &Session) -> Result<&[i64], LpError> {
        session.check_time_after(self.system.size())?;
        if self.steps < self.longest_side {
            self.add_sides();
        }
        let mut digits = self.recent.pop_back().unwrap_or_default();
        for (plane, earlier) in self.system.planes[1..]
            .iter()
            .zip(&self.recent)
            .skip(self.quiet_steps)
        {
            for (carry, row) in self.carries.iter_mut().zip(plane.iter()) {
                *carry -= dot(row, earlier);
            }
        }
        match is_solving {
            true => self.system.solve_modulo(&self.carries, &mut digits),
            false => (digits.iter_mut().zip(&self.carries))
                .for_each(|(it, carry)| *it = digit_of(*carry)),
        }
        for (equation, carry) in self.carries.iter_mut().enumerate() {
            let taken = match is_solving {
                true => dot(self.system.planes[0].get(equation), &digits),
                false => digits[equation].into(),
            };
            *carry = quotient(*carry - taken).ok_or_else(|| LpError::Failed {
                solver: "p-adic lifting",
                cause: "a digit does not solve the system".into(),
            })?;
        }
        let is_quiet = !is_solving || digits.iter().all(|&digit| digit == 0);
        self.quiet_steps = if is_quiet { self.quiet_steps + 1 } else { 0 };
        self.steps += 1;
        self.recent.push_front(digits);
        Ok(&self.recent[0])
    }

    fn add_sides(&mut self) {
        let first = (self.steps + 1).saturating_sub(self.factor.len());
        let factors = self.factor[..=self.steps - first].iter().rev();
        for (carry, side) in self.carries.iter_mut().zip(self.sides) {
            for (digit, factor) in side.iter().skip(first).zip(factors.clone()) {
                *carry += product(*digit, *factor);
            }
        }
    }

    /// The sides that the rest of the solution must solve, if its digits so far are taken away.
    fn into_rest(mut self, session: &Session) -> Result<Sides, LpError> {
        let mut rest = vec![Vec::new(); self.system.size()];
        while !self.is_finished() {
            for (side, digit) in rest.iter_mut().zip(self.step(false, session)?) {
                side.push(*digit);
            }
        }
        for side in &mut rest {
            while side.pop_if(|digit| *digit == 0).is_some() {}
        }
        Ok(rest)
    }
}

#[inline(always)]
fn dot(row: &[Entry<i64>], digits: &[i64]) -> i128 {
    row.iter()
        .map(|&(at, factor)| product(factor, digits[at as usize]))
        .sum()
}
