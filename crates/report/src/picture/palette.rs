//! The colours of modes and zones.

use std::cmp::Reverse;

use modecheck_model::{Rational, Vector};

use super::parts::SHARED;
use super::region::Region;
use crate::drawing::{COLOURS, INK};

pub(super) const OTHER_MODES: &str = "#8a939e";
pub(super) const LOOP: &str = "#ffe680";

/// A fill, and a darker shade for the border and the name.
pub(super) type Tint = (&'static str, &'static str);

const AVOIDED: Tint = ("url(#hatch)", "#4a5460");
const TINTS: [Tint; 6] = [
    ("#bbd3ee", "#2f5f96"),
    ("#b5dea0", "#3a7024"),
    ("#ffc2b8", "#a8402f"),
    ("#d9c2ec", "#6d4494"),
    ("#a8e2de", "#1c716b"),
    ("#e8d9a0", "#7a6618"),
];

pub(super) struct Palette {
    /// The labels of the modes that have a colour of their own, in the order of the model.
    pub modes: Vec<usize>,
    pub has_other_modes: bool,
    /// One for each region.
    pub tints: Vec<Tint>,
}

impl Palette {
    /// If there are too few colours, they go to the modes with the longest `times`.
    pub fn new(times: &Vector, regions: &[Region]) -> Self {
        let mut modes = Vec::from_iter(times.support());
        modes.sort_by_key(|&mode| Reverse(times.get(mode)));
        let has_other_modes = modes.len() > COLOURS.len();
        modes.truncate(COLOURS.len());
        modes.sort_unstable();
        let mut tints = TINTS.into_iter().cycle();
        let tints = regions.iter().map(|region| match region.is_avoided {
            true => Some(AVOIDED),
            false => tints.next(),
        });
        Self {
            modes,
            has_other_modes,
            tints: tints.flatten().collect(),
        }
    }

    pub fn colour(&self, mode: usize) -> &'static str {
        let rest = if mode == SHARED { INK } else { OTHER_MODES };
        (self.modes.binary_search(&mode)).map_or(rest, |position| COLOURS[position])
    }

    /// Each colour's share of the total of `times`, which has a time for each mode.
    pub fn shares(&self, times: &Vector) -> Vec<(&'static str, f64)> {
        let total: Rational = times.into_iter().map(|(_, time)| time).sum();
        let share = |&mode: &usize| (self.colour(mode), (times.get(mode) / &total).to_f64());
        let mut shares = Vec::from_iter(self.modes.iter().chain([&SHARED]).map(share));
        let coloured: f64 = shares.iter().map(|share| share.1).sum();
        shares.push((OTHER_MODES, 1.0 - coloured));
        shares.retain(|share| share.1 > 1e-9);
        shares
    }
}
