//! Names: how they are unquoted, and what they stand for.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use modecheck_model::print::show_name;
pub(super) use modecheck_model::print::words::{
    STATEMENTS, is_operator_word, is_reserved, show_name_avoiding, starts_statement,
};
use rustc_hash::FxHashMap;

use super::error::{ParseError, Parsed, quote};
use super::lexer::{Token, plain_spaces, word_length};

/// Longer names get no suggestion, since comparing two takes quadratic time.
const LONGEST_COMPARED: usize = 64;

/// The name that a quoted token stands for.
pub(super) fn unquote(token: Token<'_>) -> Parsed<Cow<'_, str>> {
    let mut chars = token.text.chars();
    chars.next();
    chars.next_back();
    let mut rest = chars.as_str();
    if !rest.contains('\\') {
        return Ok(plain_spaces(rest));
    }
    let mut name = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let cause = r#"unknown escape in a quoted name; write `\\`, `\"` or one like `\u{a}`"#;
        let (c, after) = unescape(escape).ok_or_else(|| token.error(cause))?;
        name.push_str(&plain_spaces(plain));
        name.push(c);
        rest = after;
    }
    Ok((name + &plain_spaces(rest)).into())
}

fn unescape(escape: &str) -> Option<(char, &str)> {
    if let Some(rest) = escape.strip_prefix(['"', '\\']) {
        return Some((escape.chars().next()?, rest));
    }
    let (code, rest) = escape.strip_prefix("u{")?.split_once('}')?;
    Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, rest))
}

/// The candidate that `word` is most likely a misspelling of.
pub(super) fn nearest<'a>(
    word: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    if word.len() > LONGEST_COMPARED {
        return None;
    }
    let allowed = word.chars().count().div_ceil(3);
    let lower = word.to_lowercase();
    candidates
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= 2 * allowed)
        .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, name)| name)
}

/// A name, and where the text has it.
#[derive(Clone)]
pub(super) struct Name<'a> {
    pub text: Cow<'a, str>,
    pub offset: usize,
}

impl Name<'_> {
    /// The error "`name` predicate".
    pub fn error(&self, predicate: &str) -> Box<ParseError> {
        ParseError::invalid(self.offset, format!("{} {predicate}", quote(&self.text)))
    }
}

/// The names of one kind of thing, numbered in the order of their declarations.
pub(super) struct NameTable<'a, Id = usize> {
    noun: &'static str,
    indices: FxHashMap<Cow<'a, str>, Id>,
}

impl<'a, Id: Copy + From<usize>> NameTable<'a, Id> {
    pub fn new(noun: &'static str) -> Self {
        Self::of(noun, [])
    }

    pub fn of(noun: &'static str, names: impl IntoIterator<Item = &'a String>) -> Self {
        let ids = (0..).map(Id::from);
        let indices = names.into_iter().map(Cow::from).zip(ids).collect();
        Self { noun, indices }
    }

    pub fn get(&self, name: &str) -> Option<Id> {
        self.indices.get(name).copied()
    }

    pub fn declare(&mut self, name: &Name<'a>) -> Parsed<Id> {
        let index = self.indices.len().into();
        match self.indices.entry(name.text.clone()) {
            Entry::Vacant(entry) => Ok(*entry.insert(index)),
            Entry::Occupied(_) => Err(name.error(&format!(
                "is declared twice; give each {} a name of its own",
                self.noun
            ))),
        }
    }

    pub fn find(&self, name: &Name<'_>) -> Parsed<Id> {
        self.get(&name.text).ok_or_else(|| self.unknown(name))
    }

    /// Lets `alias` stand for an index too, unless it is a name already.
    pub fn alias(&mut self, alias: &'a str, index: Id) {
        self.indices.entry(alias.into()).or_insert(index);
    }

    /// The error for using a name that the table does not have.
    pub fn unknown(&self, name: &Name<'_>) -> Box<ParseError> {
        self.unknown_beside(name, &[])
    }

    /// The same, where one of the `keywords` may have been meant.
    pub fn unknown_beside(&self, name: &Name<'_>, keywords: &[&str]) -> Box<ParseError> {
        self.unknown_at(name, "", &self.advice(name, keywords))
    }

    /// The same, where the table is that of some `owner`, such as " in `pump`".
    pub fn unknown_of(&self, name: &Name<'_>, owner: &str) -> Box<ParseError> {
        self.unknown_at(name, owner, &self.advice(name, &[]))
    }

    fn unknown_at(&self, name: &Name<'_>, owner: &str, advice: &str) -> Box<ParseError> {
        let cause = format!(
            "unknown {} {}{owner}; {advice}",
            self.noun,
            quote(&name.text)
        );
        ParseError::invalid(name.offset, cause)
    }

    /// Which indices the names have that start as this one does, if any.
    fn range_of(&self, name: &str) -> Option<String> {
        let family = name.split_once('[').map_or(name, |parts| parts.0);
        let members = self.indices.keys().filter_map(|known| {
            let indices = known.strip_prefix(family)?.strip_prefix('[')?;
            let indices = indices.split(['[', ']', ',']).filter(|it| !it.is_empty());
            let indices: Option<Vec<i64>> = indices.map(|it| it.parse().ok()).collect();
            Some((indices?, known))
        });
        let members = Vec::from_iter(members);
        let (first, last) = (members.iter().min()?, members.iter().max()?);
        let family = quote(family);
        Some(match (&first.0[..], &last.0[..]) {
            _ if members.len() == 1 => format!("there is only {}", quote(first.1)),
            (&[low], &[high]) if high.abs_diff(low) == members.len() as u64 - 1 => {
                format!("{family} has the indices {low} to {high}")
            }
            _ => format!(
                "{family} has {} members, from {} to {}",
                members.len(),
                quote(first.1),
                quote(last.1)
            ),
        })
    }

    #[cold]
    fn advice(&self, name: &Name<'_>, keywords: &[&str]) -> String {
        if let Some(range) = self.range_of(&name.text) {
            return range;
        }
        let names = || self.indices.keys().map(AsRef::as_ref);
        // Without its quotes, `"p-1"` is read only as far as `p`.
        let longer = names().filter(|known: &&str| word_length(known) < known.len());
        let unquoted = longer
            .filter(|known| known[..word_length(known)] == name.text)
            .min();
        let meant = unquoted
            .or_else(|| nearest(&name.text, names()))
            .map(show_name);
        let word = name
            .text
            .split_once('[')
            .map_or(&*name.text, |parts| parts.0);
        match meant.or_else(|| nearest(word, keywords.iter().copied()).map(Cow::from)) {
            Some(meant) => format!("did you mean {}?", quote(&meant)),
            None => format!("no {} of that name has been declared", self.noun),
        }
    }
}

impl NameTable<'_> {
    /// The name of an index, for an error. It takes a search of the whole table.
    pub fn name_of(&self, index: usize) -> &str {
        let entry = self.indices.iter().find(|entry| *entry.1 == index);
        entry.map_or("", |entry| entry.0)
    }
}
