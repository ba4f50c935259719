//! The limits on what a short text can be made to stand for.
//!
//! What the text spells out is free, since the size of files is limited already. What a `for` or an
//! abbreviation repeats is counted in steps, each of which takes about 16 bytes at most.

use crate::error::{ParseError, Parsed};
use modecheck_model::Rational;

const MAX_STEPS: u64 = 20_000_000;

/// The most digits in the numerator or the denominator of a computed number.
const MAX_DIGITS: u64 = 100_000;
const MAX_BITS: u64 = MAX_DIGITS * 3322 / 1000;

/// The steps for a number in a list, or for a term that is kept.
pub(super) const TERM: u64 = 2;
/// The steps for a constraint, or for a node of a formula.
pub(super) const NODE: u64 = 4;
/// The steps for a variable, a mode, a component, a zone or a check.
pub(super) const DECLARATION: u64 = 12;

/// The steps for copying or looking up a name, besides those of its node.
pub(super) fn of_text(text: &str) -> u64 {
    text.len() as u64 / 8
}

pub(super) struct Size {
    left: u64,
    /// How many `for`s and copies enclose what is being elaborated.
    repetitions: usize,
    /// Where the outermost of them is, which an error points at.
    outermost: usize,
    /// Whether the statement has used a constant, a parenthesis or a `for`. Until then its numbers
    /// are no longer than its text and exponents make them.
    pub is_computing: bool,
}

#[cold]
fn too_large(offset: usize) -> Box<ParseError> {
    let cause = format!(
        "the model grows past the limit of {MAX_STEPS} steps here, as each `for`, `W`, `<->` and \
         constant is written out"
    );
    ParseError::past_limit(offset, cause)
}

impl Size {
    pub fn new() -> Self {
        Self {
            left: MAX_STEPS,
            repetitions: 0,
            outermost: 0,
            is_computing: false,
        }
    }

    /// Starts something that is repeated, and says whether it is the outermost.
    pub fn enter(&mut self, offset: usize) -> bool {
        self.is_computing = true;
        self.repetitions += 1;
        if self.repetitions == 1 {
            self.outermost = offset;
        }
        self.repetitions == 1
    }

    pub fn leave(&mut self) {
        self.repetitions -= 1;
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    /// Fails unless so many steps are left.
    pub fn foresee(&self, steps: u64, offset: usize) -> Parsed<()> {
        match steps <= self.left {
            true => Ok(()),
            false => Err(too_large(offset)),
        }
    }

    pub fn spend_at(&mut self, steps: u64, offset: usize) -> Parsed<()> {
        self.foresee(steps, offset)?;
        self.left -= steps;
        Ok(())
    }

    /// Counts the steps, if they are part of a repetition.
    pub fn spend(&mut self, steps: u64) -> Parsed<()> {
        match self.repetitions {
            0 => Ok(()),
            _ => self.spend_at(steps, self.outermost),
        }
    }

    /// Counts a number that has just been computed or copied.
    pub fn number(&mut self, number: &Rational, offset: usize) -> Parsed<()> {
        if !self.is_computing {
            return Ok(());
        }
        let (above, below) = number.bits();
        let (above, below) = (u64::from(above), u64::from(below));
        if above.max(below) > MAX_BITS {
            let cause = format!("this number grows past the limit of {MAX_DIGITS} digits");
            return Err(ParseError::past_limit(offset, cause));
        }
        // Reducing a fraction takes more than linear time.
        let words = (above + below) / 64;
        self.spend_at(words + words * words / 256, offset)
    }
}
