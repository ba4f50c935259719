//! Rationals as text: `3`, `-3/2`, `0.1`, `1e-3`.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::Repr::{Big, Small};
use crate::{Integer, Rational};

/// The largest exponent, in size, that a number may be written with.
pub const MAX_EXPONENT: i32 = 10_000;

/// What a number looks like in JSON.
pub(crate) const IN_QUOTES: &str = "an integer or a fraction in quotes, like \"-3/2\"";

/// Why a text is not a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseRationalError {
    /// The text has no number's shape.
    #[error("not a number; write one like 3, -3/2, 0.1 or 1e-3")]
    Malformed,
    /// A fraction over 0.
    #[error("division by zero")]
    ZeroDenominator,
    /// The exponent is past [`MAX_EXPONENT`].
    #[error("the exponent is past the limit of {MAX_EXPONENT}")]
    ExponentTooLarge,
}

use ParseRationalError::{ExponentTooLarge, Malformed, ZeroDenominator};

pub(crate) fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// The value of these digits, after those of `start`, if it fits a word and they are all digits.
fn append_digits(start: i64, digits: &str) -> Option<i64> {
    digits.bytes().try_fold(start, |value, byte| {
        let digit = byte.is_ascii_digit().then(|| i64::from(byte - b'0'))?;
        value.checked_mul(10)?.checked_add(digit)
    })
}

fn natural(digits: &str) -> Result<Rational, ParseRationalError> {
    match append_digits(0, digits) {
        Some(small) if !digits.is_empty() => Ok(small.into()),
        _ => long_natural(digits).map(Rational::from),
    }
}

pub(crate) fn long_natural(digits: &str) -> Result<Integer, ParseRationalError> {
    match digits.bytes().all(|byte| byte.is_ascii_digit()) {
        true => digits.parse().map_err(|_| Malformed),
        false => Err(Malformed),
    }
}

fn exponent(text: &str) -> Result<i32, ParseRationalError> {
    let (negative, digits) = split_sign(text);
    let size = natural(digits)?
        .to_i64()
        .filter(|&size| size <= i64::from(MAX_EXPONENT));
    let size = size.ok_or(ExponentTooLarge)? as i32;
    Ok(if negative { -size } else { size })
}

fn power_of_ten(power: i32) -> Rational {
    match 10i64.checked_pow(power.unsigned_abs()) {
        Some(small) if power < 0 => Rational::from(small).recip(),
        Some(small) => small.into(),
        None => Rational::from(10).pow(power),
    }
}

fn decimal(text: &str) -> Result<Rational, ParseRationalError> {
    let (mantissa, power) = match text.split_once(['e', 'E']) {
        Some((mantissa, power)) => (mantissa, exponent(power)?),
        None => (text, 0),
    };
    let Some((whole, fraction)) = mantissa.split_once('.') else {
        return Ok(natural(mantissa)? * power_of_ten(power));
    };
    let places = i32::try_from(fraction.len()).ok();
    let power = places.and_then(|places| power.checked_sub(places));
    let digits = match append_digits(0, whole).and_then(|it| append_digits(it, fraction)) {
        Some(small) if mantissa.len() > 1 => small.into(),
        _ => natural(&[whole, fraction].concat())?,
    };
    Ok(digits * power_of_ten(power.ok_or(ExponentTooLarge)?))
}

pub(crate) fn fraction(text: &str) -> Result<Rational, ParseRationalError> {
    let Some((numerator, denominator)) = text.split_once('/') else {
        return natural(text);
    };
    match (natural(numerator)?, natural(denominator)?) {
        (_, denominator) if denominator.is_zero() => Err(ZeroDenominator),
        (numerator, denominator) => Ok(numerator / denominator),
    }
}

pub(crate) fn signed(
    text: &str,
    size: fn(&str) -> Result<Rational, ParseRationalError>,
) -> Result<Rational, ParseRationalError> {
    let (negative, text) = split_sign(text);
    size(text).map(|size| if negative { -size } else { size })
}

impl FromStr for Rational {
    type Err = ParseRationalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        signed(
            text,
            if text.contains('/') {
                fraction
            } else {
                decimal
            },
        )
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(numerator, denominator) if denominator.get() == 1 => write!(f, "{numerator}"),
            Small(numerator, denominator) => write!(f, "{numerator}/{denominator}"),
            Big(value) => write!(f, "{value}"),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A string, because JSON readers round numbers.
impl Serialize for Rational {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // A large model has millions of numbers, and `Display` takes several times as long.
        let Small(numerator, denominator) = self.0 else {
            return serializer.collect_str(self);
        };
        let (mut above, mut below) = (itoa::Buffer::new(), itoa::Buffer::new());
        match denominator.get() {
            1 => serializer.serialize_str(above.format(numerator)),
            other => serializer
                .serialize_str(&[above.format(numerator), "/", below.format(other)].concat()),
        }
    }
}

/// Integers and fractions only: without exponents a number's size is bounded by its text.
impl<'de> Deserialize<'de> for Rational {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Fraction;

        impl de::Visitor<'_> for Fraction {
            type Value = Rational;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(IN_QUOTES)
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Rational, E> {
                signed(text, fraction)
                    .map_err(|_| E::invalid_value(de::Unexpected::Str(text), &self))
            }
        }

        deserializer.deserialize_str(Fraction)
    }
}
