//! SVG plots.

mod axis;
mod chart;

use svg::Document;
use svg::node::element::{Rectangle, Text};

use super::table::{Table, printable};
pub(super) use axis::{Scale, duration};
pub(super) use chart::{Chart, Curve, Point, Style};

pub(super) const INK: &str = "#1f2933";
pub(super) const FAINT: &str = "#66717e";

/// A plot, and the data that it shows.
pub(super) struct Figure {
    pub svg: Document,
    /// Its id and title are the figure's.
    pub data: Table,
}

/// A white page with its title.
pub(super) fn canvas(width: f64, height: f64, title: &str) -> Document {
    let page = Rectangle::new().set("width", width).set("height", height);
    let heading = text(16.0, 24.0, &shorten(title, (width / 8.5) as usize));
    Document::new()
        .set("viewBox", (0, 0, width, height))
        .set("width", width)
        .set("height", height)
        .set("role", "img")
        .set("aria-label", printable(title).into_owned())
        .set("font-family", "Helvetica, Arial, sans-serif")
        .set("font-size", 12)
        .set("fill", INK)
        .add(page.set("fill", "white"))
        .add(heading.set("font-size", 14).set("font-weight", "bold"))
}

pub(super) fn text(x: f64, y: f64, content: &str) -> Text {
    Text::new(printable(content))
        .set("x", round(x))
        .set("y", round(y))
}

pub(super) fn centred(x: f64, y: f64, content: &str) -> Text {
    text(x, y, content).set("text-anchor", "middle")
}

/// A coordinate, to a tenth of a pixel.
fn round(coordinate: f64) -> f64 {
    (coordinate * 10.0).round() / 10.0
}

/// The text without its middle, if it has more characters than `most`.
fn shorten(text: &str, most: usize) -> String {
    let characters = Vec::from_iter(text.chars());
    if characters.len() <= most {
        return text.to_owned();
    }
    let (head, tail) = (
        &characters[..most / 2],
        &characters[characters.len() + 1 - most / 2..],
    );
    head.iter().chain(&['…']).chain(tail).collect()
}
