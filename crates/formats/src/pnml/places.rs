//! What the labels of a place say.

use super::amounts::Amounts;
use super::labels::{Labels, is_among};
use super::tool_data::{self, Owner};
use super::xml::Element;
use super::{high_level, snakes, timing};
use crate::error::{Parsed, quote};
use modecheck_model::Rational;

pub(super) struct PlaceLabels<'a> {
    /// The displayed name.
    pub name: Option<&'a str>,
    pub initial: Option<Rational>,
    pub capacity: Option<Rational>,
    /// ProM's data nets give the final marking in the places.
    pub last: Option<Rational>,
}

impl<'a> PlaceLabels<'a> {
    pub fn read(place: &'a Element, amounts: &mut Amounts<'a>) -> Parsed<Self> {
        let mut labels = Labels::of(place);
        for sort in labels.take("type")? {
            let is_plain = sort.as_child().is_some_and(snakes::is_universal)
                || high_level::term(sort)?.is_some_and(high_level::is_dot);
            if !is_plain {
                return Err(sort.coloured());
            }
        }
        for (label, invariant) in labels.take_texts("invariant")? {
            timing::check_text(label, invariant)?;
        }
        let mut capacities = labels.take("capacity")?;
        capacities.retain(|label| !label.text().is_ok_and(is_no_bound));
        let read = Self {
            name: labels.take_texts("name")?.pop().map(|(_, name)| name),
            initial: amounts.agreed(labels.take("initialMarking hlinitialMarking")?)?,
            // A capacity of 0 is how editors say that there is none.
            capacity: amounts.agreed(capacities)?.filter(Rational::is_positive),
            last: amounts.agreed(labels.take("finalMarking")?)?,
        };
        if place.name == "referencePlace" {
            labels.skip("ref");
        }
        labels.skip("label status shape style");
        labels.finish_object()?;
        tool_data::check(place, &mut Owner::Place(&read))?;
        Ok(read)
    }

    /// Refuses a second drawing of this place that says something else about it.
    pub fn check_copy(&self, copy: &'a Element, amounts: &mut Amounts<'a>) -> Parsed<()> {
        let other = Self::read(copy, amounts)?;
        for (what, own, other) in [
            ("initial marking", &self.initial, other.initial),
            ("capacity", &self.capacity, other.capacity),
            ("final marking", &self.last, other.last),
        ] {
            if other.is_some_and(|other| other != own.clone().unwrap_or_default()) {
                return Err(copy.refusal(format!(
                    "this {} and the place that it stands for disagree on the {what}",
                    quote(&copy.name)
                )));
            }
        }
        Ok(())
    }
}

pub(super) fn is_no_bound(capacity: &str) -> bool {
    timing::is_infinity(capacity) || is_among(capacity, "infinite unbounded unlimited")
}
