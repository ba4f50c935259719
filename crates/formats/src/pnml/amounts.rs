//! Weights, markings and capacities, in the ways that tools write them.

use rustc_hash::FxHashMap;

use super::labels::{Label, Labels, agreed};
use super::xml::Element;
use super::{high_level, snakes};
use crate::error::{ParseError, Parsed, ReadErrorKind, quote};
use crate::number::Numbers;
use modecheck_model::Rational;

/// Reads the amounts of one file.
#[derive(Default)]
pub(super) struct Amounts<'a> {
    numbers: Numbers,
    /// TAPAAL's constants, as they are written.
    constants: FxHashMap<&'a str, &'a str>,
    /// The one kind of token that a net from PIPE may use.
    colour: Option<&'a str>,
    /// The offset and the text of the first amount that is not whole.
    pub first_fraction: Option<(usize, String)>,
}

impl<'a> Amounts<'a> {
    pub fn define(&mut self, constant: &'a Element) -> Parsed<()> {
        let (name, mut labels) = (constant.required("name")?, Labels::of(constant));
        labels.skip("name");
        match self.constants.insert(name, labels.into_text()?) {
            Some(_) => Err(constant.error(format!("{} is defined twice; keep one", quote(name)))),
            None => Ok(()),
        }
    }

    pub fn number(&mut self, text: &str, offset: usize) -> Parsed<Rational> {
        let text = self.constants.get(text).copied().unwrap_or(text);
        match self.numbers.read(text, offset) {
            Ok(amount) if !amount.is_negative() => {
                if !amount.is_integer() {
                    self.first_fraction
                        .get_or_insert_with(|| (offset, text.into()));
                }
                Ok(amount)
            }
            Err(error) if error.kind == ReadErrorKind::PastLimit => Err(error),
            _ => {
                let text = quote(text);
                let cause = format!("{text} is no amount; write a number from 0, such as 2 or 0.5");
                Err(ParseError::invalid(offset, cause))
            }
        }
    }

    /// The amount in a label, unless that is blank.
    pub fn read(&mut self, label: Label<'a>) -> Parsed<Option<Rational>> {
        if label.name.starts_with("hl") {
            return high_level::amount(label, self).map(Some);
        }
        if let Some(multiset) = label.holding("multiset")? {
            return snakes::marking(multiset, self).map(Some);
        }
        match label.text()? {
            "" => Ok(None),
            text => self.listed(text, label).map(Some),
        }
    }

    /// The amount that all of these labels give.
    pub fn agreed(&mut self, labels: Vec<Label<'a>>) -> Parsed<Option<Rational>> {
        let mut amounts = Vec::new();
        for label in labels {
            amounts.extend(self.read(label)?.map(|amount| (label, amount)));
        }
        agreed(amounts)
    }

    /// Refuses a net whose kind of token is switched off, since PIPE then ignores its tokens.
    pub fn check_enabled(&self, colours: &[&Element]) -> Parsed<()> {
        let used = self.colour.unwrap_or("Default");
        let is_off = |colour: &&&Element| {
            colour.attribute("id") == Some(used) && colour.attribute("enabled") == Some("false")
        };
        colours.iter().find(is_off).map_or(Ok(()), |colour| {
            Err(colour.refusal("a net whose kind of token is not `enabled` is not supported"))
        })
    }

    /// A number, or PIPE's list of colours and numbers, as in `Default,2`.
    fn listed(&mut self, text: &'a str, label: Label<'a>) -> Parsed<Rational> {
        let offset = label.element.offset;
        if !text.starts_with(char::is_alphabetic) {
            return self.number(text, offset);
        }
        let parts = Vec::from_iter(text.split(',').map(str::trim));
        let (pairs, []) = parts.as_chunks() else {
            return self.number(text, offset);
        };
        let mut total = Rational::ZERO;
        for &[colour, count] in pairs {
            let count = self.number(count, offset)?;
            if count.is_positive() && *self.colour.get_or_insert(colour) != colour {
                return Err(label.coloured());
            }
            total += &count;
        }
        Ok(total)
    }
}
