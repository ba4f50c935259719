//! The modes along the time axis.

use svg::Node;
use svg::node::element::Group;

use super::course::Course;
use super::frame::Frame;
use super::palette::Palette;
use crate::drawing::{rectangle, text};
use modecheck_model::Vector;

pub(super) const HEIGHT: f64 = 18.0;
/// Pieces narrower than this many pixels are taken together.
const NARROWEST: f64 = 1.5;

/// Where modes take turns too fast to see, they are stacked, each as high as its share of the time.
pub(super) fn draw(course: &Course, frame: &Frame, palette: &Palette, top: f64) -> Group {
    let name = text(frame.left - 7.0, top + 13.0, "mode").set("text-anchor", "end");
    let mut band = Group::new()
        .set("class", "band")
        .set("shape-rendering", "crispEdges")
        .add(name);
    let mut left = frame.pixel(&course.stops[0]).0;
    let mut times = Vec::new();
    for (index, piece) in course.pieces.iter().enumerate() {
        let right = frame.pixel(&course.stops[index + 1]).0;
        times.extend_from_slice(piece.times.entries());
        if right - left < NARROWEST && index + 1 < course.pieces.len() {
            continue;
        }
        let mut y = top;
        for (colour, share) in palette.shares(&Vector::from(std::mem::take(&mut times))) {
            band.append(rectangle((left, y), (right - left, HEIGHT * share)).set("fill", colour));
            y += HEIGHT * share;
        }
        left = right;
    }
    band
}
