//! Numerals and decimals.

use std::fmt::Write;

use modecheck_model::Rational;

use crate::error::{ParseError, Parsed, quote};

/// A number with at most this many decimal places is written as a decimal.
const MAX_PLACES: usize = 9;

/// Whether the word is such as `-1` or `-0.5`.
#[inline]
pub(super) fn is_negative_number(word: &str) -> bool {
    word.strip_prefix('-').and_then(parts).is_some()
}

/// The digits before and after the point.
fn parts(word: &str) -> Option<(&str, &str)> {
    let (whole, rest) = word.split_at(word.bytes().take_while(u8::is_ascii_digit).count());
    let is_digits = |it: &&str| !it.is_empty() && it.bytes().all(|byte| byte.is_ascii_digit());
    let fraction = match rest {
        "" => rest,
        _ => rest.strip_prefix('.').filter(is_digits)?,
    };
    (!whole.is_empty()).then_some((whole, fraction))
}

pub(super) fn number(word: &str, offset: usize) -> Parsed<Rational> {
    let (whole, fraction) = parts(word).ok_or_else(|| malformed(word, offset))?;
    let fraction = fraction.trim_end_matches('0');
    if whole.len() + fraction.len() > 18 {
        return word.parse().map_err(|_| malformed(word, offset));
    }
    let digits = whole.bytes().chain(fraction.bytes());
    let digits = digits.fold(0, |value, digit| value * 10 + i64::from(digit - b'0'));
    Ok(match fraction.len() {
        0 => digits.into(),
        places => Rational::new(digits, 10_i64.pow(places as u32)),
    })
}

#[cold]
fn malformed(word: &str, offset: usize) -> Box<ParseError> {
    let found = quote(word);
    match word.starts_with("#x") || word.starts_with("#b") {
        true => ParseError::refused(
            offset,
            format!("{found} is a bit vector, and QF_LRA has none"),
        ),
        false => {
            let cause =
                format!("{found} is no number of SMT-LIB; write one like 3, 0.25 or (/ 1 3)");
            ParseError::invalid(offset, cause)
        }
    }
}

/// Appends `3`, `0.25`, `(- 3)` or `(/ (- 1) 3)`.
pub(super) fn write_number(out: &mut String, value: &Rational) {
    let size = value.abs();
    let signed = |digits: String| match value.is_negative() {
        true => format!("(- {digits})"),
        false => digits,
    };
    if value.is_integer() {
        return out.push_str(&signed(size.to_string()));
    }
    let scaled = &size * Rational::from(10_i64.pow(MAX_PLACES as u32));
    if scaled.is_integer() {
        let digits = format!("{:0>1$}", scaled.to_string(), MAX_PLACES + 1);
        let (whole, fraction) = digits.split_at(digits.len() - MAX_PLACES);
        return out.push_str(&signed(format!(
            "{whole}.{}",
            fraction.trim_end_matches('0')
        )));
    }
    let above = signed(size.numerator().to_string());
    let _ = write!(out, "(/ {above} {})", size.denominator());
}
