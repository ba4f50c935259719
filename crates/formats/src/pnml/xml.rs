//! XML as a tree of elements. Nothing outside the text is ever loaded.

use std::borrow::Cow;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{ParseError, Parsed, quote};
use crate::lexer::{is_curly_quote, is_odd_space};

const MAX_DEPTH: usize = 1_000;
const MAX_ELEMENTS: usize = 5_000_000;
const MAX_ATTRIBUTES: usize = 1_000;

const SCHEMA_HINTS: [&str; 2] = ["xsi:schemaLocation", "xsi:noNamespaceSchemaLocation"];

/// An element, without its namespace and its `graphics`.
#[derive(Default)]
pub(super) struct Element {
    pub name: String,
    pub offset: usize,
    attributes: Vec<(String, String)>,
    text: String,
    pub children: Vec<Element>,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, _)| key == name);
        found.map(|(_, value)| value.as_str())
    }

    /// The attributes, but for those that XML itself defines.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        let pairs = self.attributes.iter();
        let pairs = pairs.map(|(key, value)| (key.as_str(), value.trim()));
        pairs.filter(|(key, _)| !key.starts_with("xml") && !SCHEMA_HINTS.contains(key))
    }

    /// The text that stands outside the children.
    pub fn text(&self) -> &str {
        self.text.trim()
    }

    pub fn required(&self, attribute: &str) -> Parsed<&str> {
        let missing = || self.error(format!("this `{}` has no `{attribute}`", self.name));
        self.attribute(attribute).ok_or_else(missing)
    }

    pub fn all<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The child of this name, which must be the only one.
    pub fn child(&self, name: &str) -> Parsed<Option<&Self>> {
        let mut all = self.all(name);
        match (all.next(), all.next()) {
            (_, Some(second)) => Err(second.error(format!("`{name}` is given twice; keep one"))),
            (first, None) => Ok(first),
        }
    }

    pub fn error(&self, cause: impl Into<String>) -> Box<ParseError> {
        ParseError::invalid(self.offset, cause)
    }

    pub fn refusal(&self, cause: impl Into<String>) -> Box<ParseError> {
        ParseError::refused(self.offset, cause)
    }
}

/// Undoes what a word processor does to tags: curly quotes around values, and no-break spaces
/// between attributes. XML allows neither there, so a well-formed file stays as it is.
pub(crate) fn straighten(text: &str) -> Cow<'_, str> {
    if !text.contains(|c| is_odd_space(c) || is_curly_quote(c)) {
        return text.into();
    }
    let (mut straight, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find('<') {
        let (content, markup) = rest.split_at(start);
        straight += content;
        let verbatim = [("<!--", "-->"), ("<![CDATA[", "]]>")];
        rest = match verbatim.iter().find(|(open, _)| markup.starts_with(open)) {
            Some((_, close)) => {
                let (section, after) = markup.split_at(markup.find(close).unwrap_or(markup.len()));
                straight += section;
                after
            }
            None => straighten_tag(markup, &mut straight),
        };
    }
    (straight + rest).into()
}

/// Copies the tag that `markup` starts with, and returns what follows it.
fn straighten_tag<'a>(markup: &'a str, straight: &mut String) -> &'a str {
    let mut opening = None;
    for (offset, c) in markup.char_indices() {
        let delimits = match opening {
            None if c == '>' => return &markup[offset..],
            None => c == '"' || c == '\'' || is_curly_quote(c),
            Some(quote) => c == quote || is_curly_quote(quote) && is_curly_quote(c),
        };
        if delimits {
            opening = opening.xor(Some(c));
        }
        straight.push(match opening {
            _ if delimits && is_curly_quote(c) => '"',
            None if is_odd_space(c) => ' ',
            _ => c,
        });
    }
    ""
}

/// The document, whose children are the top-level elements.
pub(super) fn parse(text: &str) -> Parsed<Element> {
    check_size(text)?;
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let boundary = |position: u64| text.floor_char_boundary(position as usize);
    let (mut outer, mut current) = (Vec::new(), Element::default());
    loop {
        let offset = boundary(reader.buffer_position());
        let event = reader.read_event();
        match event.map_err(|error| malformed(boundary(reader.error_position()), error))? {
            Event::Start(tag) => {
                outer.push(std::mem::replace(&mut current, element(&tag, offset)?));
                if outer.len() > MAX_DEPTH {
                    let cause = format!("elements are nested past the limit of {MAX_DEPTH}");
                    return Err(ParseError::past_limit(offset, cause));
                }
            }
            Event::End(_) => {
                let parent = outer
                    .pop()
                    .ok_or_else(|| malformed(offset, "a stray end tag"))?;
                let child = std::mem::replace(&mut current, parent);
                if child.name != "graphics" {
                    current.children.push(child);
                }
            }
            Event::Text(text) if current.text.is_empty() => current.text += text.trim_start(),
            Event::Text(text) => current.text += &text,
            Event::CData(text) => current.text += &text,
            Event::GeneralRef(entity) => current.text += &resolve(&entity, offset)?,
            Event::DocType(declaration) if declaration.contains("<!ENTITY") => {
                let cause = "the file declares XML entities, which are never loaded or expanded";
                return Err(ParseError::refused(offset, cause));
            }
            Event::DocType(declaration) if declaration.contains("<!ATTLIST") => {
                let cause = "the file declares XML attributes, whose defaults are never applied";
                return Err(ParseError::refused(offset, cause));
            }
            Event::Eof if outer.is_empty() => return Ok(current),
            Event::Eof => {
                let name = quote(&current.name);
                return Err(current.error(format!("the file ends before this {name} is closed")));
            }
            _ => {}
        }
    }
}

/// An element in memory can be thirty times its text, so they are counted before any is built.
fn check_size(text: &str) -> Parsed<()> {
    let pairs = text.as_bytes().windows(2).enumerate();
    let mut starts = pairs.filter(|(_, pair)| pair[0] == b'<' && pair[1] != b'/');
    starts.nth(MAX_ELEMENTS).map_or(Ok(()), |(offset, _)| {
        let cause = format!("the file is past the limit of {MAX_ELEMENTS} elements");
        Err(ParseError::past_limit(offset, cause))
    })
}

fn malformed(offset: usize, error: impl std::fmt::Display) -> Box<ParseError> {
    let reason = String::from_iter(error.to_string().chars().take(200));
    ParseError::invalid(offset, format!("the XML is not well formed: {reason}"))
}

fn element(tag: &BytesStart<'_>, offset: usize) -> Parsed<Element> {
    let mut attributes = Vec::new();
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(|error| malformed(offset, error))?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        let value = value.map_err(|error| malformed(offset, error))?;
        attributes.push((attribute.key.into_inner().to_owned(), value.into_owned()));
        if attributes.len() > MAX_ATTRIBUTES {
            let cause = format!("the element is past the limit of {MAX_ATTRIBUTES} attributes");
            return Err(ParseError::past_limit(offset, cause));
        }
    }
    Ok(Element {
        name: tag.local_name().into_inner().to_owned(),
        offset,
        attributes,
        ..Element::default()
    })
}

fn resolve(entity: &BytesRef<'_>, offset: usize) -> Parsed<String> {
    let numbered = entity
        .resolve_char_ref()
        .map_err(|error| malformed(offset, error))?;
    let named = || resolve_xml_entity(entity).map(String::from);
    numbered.map(String::from).or_else(named).ok_or_else(|| {
        let entity = quote(entity);
        let cause = format!("unknown entity {entity}; external entities are never loaded");
        ParseError::invalid(offset, cause)
    })
}
