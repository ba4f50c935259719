//! Keeping a picture of many like components readable: `t[1]` to `t[n]` share a panel, and zones
//! that look alike share a name.

use std::collections::{BTreeSet, HashMap};
use std::mem::discriminant;

use modecheck_model::Model;
use svg::Node;
use svg::node::element::Group;

use super::axes::{Axis, MOST_PANELS};
use super::frame::Frame;
use super::parts::spread;
use super::region::Region;
use super::scene::{Scene, Visibility};
use super::strips;
use crate::drawing::{GREY, line, shorten, text};

/// In pixels: the room for the names of curves, and the height of one.
pub(super) const NAMES_WIDTH: f64 = 56.0;
const NAME_HEIGHT: f64 = 11.0;

/// A name without its indices.
pub(super) fn family(name: &str) -> &str {
    let head = name.split_once('[').filter(|_| name.ends_with(']'));
    head.map_or(name, |it| it.0)
}

/// A panel against time for each family among the variables, or among all if none is given.
pub(super) fn panels(
    model: &Model,
    asked: &[Axis],
    regions: &[Region],
    fixed: &[usize],
) -> Vec<Vec<[Axis; 2]>> {
    let all = (0..model.vars.len()).filter(|var| fixed.binary_search(var).is_err());
    let all = Vec::from_iter(all.map(Axis::Var));
    let (mut panels, mut positions) = (Vec::<Vec<_>>::new(), HashMap::new());
    for &axis in if asked.is_empty() { &all } else { asked } {
        let position = *(positions.entry(family(axis.name(model)))).or_insert(panels.len());
        panels.resize_with(positions.len(), Vec::new);
        panels[position].push([Axis::Time, axis]);
    }
    if asked.is_empty() && panels.len() > MOST_PANELS {
        let vars = regions.iter().flat_map(Region::vars);
        let mentioned = BTreeSet::from_iter(vars.map(|var| family(&model.vars[var])));
        panels.sort_by_key(|it| !mentioned.contains(family(it[0][1].name(model))));
        panels.truncate(MOST_PANELS);
    }
    Vec::from_iter(panels.iter().map(|it| spread(it, strips::MOST)))
}

/// Keeps one of the regions that have the same shapes in the same panels.
pub(super) fn merge_alike(regions: &mut Vec<Region>, panels: &mut [Vec<Scene>]) {
    let (mut firsts, mut is_kept) = (HashMap::new(), vec![false; regions.len()]);
    for index in 0..regions.len() {
        let looks = |scenes: &Vec<Scene>| {
            let mut looks = Vec::new();
            for seen in scenes.iter().map(|scene| &scene.visibility[index]) {
                let look = (discriminant(seen), seen.corners().to_vec());
                if *seen != Visibility::Everywhere && !looks.contains(&look) {
                    looks.push(look);
                }
            }
            looks
        };
        let region = &regions[index];
        let looks = Vec::from_iter(panels.iter().map(looks));
        let key = (looks, region.is_avoided, region.guarded.clone());
        let first = *firsts.entry(key).or_insert(index);
        is_kept[index] = first == index;
        regions[first].alike += usize::from(first != index);
    }
    keep(regions, &is_kept);
    for scene in panels.iter_mut().flatten() {
        keep(&mut scene.visibility, &is_kept);
    }
}

fn keep<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter();
    items.retain(|_| is_kept.next() == Some(&true));
}

/// The name of each curve beside its end, if all fit.
pub(super) fn name_curves(model: &Model, scenes: &[Scene], frame: &Frame) -> Option<Group> {
    if !has_names(scenes, frame) {
        return None;
    }
    let mut ends = Vec::from_iter(scenes.iter().filter_map(|scene| {
        let end = frame.pixel(scene.trajectory.vertices.last()?);
        Some((end, scene.axes[1].name(model)))
    }));
    ends.sort_by(|a, b| a.0.1.total_cmp(&b.0.1));
    let (mut group, mut above) = (
        Group::new().set("font-size", 10),
        frame.top - NAME_HEIGHT / 2.0,
    );
    for (index, (end, name)) in ends.iter().enumerate() {
        let lowest = frame.bottom() - NAME_HEIGHT * ((ends.len() - index) as f64 - 0.5);
        above = end.1.max(above + NAME_HEIGHT).min(lowest);
        group.append(line(*end, (frame.right() + 10.0, above), GREY).set("stroke-width", 0.6));
        group.append(text(frame.right() + 12.0, above + 3.5, &shorten(name, 10)));
    }
    Some(group)
}

pub(super) fn has_names(scenes: &[Scene], frame: &Frame) -> bool {
    let fits = (2..=(frame.height / NAME_HEIGHT) as usize).contains(&scenes.len());
    fits && scenes[0].axes[0] == Axis::Time && !scenes[0].trajectory.pieces.is_empty()
}
