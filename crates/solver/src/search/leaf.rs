//! The end of a branch: deciding the chain of one order of the waypoints.

use std::collections::BTreeMap;

use modecheck_model::certificate::{Certificate, Deduction, Node};
use modecheck_model::plan::Fact;
use modecheck_model::{GoalId, RowId, WaypointId};
use modecheck_planted::PlantedFault;

use super::context::Reason;
use super::{Refutation, Search, SearchResult};
use crate::Solved;
use crate::chain::{self, Chain, ChainResult, Effort, Kind, Point};
use crate::geometry::union;
use crate::route::{Route, Visits};

/// From this many goals on, tails with fewer goals are tried before the whole one.
const MANY_GOALS: usize = 3;

/// What a chain is built from.
#[derive(Clone, PartialEq)]
struct Skeleton {
    /// Some of the waypoints after waypoint 0, in order.
    waypoints: Vec<WaypointId>,
    /// Some of the goals, or `None` for a chain with no tail.
    goals: Option<Vec<GoalId>>,
}

/// A chain that has been decided.
struct Decided {
    skeleton: Skeleton,
    visits: Visits,
    result: ChainResult,
}

impl Search<'_> {
    /// Decides a total order. If it fails because of pairs that the context leaves unordered, the
    /// search goes on with each of those pairs reversed.
    pub(super) fn try_order(&mut self, order: &[WaypointId]) -> Solved<SearchResult> {
        let whole = Skeleton {
            waypoints: order[1..].to_vec(),
            goals: Some(self.goal_zones().into_keys().collect()),
        };
        let decided = self.decide_with_tail(whole)?;
        let (skeleton, visits) = (decided.skeleton, decided.visits);
        match decided.result {
            ChainResult::Holds(_) if self.is_weakened() => Ok(SearchResult::Undecided),
            ChainResult::Holds(run) => {
                self.route = Route {
                    choices: self.context.taken.clone(),
                    waypoints: skeleton.waypoints,
                };
                let goals = skeleton.goals.map_or(0, |goals| goals.len());
                let witness = || Certificate::Witness(self.route.witness(goals, visits, run));
                let is_exact = self.session.backend().is_exact();
                Ok(SearchResult::Sat(is_exact.then(witness)))
            }
            ChainResult::Fails(steps) => {
                log::debug!("no run visits the waypoints {order:?} in that order");
                let (skeleton, steps) = self.shrink(skeleton, steps)?;
                let level = self.context.level();
                let pairs = self.impose(&skeleton);
                let (_, reason) = self.build(&skeleton, self.visits);
                self.context.return_to(level);
                let node = Node::Chain {
                    waypoints: skeleton.waypoints,
                    goals: skeleton.goals.unwrap_or_default(),
                    steps,
                };
                self.split_along(&pairs, self.leaf(node, reason))
            }
        }
    }

    /// Tries a loop and then a spiral. Their LPs grow with the goals, so each comes after
    /// smaller ones whose failure would settle the matter.
    fn decide_with_tail(&mut self, whole: Skeleton) -> Solved<Decided> {
        let goals = whole.goals.clone().unwrap_or_default();
        let has_many = goals.len() >= MANY_GOALS;
        if has_many && let Some(failure) = self.fail_with_only(&whole, Vec::new())? {
            return Ok(failure);
        }
        let periodic = self.decide_chain(whole, Visits::Periodic)?;
        let may_spiral = self.visits == Visits::Any && !PlantedFault::NoSpiral.is_on();
        if matches!(periodic.result, ChainResult::Holds(_)) || goals.is_empty() || !may_spiral {
            return Ok(periodic);
        }
        for &goal in goals.iter().filter(|_| has_many) {
            if let Some(failure) = self.fail_with_only(&periodic.skeleton, vec![goal])? {
                return Ok(failure);
            }
        }
        self.decide_chain(periodic.skeleton, Visits::Any)
    }

    /// The chain with just these goals, if it has no run.
    fn fail_with_only(&mut self, whole: &Skeleton, goals: Vec<GoalId>) -> Solved<Option<Decided>> {
        let (waypoints, goals) = (whole.waypoints.clone(), Some(goals));
        let part = self.decide_chain(Skeleton { waypoints, goals }, self.visits)?;
        Ok(matches!(part.result, ChainResult::Fails(_)).then_some(part))
    }

    fn split_along(
        &mut self,
        pairs: &[(WaypointId, WaypointId)],
        refutation: Refutation,
    ) -> Solved<SearchResult> {
        match pairs.split_first() {
            None => Ok(SearchResult::Refuted(refutation)),
            Some((&(earlier, later), rest)) => self.split_order(earlier, later, |search| {
                search.split_along(rest, refutation)
            }),
        }
    }

    /// Leaves out what the failure does not need, so that it rests on fewer assumptions.
    fn shrink(
        &mut self,
        mut skeleton: Skeleton,
        mut steps: Vec<Deduction>,
    ) -> Solved<(Skeleton, Vec<Deduction>)> {
        if self.context.level() == 0 && self.context.is_totally_ordered() {
            return Ok((skeleton, steps));
        }
        let goals = skeleton.goals.clone().unwrap_or_default();
        let waypoints = skeleton.waypoints.clone();
        let mut try_without = |remove: &dyn Fn(&mut Skeleton)| -> Solved {
            let mut smaller = skeleton.clone();
            remove(&mut smaller);
            if smaller != skeleton
                && let ChainResult::Fails(fewer) =
                    self.decide_chain(smaller.clone(), self.visits)?.result
            {
                (skeleton, steps) = (smaller, fewer);
            }
            Ok(())
        };
        try_without(&|skeleton| skeleton.goals = None)?;
        for &goal in goals.iter().rev() {
            let drop_goal = |goals: &mut Vec<_>| goals.retain(|&other| other != goal);
            try_without(&|skeleton| skeleton.goals.iter_mut().for_each(drop_goal))?;
        }
        for &waypoint in waypoints.iter().rev() {
            try_without(&|skeleton| skeleton.waypoints.retain(|&other| other != waypoint))?;
        }
        Ok((skeleton, steps))
    }

    fn decide_chain(&mut self, skeleton: Skeleton, visits: Visits) -> Solved<Decided> {
        let level = self.context.level();
        self.impose(&skeleton);
        let (chain, _) = self.build(&skeleton, visits);
        self.context.return_to(level);
        let result = chain::decide(self.geometry, &chain, Effort::Verdict, self.session)?;
        Ok(Decided {
            skeleton,
            visits,
            result,
        })
    }

    /// Assumes the skeleton's order, and returns the pairs that it had to assume, one level each.
    fn impose(&mut self, skeleton: &Skeleton) -> Vec<(WaypointId, WaypointId)> {
        let mut pairs = Vec::new();
        for &[earlier, later] in skeleton.waypoints.array_windows() {
            if !self.context.precedes(earlier, later) {
                self.context.assume_order(earlier, later);
                pairs.push((earlier, later));
            }
        }
        pairs
    }

    /// By goal, the facts that give its zones, as their levels and rows.
    fn goal_zones(&self) -> BTreeMap<GoalId, Vec<(usize, &[RowId])>> {
        let mut goals: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &(fact, level) in &self.context.facts {
            if let Fact::Goal(goal, zone) = fact {
                let rows = &self.context.plan.zones[zone][..];
                goals.entry(goal).or_default().push((level, rows));
            }
        }
        goals
    }

    /// The chain of a skeleton whose order the context implies, and all that it rests on.
    fn build(&self, skeleton: &Skeleton, visits: Visits) -> (Chain, Reason) {
        let context = &self.context;
        let mut reason = Reason::new();
        let mut last = WaypointId::START;
        let mut chain = Chain::new(self.point(last, &mut reason));
        for &waypoint in &skeleton.waypoints {
            context.explain_order(last, waypoint, &mut reason);
            let mut kind = Kind::Leg;
            if context.precedes(waypoint, last) {
                kind = Kind::Still;
                context.explain_order(waypoint, last, &mut reason);
            }
            let zone = self.gather(last, waypoint, &mut reason, |fact| {
                context.zone_between(*fact, last, waypoint)
            });
            chain.push(kind, &zone, &self.point(waypoint, &mut reason));
            last = waypoint;
        }
        let Some(goals) = &skeleton.goals else {
            return (chain, reason);
        };

        let lasting = |fact: &Fact| match fact {
            Fact::From(..) => context.zone_between(*fact, last, last),
            _ => None,
        };
        let entry_zone = self.gather(last, last, &mut reason, lasting);
        let zone = union(context.facts.iter().filter_map(|&(fact, level)| {
            let Fact::From(_, zone) = fact else {
                return None;
            };
            reason.grow_and_insert(level);
            Some(&context.plan.zones[zone][..])
        }));
        let goal_zones = self.goal_zones();
        let rows_of = |goal| {
            let zones = goal_zones[goal].iter();
            let zones = zones.inspect(|(level, _)| reason.grow_and_insert(*level));
            union(zones.map(|&(_, rows)| rows).chain([&zone[..]]))
        };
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
        (chain, reason)
    }

    /// The rows that the facts put between two waypoints.
    fn gather<'s>(
        &'s self,
        from: WaypointId,
        to: WaypointId,
        reason: &mut Reason,
        rows: impl Fn(&'s Fact) -> Option<&'s [RowId]>,
    ) -> Vec<RowId> {
        let facts = self.context.facts.iter().enumerate();
        union(facts.filter_map(|(index, (fact, _))| {
            rows(fact).inspect(|_| self.context.explain_fact(index, from, to, reason))
        }))
    }

    fn point(&self, waypoint: WaypointId, reason: &mut Reason) -> Point {
        let rows = |fact| self.context.rows_at(fact, waypoint);
        Point {
            rows: self.gather(waypoint, waypoint, reason, rows),
            strict: self.gather(waypoint, waypoint, reason, |fact| {
                rows(fact).filter(|_| matches!(fact, Fact::Strictly(..)))
            }),
        }
    }
}
