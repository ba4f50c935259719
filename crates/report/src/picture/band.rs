//! The modes along the time axis.

use modecheck_model::Vector;
use svg::Node;
use svg::node::element::Group;

use super::frame::Frame;
use super::palette::Palette;
use super::trajectory::Trajectory;
use crate::drawing::{rectangle, text};

pub(super) const HEIGHT: f64 = 18.0;
/// Pieces narrower than this many pixels are taken together.
const NARROWEST: f64 = 1.5;

/// Where modes take turns too fast to see, they are stacked, each as high as its share of the time.
pub(super) fn draw(trajectory: &Trajectory, frame: &Frame, palette: &Palette, top: f64) -> Group {
    let name = text(frame.left - 7.0, top + 13.0, "mode").set("text-anchor", "end");
    let mut band = Group::new()
        .set("class", "band")
        .set("shape-rendering", "crispEdges")
        .add(name);
    let mut left = frame.pixel(&trajectory.vertices[0]).0;
    let mut times = Vec::new();
    for (index, piece) in trajectory.pieces.iter().enumerate() {
        let right = frame.pixel(&trajectory.vertices[index + 1]).0;
        times.extend_from_slice(piece.times.entries());
        if right - left < NARROWEST && index + 1 < trajectory.pieces.len() {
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
