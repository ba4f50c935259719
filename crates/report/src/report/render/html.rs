//! HTML tables, which the page's script makes sortable.

use crate::report::table::{Cell, Table};
use modecheck_model::print::printable;

pub(in crate::report) fn table(table: &Table) -> String {
    let classes = (0..table.header.len()).map(|column| match table.is_text(column) {
        true => "",
        false => " class=\"number\"",
    });
    let classes = Vec::from_iter(classes);
    let heading = |(name, class): (&String, _)| {
        format!(
            "<th scope=\"col\"{class}><button>{}</button></th>",
            escape(name)
        )
    };
    let cell = |(cell, class): (&Cell, _)| {
        let value = cell.value().map(|value| format!(" data-value=\"{value}\""));
        format!(
            "<td{class}{}>{}</td>",
            value.unwrap_or_default(),
            escape(&cell.show())
        )
    };
    let row = |row: &Vec<Cell>| {
        format!(
            "<tr>{}</tr>\n",
            String::from_iter(row.iter().zip(&classes).map(cell))
        )
    };
    format!(
        "<h3 id=\"{}\">{}</h3>\n<p class=\"note\">{}</p>\n\
         <div class=\"scroll\"><table class=\"sortable\">\n\
         <thead><tr>{}</tr></thead>\n<tbody>\n{}</tbody></table></div>\n",
        table.id,
        escape(&table.title),
        escape(&table.note),
        String::from_iter(table.header.iter().zip(&classes).map(heading)),
        String::from_iter(table.rows.iter().map(row)),
    )
}

pub(in crate::report) fn escape(text: &str) -> String {
    let text = printable(text).replace('&', "&amp;");
    text.replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
