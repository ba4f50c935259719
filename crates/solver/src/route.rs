//! A way through a plan: the options taken, and the order of the waypoints.

use std::collections::BTreeMap;

use modecheck_model::certificate::{Leg, Spiral, Tail, Witness};
use modecheck_model::plan::{Fact, Plan};
use modecheck_model::{BlockId, ChoiceId, GoalId, IndexVec, RowId, WaypointId, ZoneId, index_vec};

use crate::chain::{Chain, Kind, Point, Run};
use crate::geometry::union;

#[derive(Clone, Default)]
pub(crate) struct Route {
    pub choices: Vec<(ChoiceId, usize)>,
    /// The waypoints after waypoint 0.
    pub waypoints: Vec<WaypointId>,
}

/// How the tail may visit the goals: in a loop, or in any way, which is a spiral.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Visits {
    Periodic,
    Any,
}

impl Route {
    pub fn of(witness: &Witness) -> Self {
        Self {
            choices: witness.choices.clone(),
            waypoints: witness.path.iter().map(|step| step.0).collect(),
        }
    }

    fn facts(&self, plan: &Plan) -> Vec<Fact> {
        let taken = self.choices.iter();
        let blocks = taken.map(|&(choice, option)| plan.choices[choice][option]);
        let facts = blocks
            .chain([BlockId::ROOT])
            .flat_map(|it| &plan.blocks[it]);
        facts.copied().collect()
    }

    /// For each waypoint on the route, how many legs lead up to it.
    pub fn positions(&self, plan: &Plan) -> IndexVec<WaypointId, usize> {
        let mut positions = index_vec![0; plan.parents.len()];
        for (legs, &waypoint) in (1..).zip(&self.waypoints) {
            positions[waypoint] = legs;
        }
        positions
    }

    /// The zone of each leg, and then that of the tail.
    pub fn zones<'p>(&self, plan: &'p Plan) -> impl Iterator<Item = Vec<RowId>> + use<'p> {
        let (at, legs) = (self.positions(plan), self.waypoints.len() + 1);
        // For each leg, the zones that begin to hold there, and those that hold no more.
        let mut changes = vec![Vec::new(); legs];
        for fact in self.facts(plan) {
            match fact {
                Fact::From(owner, zone) => changes[at[owner]].push((zone, 1)),
                Fact::Keep(owner, zone) if at[plan.parents[owner]] < at[owner] => {
                    changes[at[plan.parents[owner]]].push((zone, 1));
                    changes[at[owner]].push((zone, -1));
                }
                _ => {}
            }
        }
        let mut held = BTreeMap::<ZoneId, i32>::new();
        changes.into_iter().map(move |changes| {
            for (zone, change) in changes {
                *held.entry(zone).or_default() += change;
            }
            held.retain(|_, facts| *facts > 0);
            union(held.keys().map(|&zone| &plan.zones[zone][..]))
        })
    }

    /// The route's chain, and how many goals that has.
    pub fn chain(&self, plan: &Plan, visits: Visits) -> (Chain, usize) {
        let at = self.positions(plan);
        let mut points = vec![Point::default(); self.waypoints.len() + 1];
        let mut kinds = vec![Kind::Leg; self.waypoints.len()];
        let mut goals = BTreeMap::<GoalId, Vec<RowId>>::new();
        for fact in self.facts(plan) {
            let mut no_later = |v: WaypointId, w| kinds[at[v].min(at[w])..at[v]].fill(Kind::Still);
            match fact {
                Fact::At(waypoint, zone) => points[at[waypoint]].rows.extend(&plan.zones[zone]),
                Fact::Strictly(waypoint, row) => points[at[waypoint]].strict.push(row),
                Fact::Same(waypoint) => no_later(waypoint, plan.parents[waypoint]),
                Fact::NotAfter(one, other) => no_later(one, other),
                Fact::Goal(goal, zone) => goals.entry(goal).or_default().extend(&plan.zones[zone]),
                _ => {}
            }
        }
        let mut zones = self.zones(plan);
        let mut chain = Chain::new(points.remove(0));
        for ((kind, end), zone) in kinds.into_iter().zip(&points).zip(&mut zones) {
            chain.push(kind, &zone, end);
        }
        let zone = zones.next().unwrap_or_default();
        chain.constrain_end(&Point::closed(zone.clone()));
        let goals = Vec::from_iter(goals.values().map(|rows| union([&rows[..], &zone])));
        match visits {
            _ if goals.is_empty() => chain.stay(zone.clone(), zone),
            Visits::Periodic => chain.end_in_loop(&zone, &goals),
            Visits::Any => chain.spiral(&zone, &zone, &goals),
        }
        (chain, goals.len())
    }

    /// The witness of a run of the route's chain.
    pub fn witness(&self, goals: usize, visits: Visits, run: Run) -> Witness {
        let mut legs = run.legs.into_iter();
        let path = self.waypoints.iter().copied().zip(legs.by_ref()).collect();
        let first = legs.next().unwrap_or_default();
        let mut take = |count: usize| Vec::from_iter(legs.by_ref().take(count));
        let times = |legs: Vec<Leg>| legs.into_iter().map(|leg| leg.times).collect();
        let tail = match visits {
            _ if goals == 0 => Tail::Stay {
                order: first.forward,
                direction: first.times,
            },
            Visits::Periodic => Tail::Loop {
                entry: first,
                legs: take(goals),
            },
            Visits::Any => Tail::Spiral(Spiral {
                entry: first,
                legs: take(goals + 1),
                limits: times(take(goals)),
                directions: times(take(goals)),
            }),
        };
        Witness {
            choices: self.choices.clone(),
            path,
            tail,
        }
    }
}
