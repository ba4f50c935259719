//! The parameters that a family takes.

use std::fmt;
use std::ops::RangeInclusive;

use crate::GenerateError;
use crate::rng::Rng;

/// The default of a number that follows from the other keys.
pub(crate) const AUTO: &str = "auto";

/// The value of a list that is empty.
pub(crate) const NONE: &str = "none";

type Words = &'static [&'static str];

/// One `KEY=VALUE` parameter.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    /// What goes before the `=`.
    pub name: &'static str,
    /// The value when none is given. `auto` follows from the other keys, as `meaning` says.
    pub default: &'static str,
    /// What it controls, as a phrase.
    pub meaning: &'static str,
    /// What may go after the `=`.
    pub values: Values,
    /// The least and greatest number, or position of a word, in small instances.
    small: Option<(usize, usize)>,
}

/// The values that a key allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Values {
    /// A whole number in a range.
    Number {
        /// The least.
        min: usize,
        /// The greatest.
        max: usize,
    },
    /// One of these words.
    Word(&'static [&'static str]),
    /// `none`, or some of these words, joined by `,` or `+`.
    List(&'static [&'static str]),
}

impl Values {
    /// The words that it allows. A number has none.
    pub fn words(&self) -> Words {
        match self {
            Self::Number { .. } => &[],
            Self::Word(words) | Self::List(words) => words,
        }
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number { min, max } => write!(f, "a whole number from {min} to {max}"),
            Self::Word(words) => write!(f, "one of {}", words.join(", ")),
            Self::List(words) => write!(f, "a list of {}", words.join(", ")),
        }
    }
}

/// The words of a list.
pub(crate) fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split([',', '+']).filter(move |_| list != NONE)
}

impl Key {
    const fn new(
        name: &'static str,
        default: &'static str,
        values: Values,
        meaning: &'static str,
    ) -> Self {
        Self {
            name,
            default,
            meaning,
            values,
            small: None,
        }
    }

    pub(crate) const fn number(
        name: &'static str,
        default: &'static str,
        range: RangeInclusive<usize>,
        meaning: &'static str,
    ) -> Self {
        let (min, max) = (*range.start(), *range.end());
        Self::new(name, default, Values::Number { min, max }, meaning)
    }

    /// A choice among words, of which the first is the default.
    pub(crate) const fn word(name: &'static str, words: Words, meaning: &'static str) -> Self {
        Self::new(name, words[0], Values::Word(words), meaning).small(0..=words.len() - 1)
    }

    pub(crate) const fn list(name: &'static str, words: Words, meaning: &'static str) -> Self {
        Self::new(name, NONE, Values::List(words), meaning)
    }

    /// Sets the numbers, or the positions of the words, that small instances draw from.
    pub(crate) const fn small(mut self, range: RangeInclusive<usize>) -> Self {
        self.small = Some((*range.start(), *range.end()));
        self
    }

    /// Leaves the key at its default in small instances.
    pub(crate) const fn fixed_when_small(mut self) -> Self {
        self.small = None;
        self
    }

    /// A value for a small instance, unless the default is the one to take.
    pub(crate) fn draw_small(&self, rng: &mut Rng) -> Option<String> {
        let (least, greatest) = self.small?;
        let drawn = rng.count(least..=greatest);
        Some(match self.values {
            Values::Number { .. } => drawn.to_string(),
            Values::List(_) if rng.chance(2, 3) => return None,
            Values::Word(words) | Values::List(words) => words[drawn].to_owned(),
        })
    }

    pub(crate) fn validate(&self, value: &str) -> Result<(), GenerateError> {
        let bad = match self.values {
            _ if value == self.default => None,
            Values::Number { min, max } => {
                let fits = value
                    .parse::<usize>()
                    .is_ok_and(|n| (min..=max).contains(&n));
                (!fits).then_some(value)
            }
            Values::Word(words) => (!words.contains(&value)).then_some(value),
            Values::List(words) => items(value).find(|item| !words.contains(item)),
        };
        bad.map_or(Ok(()), |value| {
            Err(GenerateError::BadValue {
                key: self.name,
                value: value.to_owned(),
                allowed: self.values,
            })
        })
    }
}
