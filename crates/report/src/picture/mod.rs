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

use modecheck_lp::{Backend, Budget, Session};
use modecheck_model::schedule::Schedule;
use modecheck_model::{Formula, Model, Rational, Vector};
use svg::node::element::Group;
use svg::{Document, Node};

use self::axes::Axis;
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
    /// If this is empty, the axes are chosen automatically.
    pub axes: &'a [Axis],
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
        let panels = axes::panels(model, self.axes, &regions, moved.as_deref());
        let session = Session::new(Backend::Certified, budget);
        let scene = |axes| Scene::new(model, &regions, self.schedule, axes, &session);
        let scenes = Vec::from_iter(panels.into_iter().map(scene));
        let palette = Palette::new(&times.unwrap_or_else(|| moving(model, &scenes)), &regions);

        let (width, height) = panel_size(&scenes);
        let frames = Vec::from_iter(scenes.iter().enumerate().map(|(index, scene)| {
            let top = TOP + index as f64 * (height + GAP);
            Frame {
                view: &scene.view,
                left: LEFT,
                top,
                width,
                height,
            }
        }));
        let mut body = Group::new();
        for (scene, frame) in scenes.iter().zip(&frames) {
            body.append(self.panel(scene, frame, &regions, &palette));
        }
        let (first, last) = (&scenes[0], &frames[frames.len() - 1]);
        let mut bottom = last.bottom();
        if first.axes[0] == Axis::Time && self.schedule.is_some() {
            bottom += GAP / 2.0;
            body.append(band::draw(&first.trajectory, last, &palette, bottom));
            bottom += band::HEIGHT;
        }
        body.append(last.foot(first.axes[0].name(model), bottom));
        bottom += FOOT;
        if let Some(caveat) = self.caveat(&scenes, &regions) {
            body.append(remark(text(16.0, bottom + 8.0, &caveat)));
            bottom += 20.0;
        }

        let legend = Legend::new(model, &scenes, &regions, &palette);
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

    fn panel(&self, scene: &Scene, frame: &Frame, regions: &[Region], palette: &Palette) -> Group {
        // The path is laid out first, so that the zones' names avoid it. It is drawn over the zones.
        let mut labels = Labels::new(frame);
        let start = frame.pixel(&scene.trajectory.vertices[0]);
        labels.avoid(start, start);
        let path = match self.schedule {
            // All panels show the same repeats, so only the first labels them with their counts.
            Some(_) => path::draw(scene, frame, palette, &mut labels, frame.top == TOP),
            None => path::directions(self.model, scene, frame, palette, &mut labels),
        };
        let zones = zones::draw(scene, frame, regions, &palette.tints, &mut labels);
        Group::new()
            .add(zones)
            .add(frame.border(scene.axes[1].name(self.model)))
            .add(path)
            .add(path::start(start).set("class", "start"))
            .add(labels.drawn)
    }

    /// What the picture leaves out.
    fn caveat(&self, scenes: &[Scene], regions: &[Region]) -> Option<String> {
        let is_projected = |scene: &Scene| {
            let mut vars = regions.iter().flat_map(Region::vars);
            vars.any(|var| !scene.axes.contains(&Axis::Var(var)))
        };
        let shown = scenes.len() + usize::from(!scenes[0].axes.contains(&Axis::Time));
        let all = self.model.vars.len();
        let remarks = [
            (shown < all).then(|| format!("{shown} of {all} variables.")),
            scenes.iter().any(is_projected).then(|| {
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
