//! Chains as a theory: deciding the chain of one order, and learning from its failure.

use modecheck_model::certificate::{Certificate, ChainEvidence, Deduction, Evidence};
use modecheck_model::{GoalId, Lit, WaypointId};
use modecheck_planted::PlantedFault;
use rustc_hash::FxHashSet;

use super::encoding::claims;
use super::precedence::{Edge, Precedence};
use super::scenario::Scenario;
use super::skeleton::Skeleton;
use super::{Search, SearchResult};
use crate::Solved;
use crate::chain::{self, ChainResult, Effort};
use crate::route::{Route, Visits};

/// From this many goals on, tails with fewer goals are tried before the whole one.
const MANY_GOALS: usize = 3;

/// A chain that has been decided.
pub(super) struct Decided {
    skeleton: Skeleton,
    visits: Visits,
    result: ChainResult,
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
        let goals = Vec::from_iter(self.scenario.goal_facts().into_keys());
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
        let (_, mut grounds) = self
            .scenario
            .build(&skeleton, self.search.visits, &precedence);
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
            if self
                .scenario
                .rows(fact)
                .iter()
                .any(|row| mentioned.contains(row))
            {
                options.remove(lit);
            }
        }
        options
    }

    fn decide_chain(&self, skeleton: Skeleton, visits: Visits) -> Solved<Decided> {
        let precedence = self.with_edges(&self.missing_edges(&skeleton));
        let (chain, _) = self.scenario.build(&skeleton, visits, &precedence);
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
}

impl Decided {
    pub fn holds(&self) -> bool {
        matches!(self.result, ChainResult::Holds(_))
    }
}
