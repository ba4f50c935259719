//! Drawing zones.

use std::collections::HashMap;

use modecheck_model::print::printable;
use svg::Node;
use svg::node::element::{Definitions, Group, Path, Pattern, Title};

use super::frame::Frame;
use super::geometry::edges;
use super::labels::Labels;
use super::palette::Tint;
use super::region::Region;
use super::scene::{Scene, Visibility};
use crate::drawing::{Pixel, circle, distance, line, polygon, rectangle, segment};

/// Only this many zones, the smallest, are named in the panel.
const MOST_NAMES: usize = 60;
pub(super) const OPACITY: f64 = 0.5;

/// The fill of avoided zones.
pub(super) fn hatching() -> Definitions {
    let pattern = Pattern::new()
        .set("id", "hatch")
        .set("width", 6)
        .set("height", 6)
        .set("patternUnits", "userSpaceOnUse")
        .set("patternTransform", "rotate(45)")
        .add(rectangle((0.0, 0.0), (6.0, 6.0)).set("fill", "#c4c9cf"))
        .add(line((3.0, 0.0), (3.0, 6.0), "#7b858f"));
    Definitions::new().add(pattern)
}

/// Draws the larger zones first, so that none is hidden, and names them where there is room.
pub(super) fn draw(
    scenes: &[Scene],
    frame: &Frame,
    regions: &[Region],
    tints: &[Tint],
    labels: &mut Labels,
) -> Group {
    let mut shapes = Vec::<(Vec<Pixel>, String, Tint)>::new();
    // Zones with the same projection are one shape with all their names.
    let mut positions = HashMap::new();
    let projections = regions
        .iter()
        .zip(tints)
        .enumerate()
        .flat_map(|(index, (region, tint))| {
            let own = move |at: usize| &scenes[at].visibility[index];
            let distinct =
                (0..scenes.len()).filter(move |&at| (0..at).all(|it| own(it) != own(at)));
            distinct.map(move |at| (own(at), region, tint))
        });
    for (visibility, region, tint) in projections {
        let Visibility::Polygon(corners) = visibility else {
            continue;
        };
        let position = *positions
            .entry((corners, region.is_avoided))
            .or_insert(shapes.len());
        match shapes.get_mut(position) {
            Some((_, names, _)) => *names += &format!(", {}", region.name),
            None => {
                let pixels = corners.iter().map(|it| frame.pixel(it)).collect();
                shapes.push((pixels, region.name.clone(), *tint));
            }
        }
    }
    shapes.sort_by(|a, b| area(&a.0).total_cmp(&area(&b.0)));
    for (corners, name, tint) in shapes.iter().take(MOST_NAMES) {
        labels.name_zone(corners, name, tint.1);
    }
    let mut group = Group::new();
    for (corners, name, tint) in shapes.iter().rev() {
        group.append(shape(frame, corners, *tint).add(Title::new(printable(name))));
    }
    group
}

fn area(corners: &[Pixel]) -> f64 {
    let crossed = edges(corners).map(|(a, b)| a.0 * b.1 - a.1 * b.0);
    crossed.sum::<f64>().abs() / 2.0
}

fn shape(frame: &Frame, corners: &[Pixel], (fill, ink): Tint) -> Group {
    let group = Group::new().set("class", "zone").set("stroke", ink);
    if corners.iter().all(|&it| distance(corners[0], it) < 3.0) {
        let spot = circle(corners[0], 5.5);
        return group.add(spot.set("fill", fill).set("stroke-width", 1.5));
    }
    // Where the view cuts a zone off, it has no border.
    let is_along = |a: f64, b: f64, rims: [f64; 2]| {
        rims.iter()
            .any(|rim| (a - rim).abs() + (b - rim).abs() < 0.2)
    };
    let borders = edges(corners).filter(|(a, b)| {
        !is_along(a.0, b.0, [frame.left, frame.right()])
            && !is_along(a.1, b.1, [frame.top, frame.bottom()])
    });
    let width = if area(corners) < 10.0 { 2.5 } else { 1.0 };
    let borders = Path::new()
        .set(
            "d",
            String::from_iter(borders.map(|(a, b)| segment(*a, *b))),
        )
        .set("stroke-width", width)
        .set("stroke-linecap", "round");
    let inside = polygon(corners)
        .set("fill", fill)
        .set("fill-opacity", OPACITY);
    group.add(inside.set("stroke", "none")).add(borders)
}
