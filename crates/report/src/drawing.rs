//! The SVG that reports and pictures of models share. Text passed through here stays text.

use svg::Document;
use svg::node::element::{Line, Polygon, Rectangle, Text};

use modecheck_model::print::printable;

pub const INK: &str = "#1f2933";
pub const FAINT: &str = "#66717e";
/// Okabe and Ito's colours, which colour-blind readers can tell apart, and three darker ones.
pub const COLOURS: [&str; 9] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a6a00", "#332288",
    "#882255",
];

/// A place on the page, from its top left corner.
pub type Pixel = (f64, f64);

/// A white page with its title.
pub fn canvas(width: f64, height: f64, title: &str) -> Document {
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
        .add(rectangle((0.0, 0.0), (width, height)).set("fill", "white"))
        .add(heading.set("font-size", 14).set("font-weight", "bold"))
}

pub fn text(x: f64, y: f64, content: &str) -> Text {
    Text::new(printable(content))
        .set("x", round(x))
        .set("y", round(y))
}

pub fn centred(x: f64, y: f64, content: &str) -> Text {
    text(x, y, content).set("text-anchor", "middle")
}

/// Centred text that reads upwards.
pub fn upright(x: f64, y: f64, content: &str) -> Text {
    centred(-y, x, content).set("transform", "rotate(-90)")
}

pub fn line(from: Pixel, to: Pixel, colour: &str) -> Line {
    let line = Line::new()
        .set("x1", round(from.0))
        .set("y1", round(from.1));
    line.set("x2", round(to.0))
        .set("y2", round(to.1))
        .set("stroke", colour)
}

pub fn rectangle((left, top): Pixel, (width, height): Pixel) -> Rectangle {
    let rectangle = Rectangle::new().set("x", round(left)).set("y", round(top));
    rectangle
        .set("width", round(width))
        .set("height", round(height))
}

pub fn polygon(corners: &[Pixel]) -> Polygon {
    Polygon::new().set("points", points(corners))
}

/// The value of a `points` attribute.
pub fn points(pixels: &[Pixel]) -> String {
    Vec::from_iter(pixels.iter().map(|(x, y)| format!("{x},{y}"))).join(" ")
}

/// A coordinate, to a tenth of a pixel.
pub fn round(coordinate: f64) -> f64 {
    (coordinate * 10.0).round() / 10.0
}

/// The text without its middle, if it has more characters than `most`.
pub fn shorten(text: &str, most: usize) -> String {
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
