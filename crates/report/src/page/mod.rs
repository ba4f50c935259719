//! `report.html`: one file that needs no network.

mod runs;
mod sources;

use crate::chart::Figure;
use crate::render::html::{escape, table};
use crate::sections::Section;
use crate::study::Study;

/// The script's modules, each after those that it imports.
const MODULES: [&str; 11] = [
    include_str!("script/dom.js"),
    include_str!("script/address.js"),
    include_str!("script/sheet.js"),
    include_str!("script/controls.js"),
    include_str!("script/tables.js"),
    include_str!("script/list.js"),
    include_str!("script/data.js"),
    include_str!("script/pairs.js"),
    include_str!("script/plots.js"),
    include_str!("script/details.js"),
    include_str!("script/main.js"),
];

/// `pair` is the two series that the page compares at first.
pub(super) fn html(
    study: &Study,
    pair: Option<[usize; 2]>,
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
        data = runs::json(study, pair, corpora).replace('<', "\\u003c"),
        clock = study.clock.name(),
        script = script(),
    )
}

/// One module, since a page that is a single file can import none.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|it| it.split_inclusive('\n'));
    lines.filter(|line| !line.starts_with("import ")).collect()
}

fn section(section: &Section) -> String {
    let figure =
        |it: &Figure| format!("<figure data-id=\"{}\">{}</figure>\n", it.data.id, it.svg());
    let (lead, rest) = section.tables.split_at(1);
    format!(
        "<section id=\"{0}\">\n<h2>{0}</h2>\n{1}<div class=\"figures\">\n{2}</div>\n{3}</section>\n",
        section.title,
        String::from_iter(lead.iter().map(table)),
        String::from_iter(section.figures.iter().map(figure)),
        String::from_iter(rest.iter().map(table)),
    )
}
