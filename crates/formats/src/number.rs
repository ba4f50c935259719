//! Numbers as people type them, with a limit on the digits that exponents expand to.

use std::borrow::Cow;

use modecheck_rational::ParseRationalError;

use super::error::{ParseError, Parsed, quote};
use modecheck_model::Rational;

/// The digits that all the large exponents of one file may stand for.
const MAX_EXPANDED_DIGITS: u64 = 50_000_000;

/// No double is written with a larger exponent, so these go uncounted.
const ORDINARY_EXPONENT: u64 = 400;

/// Whether the character is a hyphen, or what an editor turns one into.
pub(super) fn is_minus(c: char) -> bool {
    matches!(c, '-' | '−' | '‐'..='—' | '﹣' | '－')
}

/// Reads the numbers of one file.
#[derive(Default)]
pub(super) struct Numbers {
    expanded_digits: u64,
}

impl Numbers {
    /// The number `text`, which stands at `offset`.
    pub fn read(&mut self, text: &str, offset: usize) -> Parsed<Rational> {
        if let Ok(integer) = text.parse::<i64>() {
            return Ok(integer.into());
        }
        let plain = match text.is_ascii() {
            true => Cow::Borrowed(text),
            false => Cow::Owned(text.replace(is_minus, "-")),
        };
        let number = plain.parse().map_err(|why| invalid(text, offset, why))?;
        let exponent = plain.rsplit_once(['e', 'E']);
        let exponent = exponent.and_then(|(_, exponent)| exponent.parse::<i64>().ok());
        let digits = exponent.map_or(0, i64::unsigned_abs);
        if digits > ORDINARY_EXPONENT {
            self.expanded_digits += digits;
        }
        if self.expanded_digits > MAX_EXPANDED_DIGITS {
            let cause = format!("the exponents add up past the limit of {MAX_EXPANDED_DIGITS}");
            return Err(ParseError::past_limit(offset, cause));
        }
        Ok(number)
    }
}

fn invalid(text: &str, offset: usize, error: ParseRationalError) -> Box<ParseError> {
    let (found, pointed) = (quote(text), text.replace(',', "."));
    match error {
        ParseRationalError::ExponentTooLarge => {
            ParseError::past_limit(offset, format!("{found}: {error}"))
        }
        _ if pointed.parse::<Rational>().is_ok() => {
            let cause = format!("{found} has a decimal comma; write {}", quote(&pointed));
            ParseError::invalid(offset, cause)
        }
        _ => ParseError::invalid(offset, format!("{found}: {error}")),
    }
}
