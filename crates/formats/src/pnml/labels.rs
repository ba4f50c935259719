//! The labels of an element, which are its attributes and its children.
//!
//! A reader takes the labels that it understands. One that is left over is refused, unless it is
//! known to be cosmetic.

use super::xml::Element;
use crate::error::{ParseError, Parsed, quote};

/// What says how a thing is drawn. It may stand anywhere.
const DRAWING: &str = "id xmi:id x y position positionX positionY offset nameOffsetX nameOffsetY \
    markingOffsetX markingOffsetY inscriptionOffsetX inscriptionOffsetY dimension width height \
    angle orientation rotation arcpath spline fill font line visible displayName";

/// What describes a node, an arc or a page. Inside a label, some of these could be its content.
const DESCRIPTIONS: &str = "name title description documentation comment comments note notes \
    uuid author creator date version color colour fillColor lineColor layout statistics";

const TIMING: &str = "interval time duration colorinvariant colorinterval initialMarkingAge";

/// Whether the name is in the list, whose names are separated by spaces, in any case.
pub(super) fn is_among(name: &str, list: &str) -> bool {
    let mut names = list.split_ascii_whitespace();
    names.any(|each| each.eq_ignore_ascii_case(name))
}

pub(super) fn is_cosmetic(name: &str) -> bool {
    is_among(name, DRAWING) || is_among(name, DESCRIPTIONS)
}

#[derive(Clone, Copy)]
pub(super) struct Label<'a> {
    pub name: &'a str,
    /// The child itself, or the owner of the attribute.
    pub element: &'a Element,
    attribute: Option<&'a str>,
}

impl<'a> From<&'a Element> for Label<'a> {
    fn from(element: &'a Element) -> Self {
        Self {
            name: &element.name,
            element,
            attribute: None,
        }
    }
}

impl<'a> Label<'a> {
    /// The label's element, unless it is an attribute.
    pub fn as_child(self) -> Option<&'a Element> {
        self.attribute.is_none().then_some(self.element)
    }

    /// What the label says. Tools put it in a `text`, in a `value`, or in the label itself.
    pub fn text(self) -> Parsed<&'a str> {
        match self.attribute {
            Some(text) => Ok(text),
            None => Labels::of(self.element).into_text(),
        }
    }

    /// The child of this name, if there is one, in which case the label may hold nothing else.
    pub fn holding(self, names: &str) -> Parsed<Option<&'a Element>> {
        let mut children = self.as_child().into_iter().flat_map(|each| &each.children);
        let Some(held) = children.find(|child| is_among(&child.name, names)) else {
            return Ok(None);
        };
        let mut labels = Labels::of(self.element);
        labels.take(&held.name)?;
        labels.finish()?;
        Ok(Some(held))
    }

    pub fn refusal(self, cause: impl Into<String>) -> Box<ParseError> {
        self.element.refusal(cause)
    }

    pub fn coloured(self) -> Box<ParseError> {
        self.refusal(format!(
            "coloured nets are not supported, and this {} is not about plain tokens; unfold the \
             net to a place/transition net",
            quote(self.name)
        ))
    }

    pub fn timed(self) -> Box<ParseError> {
        self.refusal(format!(
            "timed nets are not supported; remove the timing, such as this {}, to ask about the \
             plain net",
            quote(self.name)
        ))
    }

    pub fn unknown_in(self, owner: &Element) -> Box<ParseError> {
        if is_among(self.name, TIMING) {
            return self.timed();
        }
        self.refusal(format!(
            "{} in this {} is not supported, and could change what the net does; remove it if it \
             does not",
            quote(self.name),
            quote(&owner.name)
        ))
    }
}

/// The labels of one element that nothing has taken yet.
pub(super) struct Labels<'a> {
    owner: &'a Element,
    rest: Vec<Label<'a>>,
}

impl<'a> Labels<'a> {
    pub fn of(owner: &'a Element) -> Self {
        let mut labels = Self::attributes_of(owner);
        owner.children.iter().for_each(|child| labels.add(child));
        labels
    }

    pub fn attributes_of(owner: &'a Element) -> Self {
        let label = |(name, text)| Label {
            name,
            element: owner,
            attribute: Some(text),
        };
        let rest = owner.attributes().map(label).collect();
        Self { owner, rest }
    }

    /// Tool-specific data has rules of its own, so it is no label.
    pub fn add(&mut self, child: &'a Element) {
        if child.name != "toolspecific" {
            self.rest.push(child.into());
        }
    }

    pub fn first(&self, name: &str) -> Option<Label<'a>> {
        self.rest.iter().copied().find(|label| label.name == name)
    }

    /// Takes the labels with these names. No two children may have the same.
    pub fn take(&mut self, names: &str) -> Parsed<Vec<Label<'a>>> {
        let mut taken = Vec::<Label>::new();
        for label in self.rest.extract_if(.., |each| is_among(each.name, names)) {
            let is_same = |other: &Label| {
                other.attribute.is_none() && other.name.eq_ignore_ascii_case(label.name)
            };
            if label.attribute.is_none() && taken.iter().any(is_same) {
                let cause = format!("{} is given twice; keep one", quote(label.name));
                return Err(label.element.error(cause));
            }
            taken.push(label);
        }
        Ok(taken)
    }

    /// Takes the labels with these names, and gives those that are not blank with their texts.
    pub fn take_texts(&mut self, names: &str) -> Parsed<Vec<(Label<'a>, &'a str)>> {
        let mut texts = Vec::new();
        for label in self.take(names)? {
            texts.push((label, label.text()?));
        }
        texts.retain(|(_, text)| !text.is_empty());
        Ok(texts)
    }

    /// Passes over labels that have no bearing on this element's firing.
    pub fn skip(&mut self, names: &str) {
        self.rest.retain(|label| !is_among(label.name, names));
    }

    /// The one text of a label, of which these are the parts.
    pub fn into_text(mut self) -> Parsed<&'a str> {
        let own = Some((Label::from(self.owner), self.owner.text()));
        let mut texts = self.take_texts("text value")?;
        texts.extend(own.filter(|(_, text)| !text.is_empty()));
        self.refuse_rest()?;
        Ok(agreed(texts)?.unwrap_or_default())
    }

    /// Refuses all that is left of a label but its drawing.
    pub fn finish(self) -> Parsed<()> {
        let text = self.owner.text();
        if !text.is_empty() {
            return Err(self.owner.refusal(format!(
                "the text {} in this {} is not supported",
                quote(text),
                quote(&self.owner.name)
            )));
        }
        self.refuse_rest()
    }

    /// Refuses all that is left of a node, an arc or a marking but what is cosmetic.
    pub fn finish_object(mut self) -> Parsed<()> {
        self.take_texts("name")?;
        self.skip(DESCRIPTIONS);
        self.finish()
    }

    /// Refuses all that is left of a page, or of what holds pages, but what is cosmetic.
    pub fn finish_page(mut self) -> Parsed<()> {
        self.skip(DESCRIPTIONS);
        self.refuse_rest()
    }

    fn refuse_rest(mut self) -> Parsed<()> {
        self.skip(DRAWING);
        let first = self.rest.first();
        first.map_or(Ok(()), |label| Err(label.unknown_in(self.owner)))
    }
}

/// The value that all of these labels give.
pub(super) fn agreed<T: PartialEq>(values: Vec<(Label<'_>, T)>) -> Parsed<Option<T>> {
    let mut values = values.into_iter();
    let Some((first, value)) = values.next() else {
        return Ok(None);
    };
    match values.find(|(_, other)| *other != value) {
        Some((second, _)) => Err(second.refusal(format!(
            "{} and {} disagree; keep one",
            quote(first.name),
            quote(second.name)
        ))),
        None => Ok(Some(value)),
    }
}
