//! Markdown, with the columns padded so that it reads well as plain text too.

use crate::report::table::Table;
use modecheck_model::print::printable;

/// A column is padded to its widest cell, up to this many characters.
const WIDEST: usize = 40;

pub(in crate::report) fn table(table: &Table) -> String {
    let header = Vec::from_iter(table.header.iter().map(|name| escape(name)));
    let rows = table.rows.iter();
    let rows: Vec<Vec<String>> = rows
        .map(|row| row.iter().map(|it| escape(&it.show())).collect())
        .collect();
    let layout = (0..header.len()).map(|column| {
        let widths = rows
            .iter()
            .chain([&header])
            .map(|row| row[column].chars().count());
        (
            widths.max().unwrap_or_default().clamp(3, WIDEST),
            table.is_text(column),
        )
    });
    let layout = Vec::from_iter(layout);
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

pub(in crate::report) fn escape(text: &str) -> String {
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
