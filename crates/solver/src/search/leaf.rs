//! Chains as a theory: deciding the chain of one order, and learning from its failure.

use std::collections::BTreeMap;

use modecheck_model::certificate::{Certificate, ChainEvidence, Deduction, Evidence};
use modecheck_model::plan::Fact;
use modecheck_model::{GoalId, Lit, RowId, WaypointId};
use modecheck_planted::PlantedFault;
use rustc_hash::FxHashSet;

use super::encoding::claims;
use super::precedence::{Edge, Precedence};
use super::scenario::{Premise, Scenario};
use super::{Search, SearchResult};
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
    /// The options whose `At` and `Strictly` facts are left out.
    ignored: FxHashSet<Lit>,
}

/// A chain that has been decided.
pub(super) struct Decided {
    skeleton: Skeleton,
    visits: Visits,
    result: ChainResult,
}

/// All that a chain rests on.
#[derive(Default)]
struct Grounds {
    facts: Vec<Premise>,
    orders: Vec<[WaypointId; 2]>,
}

/// The chains of one scenario.
pub(super) struct Leaf<'l, 'a> {
    pub search: &'l mut Search<'a>,
    pub scenario: &'l Scenario<'a>,
    pub precedence: &'l Precedence,
}

impl Leaf<'_, '_> {
    /// Decides the chain of a total order. Tries a loop and then a spiral. Their LPs grow with the
    /// goals, so each comes after smaller ones whose failure would settle the matter.
    pub fn decide(&self, order: &[WaypointId]) -> Solved<Decided> {
        let goals = Vec::from_iter(self.goal_facts().into_keys());
        let with_goals = |goals: &[GoalId]| Skeleton {
            waypoints: order[1..].to_vec(),
            goals: Some(goals.to_vec()),
            ignored: FxHashSet::default(),
        };
        let (has_many, visits) = (goals.len() >= MANY_GOALS, self.search.visits);
        let failure = |goals: &[GoalId]| -> Solved<Option<Decided>> {
            let part = has_many.then(|| self.decide_chain(with_goals(goals), visits));
            Ok(part
                .transpose()?
                .filter(|it| matches!(it.result, ChainResult::Fails(_))))
        };
        if let Some(failure) = failure(&[])? {
            return Ok(failure);
        }
        let periodic = self.decide_chain(with_goals(&goals), Visits::Periodic)?;
        let may_spiral = visits == Visits::Any && !PlantedFault::NoSpiral.is_on();
        if periodic.holds() || goals.is_empty() || !may_spiral {
            return Ok(periodic);
        }
        for &goal in &goals {
            if let Some(failure) = failure(&[goal])? {
                return Ok(failure);
            }
        }
        self.decide_chain(periodic.skeleton, Visits::Any)
    }

    /// The result if the chain has a run. Otherwise adds a lemma that rules out its order.
    pub fn conclude(&mut self, decided: Decided) -> Solved<Option<SearchResult>> {
        let Decided {
            skeleton,
            visits,
            result,
        } = decided;
        match result {
            ChainResult::Holds(_) if self.scenario.is_weakened() => {
                return Ok(Some(SearchResult::Undecided));
            }
            ChainResult::Holds(run) => {
                let goals = skeleton.goals.map_or(0, |goals| goals.len());
                let (choices, waypoints) = (self.scenario.taken.clone(), skeleton.waypoints);
                self.search.route = Route { choices, waypoints };
                let witness =
                    || Certificate::Witness(self.search.route.witness(goals, visits, run));
                return Ok(Some(SearchResult::Sat(
                    self.search.session.backend().is_exact().then(witness),
                )));
            }
            ChainResult::Fails(steps) => {
                log::debug!(
                    "no run visits the waypoints {:?} in that order",
                    skeleton.waypoints
                );
                let (skeleton, steps) = self.shrink(skeleton, steps)?;
                self.learn(skeleton, steps);
            }
        }
        Ok(None)
    }

    fn learn(&mut self, skeleton: Skeleton, steps: Vec<Deduction>) {
        let mut edges = self.missing_edges(&skeleton);
        let encoding = &mut self.search.encoding;
        edges
            .iter_mut()
            .for_each(|it| it.lit = encoding.order(it.from, it.to));
        let precedence = self.with_edges(&edges);
        let (_, mut grounds) = self.build(&skeleton, self.search.visits, &precedence);
        grounds.orders.sort_unstable();
        grounds.orders.dedup();

        let (encoding, plan) = (&mut self.search.encoding, self.scenario.plan);
        let mut premises = Vec::from_iter(grounds.facts.iter().map(|it| it.1));
        (grounds.orders.into_iter()).for_each(|it| precedence.explain(it, encoding, &mut premises));
        let rows = grounds
            .facts
            .iter()
            .filter(|it| it.1.var() >= plan.blocks.len());
        let evidence = ChainEvidence {
            given: Vec::from_iter(
                rows.flat_map(|&(fact, lit)| claims(plan, fact).map(move |it| (lit, it))),
            ),
            waypoints: skeleton.waypoints,
            goals: skeleton.goals.unwrap_or_default(),
            steps,
        };
        encoding.refute(premises, &Evidence::Chain(evidence));
    }

    /// Leaves out what the failure does not need, so that its lemma rules out more.
    fn shrink(
        &self,
        mut skeleton: Skeleton,
        mut steps: Vec<Deduction>,
    ) -> Solved<(Skeleton, Vec<Deduction>)> {
        if self.search.encoding.solver.level() == 0 && self.precedence.is_total() {
            return Ok((skeleton, steps));
        }
        let goals = skeleton.goals.clone().unwrap_or_default();
        let waypoints = skeleton.waypoints.clone();
        let mut try_without = |remove: &dyn Fn(&mut Skeleton, &[Deduction])| -> Solved {
            let mut smaller = skeleton.clone();
            remove(&mut smaller, &steps);
            if smaller != skeleton
                && let ChainResult::Fails(fewer) = self
                    .decide_chain(smaller.clone(), self.search.visits)?
                    .result
            {
                (skeleton, steps) = (smaller, fewer);
            }
            Ok(())
        };
        try_without(&|skeleton, _| skeleton.goals = None)?;
        for &goal in goals.iter().rev() {
            let drop_goal = |goals: &mut Vec<_>| goals.retain(|&other| other != goal);
            try_without(&|skeleton, _| skeleton.goals.iter_mut().for_each(drop_goal))?;
        }
        for &waypoint in waypoints.iter().rev() {
            try_without(&|skeleton, _| skeleton.waypoints.retain(|&other| other != waypoint))?;
        }
        try_without(&|skeleton, steps| skeleton.ignored = self.unmentioned(skeleton, steps))?;
        Ok((skeleton, steps))
    }

    /// The options that put rows on the skeleton's waypoints, none of which the steps mention.
    fn unmentioned(&self, skeleton: &Skeleton, steps: &[Deduction]) -> FxHashSet<Lit> {
        let (plan, mut mentioned) = (self.scenario.plan, FxHashSet::default());
        for step in steps {
            if let Deduction::Linear { slacks, .. } = step {
                mentioned.extend(
                    slacks
                        .iter()
                        .flat_map(|it| [Some(it.row), plan.opposites[it.row]])
                        .flatten(),
                );
            }
        }
        let facts = skeleton
            .waypoints
            .iter()
            .flat_map(|&it| &self.scenario.local[it]);
        let options = facts.clone().map(|it| it.1);
        let mut options =
            FxHashSet::from_iter(options.filter(|&it| !self.search.encoding.solver.is_fixed(it)));
        for (fact, lit) in facts {
            if self.rows(fact).iter().any(|row| mentioned.contains(row)) {
                options.remove(lit);
            }
        }
        options
    }

    fn decide_chain(&self, skeleton: Skeleton, visits: Visits) -> Solved<Decided> {
        let precedence = self.with_edges(&self.missing_edges(&skeleton));
        let (chain, _) = self.build(&skeleton, visits, &precedence);
        let result = chain::decide(
            self.search.geometry,
            &chain,
            Effort::Verdict,
            self.search.session,
        )?;
        Ok(Decided {
            skeleton,
            visits,
            result,
        })
    }

    /// The neighbours in the skeleton whose order the scenario leaves open. They have no literal yet.
    fn missing_edges(&self, skeleton: &Skeleton) -> Vec<Edge> {
        let pairs = skeleton.waypoints.array_windows();
        let open = pairs.filter(|[from, to]| !self.precedence.precedes(*from, *to));
        open.map(|&[from, to]| Edge {
            from,
            to,
            lit: Lit::TRUE,
        })
        .collect()
    }

    fn with_edges(&self, more: &[Edge]) -> Precedence {
        Precedence::new(
            &self.scenario.visited,
            self.scenario.edges.iter().chain(more),
        )
    }

    fn goal_facts(&self) -> BTreeMap<GoalId, Vec<Premise>> {
        let mut goals: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &(fact, lit) in &self.scenario.others {
            if let Fact::Goal(goal, _) = fact {
                goals.entry(goal).or_default().push((fact, lit));
            }
        }
        goals
    }

    fn rows<'f>(&'f self, fact: &'f Fact) -> &'f [RowId] {
        match fact {
            Fact::Strictly(_, row) => std::slice::from_ref(row),
            Fact::At(_, zone) | Fact::From(_, zone) | Fact::Goal(_, zone) => {
                &self.scenario.plan.zones[*zone]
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
    fn build(
        &self,
        skeleton: &Skeleton,
        visits: Visits,
        precedence: &Precedence,
    ) -> (Chain, Grounds) {
        let (scenario, mut grounds) = (self.scenario, Grounds::default());
        let lasting = |from, to, only_from: bool, grounds: &mut Grounds| {
            let facts = scenario.between(from, to, precedence);
            let facts = facts.filter(|it| !only_from || matches!(it.0.0, Fact::From(..)));
            union(facts.map(|(premise, rows)| {
                grounds.facts.push(premise);
                grounds.orders.extend(scenario.spans(premise.0, from, to));
                rows
            }))
        };
        let point = |at: WaypointId, grounds: &mut Grounds| {
            let facts = scenario.local[at]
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
        let for_ever = scenario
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

impl Decided {
    pub fn holds(&self) -> bool {
        matches!(self.result, ChainResult::Holds(_))
    }
}
