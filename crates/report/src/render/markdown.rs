//! Markdown, with the columns padded so that it reads well as plain text too.

use modecheck_model::print::printable;

use crate::table::Table;

/// A column is padded to its widest cell, up to this many characters.
const WIDEST: usize = 40;

pub(crate) fn table(table: &Table) -> String {
    let header = Vec::from_iter(table.header.iter().map(|name| escape(name)));
    let rows = table.rows.iter();
    let rows: Vec<Vec<String>> = rows
        .map(|row| row.iter().map(|it| escape(&it.show())).collect())
        .collect();
    let layout = Vec::from_iter((0..header.len()).map(|column| {
        let cells = rows.iter().chain([&header]).map(|row| &row[column]);
        let width = cells.map(|cell| cell.chars().count()).fold(3, usize::max);
        (width.min(WIDEST), table.is_text(column))
    }));
    let rule = layout.iter().map(|&(width, is_text)| match is_text {
        true => "-".repeat(width),
        false => "-".repeat(width - 1) + ":",
    });
    let rule = Vec::from_iter(rule);

    let mut text = format!("## {}\n\n", escape(&table.title));
    for row in [&header, &rule].into_iter().chain(&rows) {
        for (cell, &(width, is_text)) in row.iter().zip(&layout) {
            text += &match is_text {
                true => format!("| {cell:<width$} "),
                false => format!("| {cell:>width$} "),
            };
        }
        text += "|\n";
    }
    format!("{text}\n{}\n", escape(&table.note))
}

pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        match character {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '\\' | '|' | '*' | '_' | '[' | ']' | '`' | '$' | '~' | '#' => {
                escaped.extend(['\\', character])
            }
            plain => escaped.push(plain),
        }
    }
    escaped
}
