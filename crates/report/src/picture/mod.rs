//! Pictures of a model: its zones and a schedule, in a plane or against time.

pub mod axes;
mod band;
mod frame;
mod geometry;
mod labels;
mod legend;
mod palette;
mod path;
mod projection;
mod region;
mod scale;
mod scene;
mod trajectory;
mod zones;

use std::collections::HashSet;

use modecheck_lp::{Backend, Budget, Session};
use modecheck_model::schedule::Schedule;
use modecheck_model::{Formula, Model, Rational, Vector};
use svg::node::element::Group;
use svg::{Document, Node};

use self::axes::{Axis, Layout};
use self::frame::Frame;
use self::labels::Labels;
use self::legend::Legend;
use self::palette::Palette;
use self::region::Region;
use self::scene::Scene;
use crate::drawing::{FAINT, canvas, remark, shorten, text};

/// In pixels: the page's margins, the gap between panels, and the room for the horizontal axis.
const LEFT: f64 = 76.0;
const TOP: f64 = 56.0;
const GAP: f64 = 10.0;
const FOOT: f64 = 48.0;
/// The greatest width and height of a plane.
const PLANE: (f64, f64) = (480.0, 400.0);
const TIMELINE_WIDTH: f64 = 560.0;

/// What to draw. The model has at least one variable.
pub struct Picture<'a> {
    pub model: &'a Model,
    /// Without one, all zones are drawn.
    pub formula: Option<&'a Formula>,
    /// One that `replay` accepts as well formed.
    pub schedule: Option<&'a Schedule>,
    /// Whether the schedule is cut off where it has settled the formula.
    pub is_settled: bool,
    pub layout: &'a Layout,
    pub title: &'a str,
    pub subtitle: &'a str,
}

impl Picture<'_> {
    /// Zones that are not projected within the budget are left out, and the legend says so.
    pub fn draw(&self, budget: &Budget) -> Document {
        let model = self.model;
        let regions = region::regions(model, self.formula);
        let times = self.schedule.map(trajectory::mode_times);
        let moved = times.as_ref().map(|times| moved_by(model, times));
        let panels = match self.layout {
            Layout::Overlay(pairs) => vec![pairs.clone()],
            Layout::Panels(asked) => {
                let pairs = axes::panels(model, asked, &regions, moved.as_deref());
                pairs.into_iter().map(|pair| vec![pair]).collect()
            }
        };
        let session = Session::new(Backend::Certified, budget);
        let panel =
            |pairs: &Vec<_>| Scene::sharing_a_view(model, &regions, self.schedule, pairs, &session);
        let scenes = Vec::from_iter(panels.iter().flat_map(panel));
        let panels = || scenes.chunks(panels[0].len());
        let palette = Palette::new(&times.unwrap_or_else(|| moving(model, &scenes)), &regions);

        let (width, height) = panel_size(&scenes);
        let frames = Vec::from_iter(panels().enumerate().map(|(index, scenes)| {
            let top = TOP + index as f64 * (height + GAP);
            Frame {
                view: &scenes[0].view,
                left: LEFT,
                top,
                width,
                height,
            }
        }));
        let mut body = Group::new();
        for (scenes, frame) in panels().zip(&frames) {
            body.append(self.panel(scenes, frame, &regions, &palette));
        }
        let (first, last) = (&scenes[0], &frames[frames.len() - 1]);
        let mut bottom = last.bottom();
        if first.axes[0] == Axis::Time && self.schedule.is_some() {
            bottom += GAP / 2.0;
            body.append(band::draw(&first.trajectory, last, &palette, bottom));
            bottom += band::HEIGHT;
        }
        body.append(last.foot(&self.title_of(&scenes, 0), bottom));
        bottom += FOOT;
        if let Some(caveat) = self.caveat(&scenes, &regions) {
            body.append(remark(text(16.0, bottom + 8.0, &caveat)));
            bottom += 20.0;
        }

        let legend = Legend::new(model, &scenes, &regions, &palette, self.is_settled);
        let beside = last.right() + 18.0;
        let width = (beside + legend.width + 12.0).round();
        let height = bottom.max(TOP + legend.height + 8.0).round();
        let subtitle = text(16.0, 42.0, &shorten(self.subtitle, (width / 6.4) as usize));
        let place = format!("translate({beside} {TOP})");
        canvas(width, height, self.title)
            .add(zones::hatching())
            .add(subtitle.set("fill", FAINT))
            .add(body)
            .add(legend.drawn.set("transform", place))
    }

    /// The names of the horizontal or the vertical axes.
    fn title_of(&self, scenes: &[Scene], axis: usize) -> String {
        let mut names = Vec::from_iter(scenes.iter().map(|it| it.axes[axis].name(self.model)));
        names.dedup();
        names.join(", ")
    }

    fn panel(
        &self,
        scenes: &[Scene],
        frame: &Frame,
        regions: &[Region],
        palette: &Palette,
    ) -> Group {
        // The paths are laid out first, so that the zones' names avoid them. They are drawn over the zones.
        let (mut labels, mut paths) = (Labels::new(frame), Vec::new());
        let start_of = |scene: &Scene| frame.pixel(&scene.trajectory.vertices[0]);
        for (index, scene) in scenes.iter().enumerate() {
            labels.avoid(start_of(scene), start_of(scene));
            paths.push(match self.schedule {
                // All paths show the same repeats, so only the first labels them with their counts.
                Some(_) => {
                    let has_counts = frame.top == TOP && index == 0;
                    path::draw(
                        scene,
                        frame,
                        palette,
                        &mut labels,
                        has_counts,
                        self.is_settled,
                    )
                }
                None => path::directions(self.model, scene, frame, palette, &mut labels),
            });
        }
        for scene in scenes.iter().filter(|_| scenes.len() > 1) {
            labels.beside(
                start_of(scene),
                &scene.axes.map(|it| it.name(self.model)).join(", "),
            );
        }
        let mut group = Group::new()
            .add(zones::draw(
                scenes,
                frame,
                regions,
                &palette.tints,
                &mut labels,
            ))
            .add(frame.border(&self.title_of(scenes, 1)));
        paths.into_iter().for_each(|path| group.append(path));
        (scenes.iter())
            .for_each(|it| group.append(path::start(start_of(it)).set("class", "start")));
        group.add(labels.drawn)
    }

    /// What the picture leaves out.
    fn caveat(&self, scenes: &[Scene], regions: &[Region]) -> Option<String> {
        let is_overlay = matches!(self.layout, Layout::Overlay(_));
        let is_projected = |region: &Region| {
            let is_whole = |it: &Scene| region.vars().all(|var| it.axes.contains(&Axis::Var(var)));
            if is_overlay {
                !scenes.iter().any(is_whole)
            } else {
                !scenes.iter().all(is_whole)
            }
        };
        let axes = scenes.iter().flat_map(|it| it.axes);
        let shown = HashSet::<Axis>::from_iter(axes.filter(|&it| it != Axis::Time)).len();
        let all = self.model.vars.len();
        let remarks = [
            (shown < all).then(|| format!("{shown} of {all} variables.")),
            regions.iter().any(is_projected).then(|| {
                "Zones are projected: a point drawn inside one may lie outside it.".into()
            }),
        ];
        Some(Vec::from_iter(remarks.into_iter().flatten()).join(" ")).filter(|it| !it.is_empty())
    }
}

/// For each variable, whether a mode that is used changes it.
fn moved_by(model: &Model, times: &Vector) -> Vec<bool> {
    let mut moved = vec![false; model.vars.len()];
    for mode in times.support() {
        for var in model.modes[mode].rates.support() {
            moved[var] = true;
        }
    }
    moved
}

/// A time of 1 for each mode that moves along some axis. It picks the colours if there is no schedule.
fn moving(model: &Model, scenes: &[Scene]) -> Vector {
    let moves = |mode: &usize| {
        let mut axes = scenes.iter().flat_map(|scene| scene.axes);
        axes.any(|axis| !axis.rate(model, *mode).is_zero())
    };
    (0..model.modes.len())
        .filter(moves)
        .map(|mode| (mode, Rational::ONE))
        .collect()
}

/// A plane has the same scale on both axes, unless that would make it too narrow or too flat.
fn panel_size(scenes: &[Scene]) -> (f64, f64) {
    let Scene { axes, view, .. } = &scenes[0];
    if axes[0] == Axis::Time {
        let height = (300.0 / scenes.len() as f64).max(110.0);
        return (TIMELINE_WIDTH, height.round());
    }
    match (view[1].span() / view[0].span()).to_f64() {
        aspect if axes[1] != Axis::Time && (0.33..1.6).contains(&aspect) => {
            let width = PLANE.0.min(PLANE.1 / aspect);
            (width.round(), (width * aspect).round())
        }
        _ => (PLANE.0, 0.75 * PLANE.0),
    }
}
