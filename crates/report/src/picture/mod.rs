//! Pictures of a model: its zones and a schedule, in a plane or against time.

pub mod axes;
mod band;
mod caveat;
mod families;
mod frame;
mod geometry;
mod labels;
mod legend;
mod palette;
mod panel;
mod parts;
mod path;
mod projection;
mod region;
mod scale;
mod scene;
mod start;
mod strips;
mod trajectory;
mod zones;

use std::borrow::Cow;
use std::collections::BTreeSet;

use modecheck_lp::{Backend, Budget, Session};
use modecheck_model::plant::is_plain;
use modecheck_model::schedule::JointSchedule;
use modecheck_model::{Formula, Model, Rational, Vector};
use svg::node::element::Group;
use svg::{Document, Node};

use self::axes::{Axis, Layout};
use self::frame::Frame;
use self::legend::Legend;
use self::palette::Palette;
use self::parts::Parts;
use self::region::Region;
use self::scene::Scene;
use self::trajectory::Trajectory;
use crate::drawing::{FAINT, canvas, remark, shorten, text};

/// In pixels: the page's margins, the gap between panels, and the room for the horizontal axis.
const LEFT: f64 = 76.0;
const TOP: f64 = 56.0;
const GAP: f64 = 10.0;
const FOOT: f64 = 48.0;

/// What to draw. The model has at least one variable.
pub struct Picture<'a> {
    pub model: &'a Model,
    /// Without one, all zones are drawn.
    pub formula: Option<&'a Formula>,
    /// One that `replay` accepts as well formed.
    pub schedule: Option<&'a JointSchedule>,
    /// Whether the schedule is cut off where it has settled the formula.
    pub is_settled: bool,
    pub layout: &'a Layout,
    pub title: &'a str,
    /// The formula and what came of it, in words.
    pub subtitle: Option<[&'a str; 2]>,
}

impl Picture<'_> {
    /// Zones that are not projected within the budget are left out, and the legend says so.
    pub fn draw(&self, budget: &Budget) -> Document {
        let (model, session) = (self.model, Session::new(Backend::Certified, budget));
        let steps = self.schedule.map(|it| &it.steps);
        let plain = &*match self.schedule {
            Some(schedule) => Cow::Owned(schedule.realized(model)),
            None => start::with_any_start(model, &session),
        };
        let parts = Parts::new(model, self.schedule.map_or(&[], |it| &it.modes));
        let times = steps.map(trajectory::mode_times);
        let (mut regions, fixed) = (region::regions(model, self.formula), self.fixed());
        regions
            .iter_mut()
            .for_each(|it| it.fix(&fixed, &plain.start));

        let moved = times.as_ref().map(|times| moved_by(plain, times));
        let pairs = self.pairs(&regions, moved.as_deref(), &fixed);
        let scenes = |it: &Vec<_>| Scene::sharing_a_view(plain, &regions, steps, it, &session);
        let mut panels = Vec::from_iter(pairs.iter().map(scenes));
        let has_time = pairs[0][0][0] == Axis::Time && steps.is_some();
        let has_strips = has_time && !model.components.is_empty();
        let strip_count = if has_strips { parts.count() } else { 0 };
        let caveat = caveat::caveat(self, &panels, &regions, fixed.len(), strip_count);
        if !model.components.is_empty() {
            families::merge_alike(&mut regions, &mut panels);
        }
        for scene in panels.iter_mut().flatten() {
            let owner = parts.owner(scene.axes);
            for piece in &mut scene.trajectory.pieces {
                piece.times = parts.times_of(owner, &piece.times);
            }
        }
        let times = times.map(|times| parts.times_of_all(&times));
        let palette = Palette::new(
            &times.unwrap_or_else(|| moving(model, &parts, &panels)),
            &regions,
        );

        let (frames, mut body) = (frames(&panels), Group::new());
        for (scenes, frame) in panels.iter().zip(&frames) {
            body.append(panel::draw(
                self,
                scenes,
                frame,
                &regions,
                (&parts, &palette),
            ));
        }
        let last = &frames[frames.len() - 1];
        let mut bottom = last.bottom() + if has_time { GAP / 2.0 } else { 0.0 };
        if has_strips {
            let timeline = Trajectory::new(plain, steps, pairs[0][0]);
            let (strips, end) = strips::draw(&parts, &timeline, last, &palette, bottom);
            body.append(strips);
            bottom = end;
        } else if has_time {
            body.append(band::draw(&panels[0][0].trajectory, last, &palette, bottom));
            bottom += band::HEIGHT;
        }
        body.append(last.foot(&panel::title(model, &panels[0], 0), bottom));
        bottom += FOOT;
        if let Some(caveat) = caveat {
            body.append(remark(text(16.0, bottom + 8.0, &caveat)));
            bottom += 20.0;
        }

        let legend = Legend::new(self, &panels, &regions, (&parts, &palette));
        let has_names = (panels.iter().zip(&frames)).any(|it| families::has_names(it.0, it.1));
        let beside = last.right()
            + if has_names {
                families::NAMES_WIDTH + 18.0
            } else {
                18.0
            };
        let width = (beside + legend.width + 12.0).round();
        let height = bottom.max(TOP + legend.height + 8.0).round();
        let subtitle = text(16.0, 42.0, &self.subtitle((width / 6.4) as usize));
        let place = format!("translate({beside} {TOP})");
        canvas(width, height, self.title)
            .add(zones::hatching())
            .add(subtitle.set("fill", FAINT))
            .add(body)
            .add(legend.drawn.set("transform", place))
    }

    /// The parameters that the schedule picks and no axis asks for. Zones are drawn at their values.
    fn fixed(&self) -> Vec<usize> {
        let asked = match self.layout {
            Layout::Panels(axes) => &axes[..],
            Layout::Overlay(pairs) => pairs.as_flattened(),
        };
        let mut fixed = start::parameters(self.model);
        let can_fix = self.schedule.is_some() && fixed.len() < self.model.vars.len();
        fixed.retain(|&var| can_fix && !asked.contains(&Axis::Var(var)));
        fixed
    }

    /// The axes of each scene in each panel.
    fn pairs(
        &self,
        regions: &[Region],
        moved: Option<&[bool]>,
        fixed: &[usize],
    ) -> Vec<Vec<[Axis; 2]>> {
        let has_families = |asked: &[Axis]| {
            !self.model.components.is_empty() && matches!(asked, [] | [Axis::Time, ..])
        };
        match self.layout {
            Layout::Overlay(pairs) => vec![pairs.clone()],
            Layout::Panels(asked) if has_families(asked) => families::panels(
                self.model,
                asked.get(1..).unwrap_or_default(),
                regions,
                fixed,
            ),
            Layout::Panels(asked) => {
                let pairs = axes::panels(self.model, asked, regions, moved, fixed);
                pairs.into_iter().map(|pair| vec![pair]).collect()
            }
        }
    }

    /// A plant's formula grows with its components, so it gives way to the outcome.
    fn subtitle(&self, most: usize) -> String {
        let Some([formula, outcome]) = self.subtitle else {
            return String::new();
        };
        let room = match is_plain(self.model) {
            true => usize::MAX,
            false => most.saturating_sub(outcome.chars().count() + 5).max(16),
        };
        shorten(&format!("{}  —  {outcome}", shorten(formula, room)), most)
    }
}

/// The panels' places, one under another.
fn frames(panels: &[Vec<Scene>]) -> Vec<Frame<'_>> {
    let mut next = TOP;
    Vec::from_iter(panels.iter().map(|scenes| {
        let ((width, height), top) = (panel::size(scenes, panels.len()), next);
        next += height + GAP;
        Frame {
            view: &scenes[0].view,
            left: LEFT,
            top,
            width,
            height,
        }
    }))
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

/// A time of 1 for each label that moves along some axis. It picks the colours if there is no schedule.
fn moving(model: &Model, parts: &Parts, panels: &[Vec<Scene>]) -> Vector {
    let labels = panels.iter().flatten().flat_map(|Scene { axes, .. }| {
        let moves = |&(mode, _): &_| axes.iter().any(|axis| !axis.rate(model, mode).is_zero());
        parts.own_modes(*axes).filter(moves).map(|it| it.1)
    });
    let labels = BTreeSet::from_iter(labels);
    labels.into_iter().map(|it| (it, Rational::ONE)).collect()
}
