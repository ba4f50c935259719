//! Finding room for text in a panel.

use std::collections::HashSet;

use svg::Node;
use svg::node::element::Group;

use super::frame::Frame;
use super::geometry::edges;
use crate::drawing::{INK, Pixel, centred, distance, interpolate, midpoint, shorten};

/// Free space is tracked on a grid, in squares of this many pixels.
const CELL: f64 = 4.0;
/// Half the width of a character and half the height of a line, in pixels.
const HALF: Pixel = (3.1, 6.0);
const LONGEST: usize = 24;
/// A name is tried at this many places along each side of its zone.
const TRIES: i32 = 10;

pub(super) struct Labels<'a> {
    frame: &'a Frame<'a>,
    /// The squares that hold a line or a text.
    taken: HashSet<(i32, i32)>,
    /// The zones that were named so far. Zones are named from the smallest up.
    smaller: Vec<Vec<Pixel>>,
    pub drawn: Group,
}

impl<'a> Labels<'a> {
    pub fn new(frame: &'a Frame<'a>) -> Self {
        Self {
            frame,
            taken: HashSet::new(),
            smaller: Vec::new(),
            drawn: Group::new().set("font-size", 11),
        }
    }

    /// Keeps text away from a line.
    pub fn avoid(&mut self, from: Pixel, to: Pixel) {
        let steps = (distance(from, to) / CELL * 2.0).ceil().max(1.0);
        for share in (0..=steps as usize).map(|step| step as f64 / steps) {
            self.taken.insert(cell(interpolate(from, to, share)));
        }
    }

    /// Writes the name inside its zone and outside smaller ones, or else next to a narrow zone.
    pub fn name_zone(&mut self, corners: &[Pixel], name: &str, colour: &str) {
        let name = shorten(name, LONGEST);
        let half = half_size(&name);
        let count = corners.len() as f64;
        let centre = corners.iter().fold((0.0, 0.0), |sum, it| {
            (sum.0 + it.0 / count, sum.1 + it.1 / count)
        });
        let towards = edges(corners).flat_map(|(a, b)| [*a, midpoint(*a, *b)]);
        let towards = Vec::from_iter(towards.step_by(corners.len().div_ceil(8)));
        let shares = (0..TRIES).map(|step| f64::from(step) / f64::from(TRIES));
        let ring = |share| {
            towards
                .iter()
                .map(move |&it| interpolate(centre, it, share))
        };
        let outline = |at: Pixel| {
            [-1.0, 0.0, 1.0]
                .into_iter()
                .flat_map(move |x| [-1.0, 1.0].map(|y| (at.0 + x * half.0, at.1 + y * half.1)))
        };
        let fits = |at: &Pixel| outline(*at).all(|it| holds(corners, it));
        let inside = Vec::from_iter(shares.flat_map(ring).filter(fits));
        let overlaps = |zone: &[Pixel], at| outline(at).any(|it| holds(zone, it));
        let is_alone = |at: &&Pixel| !self.smaller.iter().any(|zone| overlaps(zone, **at));
        let mut places = Vec::from_iter(inside.iter().filter(is_alone).chain(&inside).copied());
        if places.is_empty() {
            places.push(centre);
            places.retain(|&(x, y)| {
                holds(corners, (x - half.0 / 2.0, y - half.1))
                    && holds(corners, (x + half.0 / 2.0, y + half.1))
            });
            let anchors = std::iter::once(&centre).chain(&towards);
            places.extend(anchors.flat_map(|&at| around(at, half)).take(16));
        }
        self.write(&name, colour, places);
        self.smaller.push(corners.to_vec());
    }

    /// Writes next to a point, if there is room.
    pub fn beside(&mut self, at: Pixel, text: &str) {
        self.write(text, INK, around(at, half_size(text)));
    }

    fn write(&mut self, text: &str, colour: &str, places: impl IntoIterator<Item = Pixel>) {
        let (half, frame) = (half_size(text), self.frame);
        let cells = |(x, y): Pixel| {
            let low = cell((x - half.0, y - half.1));
            let high = cell((x + half.0, y + half.1));
            (low.0..=high.0).flat_map(move |x| (low.1..=high.1).map(move |y| (x, y)))
        };
        let is_free = |&(x, y): &Pixel| {
            (frame.left + half.0..frame.right() - half.0).contains(&x)
                && (frame.top + half.1..frame.bottom() - half.1).contains(&y)
                && cells((x, y)).all(|cell| !self.taken.contains(&cell))
        };
        if let Some(at) = places.into_iter().find(is_free) {
            self.taken.extend(cells(at));
            self.drawn
                .append(centred(at.0, at.1 + 4.0, text).set("fill", colour));
        }
    }
}

fn cell((x, y): Pixel) -> (i32, i32) {
    ((x / CELL) as i32, (y / CELL) as i32)
}

fn half_size(text: &str) -> Pixel {
    (HALF.0 * text.chars().count() as f64 + 1.0, HALF.1)
}

/// The centres for a text above, below and beside a point, and then diagonally from it.
fn around((x, y): Pixel, half: Pixel) -> impl Iterator<Item = Pixel> {
    let (dx, dy) = (half.0 + 8.0, half.1 + 8.0);
    let (left, right, up, down) = (x - dx, x + dx, y - dy, y + dy);
    let straight = [(x, up), (x, down), (right, y), (left, y)];
    let diagonal = [(right, up), (left, up), (right, down), (left, down)];
    straight.into_iter().chain(diagonal)
}

/// Whether a point is strictly inside a convex polygon that is anticlockwise on the page.
fn holds(corners: &[Pixel], (x, y): Pixel) -> bool {
    edges(corners).all(|(a, b)| (b.0 - a.0) * (y - a.1) < (b.1 - a.1) * (x - a.0))
}
