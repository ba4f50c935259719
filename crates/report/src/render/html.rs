//! HTML tables, which the page's script makes sortable. A row that starts with an instance opens it.

use modecheck_model::print::printable;

use crate::table::Table;

pub(crate) fn table(table: &Table) -> String {
    let class = |column| match table.is_text(column) {
        true => "",
        false => " class=\"number\"",
    };
    let classes = Vec::from_iter((0..table.header.len()).map(class));
    let (mut head, mut body) = (String::new(), String::new());
    for (name, class) in table.header.iter().map(|it| escape(it)).zip(&classes) {
        head += &format!("<th scope=\"col\"{class}><button>{name}</button></th>");
    }
    let opens = table.header[0] == "instance";
    for row in &table.rows {
        body += &match opens {
            true => format!("<tr data-instance=\"{}\">", escape(&row[0].show())),
            false => "<tr>".to_owned(),
        };
        for (column, (cell, class)) in row.iter().zip(&classes).enumerate() {
            let value = cell.value().map(|value| format!(" data-value=\"{value}\""));
            let (value, text) = (value.unwrap_or_default(), escape(&cell.show()));
            body += &match opens && column == 0 {
                true => format!("<td><button>{text}</button></td>"),
                false => format!("<td{class}{value}>{text}</td>"),
            };
        }
        body += "</tr>\n";
    }
    format!(
        "<h3 id=\"{0}\">{1}</h3>\n<p class=\"note\">{2}</p>\n\
         <div class=\"scroll\"><table data-id=\"{0}\">\n\
         <thead><tr>{head}</tr></thead>\n<tbody>\n{body}</tbody></table></div>\n",
        table.id,
        escape(&table.title),
        escape(&table.note),
    )
}

pub(crate) fn escape(text: &str) -> String {
    let text = printable(text).replace('&', "&amp;");
    text.replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
