//! The search over a plan's choices and over the order of its waypoints.

mod choice;
mod context;
mod guide;
mod leaf;
mod parallel;
mod probe;
mod relaxation;

use std::cell::OnceCell;

use modecheck_lp::Session;
use modecheck_model::certificate::{Certificate, Node};
use modecheck_model::plan::{Fact, Plan};
use modecheck_model::{ChoiceId, IndexVec, WaypointId, index_vec};
use modecheck_planted::PlantedFault;
use rustc_hash::FxHashMap;

use crate::geometry::Geometry;
use crate::route::{Route, Visits};
use crate::{Options, Solved, escape, with_stack};
use context::{Context, Reason};
use guide::RequiredRow;
use parallel::ParallelRows;
use relaxation::{Cut, FarkasProof, Relaxation};

/// After this many conflicts, the search over orders starts again, with probing.
const CONFLICTS_BEFORE_PROBING: usize = 8;
/// With no more options than this and no orders to choose, the relaxation is not worth building.
const FEW_OPTIONS: usize = 4;

pub(crate) enum SearchResult {
    /// With a certificate from an exact back end.
    Sat(Option<Certificate>),
    Refuted(Refutation),
    /// Only a weakening of the formula was satisfied.
    Undecided,
    /// The search reached its limit on conflicts or on nodes.
    Abandoned,
}

pub(crate) struct Refutation {
    /// Empty unless the proof is kept.
    pub nodes: Vec<Node>,
    reason: Reason,
}

impl Refutation {
    /// Takes a level out of the reason, and says whether it was in.
    fn discharge(&mut self, level: usize) -> bool {
        forget(&mut self.reason, level)
    }
}

fn forget(reason: &mut Reason, level: usize) -> bool {
    let was_in = reason.contains(level);
    if was_in {
        reason.remove(level);
    }
    was_in
}

pub(crate) struct Search<'a> {
    geometry: &'a Geometry<'a>,
    session: &'a Session,
    context: Context<'a>,
    relaxation: Relaxation<'a>,
    visits: Visits,
    keeps_proof: bool,
    conflicts_left: Option<usize>,
    /// For each pair of waypoints, how often splitting on it was needed.
    activity: FxHashMap<[WaypointId; 2], u64>,
    /// For each choice, how often all its options failed.
    failures: IndexVec<ChoiceId, u64>,
    parallel: OnceCell<ParallelRows>,
    pub nodes: u64,
    /// Past this many nodes no further choice is made.
    pub max_nodes: u64,
    /// The route of the last run found. With a trusted back end there is no witness to read it from.
    pub route: Route,
}

impl<'a> Search<'a> {
    pub fn new(
        plan: &'a Plan,
        geometry: &'a Geometry<'a>,
        options: &Options,
        session: &'a Session,
    ) -> Self {
        Self {
            geometry,
            session,
            context: Context::new(plan),
            relaxation: Relaxation::new(geometry, plan.parents.len(), session),
            visits: Visits::Any,
            keeps_proof: options.certificate && options.backend.is_exact(),
            conflicts_left: None,
            activity: FxHashMap::default(),
            failures: index_vec![0; plan.choices.len()],
            parallel: OnceCell::new(),
            nodes: 0,
            max_nodes: u64::MAX,
            route: Route::default(),
        }
    }

    /// From now on only periodic witnesses count, and a refutation means that there is none.
    pub fn insist_on_loops(&mut self) {
        (self.visits, self.keeps_proof) = (Visits::Periodic, false);
    }

    fn count_node(&mut self) {
        self.nodes += 1;
        let (nodes, level) = (self.nodes, self.context.level());
        self.session
            .log_search(format_args!("{nodes} nodes, level {level}"));
    }

    /// Makes the open choices, and then orders the waypoints.
    pub fn run(&mut self) -> Solved<SearchResult> {
        self.count_node();
        self.session.check_time()?;
        if self.nodes > self.max_nodes {
            return Ok(SearchResult::Abandoned);
        }
        if let Some(result) = self.closed_form() {
            return Ok(result);
        }
        let is_simple =
            self.context.plan.blocks.len() <= FEW_OPTIONS + 1 && self.context.is_totally_ordered();
        if !is_simple && let Some(proof) = self.tighten()? {
            return Ok(self.conflict(proof));
        }
        if let Some(split) = self.next_choice(!is_simple) {
            return self.split_choice(split);
        }
        if self.context.is_totally_ordered() {
            return self.try_order(&guide::suggested_order(None, &self.context));
        }
        self.conflicts_left = Some(CONFLICTS_BEFORE_PROBING);
        let result = self.search_orders();
        self.conflicts_left = None;
        match result? {
            SearchResult::Abandoned => self.search_with_lemmas(),
            result => Ok(result),
        }
    }

    /// The result if a `False` or an `Escape` is in force, which needs no LP.
    fn closed_form(&self) -> Option<SearchResult> {
        self.context.facts.iter().find_map(|&(fact, level)| {
            let refuted = |node| SearchResult::Refuted(self.leaf(node, Reason::from_iter([level])));
            let Fact::Escape(how, zone) = fact else {
                return (fact == Fact::False).then(|| refuted(Node::False));
            };
            Some(
                match escape::ray(self.geometry, self.context.plan, how, zone) {
                    Some(schedule) => SearchResult::Sat(Some(Certificate::Schedule(schedule))),
                    None => refuted(Node::Escape),
                },
            )
        })
    }

    fn is_weakened(&self) -> bool {
        (self.context.facts.iter()).any(|(fact, _)| matches!(fact, Fact::Weakened(_)))
    }

    fn leaf(&self, node: Node, reason: Reason) -> Refutation {
        Refutation {
            nodes: Vec::from_iter(self.keeps_proof.then_some(node)),
            reason,
        }
    }

    fn join(&self, node: Node, first: Refutation, second: Refutation) -> Refutation {
        let mut both = self.leaf(node, first.reason);
        both.reason.union_with(&second.reason);
        both.nodes.extend(first.nodes);
        both.nodes.extend(second.nodes);
        both
    }

    fn conflict(&self, proof: FarkasProof) -> SearchResult {
        SearchResult::Refuted(self.leaf(Node::Infeasible(proof.combination), proof.reason))
    }

    fn return_to(&mut self, level: usize) {
        self.context.return_to(level);
        self.relaxation.return_to(level);
    }

    /// Searches under the last assumption, and then withdraws it.
    fn search_and_backtrack(
        &mut self,
        search: impl FnOnce(&mut Self) -> Solved<SearchResult>,
    ) -> Solved<SearchResult> {
        let level = self.context.level();
        let result = with_stack(|| search(self))?;
        self.return_to(level - 1);
        Ok(result)
    }

    /// Adds cuts to the relaxation, and says whether there were any.
    fn admit(&mut self, cuts: Vec<Cut>) -> Solved<bool> {
        for &cut in &cuts {
            self.session.check_time()?;
            self.relaxation.admit(cut);
        }
        Ok(!cuts.is_empty())
    }

    /// Solves the relaxation until it breaks none of the order that is known.
    fn settle(&mut self, confirm: bool) -> Solved<Option<FarkasProof>> {
        loop {
            let proof = self.relaxation.refute(&self.context, confirm)?;
            if proof.is_some()
                || !self.admit(guide::broken_gaps(&self.relaxation, &self.context))?
            {
                return Ok(proof);
            }
        }
    }

    /// Gives the relaxation the rows that new facts bring, and solves it.
    fn tighten(&mut self) -> Solved<Option<FarkasProof>> {
        // Each row gives its waypoint columns, which link it to other waypoints. If the order is
        // total that does no harm. Otherwise only the rows that the start violates are added now.
        let is_ordered = self.context.is_totally_ordered();
        self.admit_rows(|geometry, _, _, required| {
            is_ordered || required.is_broken_by(&geometry.start_slack(required.row))
        })?;
        self.admit_rows_over_known_columns()?;
        self.settle(false)
    }

    fn admit_rows(
        &mut self,
        wanted: impl Fn(&Geometry, &Relaxation, WaypointId, RequiredRow) -> bool,
    ) -> Solved {
        let mut cuts = Vec::new();
        for &waypoint in &self.context.visited {
            self.session.check_time()?;
            let rows = guide::missing_rows(&self.relaxation, &self.context, waypoint);
            let rows = rows.filter(|&it| wanted(self.geometry, &self.relaxation, waypoint, it));
            cuts.extend(rows.map(|required| Cut::Slack(waypoint, required.row)));
        }
        self.admit(cuts).map(drop)
    }

    fn admit_rows_over_known_columns(&mut self) -> Solved {
        self.admit_rows(|geometry, relaxation, waypoint, required| {
            let (rates, columns) = (geometry.rates(required.row), &relaxation.columns[waypoint]);
            !rates.is_zero() && rates.support().all(|mode| columns.contains_key(&mode))
        })
    }

    /// Splits on pairs that the relaxation leaves incomparable, until it suggests a whole order.
    fn search_orders(&mut self) -> Solved<SearchResult> {
        self.count_node();
        let mut confirm = false;
        loop {
            if let Some(proof) = self.settle(confirm)? {
                return Ok(self.conflict(proof));
            }
            if let Some((earlier, later)) = self.incomparable_pair() {
                return self.split_order(earlier, later, Self::search_orders);
            }
            // Solve once more, exactly, so that rounding makes no row look violated.
            if !std::mem::replace(&mut confirm, true) {
                continue;
            }
            let order = guide::suggested_order(Some(&self.relaxation), &self.context);
            let mut broken = Vec::new();
            guide::walk(&self.relaxation, self.geometry, &order, |at, point| {
                let rows = guide::missing_rows(&self.relaxation, &self.context, at);
                let rows = rows.filter(|required| required.is_broken_at(self.geometry, point));
                broken.extend(rows.map(|required| Cut::Slack(at, required.row)));
            });
            if !self.admit(broken)? {
                return self.try_order(&order);
            }
            self.admit_rows_over_known_columns()?;
        }
    }

    /// The most active pair of which each waypoint is ahead on some mode, the likelier order first.
    fn incomparable_pair(&self) -> Option<(WaypointId, WaypointId)> {
        let scored = self.relaxation.pairs.iter().filter_map(|pair| {
            let [one, other] = pair.waypoints;
            if !self.context.is_undecided(one, other) {
                return None;
            }
            let [own_lead, other_lead] = guide::leads(&self.relaxation, pair);
            let (overlap, order) = match own_lead <= other_lead {
                true => (own_lead, (one, other)),
                false => (other_lead, (other, one)),
            };
            let activity = self.activity.get(&pair.waypoints).copied().unwrap_or(0);
            overlap.is_positive().then_some((activity, overlap, order))
        });
        scored.max().map(|(.., order)| order)
    }

    /// Searches `earlier` before `later` with `first_case`, and then the reverse if need be.
    fn split_order(
        &mut self,
        earlier: WaypointId,
        later: WaypointId,
        first_case: impl FnOnce(&mut Self) -> Solved<SearchResult>,
    ) -> Solved<SearchResult> {
        let level = self.context.level() + 1;
        self.context.assume_order(earlier, later);
        let result = self.search_and_backtrack(first_case)?;
        let SearchResult::Refuted(mut first) = result else {
            return Ok(result);
        };
        if !first.discharge(level) || PlantedFault::LostOrder.is_on() {
            return Ok(SearchResult::Refuted(first));
        }
        match &mut self.conflicts_left {
            Some(0) => return Ok(SearchResult::Abandoned),
            Some(left) => *left -= 1,
            None => {}
        }

        self.context.assume_order(later, earlier);
        let result = self.search_and_backtrack(Self::search_orders)?;
        let SearchResult::Refuted(mut second) = result else {
            return Ok(result);
        };
        if !second.discharge(level) {
            return Ok(SearchResult::Refuted(second));
        }
        let pair = [earlier.min(later), earlier.max(later)];
        *self.activity.entry(pair).or_default() += 1;
        let mut both = self.join(Node::Order(earlier, later), first, second);
        self.context.explain_visit(earlier, &mut both.reason);
        self.context.explain_visit(later, &mut both.reason);
        Ok(SearchResult::Refuted(both))
    }
}
