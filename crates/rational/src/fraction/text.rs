//! Lists of fractions as text, in which a shared denominator is converted only once.

use std::collections::HashMap;
use std::fmt::{self, Write};
use std::sync::Arc;

use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::Form::{Reduced, Shared};
use super::{Fraction, SHORT};
use crate::text::{IN_QUOTES, fraction, long_natural, signed, split_sign};
use crate::{Integer, ParseRationalError};

/// Writes fractions like `3` or `-6/4`.
#[derive(Default)]
pub struct FractionWriter<'a> {
    denominators: HashMap<&'a Integer, String>,
    text: String,
}

impl<'a> FractionWriter<'a> {
    /// The text of a fraction, as it stands.
    pub fn text(&mut self, value: &'a Fraction) -> &str {
        self.text.clear();
        let written = match &value.0 {
            Reduced(value) => write!(self.text, "{value}"),
            Shared(top, bottom) => {
                let bottom =
                    (self.denominators.entry(bottom)).or_insert_with(|| bottom.to_string());
                write!(self.text, "{top}/{bottom}")
            }
        };
        written.expect("a string has room");
        &self.text
    }
}

/// Reads what a [`FractionWriter`] writes. Without exponents, a number's size is bounded by its text.
#[derive(Default)]
pub struct FractionReader {
    denominators: HashMap<Box<str>, Arc<Integer>>,
}

impl FractionReader {
    /// The integer or fraction in `text`.
    pub fn read(&mut self, text: &str) -> Result<Fraction, ParseRationalError> {
        let is_long = |parts: &(&str, &str)| parts.1.len() > SHORT as usize / 4;
        let Some((top, bottom)) = text.split_once('/').filter(is_long) else {
            return signed(text, fraction).map(Fraction::from);
        };
        let bottom = match self.denominators.get(bottom) {
            Some(known) => known,
            None => {
                let number = long_natural(bottom)?;
                if number.is_zero() {
                    return Err(ParseRationalError::ZeroDenominator);
                }
                self.denominators
                    .entry(bottom.into())
                    .or_insert(number.into())
            }
        };
        let (negative, digits) = split_sign(top);
        let size = Fraction::new(long_natural(digits)?, bottom);
        Ok(if negative { -size } else { size })
    }
}

impl<'de> DeserializeSeed<'de> for &mut FractionReader {
    type Value = Fraction;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Fraction, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for &mut FractionReader {
    type Value = Fraction;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(IN_QUOTES)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Fraction, E> {
        (self.read(text)).map_err(|_| E::invalid_value(de::Unexpected::Str(text), &IN_QUOTES))
    }
}
