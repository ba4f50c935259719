//! The key beside the panels.

use svg::Node;
use svg::node::element::Group;

use super::palette::{LOOP, OTHER_MODES, Palette};
use super::region::Region;
use super::scene::{Scene, Sight};
use super::{path, zones};
use crate::drawing::{COLOURS, FAINT, line, rectangle, shorten, text};
use modecheck_model::Model;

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
    pub fn new(model: &Model, scenes: &[Scene], regions: &[Region], palette: &Palette) -> Self {
        let mut legend = Self {
            drawn: Group::new(),
            width: 60.0,
            height: 0.0,
        };
        legend.add_zones(scenes, regions, palette);
        legend.add_modes(model, palette);
        legend.add_marks(&scenes[0]);
        legend
    }

    fn add(&mut self, sample: impl Node, name: &str) {
        let entry = Group::new().set("transform", format!("translate(0 {})", self.height + 7.0));
        self.drawn
            .append(entry.add(sample).add(text(27.0, 4.0, name)));
        self.width = self.width.max(27.0 + 6.8 * name.chars().count() as f64);
        self.height += LINE;
    }

    fn add_heading(&mut self, heading: &str) {
        self.height += if self.height > 0.0 { LINE / 2.0 } else { 0.0 };
        self.drawn.append(
            text(0.0, self.height + 11.0, heading)
                .set("fill", FAINT)
                .set("font-size", 11),
        );
        self.height += LINE;
    }

    fn add_zones(&mut self, scenes: &[Scene], regions: &[Region], palette: &Palette) {
        if !regions.is_empty() {
            self.add_heading("zones");
        }
        for (index, region) in regions.iter().enumerate().take(MOST_ZONES) {
            let has = |sight: Sight| scenes.iter().any(|scene| scene.sights[index] == sight);
            let is_drawn = scenes
                .iter()
                .any(|scene| matches!(scene.sights[index], Sight::Polygon(_)));
            let remark = match () {
                () if has(Sight::Unknown) => " (timed out)",
                () if has(Sight::Empty) => " (empty)",
                () if has(Sight::Elsewhere) => " (out of view)",
                () if !is_drawn && has(Sight::Oblique) => " (needs a plane)",
                () if !is_drawn => " (all of the view)",
                () if region.is_avoided => " (negated)",
                () => "",
            };
            let (fill, ink) = palette.tints[index];
            let swatch = rectangle((0.0, -6.0), (20.0, 12.0)).set("fill-opacity", zones::OPACITY);
            let swatch = swatch.set("fill", if is_drawn { fill } else { "none" });
            let swatch = swatch.set("stroke", if is_drawn { ink } else { "#d5dae0" });
            self.add(swatch, &(shorten(&region.name, LONGEST_NAME) + remark));
        }
        if regions.len() > MOST_ZONES {
            self.add(
                Group::new(),
                &format!("and {} more", regions.len() - MOST_ZONES),
            );
        }
    }

    fn add_modes(&mut self, model: &Model, palette: &Palette) {
        if !palette.modes.is_empty() {
            self.add_heading("modes");
        }
        let named = palette
            .modes
            .iter()
            .map(|&mode| (palette.colour(mode), model.modes[mode].name.as_str()));
        for (colour, name) in
            named.chain(palette.has_other_modes.then_some((OTHER_MODES, "others")))
        {
            self.add(
                line(SAMPLE[0], SAMPLE[1], colour).set("stroke-width", 3),
                &shorten(name, LONGEST_NAME),
            );
        }
    }

    fn add_marks(&mut self, Scene { course, .. }: &Scene) {
        self.height += LINE / 2.0;
        self.add(path::start((10.0, 0.0)), "start");
        if !course.round.is_empty() {
            self.add(
                line(SAMPLE[0], SAMPLE[1], LOOP).set("stroke-width", 8),
                "one round of the loop",
            );
        }
        if course.pieces.iter().any(|piece| piece.sweep.is_some()) {
            let shares = [(COLOURS[0], 0.5), (COLOURS[1], 0.5)];
            self.add(
                path::striped(SAMPLE[0], SAMPLE[1], &shares),
                "many rounds of a repeat",
            );
        }
        if course.goes_on {
            let how = if course.round.is_empty() {
                "continues, not periodic"
            } else {
                "the loop goes on"
            };
            self.add(path::end((10.0, 0.0)), how);
        }
    }
}
