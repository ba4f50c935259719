//! The SVG that reports and pictures of models share. Users' text is escaped here.

use modecheck_model::print::printable;
use svg::Document;
use svg::node::element::{Circle, Line, Polygon, Rectangle, Text};

pub(crate) const INK: &str = "#1f2933";
pub(crate) const FAINT: &str = "#66717e";
/// The borders of charts, and the borders of things that are absent.
pub(crate) const GREY: &str = "#9aa5b1";
pub(crate) const PALE: &str = "#d5dae0";
/// Okabe and Ito's colours, which colour-blind readers can tell apart, and three darker ones.
pub(crate) const COLOURS: [&str; 9] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a6a00", "#332288",
    "#882255",
];

/// A place on the page, from its top left corner.
pub(crate) type Pixel = (f64, f64);

pub(crate) fn distance(from: Pixel, to: Pixel) -> f64 {
    (to.0 - from.0).hypot(to.1 - from.1)
}

pub(crate) fn midpoint(a: Pixel, b: Pixel) -> Pixel {
    (a.0.midpoint(b.0), a.1.midpoint(b.1))
}

/// The place that lies this share of the way from one to the other.
pub(crate) fn interpolate((x, y): Pixel, to: Pixel, share: f64) -> Pixel {
    (x + share * (to.0 - x), y + share * (to.1 - y))
}

/// A white page with its title.
pub(crate) fn canvas(width: f64, height: f64, title: &str) -> Document {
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

pub(crate) fn text(x: f64, y: f64, content: &str) -> Text {
    Text::new(printable(content))
        .set("x", round(x))
        .set("y", round(y))
}

pub(crate) fn centred(x: f64, y: f64, content: &str) -> Text {
    text(x, y, content).set("text-anchor", "middle")
}

/// The text in the small, faint type of remarks.
pub(crate) fn remark(text: Text) -> Text {
    text.set("fill", FAINT).set("font-size", 11)
}

/// Centred text that reads upwards.
pub(crate) fn upright(x: f64, y: f64, content: &str) -> Text {
    centred(-y, x, content).set("transform", "rotate(-90)")
}

pub(crate) fn line(from: Pixel, to: Pixel, colour: &str) -> Line {
    let [x1, y1, x2, y2] = [from.0, from.1, to.0, to.1].map(round);
    let line = Line::new().set("x1", x1).set("y1", y1);
    line.set("x2", x2).set("y2", y2).set("stroke", colour)
}

pub(crate) fn rectangle((left, top): Pixel, (width, height): Pixel) -> Rectangle {
    let [x, y, width, height] = [left, top, width, height].map(round);
    let corner = Rectangle::new().set("x", x).set("y", y);
    corner.set("width", width).set("height", height)
}

pub(crate) fn circle((x, y): Pixel, radius: f64) -> Circle {
    Circle::new().set("cx", x).set("cy", y).set("r", radius)
}

/// A straight line, as part of a path's `d` attribute.
pub(crate) fn segment(from: Pixel, to: Pixel) -> String {
    format!("M{} {}L{} {}", from.0, from.1, to.0, to.1)
}

pub(crate) fn polygon(corners: &[Pixel]) -> Polygon {
    Polygon::new().set("points", points(corners))
}

/// The value of a `points` attribute.
pub(crate) fn points(pixels: &[Pixel]) -> String {
    Vec::from_iter(pixels.iter().map(|(x, y)| format!("{x},{y}"))).join(" ")
}

/// A coordinate, to a tenth of a pixel.
pub(crate) fn round(coordinate: f64) -> f64 {
    (coordinate * 10.0).round() / 10.0
}

/// The text without its middle, if it has more characters than `most`.
pub(crate) fn shorten(text: &str, most: usize) -> String {
    let characters = Vec::from_iter(text.chars());
    if characters.len() <= most {
        return text.to_owned();
    }
    let head = &characters[..most / 2];
    let tail = &characters[characters.len() + 1 - most / 2..];
    head.iter().chain(&['…']).chain(tail).collect()
}
