//! The modes of each component along the time axis.

use modecheck_model::Vector;
use modecheck_model::print::printable;
use svg::Node;
use svg::node::element::{Group, Title};

use super::band::columns;
use super::frame::Frame;
use super::palette::{LOOP, Palette};
use super::parts::{Parts, spread};
use super::trajectory::Trajectory;
use crate::drawing::{rectangle, shorten, text};

/// Of more components, this many are drawn, under a strip for all of them together.
pub(super) const MOST: usize = 40;
/// In pixels: the room that the strips share, the least and the most for one, and the gap between two.
const ROOM: f64 = 200.0;
const PITCH: (f64, f64) = (10.0, 18.0);
const GAP: f64 = 2.0;
const LOOP_HEIGHT: f64 = 6.0;
const ALL_HEIGHT: f64 = 36.0;
const LONGEST_NAME: usize = 12;

/// The strips from `top` down, and where they end. The trajectory's times are those of joint modes.
pub(super) fn draw(
    parts: &Parts,
    trajectory: &Trajectory,
    frame: &Frame,
    palette: &Palette,
    mut top: f64,
) -> (Group, f64) {
    let mut group = Group::new().set("shape-rendering", "crispEdges");
    if !trajectory.round.is_empty() {
        let ends = [trajectory.round.start, trajectory.round.end];
        let [left, right] = ends.map(|it| frame.pixel(&trajectory.vertices[it]).0);
        let bar = rectangle((left, top), ((right - left).max(1.0), LOOP_HEIGHT));
        group.append(bar.set("class", "loop").set("fill", LOOP));
        top += LOOP_HEIGHT + GAP;
    }
    let columns = columns(trajectory, frame, true);
    let mut add = |name: &str, height: f64, labelled: &dyn Fn(&Vector) -> Vector| {
        let mut stacks = Vec::<(f64, f64, Vec<_>)>::new();
        for (left, right, times) in &columns {
            let shares = palette.shares(&labelled(times));
            match stacks.last_mut() {
                Some(last) if last.2 == shares => last.1 = *right,
                _ => stacks.push((*left, *right, shares)),
            }
        }
        let label = text(
            frame.left - 4.0,
            top + height / 2.0 + 3.5,
            &shorten(name, LONGEST_NAME),
        );
        let mut strip = Group::new()
            .set("class", "strip")
            .add(Title::new(printable(name)))
            .add(label.set("text-anchor", "end").set("font-size", 10));
        for (left, right, shares) in stacks {
            let mut y = top;
            for (colour, share) in shares {
                let size = (right - left, height * share);
                strip.append(rectangle((left, y), size).set("fill", colour));
                y += size.1;
            }
        }
        group.append(strip);
        top += height + GAP;
    };
    if parts.count() > MOST {
        let name = format!("all {}", parts.count());
        add(&name, ALL_HEIGHT, &|times| parts.times_of_all(times));
    }
    let shown = spread(&Vec::from_iter(0..parts.count()), MOST);
    let height = (ROOM / shown.len() as f64).clamp(PITCH.0, PITCH.1).round() - GAP;
    for part in shown {
        add(parts.name(part), height, &|times| {
            parts.times_of(Some(part), times)
        });
    }
    (group, top - GAP)
}
