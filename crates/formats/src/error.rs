//! Why a file was not read, and where.

use std::fmt;

use unicode_width::UnicodeWidthStr;

/// How many characters of a line are shown on each side of the caret.
const CONTEXT: usize = 50;

/// The ways in which reading fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The file could not be opened or unpacked.
    Unreadable,
    /// The text breaks the rules of its format.
    Invalid,
    /// The text is past a limit on size, nesting or exponents.
    PastLimit,
    /// The text is well formed, but uses a feature that has no meaning here.
    Refused,
}

/// A file or text that was not read.
///
/// It displays as `file:line:column: cause`, and then the line with a caret under the error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    kind: ReadErrorKind,
    cause: String,
    file: Option<String>,
    option: Option<&'static str>,
    place: Option<Box<Location>>,
}

/// Where an error is, and the text before and after it on its line.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Location {
    line: usize,
    column: usize,
    before: String,
    after: String,
}

impl ReadError {
    pub(super) fn new(kind: ReadErrorKind, cause: impl AsRef<str>) -> Self {
        Self {
            kind,
            cause: cause.as_ref().chars().map(printable).collect(),
            file: None,
            option: None,
            place: None,
        }
    }

    /// Names the file or option that the text came from, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file
            .get_or_insert_with(|| file.to_string().chars().map(printable).collect());
        self
    }

    /// Says that the line and column are those of a command-line option's text, not of the file.
    pub(super) fn in_option(mut self, option: &'static str) -> Self {
        self.option = Some(option);
        self
    }

    pub(super) fn with_note(mut self, note: &str) -> Self {
        self.cause = format!("{} ({note})", self.cause);
        self
    }

    /// The way in which reading failed.
    pub fn kind(&self) -> ReadErrorKind {
        self.kind
    }

    /// Whether the text is well formed, but uses a feature that is not supported.
    pub fn is_refusal(&self) -> bool {
        self.kind == ReadErrorKind::Refused
    }

    /// What is wrong and what to write, without the place.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The line and the column, both from 1, if the error has a place.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|place| (place.line, place.column))
    }

    /// `file:line:column: cause`, with no line break.
    pub fn one_line(&self) -> String {
        let cause = &self.cause;
        let file = match (&self.file, self.option) {
            (Some(file), Some(option)) => Some(format!("{file}: {option}")),
            (file, _) => file.clone(),
        };
        match (file, self.position()) {
            (Some(file), Some((line, column))) => format!("{file}:{line}:{column}: {cause}"),
            (Some(file), None) => format!("{file}: {cause}"),
            (None, Some((line, column))) => format!("line {line}, column {column}: {cause}"),
            (None, None) => cause.clone(),
        }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.one_line())?;
        let Some(place) = &self.place else {
            return Ok(());
        };
        let number = place.line.to_string();
        let margin = " ".repeat(number.len());
        let indent = " ".repeat(place.before.width());
        write!(f, "\n {number} | {}{}", place.before, place.after)?;
        write!(f, "\n {margin} | {indent}^")
    }
}

impl std::error::Error for ReadError {}

/// Replaces a control character, which could otherwise act on the user's terminal.
fn printable(c: char) -> char {
    match c {
        _ if c.is_whitespace() => ' ',
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

/// The user's text in backticks, cut if it is long.
pub(super) fn quote(text: &str) -> String {
    format!("`{}`", String::from_iter(cut(text.chars())))
}

fn cut(mut chars: impl Iterator<Item = char>) -> Vec<char> {
    let mut kept: Vec<char> = chars.by_ref().take(CONTEXT).map(printable).collect();
    kept.extend(chars.next().map(|_| '…'));
    kept
}

/// The number, from 1, of the line that holds this byte offset.
pub(super) fn line_at(text: &str, offset: usize) -> usize {
    let head = &text[..offset];
    let is_lone = |&(at, _): &(usize, &str)| !head[at..].starts_with("\r\n");
    let lone_returns = head.match_indices('\r').filter(is_lone).count();
    1 + head.bytes().filter(|&byte| byte == b'\n').count() + lone_returns
}

/// An error at a byte offset. It becomes a [`ReadError`] once its line and column are counted.
#[derive(Debug)]
pub(super) struct ParseError {
    pub kind: ReadErrorKind,
    pub offset: usize,
    cause: String,
}

/// What the parts of a parser return.
pub(super) type Parsed<T> = Result<T, Box<ParseError>>;

impl ParseError {
    #[cold]
    fn new(kind: ReadErrorKind, offset: usize, cause: String) -> Box<Self> {
        Box::new(Self {
            kind,
            offset,
            cause,
        })
    }

    pub fn invalid(offset: usize, cause: impl Into<String>) -> Box<Self> {
        Self::new(ReadErrorKind::Invalid, offset, cause.into())
    }

    pub fn past_limit(offset: usize, cause: impl Into<String>) -> Box<Self> {
        Self::new(ReadErrorKind::PastLimit, offset, cause.into())
    }

    pub fn refused(offset: usize, cause: impl Into<String>) -> Box<Self> {
        Self::new(ReadErrorKind::Refused, offset, cause.into())
    }

    /// The error with its line and column in the text that was parsed.
    pub fn locate(&self, text: &str) -> ReadError {
        let (head, tail) = text.split_at(self.offset);
        let before = head.rsplit(['\n', '\r']).next().unwrap_or(head);
        let after = tail.chars().take_while(|c| !matches!(c, '\n' | '\r'));
        let place = Location {
            line: line_at(text, self.offset),
            column: 1 + before.chars().count(),
            before: cut(before.chars().rev()).into_iter().rev().collect(),
            after: String::from_iter(cut(after)),
        };
        let error = ReadError {
            place: Some(Box::new(place)),
            ..ReadError::new(self.kind, &self.cause)
        };
        match tail.chars().take(CONTEXT).any(|c| c == '\u{1b}') {
            true => error.with_note("the text holds a terminal's colour codes; remove them"),
            false => error,
        }
    }
}
