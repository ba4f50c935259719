//! The lines of an MPS file, and their fields.

use std::ops::Range;

use memchr::memchr2;

use super::bounds::BoundType;
use super::header::Section;
use super::reader::MpsReader;
use crate::error::Parsed;
use crate::lexer::is_blank;
use crate::number::is_minus;

/// The character positions, from 0, of the six fixed fields.
const FIXED_FIELDS: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..36, 39..47, 49..61];
/// Where a punched card had its sequence number.
const SEQUENCE_NUMBER: Range<usize> = 72..80;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// Fields are told by their columns. Names may hold spaces, and some may be blank.
    Fixed,
    /// Fields are separated by white space.
    Free,
}

/// The lines that are not blank and do not start with `*`.
pub(super) fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    let lines = std::iter::from_fn(move || {
        let is_break = |byte| byte == b'\n' || byte == b'\r';
        let rest = &text[text.bytes().position(|byte| !is_break(byte))?..];
        let line;
        (line, text) = rest.split_at(memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len()));
        Some(line.trim_end_matches(is_blank))
    });
    lines.filter(|line| !line.is_empty() && !line.starts_with('*'))
}

pub(super) fn words(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (word, rest);
        rest = line.trim_start_matches(is_blank);
        (word, line) = rest.split_at(rest.find(is_blank).unwrap_or(rest.len()));
        (!word.is_empty()).then_some(word)
    })
}

/// Where `part`, which is a slice of `text`, starts.
pub(super) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

fn looks_like_number(word: &str) -> bool {
    let size = word.trim_start_matches(|c| c == '+' || is_minus(c));
    size.starts_with(|c: char| c.is_ascii_digit() || c == '.') || is_infinity(size)
}

pub(super) fn is_infinity(word: &str) -> bool {
    word.eq_ignore_ascii_case("inf") || word.eq_ignore_ascii_case("infinity")
}

/// A line of the fixed layout, which is that of a punched card. Positions count characters.
#[derive(Clone, Copy)]
struct Card<'a> {
    line: &'a str,
    is_ascii: bool,
    /// A bit for each of the first 128 characters, which is set unless that is blank.
    ink: u128,
}

impl<'a> Card<'a> {
    fn new(line: &'a str) -> Self {
        let is_ascii = line.is_ascii();
        let ink = match is_ascii {
            true => line
                .as_bytes()
                .chunks(32)
                .take(4)
                .rev()
                .fold(0, |ink, bytes| {
                    let bits = bytes.iter().rev().fold(0, |bits, &byte| {
                        bits << 1 | u32::from(!is_blank(byte.into()))
                    });
                    ink << 32 | u128::from(bits)
                }),
            false => (0..128)
                .zip(line.chars())
                .map(|(at, c)| u128::from(!is_blank(c)) << at)
                .sum(),
        };
        Self {
            line,
            is_ascii,
            ink,
        }
    }

    /// The bits of `ink` for up to 31 positions.
    fn ink(self, positions: Range<usize>) -> u32 {
        (self.ink >> positions.start) as u32 & ((1 << positions.len()) - 1)
    }

    fn offset(self, position: usize) -> usize {
        if self.is_ascii {
            return position.min(self.line.len());
        }
        let found = self.line.char_indices().nth(position);
        found.map_or(self.line.len(), |(offset, _)| offset)
    }

    /// The text at these positions, trimmed.
    fn part(self, positions: Range<usize>) -> &'a str {
        let trimmed = match self.ink(positions.clone()) {
            0 => [0, 0],
            ink => [ink.trailing_zeros(), ink.ilog2() + 1],
        };
        let [start, end] = trimmed.map(|place| self.offset(positions.start + place as usize));
        &self.line[start..end]
    }

    fn rest(self, position: usize) -> &'a str {
        &self.line[self.offset(position)..]
    }

    fn without_sequence_number(self) -> Self {
        let is_numbered = self.line.len() > SEQUENCE_NUMBER.start
            && self.rest(SEQUENCE_NUMBER.end).is_empty()
            && words(self.rest(SEQUENCE_NUMBER.start)).count() == 1
            && self.ink(FIXED_FIELDS[5].end..SEQUENCE_NUMBER.start) == 0;
        match is_numbered {
            true => self.up_to(self.offset(SEQUENCE_NUMBER.start)),
            false => self,
        }
    }

    fn up_to(self, offset: usize) -> Self {
        Self::new(self.line[..offset].trim_end_matches(is_blank))
    }

    /// The six fields, trimmed, or nothing if the line has text between them.
    fn fields(self) -> Option<[&'a str; 6]> {
        let (mut fields, mut end) = ([&self.line[..0]; 6], 0);
        for (index, positions) in FIXED_FIELDS.into_iter().enumerate() {
            if self.ink(end..positions.start) != 0 {
                return None;
            }
            end = positions.end;
            fields[index] = self.part(positions);
            // The last number of a line may be longer than its field.
            let rest = &self.line[offset_in(self.line, fields[index])..];
            if matches!(index, 3 | 5) && !fields[index].is_empty() && !rest.contains(is_blank) {
                fields[index] = rest;
                end = usize::MAX;
                break;
            }
        }
        (self.rest(end).is_empty() && !self.line.contains('\t')).then_some(fields)
    }
}

impl<'a> MpsReader<'a> {
    /// Whether the line is a comment that starts with a lone `*` or `$`. Either may be a name too.
    pub fn is_comment(&self, line: &str) -> bool {
        if !line.trim_start_matches(is_blank).starts_with(['*', '$']) {
            return false;
        }
        let mut words = words(line);
        let may_be_name = match words.next() {
            Some("*") => self.section == Section::Columns,
            Some("$") => !self.section.is_typed(),
            _ => return false,
        };
        !(may_be_name && self.is_entry(words.next(), words.next()))
    }

    fn is_entry(&self, row: Option<&str>, value: Option<&str>) -> bool {
        row.is_some_and(|row| self.row_names.get(row).is_some())
            && value.is_some_and(looks_like_number)
    }

    /// Splits a data line into its fields. A name that is left out becomes an empty field.
    pub fn split(&mut self, line: &'a str, fields: &mut Vec<&'a str>) -> Parsed<()> {
        fields.clear();
        match self.layout {
            Layout::Fixed => self.split_fixed(line, fields)?,
            Layout::Free => self.split_free(line, fields),
        }
        Ok(())
    }

    fn split_fixed(&mut self, line: &'a str, fields: &mut Vec<&'a str>) -> Parsed<()> {
        let typed = self.section.is_typed();
        let card = self.without_comment(Card::new(line).without_sequence_number());
        let all = card.fields().filter(|all| typed || all[0].is_empty());
        let cause = "the fields are not in the columns that the earlier lines use";
        fields.extend(&all.ok_or_else(|| self.error(line, cause))?[usize::from(!typed)..]);
        while fields.pop_if(|field| field.is_empty()).is_some() {}
        self.has_spaced_name |= fields.iter().any(|field| field.contains(is_blank));
        Ok(())
    }

    /// Cuts the line at a word that starts with `$`, unless that is part of a row's or column's name.
    fn without_comment(&self, card: Card<'a>) -> Card<'a> {
        if !card.line.contains('$') {
            return card;
        }
        let [_, first, second, _, third, _] = FIXED_FIELDS;
        let is_row = |field: &Range<usize>| self.row_names.get(card.part(field.clone())).is_some();
        let start = match self.section {
            Section::Bounds => second.end,
            section if section.declares_rows() || !is_row(&second) => first.end,
            _ if is_row(&third) => third.end,
            _ => second.end,
        };
        match words(card.rest(start)).find(|word| word.starts_with('$')) {
            Some(comment) => card.up_to(offset_in(card.line, comment)),
            None => card,
        }
    }

    fn split_free(&self, line: &'a str, fields: &mut Vec<&'a str>) {
        let is_column = |word| self.column_names.get(word).is_some();
        let mut words = words(line).take(7).peekable();
        while let Some(word) = words.next() {
            let is_data = match (self.section, &fields[..]) {
                _ if !word.starts_with('$') => true,
                (_, [] | [_]) => true,
                // A bound may name a new column.
                (Section::Bounds, [_, set]) => is_column(word) || !is_column(set) && word != "$",
                (section, _) if section.is_typed() => false,
                _ => self.is_entry(Some(word), words.peek().copied()),
            };
            if !is_data {
                break;
            }
            fields.push(word);
        }
        match (self.section, &fields[..]) {
            (Section::Rhs | Section::Ranges, [_, _] | [_, _, _, _]) => fields.insert(0, &line[..0]),
            (Section::Bounds, [_, _]) => fields.insert(1, &line[..0]),
            (Section::Bounds, [kind, column, last]) if self.lacks_set(kind, column, last) => {
                fields.insert(1, &line[..0]);
            }
            _ => {}
        }
    }

    /// Whether a bound of three words is `TYPE COLUMN VALUE`, and not `TYPE SET COLUMN`.
    fn lacks_set(&self, kind: &str, second: &str, third: &str) -> bool {
        let kind = BoundType::named(kind);
        let needs_value = kind.is_some_and(BoundType::needs_value);
        match (self.column_names.get(second), self.column_names.get(third)) {
            (Some(_), Some(_)) => needs_value,
            (Some(_), None) => needs_value || looks_like_number(third),
            (None, None) if kind.is_some_and(BoundType::is_semi) => looks_like_number(third),
            (None, None) => needs_value,
            (None, Some(_)) => false,
        }
    }
}
