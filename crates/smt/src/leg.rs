//! Moving inside a convex zone, which is reachability in a continuous Petri net.

use std::collections::HashMap;

use modecheck_model::{Row, Vector};

use crate::script::Script;
use crate::system::{Point, System, dot};
use crate::term::{Linear, Prop};
use crate::tree::Guarded;

/// An intersection of distinct rows, each of which counts only under its guard.
pub struct Region(Vec<Face>);

struct Face {
    row: Row,
    guard: Prop,
    /// The guard of the opposite row. With both, the region lies in their plane.
    opposed: Prop,
    /// How fast each mode uses up the row's slack.
    slopes: Vector,
}

impl Face {
    fn is_equation(&self) -> bool {
        self.guard == Prop::True && self.opposed == Prop::True
    }

    fn sides(&self, point: &[Linear]) -> (Linear, Linear) {
        (dot(&self.row.normal, point), self.row.bound.clone().into())
    }
}

/// Which end of a leg its modes are ranked from.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    First,
    Last,
}

impl Region {
    /// The intersection of `sets`, each under a further condition besides its own guard.
    pub fn conditional<'a>(
        system: &System,
        sets: impl IntoIterator<Item = (Prop, &'a Guarded<'a>)>,
    ) -> Self {
        let mut rows = Vec::new();
        let mut guards: HashMap<Row, Vec<Prop>> = HashMap::new();
        for (condition, Guarded { guard, set }) in sets {
            let guard = condition.and(guard);
            if guard == Prop::False {
                continue;
            }
            for row in set.iter().flat_map(|constraint| constraint.rows()) {
                let known = guards.entry(row).or_insert_with_key(|row| {
                    rows.push(row.clone());
                    Vec::new()
                });
                known.push(guard.clone());
            }
        }
        let guard = |row: &Row| Prop::any(guards.get(row).into_iter().flatten().cloned());
        let face = |row: Row| Face {
            guard: guard(&row),
            opposed: guard(&row.opposite()),
            slopes: system.slopes(&row.normal),
            row,
        };
        Self(rows.into_iter().map(face).collect())
    }

    /// The intersection of `sets`.
    pub fn new<'a>(system: &System, sets: impl IntoIterator<Item = &'a Guarded<'a>>) -> Self {
        Self::conditional(system, sets.into_iter().map(|set| (Prop::True, set)))
    }

    /// Asserts that `point` is in the region.
    pub fn contains(&self, script: &mut Script, point: &[Linear]) {
        for face in &self.0 {
            let (value, bound) = face.sides(point);
            script.require(&face.guard, value.at_most(&bound));
        }
    }

    /// Asserts that the times `direction` lower the slack of no row, and so can be repeated for ever.
    pub fn recedes(&self, script: &mut Script, direction: &[Linear]) {
        for face in &self.0 {
            let slope = dot(&face.slopes, direction);
            script.require(&face.guard, slope.at_most(&Linear::ZERO));
        }
    }

    /// Declares a leg inside the region from `from`. Returns its times and its last point.
    pub fn leg(
        &self,
        script: &mut Script,
        system: &System,
        from: &[Linear],
    ) -> (Vec<Linear>, Point) {
        let times = system.times(script);
        let to = system.advance(script, from, &times);
        self.joins(script, from, &to, &times);
        (times, to)
    }

    /// Asserts that `times`, whose effect is `to − from`, can be scheduled inside the region.
    pub fn joins(&self, script: &mut Script, from: &[Linear], to: &[Linear], times: &[Linear]) {
        let used: Vec<Prop> = times.iter().map(Linear::is_positive).collect();
        for (end, point) in [(End::First, from), (End::Last, to)] {
            self.contains(script, point);
            self.usable(script, point, &used, end);
        }
    }

    /// Asserts that the `used` modes can be taken one after another, each for a short time,
    /// forward from a leg's first point or backward from its last.
    ///
    /// A mode *takes from* a row if it lowers the row's slack, and *gives to* it if it raises it.
    /// A row's rank is the step at which it gains slack. A mode's rank is at least that of each row
    /// that it takes from. If a used mode takes from a tight row, then a used mode of lower rank
    /// than the row must give to it.
    pub fn usable(&self, script: &mut Script, point: &[Linear], used: &[Prop], end: End) {
        let mut needs = vec![Vec::new(); used.len()];
        let mut blocking = Vec::new();
        for face in &self.0 {
            let slopes = face.slopes.into_iter();
            let (takers, givers): (Vec<_>, Vec<_>) =
                slopes.partition(|(_, slope)| slope.is_positive() == (end == End::First));
            let taken = Prop::any(takers.iter().map(|(mode, _)| used[*mode].clone()));
            if end == End::First {
                // No used mode moves off the plane of an equation. The ranks imply that, but the
                // solver would have to find a cycle among them to see it.
                script.require(&face.guard.and(&face.opposed), !&taken);
            }
            let (value, bound) = face.sides(point);
            let blocks = Prop::all([face.guard.clone(), taken, !&value.below(&bound)]);
            if blocks == Prop::False || face.is_equation() {
                continue;
            }
            let name = script.fresh("rank");
            let rank = script.real(name);
            for (mode, _) in takers {
                needs[*mode].push(rank.clone());
            }
            blocking.push((blocks, rank, givers));
        }
        let ranks: Vec<_> = needs.into_iter().map(|it| at_least(script, it)).collect();
        for (blocks, rank, givers) in blocking {
            let relieved = givers.into_iter().map(|(mode, _)| {
                let earlier = ranks[*mode].as_ref().map(|giver| giver.below(&rank));
                used[*mode].and(&earlier.unwrap_or(Prop::True))
            });
            script.require(&blocks, Prop::any(relieved));
        }
    }
}

/// A term that is no less than any of `ranks`, if there are any.
fn at_least(script: &mut Script, mut ranks: Vec<Linear>) -> Option<Linear> {
    if ranks.len() < 2 {
        return ranks.pop();
    }
    let name = script.fresh("rank");
    let bound = script.real(name);
    for rank in ranks {
        script.assert(rank.at_most(&bound));
    }
    Some(bound)
}
