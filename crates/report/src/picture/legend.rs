//! The key beside the panels.

use svg::Node;
use svg::node::element::Group;

use super::palette::{LOOP, OTHER_MODES, Palette};
use super::parts::{Parts, SHARED};
use super::region::Region;
use super::scene::{Scene, Visibility};
use super::{Picture, path, start, zones};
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
        picture: &Picture,
        panels: &[Vec<Scene>],
        regions: &[Region],
        (parts, palette): (&Parts, &Palette),
    ) -> Self {
        let mut legend = Self {
            drawn: Group::new(),
            width: 60.0,
            height: 0.0,
        };
        legend.add_zones(panels, regions, palette);
        legend.add_modes(parts, palette);
        let is_shared = |scene: &Scene| parts.owner(scene.axes).is_none();
        if picture.schedule.is_some() && panels.iter().flatten().any(is_shared) {
            legend.add_line(palette.colour(SHARED), 2, "no single component");
        }
        legend.add_start(picture);
        legend.add_marks(&panels[0][0], picture.is_settled);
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

    /// A line that says more of the one above it.
    fn add_detail(&mut self, detail: &str) {
        let detail = shorten(detail, LONGEST_NAME);
        self.drawn
            .append(remark(text(27.0, self.height + 8.0, &detail)));
        self.width = self.width.max(27.0 + 6.2 * detail.chars().count() as f64);
        self.height += LINE - 4.0;
    }

    fn add_heading(&mut self, heading: &str) {
        self.height += if self.height > 0.0 { LINE / 2.0 } else { 0.0 };
        self.drawn
            .append(remark(text(0.0, self.height + 11.0, heading)));
        self.height += LINE;
    }

    fn add_zones(&mut self, panels: &[Vec<Scene>], regions: &[Region], palette: &Palette) {
        if !regions.is_empty() {
            self.add_heading("zones");
        }
        for (index, region) in regions.iter().enumerate().take(MOST_ZONES) {
            let panels = || {
                panels
                    .iter()
                    .flatten()
                    .map(|scene| &scene.visibility[index])
            };
            let has = |visibility: Visibility| panels().any(|it| *it == visibility);
            let is_drawn = panels().any(|it| matches!(it, Visibility::Polygon(_)));
            let remark = match () {
                () if has(Visibility::Unknown) => " (timed out)",
                () if has(Visibility::Empty) => " (empty)",
                () if has(Visibility::Elsewhere) => " (out of view)",
                () if !is_drawn && has(Visibility::Oblique) => " (needs a plane)",
                () if !is_drawn && region.alike > 0 => " (not drawn)",
                () if !is_drawn => " (all of the view)",
                () if region.is_avoided => " (negated)",
                () => "",
            };
            let (fill, ink) = palette.tints[index];
            let swatch = rectangle((0.0, -6.0), (20.0, 12.0)).set("fill-opacity", zones::OPACITY);
            let swatch = swatch.set("fill", if is_drawn { fill } else { "none" });
            let swatch = swatch.set("stroke", if is_drawn { ink } else { PALE });
            let mut name = shorten(&region.name, LONGEST_NAME);
            if region.alike > 0 {
                name += &format!(" and {} more", region.alike);
            }
            self.add(swatch, &(name + remark));
            if !region.guarded.is_empty() {
                let modes = Vec::from_iter(region.guarded.iter().copied()).join(", ");
                self.add_detail(&format!("the guard of {modes}"));
            }
        }
        if regions.len() > MOST_ZONES {
            let more = regions.len() - MOST_ZONES;
            self.add(Group::new(), &format!("and {more} more"));
        }
    }

    fn add_modes(&mut self, parts: &Parts, palette: &Palette) {
        if !palette.modes.is_empty() {
            self.add_heading("modes");
        }
        for &mode in &palette.modes {
            let name = shorten(parts.names[mode], LONGEST_NAME);
            self.add_line(palette.colour(mode), 3, &name);
        }
        if palette.has_other_modes {
            self.add_line(OTHER_MODES, 3, "others");
        }
    }

    fn add_start(
        &mut self,
        &Picture {
            model, schedule, ..
        }: &Picture,
    ) {
        self.height += LINE / 2.0;
        let name = match schedule {
            _ if model.free_start.is_empty() => "start",
            Some(_) => "the picked start",
            None => "a possible start",
        };
        self.add(path::start((10.0, 0.0)), name);
        for line in schedule
            .iter()
            .flat_map(|it| start::picked(model, &it.start))
        {
            self.add_detail(&line);
        }
    }

    fn add_marks(&mut self, Scene { trajectory, .. }: &Scene, is_settled: bool) {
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
