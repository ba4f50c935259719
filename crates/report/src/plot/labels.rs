//! Finding room for text in a panel.

use std::collections::HashSet;

use svg::Node;
use svg::node::element::Group;

use super::frame::Frame;
use super::geometry::edges;
use crate::drawing::{INK, Pixel, centred, shorten};

/// Room is reckoned in squares of this many pixels.
const CELL: f64 = 4.0;
/// Half the width of a character and half the height of a line, in pixels.
const HALF: Pixel = (3.1, 6.0);
const LONGEST: usize = 24;
/// A name is tried at this many places along each side of its zone.
const TRIES: i32 = 10;

pub(super) struct Labels<'a> {
    frame: &'a Frame<'a>,
    /// Where a line or a text is.
    taken: HashSet<(i32, i32)>,
    /// The zones that were named so far, none of them larger than the next.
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
        let steps = ((to.0 - from.0).hypot(to.1 - from.1) / CELL * 2.0)
            .ceil()
            .max(1.0);
        for share in (0..=steps as usize).map(|step| step as f64 / steps) {
            self.taken.insert(cell((
                from.0 + share * (to.0 - from.0),
                from.1 + share * (to.1 - from.1),
            )));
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
        let towards =
            edges(corners).flat_map(|(a, b)| [*a, (a.0.midpoint(b.0), a.1.midpoint(b.1))]);
        let towards = Vec::from_iter(towards.step_by(corners.len().div_ceil(8)));
        let shares = (0..TRIES).map(|step| f64::from(step) / f64::from(TRIES));
        let places = Vec::from_iter(shares.flat_map(|share| {
            towards.iter().map(move |it| {
                (
                    centre.0 + share * (it.0 - centre.0),
                    centre.1 + share * (it.1 - centre.1),
                )
            })
        }));
        let outline = |at: Pixel| {
            [-1.0, 0.0, 1.0]
                .into_iter()
                .flat_map(move |x| [-1.0, 1.0].map(|y| (at.0 + x * half.0, at.1 + y * half.1)))
        };
        let inside = Vec::from_iter(
            places
                .into_iter()
                .filter(|&at| outline(at).all(|it| holds(corners, it))),
        );
        let is_alone = |at: &&Pixel| {
            !self
                .smaller
                .iter()
                .any(|zone| outline(**at).any(|it| holds(zone, it)))
        };
        let mut places = Vec::from_iter(inside.iter().filter(is_alone).chain(&inside).copied());
        if places.is_empty() {
            places.push(centre);
            places.retain(|&(x, y)| {
                holds(corners, (x - half.0 / 2.0, y - half.1))
                    && holds(corners, (x + half.0 / 2.0, y + half.1))
            });
            places.extend(
                [centre]
                    .iter()
                    .chain(&towards)
                    .flat_map(|&at| around(at, half))
                    .take(16),
            );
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
            let (low, high) = (
                cell((x - half.0, y - half.1)),
                cell((x + half.0, y + half.1)),
            );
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
fn around((x, y): Pixel, half: Pixel) -> [Pixel; 8] {
    let directions = [
        (0, -1),
        (0, 1),
        (1, 0),
        (-1, 0),
        (1, -1),
        (-1, -1),
        (1, 1),
        (-1, 1),
    ];
    directions.map(|(dx, dy)| {
        (
            x + f64::from(dx) * (half.0 + 8.0),
            y + f64::from(dy) * (half.1 + 8.0),
        )
    })
}

/// Whether a point is strictly inside a convex polygon that is anticlockwise on the page.
fn holds(corners: &[Pixel], (x, y): Pixel) -> bool {
    edges(corners).all(|(a, b)| (b.0 - a.0) * (y - a.1) < (b.1 - a.1) * (x - a.0))
}
