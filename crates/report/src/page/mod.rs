//! `report.html`: one file that needs no network.

mod runs;
mod sources;

use crate::chart::Figure;
use crate::render::html::{escape, table};
use crate::sections::Section;
use crate::study::Study;

pub(super) fn html(
    study: &Study,
    sections: &[Section],
    warnings: &[String],
    corpora: &include_dir::Dir,
) -> String {
    let labels = Vec::from_iter(study.campaigns.iter().map(|it| it.label.as_str()));
    let link = |section: &Section| format!("<a href=\"#{0}\">{0}</a>\n", section.title);
    let warning = |text: &String| format!("<p class=\"warning\">{}</p>\n", escape(text));
    format!(
        include_str!("page.html"),
        title = escape(&labels.join(", ")),
        style = include_str!("page.css"),
        links = String::from_iter(sections.iter().map(link)),
        warnings = String::from_iter(warnings.iter().map(warning)),
        sections = String::from_iter(sections.iter().map(section)),
        // Without `<`, nothing in the data can end its script element.
        data = runs::json(study, corpora).replace('<', "\\u003c"),
        script = include_str!("page.js"),
    )
}

fn section(section: &Section) -> String {
    let figure = |it: &Figure| format!("<figure>{}</figure>\n", it.svg);
    let (lead, rest) = section.tables.split_at(1);
    format!(
        "<section id=\"{0}\">\n<h2>{0}</h2>\n{1}<div class=\"figures\">\n{2}</div>\n{3}</section>\n",
        section.title,
        String::from_iter(lead.iter().map(table)),
        String::from_iter(section.figures.iter().map(figure)),
        String::from_iter(rest.iter().map(table)),
    )
}
