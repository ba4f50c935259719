//! The infinite part of a schedule, after its last waypoint.

use modecheck_model::Rational;

use crate::leg::{End, Region};
use crate::script::Script;
use crate::system::{Point, System};
use crate::term::{Linear, Prop};
use crate::tree::Tree;

/// Asserts that a non-Zeno schedule from `last` stays in the zones of each `G`, and visits every
/// goal infinitely often.
pub fn encode(script: &mut Script, system: &System, tree: &Tree, last: &Point) {
    if !tree.has_tail() {
        return;
    }
    let mut entry = last.clone();
    if !(tree.settled.is_empty() && tree.goals.is_empty()) {
        script.comment("The leg to the tail.");
        (_, entry) = Region::new(system, tree.lasting()).leg(script, system, last);
    }
    let kept = || tree.lasting().chain(&tree.settled);
    let zone = Region::new(system, kept());
    let goals = tree.goals.iter();
    let goals: Vec<_> = goals
        .map(|goal| Region::new(system, kept().chain(goal)))
        .collect();
    if goals.is_empty() {
        stay(script, system, &zone, &entry);
    } else {
        recur(script, system, &zone, &goals, entry);
    }
}

fn mode_set(script: &mut Script, system: &System, prefix: &str) -> Vec<Prop> {
    (0..system.modes).map(|_| script.boolean(prefix)).collect()
}

fn supported_within(script: &mut Script, times: &[Linear], modes: &[Prop]) {
    for (time, mode) in times.iter().zip(modes) {
        script.require(&time.is_positive(), mode.clone());
    }
}

/// `G zone`: some mix of the modes that are usable from `entry` never leaves the zone.
fn stay(script: &mut Script, system: &System, zone: &Region, entry: &Point) {
    script.comment("A direction in which to stay in the zone for ever.");
    let usable = mode_set(script, system, "usable");
    let direction = system.direction(script);
    zone.contains(script, entry);
    zone.usable(script, entry, &usable, End::First);
    zone.recedes(script, &direction);
    supported_within(script, &direction, &usable);
}

/// `G zone & G F goal₁ & …`, for goals inside the zone, bounded or not.
///
/// The *recurring* modes are used in every round, and the *divergent* ones among them for an
/// infinite time in all. One round shows that the recurring modes can be scheduled around each
/// goal. Later visits tend to a limit point of the goal, and drift along a direction of it.
fn recur(script: &mut Script, system: &System, zone: &Region, goals: &[Region], entry: Point) {
    script.comment("A round through the goals, with every recurring mode on every leg.");
    let recurring = mode_set(script, system, "recurs");
    let mut point = entry;
    for goal in goals.iter().map(Some).chain([None]) {
        let times;
        (times, point) = zone.leg(script, system, &point);
        supported_within(script, &times, &recurring);
        for (time, recurs) in times.iter().zip(&recurring) {
            script.require(recurs, time.is_positive());
        }
        if let Some(goal) = goal {
            goal.contains(script, &point);
        }
    }

    script.comment("The limit point and the direction of each goal.");
    let divergent = mode_set(script, system, "diverges");
    script.assert(Prop::any(divergent.clone()));
    for (diverges, recurs) in divergent.iter().zip(&recurring) {
        script.require(diverges, recurs.clone());
    }
    for (index, goal) in goals.iter().enumerate() {
        let times = system.times(script);
        supported_within(
            script,
            &times,
            if index == 0 { &recurring } else { &divergent },
        );
        point = system.advance(script, &point, &times);
        goal.contains(script, &point);

        let direction = system.times(script);
        supported_within(script, &direction, &divergent);
        for (time, diverges) in direction.iter().zip(&divergent) {
            script.require(diverges, Linear::from(Rational::ONE).at_most(time));
        }
        goal.recedes(script, &direction);
    }
}
