//! Tables as data, before they are written in any format.

use std::borrow::Cow;

use modecheck_model::print::printable;

/// A row of a table, from values of any types that convert to [`Cell`].
macro_rules! cells {
    ($($value:expr),* $(,)?) => { vec![$(Cell::from($value)),*] };
}
pub(super) use cells;

/// A table with a title, and a note that says how to read it.
pub(super) struct Table {
    /// The stem of its file, and its anchor.
    pub id: String,
    pub title: String,
    pub note: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// How many of the first columns name a row, and how many of those name its group of rows.
    pub keys: usize,
    pub group: usize,
    /// Columns that come last in its CSV file, where the others must keep their released places.
    pub added: &'static [&'static str],
    /// Columns that a paper can do without if they have only zeros.
    pub rare: &'static [&'static str],
}

#[derive(Clone, PartialEq)]
pub(super) enum Cell {
    Empty,
    Text(String),
    Count(usize),
    Number(f64),
    /// A lower bound.
    AtLeast(f64),
}

impl Table {
    /// `header` is the names of the columns, with ` | ` between them.
    pub fn new(id: &str, title: impl Into<String>, header: &str) -> Self {
        Self {
            id: id.to_owned(),
            title: title.into(),
            note: String::new(),
            header: header.split(" | ").map(String::from).collect(),
            rows: Vec::new(),
            keys: 1,
            group: 0,
            added: &[],
            rare: &[],
        }
    }

    /// The runs of rows that belong to one group.
    pub fn groups(&self) -> impl Iterator<Item = &[Vec<Cell>]> {
        self.rows
            .chunk_by(|a, b| a[..self.group] == b[..self.group])
    }

    /// Whether a column is aligned to the left.
    pub fn is_text(&self, column: usize) -> bool {
        self.rows
            .iter()
            .any(|row| matches!(row[column], Cell::Text(_)))
    }
}

impl Cell {
    /// How a reader sees it.
    pub fn show(&self) -> Cow<'_, str> {
        match self {
            Self::Empty => "–".into(),
            Self::Text(text) => printable(text),
            Self::Count(count) => count.to_string().into(),
            Self::Number(number) => three_digits(*number).into(),
            Self::AtLeast(number) => format!("≥ {}", three_digits(*number)).into(),
        }
    }

    /// The number that it is sorted by.
    pub fn value(&self) -> Option<f64> {
        match *self {
            Self::Empty | Self::Text(_) => None,
            Self::Count(count) => Some(count as f64),
            Self::Number(number) | Self::AtLeast(number) => Some(number),
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        match text {
            "" => Self::Empty,
            text => Self::Text(text.to_owned()),
        }
    }
}

impl From<&String> for Cell {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Count(count)
    }
}

impl From<Option<f64>> for Cell {
    fn from(number: Option<f64>) -> Self {
        number.map_or(Self::Empty, Self::Number)
    }
}

/// Three significant digits, or all of the whole part, and never an exponent.
pub(crate) fn three_digits(number: f64) -> String {
    if number == 0.0 {
        return "0".to_owned();
    }
    let magnitude = (number.abs() * 1.0005).log10().floor();
    format!("{number:.*}", (2.0 - magnitude).clamp(0.0, 6.0) as usize)
}
