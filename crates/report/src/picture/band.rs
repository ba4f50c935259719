//! The modes along the time axis.

use modecheck_model::Vector;
use svg::Node;
use svg::node::element::Group;

use super::frame::Frame;
use super::geometry::Point;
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
    for (left, right, times) in columns(trajectory, frame, false) {
        let mut y = top;
        for (colour, share) in palette.shares(&times) {
            band.append(rectangle((left, y), (right - left, HEIGHT * share)).set("fill", colour));
            y += HEIGHT * share;
        }
    }
    band
}

/// Stretches of the time axis that are wide enough to see: their ends, and the times within them.
/// If they are `sharp`, a wide piece takes in no narrow ones, which would blur all of it.
pub(super) fn columns(
    trajectory: &Trajectory,
    frame: &Frame,
    sharp: bool,
) -> Vec<(f64, f64, Vector)> {
    let mut left = frame.pixel(&trajectory.vertices[0]).0;
    let (mut columns, mut times) = (Vec::new(), Vec::new());
    for (index, piece) in trajectory.pieces.iter().enumerate() {
        let right = frame.pixel(&trajectory.vertices[index + 1]).0;
        times.extend_from_slice(piece.times.entries());
        let is_wide = |it: &Point| frame.pixel(it).0 - right >= NARROWEST;
        let must_end = sharp && trajectory.vertices.get(index + 2).is_some_and(is_wide);
        if right - left >= NARROWEST || must_end || index + 1 == trajectory.pieces.len() {
            columns.push((left, right, Vector::from(std::mem::take(&mut times))));
            left = right;
        }
    }
    columns
}
