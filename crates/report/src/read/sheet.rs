//! CSV as a spreadsheet may have saved it: any separator, decimal mark or order of columns.

use std::cell::Cell;
use std::path::Path;

use csv::{ReaderBuilder, StringRecord};
use modecheck_formats::{NotUnicode, decode_unicode};
use modecheck_harness::record::cell;
use serde::de::DeserializeOwned;
use serde::de::value::{Error as WordError, StrDeserializer};

use super::error::{Cause, ResultsError};

/// The header may lie under a title, but no further down than this.
const HEADER_SEARCH: usize = 20;

/// A table's columns: those that it must have, and those that are read if it has them.
/// Each list has spaces between its names.
pub(super) struct Columns {
    pub required: &'static str,
    pub optional: &'static str,
}

/// One row of a table. A column that the table lacks is empty.
pub(super) struct Line<'a> {
    record: &'a StringRecord,
    positions: &'a [(&'static str, usize)],
    decimal_mark: &'a Cell<Option<char>>,
}

/// Shows each row of the file to `visit`. Returns a warning if the last row is cut short.
pub(super) fn read(
    path: &Path,
    columns: &Columns,
    mut visit: impl FnMut(&Line) -> Result<(), Cause>,
) -> Result<Option<String>, ResultsError> {
    let bytes = super::size::read_table(path).map_err(|cause| cause.at(path, None))?;
    let text = decode_unicode(bytes).map_err(|why| Cause::Encoding.at(path, bad_line(why)))?;
    let (offset, separator) = find_header(&text).ok_or_else(|| Cause::NoHeader.at(path, None))?;
    let table = &text[offset..];
    let locate = |cause: Cause, position: Option<&csv::Position>| {
        // A record's position may lie on the line break before it.
        let from = offset + position.map_or(0, |it| it.byte() as usize);
        let start = text.len() - text[from..].trim_start_matches(['\r', '\n']).len();
        cause.at(path, Some(text[..start].matches('\n').count() as u64 + 1))
    };

    let mut reader = records(table, separator);
    let mut record = StringRecord::new();
    let mut next = |record: &mut StringRecord| {
        let more = reader.read_record(record);
        let is_last = reader.position().byte() == table.len() as u64;
        more.map(|more| more.then_some(is_last))
            .map_err(|error| Cause::from(error).at(path, None))
    };
    next(&mut record)?;
    let header = record.clone();
    let positions = columns
        .locate(&header)
        .map_err(|cause| locate(cause, None))?;
    let decimal_mark = Cell::new(None);
    while let Some(is_last) = next(&mut record)? {
        if width(&record) == 0 || record == header {
            continue;
        }
        let is_short = record.len() < width(&header);
        if is_short && is_last && !table.ends_with(['\n', '\r']) {
            let name = super::file_name(path);
            let warning = format!("the last row of {name} is cut short, and is left out");
            return Ok(Some(warning));
        }
        let visited = if is_short || width(&record) > header.len() {
            Err(Cause::Width {
                found: record.len(),
                expected: header.len(),
            })
        } else {
            visit(&Line {
                record: &record,
                positions: &positions,
                decimal_mark: &decimal_mark,
            })
        };
        visited.map_err(|cause| locate(cause, record.position()))?;
    }
    Ok(None)
}

/// The line of the first byte that cannot be decoded, if that is known.
fn bad_line(error: NotUnicode) -> Option<u64> {
    let NotUnicode::Utf8(error) = error else {
        return None;
    };
    let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
    Some(valid.split(|&byte| byte == b'\n').count() as u64)
}

fn records(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

/// Where the header starts, and the separator that splits it.
fn find_header(text: &str) -> Option<(usize, u8)> {
    let mut offset = 0;
    for line in text.split_inclusive(['\n', '\r']).take(2 * HEADER_SEARCH) {
        let splits = |separator: &u8| {
            let header = records(line, *separator).into_records().next();
            header.and_then(Result::ok).is_some_and(|header| {
                width(&header) > 1 && header.iter().any(|name| is_named(name, "instance"))
            })
        };
        if let Some(separator) = [b',', b';', b'\t', b'|'].into_iter().find(splits) {
            return Some((offset, separator));
        }
        offset += line.len();
    }
    None
}

fn is_named(heading: &str, column: &str) -> bool {
    let heading = heading.trim().replace([' ', '-'], "_");
    heading.eq_ignore_ascii_case(column)
}

/// The number of cells up to the last that holds something.
fn width(record: &StringRecord) -> usize {
    let blank = record
        .iter()
        .rev()
        .take_while(|cell| cell.trim().is_empty());
    record.len() - blank.count()
}

impl Columns {
    fn locate(&self, header: &StringRecord) -> Result<Vec<(&'static str, usize)>, Cause> {
        let mut positions = Vec::new();
        let required = || self.required.split(' ');
        for column in required().chain(self.optional.split_whitespace()) {
            let mut found = (0..header.len()).filter(|&index| is_named(&header[index], column));
            match (found.next(), found.next()) {
                (Some(index), None) => positions.push((column, index)),
                (Some(_), Some(_)) => return Err(Cause::RepeatedColumn(column)),
                _ if required().any(|it| it == column) => return Err(Cause::MissingColumn(column)),
                _ => {}
            }
        }
        Ok(positions)
    }
}

impl Line<'_> {
    fn cell(&self, column: &'static str) -> &str {
        let position = self.positions.iter().find(|(name, _)| *name == column);
        position.map_or("", |(_, index)| self.record[*index].trim())
    }

    fn bad(&self, column: &'static str, expected: impl Into<String>) -> Cause {
        Cause::BadCell {
            column,
            value: self.cell(column).to_owned(),
            expected: expected.into(),
        }
    }

    pub fn text(&self, column: &'static str) -> String {
        cell::unescape(self.cell(column)).to_owned()
    }

    /// Text that must not be empty.
    pub fn name(&self, column: &'static str) -> Result<String, Cause> {
        let name = Some(self.text(column)).filter(|name| !name.is_empty());
        name.ok_or(Cause::EmptyCell(column))
    }

    /// One of the words of an enum, in any case.
    pub fn word<T: DeserializeOwned>(&self, column: &'static str) -> Result<Option<T>, Cause> {
        let word = self.cell(column).to_ascii_lowercase();
        let parse = || T::deserialize(StrDeserializer::<WordError>::new(&word));
        (!word.is_empty()).then(parse).transpose().map_err(|error| {
            let message = error.to_string();
            let expected = message.rsplit(", expected ").next();
            self.bad(column, expected.unwrap_or_default())
        })
    }

    /// A measurement. `1.234` and `1,234` in one file are an error, since one must be a thousand.
    pub fn number(&self, column: &'static str) -> Result<Option<f64>, Cause> {
        let cell = self.cell(column);
        if cell.is_empty() {
            return Ok(None);
        }
        let number = cell.replace(',', ".").parse::<f64>().ok();
        let number = number.filter(|number| number.is_finite() && *number >= 0.0);
        let expected = "a number from 0 up, without a unit or thousands separators";
        let number = number.ok_or_else(|| self.bad(column, expected))?;
        if let Some(own) = cell.chars().find(|it| matches!(it, '.' | ','))
            && let Some(mark) = self
                .decimal_mark
                .replace(Some(own))
                .filter(|&mark| mark != own)
        {
            return Err(Cause::MixedMarks {
                column,
                value: cell.to_owned(),
                mark,
            });
        }
        Ok(Some(number))
    }

    /// A whole number, which a spreadsheet may have written as `3.0` or `1.2E+11`.
    pub fn count(&self, column: &'static str) -> Result<Option<u64>, Cause> {
        let cell = self.cell(column);
        if let Ok(count) = cell.parse() {
            return Ok(Some(count));
        }
        let is_grouped = cell
            .rsplit_once(['.', ','])
            .is_some_and(|(_, last)| last.len() == 3);
        match self.number(column) {
            Ok(None) => Ok(None),
            Ok(Some(number)) if number.fract() == 0.0 && !is_grouped => Ok(Some(number as u64)),
            _ => Err(self.bad(column, "a whole number without thousands separators")),
        }
    }

    /// A whole number that is left out if a spreadsheet has rounded it.
    pub fn exact(&self, column: &'static str) -> Option<u64> {
        self.cell(column).parse().ok()
    }
}
