//! The key beside the panels.

use modecheck_model::Model;
use svg::Node;
use svg::node::element::Group;

use super::palette::{LOOP, OTHER_MODES, Palette};
use super::region::Region;
use super::scene::{Scene, Visibility};
use super::{path, zones};
use crate::drawing::{COLOURS, PALE, line, rectangle, remark, shorten, text};

const LINE: f64 = 18.0;
const LONGEST_NAME: usize = 28;
const MOST_ZONES: usize = 12;
/// The ends of a sample, in the coordinates of its line.
const SAMPLE: [(f64, f64); 2] = [(0.0, 0.0), (20.0, 0.0)];

/// Drawn from its own top left corner.
pub(super) struct Legend {
    pub drawn: Group,
    pub width: f64,
    pub height: f64,
}

impl Legend {
    pub fn new(
        model: &Model,
        scenes: &[Scene],
        regions: &[Region],
        palette: &Palette,
        is_settled: bool,
    ) -> Self {
        let mut legend = Self {
            drawn: Group::new(),
            width: 60.0,
            height: 0.0,
        };
        legend.add_zones(scenes, regions, palette);
        legend.add_modes(model, palette);
        legend.add_marks(&scenes[0], is_settled);
        legend
    }

    fn add(&mut self, sample: impl Node, name: &str) {
        let entry = Group::new().set("transform", format!("translate(0 {})", self.height + 7.0));
        self.drawn
            .append(entry.add(sample).add(text(27.0, 4.0, name)));
        self.width = self.width.max(27.0 + 6.8 * name.chars().count() as f64);
        self.height += LINE;
    }

    fn add_line(&mut self, colour: &str, width: u32, name: &str) {
        let sample = line(SAMPLE[0], SAMPLE[1], colour);
        self.add(sample.set("stroke-width", width), name);
    }

    fn add_heading(&mut self, heading: &str) {
        self.height += if self.height > 0.0 { LINE / 2.0 } else { 0.0 };
        self.drawn
            .append(remark(text(0.0, self.height + 11.0, heading)));
        self.height += LINE;
    }

    fn add_zones(&mut self, scenes: &[Scene], regions: &[Region], palette: &Palette) {
        if !regions.is_empty() {
            self.add_heading("zones");
        }
        for (index, region) in regions.iter().enumerate().take(MOST_ZONES) {
            let panels = || scenes.iter().map(|scene| &scene.visibility[index]);
            let has = |visibility: Visibility| panels().any(|it| *it == visibility);
            let is_drawn = panels().any(|it| matches!(it, Visibility::Polygon(_)));
            let remark = match () {
                () if has(Visibility::Unknown) => " (timed out)",
                () if has(Visibility::Empty) => " (empty)",
                () if has(Visibility::Elsewhere) => " (out of view)",
                () if !is_drawn && has(Visibility::Oblique) => " (needs a plane)",
                () if !is_drawn => " (all of the view)",
                () if region.is_avoided => " (negated)",
                () => "",
            };
            let (fill, ink) = palette.tints[index];
            let swatch = rectangle((0.0, -6.0), (20.0, 12.0)).set("fill-opacity", zones::OPACITY);
            let swatch = swatch.set("fill", if is_drawn { fill } else { "none" });
            let swatch = swatch.set("stroke", if is_drawn { ink } else { PALE });
            self.add(swatch, &(shorten(&region.name, LONGEST_NAME) + remark));
        }
        if regions.len() > MOST_ZONES {
            let more = regions.len() - MOST_ZONES;
            self.add(Group::new(), &format!("and {more} more"));
        }
    }

    fn add_modes(&mut self, model: &Model, palette: &Palette) {
        if !palette.modes.is_empty() {
            self.add_heading("modes");
        }
        for &mode in &palette.modes {
            let name = shorten(&model.modes[mode].name, LONGEST_NAME);
            self.add_line(palette.colour(mode), 3, &name);
        }
        if palette.has_other_modes {
            self.add_line(OTHER_MODES, 3, "others");
        }
    }

    fn add_marks(&mut self, Scene { trajectory, .. }: &Scene, is_settled: bool) {
        self.height += LINE / 2.0;
        self.add(path::start((10.0, 0.0)), "start");
        if !trajectory.round.is_empty() {
            self.add_line(LOOP, 8, "one round of the loop");
        }
        if trajectory.pieces.iter().any(|it| it.sweep.is_some()) {
            let shares = [(COLOURS[0], 0.5), (COLOURS[1], 0.5)];
            let sample = path::striped(SAMPLE[0], SAMPLE[1], &shares);
            self.add(sample, "many rounds of a repeat");
        }
        if is_settled {
            self.add(path::settled((10.0, 0.0)), "the formula is settled");
        } else if trajectory.goes_on {
            let how = if trajectory.round.is_empty() {
                "continues, not periodic"
            } else {
                "the loop goes on"
            };
            self.add(path::end((10.0, 0.0)), how);
        }
    }
}
