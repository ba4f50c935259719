//! The end of a branch: the linear formula of one order of waypoints.

use std::collections::BTreeMap;

use modecheck_model::certificate::{Certificate, Node, Step};
use modecheck_model::plan::Fact;
use modecheck_planted::Fault;

use super::context::Reason;
use super::{Outcome, Refutation, Search};
use crate::SolveError;
use crate::chain::{self, Chain, Effort, Kind, Point, Ruling};
use crate::geometry::union;
use crate::route::{Route, Visits};

/// From this many goals on, parts of a tail are tried before the whole.
const MANY_GOALS: usize = 3;

/// Some of the waypoints after waypoint 0, in order, and some goals, or no tail at all.
#[derive(Clone)]
struct Outline {
    waypoints: Vec<usize>,
    goals: Option<Vec<usize>>,
}

impl Search<'_> {
    /// Decides a total order. If that fails but the context does not impose it, the other sides
    /// of the pairs that the failure rests on are searched.
    pub(super) fn try_order(&mut self, order: &[usize]) -> Result<Outcome, SolveError> {
        let goals: Vec<usize> = self.goal_zones().into_keys().collect();
        let outline = Outline {
            waypoints: order[1..].to_vec(),
            goals: Some(goals),
        };
        let (outline, visits, ruling) = self.rule_on_whole(outline)?;
        match ruling {
            Ruling::Holds(_) if self.is_weakened() => Ok(Outcome::Undecided),
            Ruling::Holds(run) => {
                self.route = Route {
                    choices: self.context.taken.clone(),
                    waypoints: outline.waypoints,
                };
                let goals = outline.goals.map_or(0, |goals| goals.len());
                let witness = || Certificate::Witness(self.route.witness(goals, visits, run));
                Ok(Outcome::Sat(
                    self.session.backend().is_exact().then(witness),
                ))
            }
            Ruling::Fails(steps) => {
                let (outline, steps) = self.shrink(outline, steps)?;
                let level = self.context.level();
                let pairs = self.impose(&outline);
                let (_, reason) = self.build(&outline, self.visits);
                self.context.return_to(level);
                let node = Node::Chain {
                    waypoints: outline.waypoints,
                    goals: outline.goals.unwrap_or_default(),
                    steps,
                };
                self.split_along(&pairs, self.leaf(node, reason))
            }
        }
    }

    /// Tries a loop and then a spiral. Their LPs grow with the goals, so each comes after
    /// smaller ones whose failure would settle the matter.
    fn rule_on_whole(&mut self, whole: Outline) -> Result<(Outline, Visits, Ruling), SolveError> {
        let goals = whole.goals.clone().unwrap_or_default();
        let has_many = goals.len() >= MANY_GOALS;
        if has_many && let Some(failure) = self.fail_with_only(&whole, Vec::new())? {
            return Ok(failure);
        }
        let ruling = self.rule_on(&whole, Visits::Periodic)?;
        let may_spiral = self.visits == Visits::Any && !Fault::NoSpiral.is_on();
        if matches!(ruling, Ruling::Holds(_)) || goals.is_empty() || !may_spiral {
            return Ok((whole, Visits::Periodic, ruling));
        }
        for &goal in goals.iter().filter(|_| has_many) {
            if let Some(failure) = self.fail_with_only(&whole, vec![goal])? {
                return Ok(failure);
            }
        }
        let ruling = self.rule_on(&whole, Visits::Any)?;
        Ok((whole, Visits::Any, ruling))
    }

    fn fail_with_only(
        &mut self,
        whole: &Outline,
        goals: Vec<usize>,
    ) -> Result<Option<(Outline, Visits, Ruling)>, SolveError> {
        let part = Outline {
            waypoints: whole.waypoints.clone(),
            goals: Some(goals),
        };
        let ruling = self.rule_on(&part, self.visits)?;
        Ok(matches!(ruling, Ruling::Fails(_)).then_some((part, self.visits, ruling)))
    }

    fn split_along(
        &mut self,
        pairs: &[(usize, usize)],
        refutation: Refutation,
    ) -> Result<Outcome, SolveError> {
        match pairs.split_first() {
            None => Ok(Outcome::Refuted(refutation)),
            Some((&(earlier, later), rest)) => self.split_order(earlier, later, |search| {
                search.split_along(rest, refutation)
            }),
        }
    }

    /// Leaves out what the failure does not need, so that it rests on fewer assumptions.
    fn shrink(
        &mut self,
        mut outline: Outline,
        mut steps: Vec<Step>,
    ) -> Result<(Outline, Vec<Step>), SolveError> {
        if self.context.level() == 0 && self.context.is_totally_ordered() {
            return Ok((outline, steps));
        }
        let goals = outline.goals.clone().unwrap_or_default();
        let waypoints = outline.waypoints.clone();
        let mut try_without = |remove: &dyn Fn(&mut Outline)| -> Result<(), SolveError> {
            let mut smaller = outline.clone();
            remove(&mut smaller);
            if (&smaller.waypoints, &smaller.goals) != (&outline.waypoints, &outline.goals)
                && let Ruling::Fails(fewer) = self.rule_on(&smaller, self.visits)?
            {
                (outline, steps) = (smaller, fewer);
            }
            Ok(())
        };
        try_without(&|outline| outline.goals = None)?;
        for &goal in goals.iter().rev() {
            try_without(&|outline| {
                outline
                    .goals
                    .iter_mut()
                    .for_each(|goals| goals.retain(|&other| other != goal))
            })?;
        }
        for &waypoint in waypoints.iter().rev() {
            try_without(&|outline| outline.waypoints.retain(|&other| other != waypoint))?;
        }
        Ok((outline, steps))
    }

    fn rule_on(&mut self, outline: &Outline, visits: Visits) -> Result<Ruling, SolveError> {
        let level = self.context.level();
        self.impose(outline);
        let (chain, _) = self.build(outline, visits);
        self.context.return_to(level);
        chain::decide(self.geometry, &chain, Effort::Verdict, self.session)
    }

    /// Assumes the outline's order, and returns the pairs that this took, a level each.
    fn impose(&mut self, outline: &Outline) -> Vec<(usize, usize)> {
        let mut pairs = Vec::new();
        for &[earlier, later] in outline.waypoints.array_windows() {
            if !self.context.precedes(earlier, later) {
                self.context.assume_order(earlier, later);
                pairs.push((earlier, later));
            }
        }
        pairs
    }

    /// By goal, the facts that give its zones, as their levels and rows.
    fn goal_zones(&self) -> BTreeMap<usize, Vec<(usize, &[usize])>> {
        let mut goals: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for &(fact, level) in &self.context.facts {
            if let Fact::Goal(goal, zone) = fact {
                goals
                    .entry(goal)
                    .or_default()
                    .push((level, &self.context.plan.zones[zone][..]));
            }
        }
        goals
    }

    /// The chain of an outline whose order the context implies, and all that it rests on.
    fn build(&self, outline: &Outline, visits: Visits) -> (Chain, Reason) {
        let context = &self.context;
        let mut reason = Reason::new();
        let mut chain = Chain::new(self.point(0, &mut reason));
        let mut last = 0;
        for &waypoint in &outline.waypoints {
            context.explain_order(last, waypoint, &mut reason);
            let kind = if context.precedes(waypoint, last) {
                Kind::Still
            } else {
                Kind::Leg
            };
            if kind == Kind::Still {
                context.explain_order(waypoint, last, &mut reason);
            }
            let zone = self.gather(last, waypoint, &mut reason, |fact| {
                context.zone_between(*fact, last, waypoint)
            });
            chain.push(kind, &zone, &self.point(waypoint, &mut reason));
            last = waypoint;
        }
        let Some(goals) = &outline.goals else {
            return (chain, reason);
        };

        let lasting = |fact: &Fact| {
            context
                .zone_between(*fact, last, last)
                .filter(|_| matches!(fact, Fact::From(..)))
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
        let mut rows_of = |goal: &usize| {
            goal_zones[goal]
                .iter()
                .for_each(|&(level, _)| reason.grow_and_insert(level));
            union(
                goal_zones[goal]
                    .iter()
                    .map(|&(_, rows)| rows)
                    .chain([&zone[..]]),
            )
        };
        let goals: Vec<Vec<usize>> = goals.iter().map(&mut rows_of).collect();
        match visits {
            _ if goals.is_empty() => chain.stay(entry_zone, zone),
            Visits::Periodic => {
                if entry_zone != zone {
                    chain.push(Kind::Leg, &entry_zone, &Point::default());
                }
                chain.circle(&zone, &goals);
            }
            Visits::Any => chain.spiral(&entry_zone, &zone, &goals),
        }
        (chain, reason)
    }

    /// The rows that the facts put between two waypoints.
    fn gather<'s>(
        &'s self,
        from: usize,
        to: usize,
        reason: &mut Reason,
        rows: impl Fn(&'s Fact) -> Option<&'s [usize]>,
    ) -> Vec<usize> {
        union(
            self.context
                .facts
                .iter()
                .enumerate()
                .filter_map(|(index, (fact, _))| {
                    rows(fact).inspect(|_| self.context.explain_fact(index, from, to, reason))
                }),
        )
    }

    fn point(&self, waypoint: usize, reason: &mut Reason) -> Point {
        let rows = |fact| self.context.rows_at(fact, waypoint);
        Point {
            rows: self.gather(waypoint, waypoint, reason, rows),
            strict: self.gather(waypoint, waypoint, reason, |fact| {
                rows(fact).filter(|_| matches!(fact, Fact::Strictly(..)))
            }),
        }
    }
}
