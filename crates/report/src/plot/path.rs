//! Drawing the path of a schedule, or the directions of the modes where there is none.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;

use svg::Node;
use svg::node::element::{Circle, Group, Path};

use super::axes::Axis;
use super::frame::Frame;
use super::geometry::plus;
use super::labels::Labels;
use super::palette::{LOOP, Palette};
use super::scale::show_count;
use super::scene::Scene;
use crate::drawing::{INK, Pixel, line, polygon, round};
use modecheck_model::{Model, Rational};

/// In pixels: the shortest run with an arrow, the period of a repeat's stripes, a mode's direction.
const ARROW_ROOM: f64 = 26.0;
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
        let is_new = self
            .seen
            .insert((colour, [from.0, from.1, to.0, to.1].map(|it| it as i32)));
        if is_new {
            let _ = write!(
                self.by_colour.entry(colour).or_default(),
                "M{} {}L{} {}",
                from.0,
                from.1,
                to.0,
                to.1
            );
        }
        is_new
    }

    fn draw(self, class: &str, width: f64) -> Group {
        let group = Group::new()
            .set("class", class)
            .set("stroke-width", width)
            .set("stroke-linecap", "round");
        let paths = self
            .by_colour
            .into_iter()
            .map(|(colour, d)| Path::new().set("d", d).set("stroke", colour));
        paths.fold(group, Group::add)
    }
}

pub(super) fn draw(
    scene: &Scene,
    frame: &Frame,
    palette: &Palette,
    labels: &mut Labels,
    has_counts: bool,
) -> Group {
    let course = &scene.course;
    let stops = Vec::from_iter(course.stops.iter().map(|stop| frame.pixel(stop)));
    let (mut halo, mut runs, mut swept) =
        (Strokes::default(), Strokes::default(), Strokes::default());
    let (mut repeats, mut arrows, mut counts) = (Group::new(), Group::new(), Vec::new());
    for (index, piece) in course.pieces.iter().enumerate() {
        let (from, to) = (stops[index], stops[index + 1]);
        let middle = (from.0.midpoint(to.0), from.1.midpoint(to.1));
        if course.round.contains(&index) {
            halo.add(LOOP, from, to);
        }
        if let Some((count, corners)) = &piece.sweep {
            if swept.add(INK, from, to) {
                let corners = corners
                    .iter()
                    .map(|corner| frame.pixel(&plus(&course.stops[index], corner)));
                let hull = polygon(&Vec::from_iter(corners)).set("class", "repeat");
                repeats.append(hull.set("fill", INK).set("fill-opacity", 0.15));
                repeats.append(striped(from, to, &palette.shares(&piece.times)));
                labels.avoid(from, to);
                counts.extend(has_counts.then(|| (distance(from, to), middle, count)));
            }
        } else {
            let colour = palette.colour(piece.times.entries()[0].0);
            if runs.add(colour, from, to) {
                labels.avoid(from, to);
                if distance(from, to) >= ARROW_ROOM && scene.axes[0] != Axis::Time {
                    // Off the middle, so that the way there and the way back have one each.
                    let at = (
                        from.0 + 0.6 * (to.0 - from.0),
                        from.1 + 0.6 * (to.1 - from.1),
                    );
                    arrows.append(arrowhead(from, at, colour));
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
        .add(runs.draw("path", 2.0))
        .add(arrows);
    if course.goes_on {
        group.append(end(stops[stops.len() - 1]));
    }
    group
}

/// An arrow from the start for each mode that has a colour, all of one length.
pub(super) fn directions(
    model: &Model,
    scene: &Scene,
    frame: &Frame,
    palette: &Palette,
    labels: &mut Labels,
) -> Group {
    let mut group = Group::new()
        .set("class", "directions")
        .set("stroke-width", 1.6);
    let from = frame.pixel(&scene.course.stops[0]);
    for &mode in &palette.modes {
        let [across, up] = [0, 1].map(|it| {
            scene.axes[it].of(&model.modes[mode].rates, Rational::ONE) / scene.view[it].span()
        });
        let size = across.abs() + up.abs();
        if size.is_positive() {
            let (dx, dy) = (
                (across / &size).to_f64() * frame.width,
                -(up / &size).to_f64() * frame.height,
            );
            let (dx, dy) = (dx / dx.hypot(dy), dy / dx.hypot(dy));
            let room = |at: f64, step: f64, low: f64, high: f64| {
                (if step > 0.0 { high - at } else { at - low }) / step.abs()
            };
            let room = room(from.0, dx, frame.left, frame.right()).min(room(
                from.1,
                dy,
                frame.top,
                frame.bottom(),
            ));
            let length = (room - 6.0).clamp(12.0, DIRECTION);
            let to = (from.0 + length * dx, from.1 + length * dy);
            group.append(line(from, to, palette.colour(mode)));
            group.append(arrowhead(from, to, palette.colour(mode)));
            labels.avoid(from, to);
        }
    }
    group
}

fn distance(from: Pixel, to: Pixel) -> f64 {
    (to.0 - from.0).hypot(to.1 - from.1)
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

pub(super) fn start((x, y): Pixel) -> Circle {
    Circle::new()
        .set("cx", x)
        .set("cy", y)
        .set("r", 3.5)
        .set("fill", INK)
}

pub(super) fn end(at: Pixel) -> Circle {
    start(at)
        .set("fill", "white")
        .set("stroke", INK)
        .set("stroke-width", 1.4)
}
