//! Drawing the path of a schedule, or the directions of the modes where there is none.

use std::collections::{BTreeMap, HashSet};

use modecheck_model::Model;
use svg::Node;
use svg::node::element::{Circle, Group, Path, Rectangle};

use super::axes::Axis;
use super::frame::Frame;
use super::geometry::plus;
use super::labels::Labels;
use super::palette::{LOOP, Palette};
use super::parts::{Parts, SHARED};
use super::scale::show_count;
use super::scene::Scene;
use super::trajectory::{Piece, Sweep};
use crate::drawing::{
    INK, Pixel, circle, distance, interpolate, line, midpoint, polygon, rectangle, round, segment,
};

/// A run gets an arrowhead if it is this many pixels long.
const ARROW_ROOM: f64 = 26.0;
/// The period of a repeat's stripes, and the length of a mode's arrow, in pixels.
const STRIPES: f64 = 12.0;
const DIRECTION: f64 = 40.0;
/// Only this many repeats are labelled with their count.
const MOST_COUNTS: usize = 6;

/// Lines by colour. Those that fall on the same pixels are kept once, which bounds the file.
#[derive(Default)]
struct Strokes {
    by_colour: BTreeMap<&'static str, String>,
    seen: HashSet<(&'static str, [i32; 4])>,
}

impl Strokes {
    /// Returns whether the line is new.
    fn add(&mut self, colour: &'static str, from: Pixel, to: Pixel) -> bool {
        let pixels = [from.0, from.1, to.0, to.1].map(|it| it as i32);
        let is_new = self.seen.insert((colour, pixels));
        if is_new {
            *self.by_colour.entry(colour).or_default() += &segment(from, to);
        }
        is_new
    }

    fn draw(self, class: &str, width: f64) -> Group {
        let mut group = Group::new().set("class", class).set("stroke-width", width);
        for (colour, d) in self.by_colour {
            group.append(Path::new().set("d", d).set("stroke", colour));
        }
        group.set("stroke-linecap", "round")
    }
}

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub has_counts: bool,
    /// Whether the loop's first round is marked on the path.
    pub has_halo: bool,
    /// Whether it is one of many curves, which are thin and have no mark at their ends.
    pub is_crowded: bool,
    pub is_settled: bool,
}

pub(super) fn draw(
    scene: &Scene,
    frame: &Frame,
    palette: &Palette,
    labels: &mut Labels,
    style: Style,
) -> Group {
    let trajectory = &scene.trajectory;
    let vertices = Vec::from_iter(trajectory.vertices.iter().map(|stop| frame.pixel(stop)));
    let [mut halo, mut runs, mut swept] = <[Strokes; 3]>::default();
    let (mut repeats, mut arrows, mut counts) = (Group::new(), Group::new(), Vec::new());
    let mut first = 0;
    for (index, piece) in trajectory.pieces.iter().enumerate() {
        // A curve is straight while other components switch.
        let next = trajectory.pieces.get(index + 1);
        let goes_straight = own_label(piece).is_some_and(|it| next.and_then(own_label) == Some(it));
        if style.is_crowded && goes_straight {
            continue;
        }
        let (from, to) = (vertices[first], vertices[index + 1]);
        first = index + 1;
        if style.has_halo && trajectory.round.contains(&index) {
            halo.add(LOOP, from, to);
        }
        if let Some(Sweep { count, hull }) = &piece.sweep {
            if swept.add(INK, from, to) {
                let start = &trajectory.vertices[index];
                let corners = hull.iter().map(|corner| frame.pixel(&plus(start, corner)));
                let hull = polygon(&Vec::from_iter(corners)).set("class", "repeat");
                repeats.append(hull.set("fill", INK).set("fill-opacity", 0.15));
                repeats.append(striped(from, to, &palette.shares(&piece.times)));
                labels.avoid(from, to);
                counts.extend(
                    style
                        .has_counts
                        .then(|| (distance(from, to), midpoint(from, to), count)),
                );
            }
        } else {
            let colour = palette.colour(piece.times.entries()[0].0);
            if runs.add(colour, from, to) {
                labels.avoid(from, to);
                if distance(from, to) >= ARROW_ROOM && scene.axes[0] != Axis::Time {
                    // Past the middle, so that a run and its reverse have separate arrowheads.
                    arrows.append(arrowhead(from, interpolate(from, to, 0.6), colour));
                }
            }
        }
    }
    counts.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, at, count) in counts.into_iter().take(MOST_COUNTS) {
        labels.beside(at, &format!("× {}", show_count(count)));
    }
    let mut group = Group::new()
        .add(halo.draw("loop", 8.0))
        .add(repeats)
        .add(runs.draw("path", if style.is_crowded { 1.1 } else { 2.0 }))
        .add(arrows);
    if style.is_settled {
        group.append(settled(vertices[vertices.len() - 1]).set("class", "settled"));
    } else if trajectory.goes_on && !style.is_crowded {
        group.append(end(vertices[vertices.len() - 1]));
    }
    group
}

/// The label of a piece that is one run of one component.
fn own_label(piece: &Piece) -> Option<usize> {
    let label = piece.times.support().next();
    label.filter(|&label| piece.sweep.is_none() && label != SHARED)
}

/// An arrow from the start for each mode that has a colour, all of one length.
pub(super) fn directions(
    model: &Model,
    parts: &Parts,
    scene: &Scene,
    frame: &Frame,
    palette: &Palette,
    labels: &mut Labels,
) -> Group {
    let mut group = Group::new()
        .set("class", "directions")
        .set("stroke-width", 1.6);
    let from = frame.pixel(&scene.trajectory.vertices[0]);
    let has_colour = |(_, label): &(_, usize)| palette.modes.contains(label);
    for (mode, label) in parts.own_modes(scene.axes).filter(has_colour) {
        let [across, up] =
            [0, 1].map(|it| scene.axes[it].rate(model, mode) / scene.view[it].span());
        let size = across.abs() + up.abs();
        if size.is_positive() {
            let dx = (across / &size).to_f64() * frame.width;
            let dy = -(up / &size).to_f64() * frame.height;
            let (dx, dy) = (dx / dx.hypot(dy), dy / dx.hypot(dy));
            let room = |at: f64, step: f64, low: f64, high: f64| {
                (if step > 0.0 { high - at } else { at - low }) / step.abs()
            };
            let room_across = room(from.0, dx, frame.left, frame.right());
            let room_down = room(from.1, dy, frame.top, frame.bottom());
            let length = (room_across.min(room_down) - 6.0).clamp(12.0, DIRECTION);
            let to = (from.0 + length * dx, from.1 + length * dy);
            group.append(line(from, to, palette.colour(label)));
            group.append(arrowhead(from, to, palette.colour(label)));
            labels.avoid(from, to);
        }
    }
    group
}

/// A line whose colours take turns, each for its share.
pub(super) fn striped(from: Pixel, to: Pixel, shares: &[(&str, f64)]) -> Group {
    let mut group = Group::new().set("stroke-width", 3);
    let mut rest = STRIPES;
    for (colour, share) in shares {
        let dashes = format!("{} {}", round(rest), round(STRIPES - rest));
        group.append(line(from, to, colour).set("stroke-dasharray", dashes));
        rest -= STRIPES * share;
    }
    group
}

/// A triangle at `at` that points away from `from`.
fn arrowhead(from: Pixel, at: Pixel, colour: &str) -> Path {
    let angle = round((at.1 - from.1).atan2(at.0 - from.0).to_degrees());
    let place = format!("translate({} {}) rotate({angle})", round(at.0), round(at.1));
    Path::new()
        .set("d", "M5 0L-4 4L-2 0L-4-4z")
        .set("transform", place)
        .set("fill", colour)
}

pub(super) fn start(at: Pixel) -> Circle {
    circle(at, 3.5).set("fill", INK)
}

pub(super) fn settled((x, y): Pixel) -> Rectangle {
    rectangle((x - 3.5, y - 3.5), (7.0, 7.0)).set("fill", INK)
}

pub(super) fn end(at: Pixel) -> Circle {
    let hollow = start(at).set("fill", "white");
    hollow.set("stroke", INK).set("stroke-width", 1.4)
}
