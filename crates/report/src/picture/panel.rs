//! Drawing one panel, and choosing its size.

use modecheck_model::Model;
use svg::Node;
use svg::node::element::Group;

use super::axes::Axis;
use super::families::{family, name_curves};
use super::frame::Frame;
use super::labels::Labels;
use super::palette::Palette;
use super::parts::Parts;
use super::path::{self, Style};
use super::region::Region;
use super::scene::Scene;
use super::{Picture, TOP, zones};

/// The greatest width and height of a plane.
const PLANE: (f64, f64) = (480.0, 400.0);
const TIMELINE_WIDTH: f64 = 560.0;
/// The height of a panel that several curves share.
const FAMILY_HEIGHT: f64 = 220.0;

pub(super) fn draw(
    picture: &Picture,
    scenes: &[Scene],
    frame: &Frame,
    regions: &[Region],
    (parts, palette): (&Parts, &Palette),
) -> Group {
    let (model, is_timeline) = (picture.model, scenes[0].axes[0] == Axis::Time);
    // The paths are laid out first, so that the zones' names avoid them. They are drawn over the zones.
    let (mut labels, mut paths) = (Labels::new(frame), Vec::new());
    let start_of = |scene: &Scene| frame.pixel(&scene.trajectory.vertices[0]);
    for (index, scene) in scenes.iter().enumerate() {
        labels.avoid(start_of(scene), start_of(scene));
        let style = Style {
            // All paths show the same repeats, so only the first labels them with their counts.
            has_counts: frame.top == TOP && index == 0,
            has_halo: !is_timeline || model.components.is_empty(),
            is_crowded: is_timeline && scenes.len() > 1,
            is_settled: picture.is_settled,
        };
        paths.push(match picture.schedule {
            Some(_) => path::draw(scene, frame, palette, &mut labels, style),
            None => path::directions(model, parts, scene, frame, palette, &mut labels),
        });
    }
    for scene in scenes.iter().filter(|_| scenes.len() > 1 && !is_timeline) {
        let names = scene.axes.map(|it| it.name(model));
        labels.beside(start_of(scene), &names.join(", "));
    }
    let mut group = Group::new()
        .add(zones::draw(
            scenes,
            frame,
            regions,
            &palette.tints,
            &mut labels,
        ))
        .add(frame.border(&title(model, scenes, 1)));
    paths.into_iter().for_each(|path| group.append(path));
    (scenes.iter()).for_each(|it| group.append(path::start(start_of(it)).set("class", "start")));
    if let Some(names) = name_curves(model, scenes, frame) {
        group.append(names);
    }
    group.add(labels.drawn)
}

/// The names of the horizontal or the vertical axes.
pub(super) fn title(model: &Model, scenes: &[Scene], axis: usize) -> String {
    let mut names = Vec::from_iter(scenes.iter().map(|it| it.axes[axis].name(model)));
    names.dedup();
    match names[..] {
        [first, _, ..] if scenes[0].axes[0] == Axis::Time => family(first).into(),
        _ => names.join(", "),
    }
}

/// A plane has the same scale on both axes, unless that would make it too narrow or too flat.
pub(super) fn size(scenes: &[Scene], panel_count: usize) -> (f64, f64) {
    let Scene { axes, view, .. } = &scenes[0];
    if axes[0] == Axis::Time {
        let least = if scenes.len() > 1 {
            FAMILY_HEIGHT
        } else {
            110.0
        };
        return (
            TIMELINE_WIDTH,
            (300.0 / panel_count as f64).max(least).round(),
        );
    }
    match (view[1].span() / view[0].span()).to_f64() {
        aspect if axes[1] != Axis::Time && (0.33..1.6).contains(&aspect) => {
            let width = PLANE.0.min(PLANE.1 / aspect);
            (width.round(), (width * aspect).round())
        }
        _ => (PLANE.0, 0.75 * PLANE.0),
    }
}
