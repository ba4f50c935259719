//! What tells one series from another. Shapes and dashes do so in grey too.

use std::f64::consts::TAU;

use crate::drawing::{COLOURS, Pixel};

pub(crate) const SHAPE_COUNT: usize = 12;

const MORE_COLOURS: [&str; 4] = ["#555555", "#117733", "#aa3377", "#8c564b"];

/// The lengths of dashes and gaps, in line widths.
const DASHES: [&[f64]; 7] = [
    &[],
    &[5.0, 2.0],
    &[1.0, 1.5],
    &[5.0, 1.5, 1.0, 1.5],
    &[2.5, 2.5],
    &[9.0, 2.5],
    &[4.0, 1.5, 1.0, 1.5, 1.0, 1.5],
];

/// The numbers of colours, shapes and dashes have no common factor, so no two series of a campaign
/// have all three alike, and none of the first 84 have the last two alike.
#[derive(Clone, Copy)]
pub(super) struct Look(pub usize);

impl Look {
    /// As `#rrggbb`.
    pub fn colour(self) -> &'static str {
        let index = self.0 % (COLOURS.len() + MORE_COLOURS.len());
        (COLOURS.get(index)).unwrap_or_else(|| &MORE_COLOURS[index - COLOURS.len()])
    }

    pub fn dashes(self) -> &'static [f64] {
        DASHES[self.0 % DASHES.len()]
    }

    /// The corners of its marker, about 1 from the centre, with y upwards.
    pub fn corners(self) -> Vec<Pixel> {
        match self.0 % SHAPE_COUNT {
            0 => star(12, &[0.95], 0.0),
            1 => star(4, &[1.2], 0.125),
            2 => star(3, &[1.3], 0.0),
            3 => star(4, &[1.25], 0.0),
            4 => star(3, &[1.3], 0.5),
            5 => star(4, &[1.5, 0.45], 0.125),
            6 => star(5, &[1.45, 0.6], 0.0),
            7 => star(4, &[1.5, 0.45], 0.0),
            8 => star(3, &[1.3], 0.25),
            9 => vec![(-1.0, 1.0), (1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)],
            10 => star(3, &[1.3], 0.75),
            _ => vec![(-0.4, 1.3), (0.4, 1.3), (0.4, -1.3), (-0.4, -1.3)],
        }
    }
}

/// A figure with this many arms, each with corners at these radii. The first is this part of a turn
/// from the top.
fn star(arms: usize, radii: &[f64], turn: f64) -> Vec<Pixel> {
    let count = arms * radii.len();
    let corner = |index: usize| {
        let (x, y) = (TAU * (turn + index as f64 / count as f64)).sin_cos();
        let radius = radii[index % radii.len()];
        (x * radius, y * radius)
    };
    (0..count).map(corner).collect()
}
