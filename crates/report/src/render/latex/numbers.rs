//! A macro for each number of the tables, so that a paper's sentences follow its campaign.

use std::collections::HashMap;

use super::text::escape;
use crate::study::Series;
use crate::table::{Cell, Table};

/// TeX has room for some hundred thousand macros, so a table of more rows gets none.
const MOST_ROWS: usize = 2000;

const DIGITS: [&str; 10] = [
    "Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine",
];

/// A macro is named after the table, the row and the column. A back end counts with its name and
/// not its label, so that a new label breaks no paper.
pub(crate) fn numbers<'a>(tables: impl Iterator<Item = &'a Table>, series: &[Series]) -> String {
    let keys: HashMap<_, _> = series.iter().map(|it| (&*it.name, &*it.key)).collect();
    let backends: HashMap<_, _> = series.iter().map(|it| (it.label, it.backend)).collect();
    let key_of = |(heading, cell): (&String, &Cell)| {
        let text = cell.show();
        // The matrix puts a number before each.
        let bare = text.split_once(") ").filter(|_| text.starts_with('('));
        let key = keys.get(&*text).or_else(|| keys.get(bare?.1));
        letters(key.filter(|_| heading == "back end").unwrap_or(&&*text))
    };
    let mut uses = HashMap::<String, usize>::new();
    let mut text = "% modecheck: a macro for each number of the tables.\n".to_owned();
    for table in tables {
        let is_figure = |cell: &Cell| cell.value().is_some();
        if !table.rows.iter().flatten().any(is_figure) {
            continue;
        }
        text += &format!("\n% {}\n", escape(&table.title));
        if table.rows.len() > MOST_ROWS {
            text += &format!("% It has over {MOST_ROWS} rows, and so gets no macros.\n");
            continue;
        }
        for row in &table.rows {
            let key = String::from_iter(table.header.iter().zip(row).take(table.keys).map(key_of));
            for (heading, cell) in table.header.iter().zip(row).filter(|it| is_figure(it.1)) {
                let heading = match backends.get(&**heading).filter(|_| table.id == "campaigns") {
                    Some(backend) => letters(backend),
                    None => letters(heading.strip_suffix(" (s)").unwrap_or(heading)),
                };
                let mut command = format!("mc{}{key}{heading}", letters(&table.id));
                while let copy @ 2.. = *uses
                    .entry(command.clone())
                    .and_modify(|n| *n += 1)
                    .or_insert(1)
                {
                    command += &letters(&format!("copy {copy}"));
                }
                let value = escape(&cell.show()).replace("$\\geq$ ", "\\ensuremath{{\\geq}\\,}");
                text += &format!("\\newcommand{{\\{command}}}{{{value}}}\n");
            }
        }
    }
    text
}

/// The words of a text in letters alone, each with a capital: `z3` gives `ZThree`.
fn letters(text: &str) -> String {
    let (mut name, mut is_first) = (String::new(), true);
    for character in text.chars().take(60) {
        match character {
            '0'..='9' => name += DIGITS[usize::from(character as u8 - b'0')],
            '∧' => name += "And",
            '∨' => name += "Or",
            '¬' => name += "Not",
            _ if !character.is_ascii_alphabetic() => {}
            _ if is_first => name.push(character.to_ascii_uppercase()),
            _ => name.push(character.to_ascii_lowercase()),
        }
        is_first = !character.is_ascii_alphabetic();
    }
    name
}
