//! The chain through some waypoints and goals of a scenario, and the facts that it rests on.

use std::collections::BTreeMap;

use modecheck_model::plan::Fact;
use modecheck_model::{GoalId, Lit, RowId, WaypointId};
use rustc_hash::FxHashSet;

use super::precedence::Precedence;
use super::scenario::{Premise, Scenario};
use crate::chain::{Chain, Kind, Point};
use crate::geometry::union;
use crate::route::Visits;

/// What a chain is built from.
#[derive(Clone, PartialEq)]
pub(super) struct Skeleton {
    /// Some of the waypoints after waypoint 0, in order.
    pub waypoints: Vec<WaypointId>,
    /// Some of the goals, or `None` for a chain with no tail.
    pub goals: Option<Vec<GoalId>>,
    /// The options whose `At` and `Strictly` facts are left out.
    pub ignored: FxHashSet<Lit>,
}

/// All that a chain rests on.
#[derive(Default)]
pub(super) struct Grounds {
    pub facts: Vec<Premise>,
    pub orders: Vec<[WaypointId; 2]>,
}

impl Scenario<'_> {
    pub fn goal_facts(&self) -> BTreeMap<GoalId, Vec<Premise>> {
        let mut goals: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &(fact, lit) in &self.others {
            if let Fact::Goal(goal, _) = fact {
                goals.entry(goal).or_default().push((fact, lit));
            }
        }
        goals
    }

    pub fn rows<'f>(&'f self, fact: &'f Fact) -> &'f [RowId] {
        match fact {
            Fact::Strictly(_, row) => std::slice::from_ref(row),
            Fact::At(_, zone) | Fact::From(_, zone) | Fact::Goal(_, zone) => {
                &self.plan.zones[*zone]
            }
            _ => &[],
        }
    }

    /// The rows of some facts, which become grounds.
    fn gather<'f>(
        &'f self,
        facts: impl Iterator<Item = &'f Premise>,
        grounds: &mut Grounds,
    ) -> Vec<RowId> {
        union(
            facts
                .inspect(|it| grounds.facts.push(**it))
                .map(|it| self.rows(&it.0)),
        )
    }

    /// The chain of a skeleton whose order the precedence implies.
    pub fn build(
        &self,
        skeleton: &Skeleton,
        visits: Visits,
        precedence: &Precedence,
    ) -> (Chain, Grounds) {
        let mut grounds = Grounds::default();
        let lasting = |from, to, only_from: bool, grounds: &mut Grounds| {
            let facts = self.between(from, to, precedence);
            let facts = facts.filter(|it| !only_from || matches!(it.0.0, Fact::From(..)));
            union(facts.map(|(premise, rows)| {
                grounds.facts.push(premise);
                grounds.orders.extend(self.spans(premise.0, from, to));
                rows
            }))
        };
        let point = |at: WaypointId, grounds: &mut Grounds| {
            let facts = self.local[at]
                .iter()
                .filter(|it| !skeleton.ignored.contains(&it.1));
            let (strict, closed): (Vec<_>, Vec<_>) =
                facts.partition(|it| matches!(it.0, Fact::Strictly(..)));
            let closed = self.gather(closed.into_iter(), grounds);
            Point {
                rows: union([&closed[..], &lasting(at, at, false, grounds)]),
                strict: self.gather(strict.into_iter(), grounds),
            }
        };
        let mut last = WaypointId::START;
        let mut chain = Chain::new(point(last, &mut grounds));
        for &waypoint in &skeleton.waypoints {
            let is_still = precedence.precedes(waypoint, last);
            grounds.orders.push([last, waypoint]);
            grounds.orders.extend(is_still.then_some([waypoint, last]));
            let zone = lasting(last, waypoint, false, &mut grounds);
            let kind = if is_still { Kind::Still } else { Kind::Leg };
            chain.push(kind, &zone, &point(waypoint, &mut grounds));
            last = waypoint;
        }
        let Some(goals) = &skeleton.goals else {
            return (chain, grounds);
        };

        let entry_zone = lasting(last, last, true, &mut grounds);
        let for_ever = self
            .lasting
            .iter()
            .filter(|it| matches!(it.0, Fact::From(..)));
        let (zone, facts) = (self.gather(for_ever, &mut grounds), self.goal_facts());
        let rows_of = |goal| union([&self.gather(facts[goal].iter(), &mut grounds)[..], &zone]);
        let goals = Vec::from_iter(goals.iter().map(rows_of));
        match visits {
            _ if goals.is_empty() => chain.stay(entry_zone, zone),
            Visits::Periodic => {
                if entry_zone != zone {
                    chain.push(Kind::Leg, &entry_zone, &Point::default());
                }
                chain.end_in_loop(&zone, &goals);
            }
            Visits::Any => chain.spiral(&entry_zone, &zone, &goals),
        }
        (chain, grounds)
    }
}
