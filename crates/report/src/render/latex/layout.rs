//! Making a table fit a width, by the mildest means that will do.

use super::text::Font;
use crate::drawing::shorten;
use crate::table::{Cell, Table};

/// A longer cell is cut, so that no row is taller than a page. Its CSV file has all of it.
const LONGEST_CELL: usize = 240;
/// A table of more lines is set so that it can break across pages.
const MOST_LINES: usize = 30;
/// LaTeX's own space between columns.
const WIDEST_GAP: f64 = 12.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Headings {
    Flat,
    /// A word to a line.
    Stacked,
    /// Reading upwards, over numbers.
    Upright,
}

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub font: Font,
    pub headings: Headings,
    /// The least space between two columns, in points.
    gap: f64,
    /// Text is wrapped to no fewer ems than this.
    narrowest: f64,
}

/// From the mildest. After the last, the columns are split into parts that stand below each other.
const STYLES: [Style; 7] = [
    style(Font::Footnote, Headings::Flat, 9.0, 22.0),
    style(Font::Footnote, Headings::Stacked, 7.0, 14.0),
    style(Font::Script, Headings::Stacked, 5.0, 14.0),
    style(Font::Footnote, Headings::Upright, 7.0, 14.0),
    style(Font::Script, Headings::Upright, 6.0, 14.0),
    style(Font::Script, Headings::Stacked, 4.0, 7.0),
    style(Font::Script, Headings::Upright, 4.0, 7.0),
];

const fn style(font: Font, headings: Headings, gap: f64, narrowest: f64) -> Style {
    Style {
        font,
        headings,
        gap,
        narrowest,
    }
}

impl Style {
    fn fits(self, columns: &[Column], width: f64) -> bool {
        columns.iter().map(|it| it.width + self.gap).sum::<f64>() - self.gap <= width
    }
}

/// A column of the table, as it is set.
pub(super) struct Column {
    pub index: usize,
    pub is_text: bool,
    pub heading: Vec<String>,
    pub is_upright: bool,
    /// In points. A wider cell is wrapped.
    pub width: f64,
}

pub(super) struct Layout<'a> {
    pub table: &'a Table,
    pub style: Style,
    pub width: f64,
    /// Each has the columns that name a row, and some of the others.
    pub parts: Vec<Vec<Column>>,
}

pub(super) fn shown(cell: &Cell) -> String {
    shorten(&cell.show(), LONGEST_CELL)
}

impl<'a> Layout<'a> {
    /// The columns that name a group become a line above it. Only graphicx can turn headings.
    pub fn new(table: &'a Table, width: f64, can_turn: bool) -> Self {
        // The widths are estimates.
        let width = 0.985 * width;
        let is_idle = |&column: &usize| {
            let is_blank = |row: &Vec<Cell>| matches!(row[column], Cell::Empty | Cell::Count(0));
            table.rare.contains(&table.header[column].as_str()) && table.rows.iter().all(is_blank)
        };
        let keys = Vec::from_iter(table.group..table.keys);
        let others = Vec::from_iter((table.keys..table.header.len()).filter(|it| !is_idle(it)));
        let measured = Measured::new(table);
        let styles =
            || (STYLES.into_iter()).filter(|it| can_turn || it.headings != Headings::Upright);
        let split = |count: usize, style: Style| {
            let chunks = others.chunks(others.len().div_ceil(count).max(1));
            let parts =
                chunks.map(|chunk| measured.columns(&[&keys, chunk].concat(), style, width));
            let parts = parts.collect();
            Self {
                table,
                style,
                width,
                parts,
            }
        };
        let counts = 1..=others.len();
        let mut tries = counts.flat_map(|count| styles().map(move |style| (count, style)));
        let fitting = tries.find_map(|(count, style)| Some(split(count, style)).filter(Self::fits));
        let tightest = style(Font::Script, Headings::Stacked, 4.0, 4.0);
        fitting.unwrap_or_else(|| split(others.len().max(1), tightest))
    }

    fn fits(&self) -> bool {
        (self.parts.iter()).all(|part| self.style.fits(part, self.width))
    }

    /// The space between columns, which takes up most of the room that is left.
    pub fn gap(&self) -> f64 {
        let room = |part: &Vec<Column>| {
            let left = 0.97 * self.width - part.iter().map(|it| it.width).sum::<f64>();
            left / (part.len().max(2) - 1) as f64
        };
        let widest = self.parts.iter().map(room).fold(WIDEST_GAP, f64::min);
        widest.floor().max(self.style.gap)
    }

    /// About how many lines a row takes.
    pub fn lines(&self, part: &[Column], row: &[Cell]) -> usize {
        let lines = |it: &Column| match self.style.font.width(&shown(&row[it.index])) / it.width {
            ..=1.0 => 1,
            share => (share * 1.25).ceil() as usize,
        };
        part.iter().map(lines).max().unwrap_or(1)
    }

    pub fn is_long(&self) -> bool {
        let rows = &self.table.rows;
        let groups = self.table.groups().count() * usize::from(self.table.group > 0);
        let lines = |part: &Vec<Column>| {
            3 + groups + rows.iter().map(|row| self.lines(part, row)).sum::<usize>()
        };
        self.parts.iter().map(lines).sum::<usize>() > MOST_LINES
    }
}

/// For each column: whether it is text, and its widest cell in ems.
struct Measured<'a>(&'a Table, Vec<(bool, f64)>);

impl<'a> Measured<'a> {
    fn new(table: &'a Table) -> Self {
        let ems = |cell| Font::Script.width(&shown(cell)) / Font::Script.em();
        let widest = |at: usize| {
            table
                .rows
                .iter()
                .map(|row| ems(&row[at]))
                .fold(0.0, f64::max)
        };
        let columns = (0..table.header.len()).map(|at| (table.is_text(at), widest(at)));
        Self(table, columns.collect())
    }

    /// These columns, with the widest text wrapped as far as is needed and allowed.
    fn columns(&self, indices: &[usize], style: Style, width: f64) -> Vec<Column> {
        let within =
            |most: f64| Vec::from_iter(indices.iter().map(|&it| self.column(it, style, most)));
        let narrowest = style.narrowest * style.font.em();
        let caps = std::iter::successors(Some(width), |cap| Some(cap * 0.96));
        let mut tries = caps.take_while(|&cap| cap > narrowest).map(within);
        let fitting = tries.find(|all| style.fits(all, width));
        fitting.unwrap_or_else(|| within(narrowest))
    }

    fn column(&self, index: usize, style: Style, most: f64) -> Column {
        let ((is_text, ems), font) = (self.1[index], style.font);
        // The tenth of a point keeps rounding from wrapping the widest cell.
        let cells = ems * font.em() + 0.1;
        let cells = if is_text { cells.min(most) } else { cells };
        let name = shorten(&self.0.header[index], 24);
        let words = Vec::from_iter(name.split(' '));
        let widest = |lines: &[String]| lines.iter().map(|it| font.width(it)).fold(cells, f64::max);
        let stacked = match style.headings {
            Headings::Flat => vec![name.clone()],
            _ => wrapped(
                &words,
                font,
                widest(&Vec::from_iter(words.iter().map(|&it| it.into()))),
            ),
        };
        let upright = wrapped(&words, font, 5.8 * font.em());
        let upright_width = cells.max(upright.len() as f64 * font.leading());
        let is_upright = style.headings == Headings::Upright
            && !is_text
            && upright_width + 2.0 < widest(&stacked);
        let (width, heading) = match is_upright {
            true => (upright_width, upright),
            false => (widest(&stacked), stacked),
        };
        Column {
            index,
            is_text,
            heading,
            is_upright,
            width,
        }
    }
}

fn wrapped(words: &[&str], font: Font, width: f64) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if font.width(&format!("{line} {word}")) <= width => {
                *line += &format!(" {word}")
            }
            _ => lines.push((*word).to_owned()),
        }
    }
    lines
}
