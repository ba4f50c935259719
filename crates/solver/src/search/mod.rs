//! The search over a plan's choices and over the order of its waypoints.

mod choice;
mod context;
mod guide;
mod leaf;
mod probe;
mod relaxation;
mod slabs;

use std::cell::OnceCell;

use modecheck_lp::Session;
use modecheck_model::certificate::{Certificate, Node};
use modecheck_model::plan::{Fact, Plan};
use modecheck_planted::Fault;
use rustc_hash::FxHashMap;

use crate::geometry::Geometry;
use crate::route::{Route, Visits};
use crate::{Options, SolveError, escape, with_stack};
use context::{Context, Reason};
use guide::Demand;
use relaxation::{Atom, Proof, Relaxation};
use slabs::Slabs;

/// After this many dead ends, the search over orders starts again, with probing.
const DEAD_ENDS_BEFORE_PROBING: usize = 8;
/// With no more options than this and no orders to choose, the relaxation is not worth building.
const FEW_OPTIONS: usize = 4;

pub(crate) enum Outcome {
    /// With a certificate from an exact back end.
    Sat(Option<Certificate>),
    Refuted(Refutation),
    /// Only a weakening of the formula was satisfied.
    Undecided,
    /// The search ran out of dead ends or of nodes.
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
    dead_ends_left: Option<usize>,
    /// For each pair of waypoints, how often splitting on it was needed.
    activity: FxHashMap<[usize; 2], u64>,
    /// For each choice, how often all its options failed.
    failures: Vec<u64>,
    slabs: OnceCell<Slabs>,
    pub nodes: u64,
    /// Past this many nodes no further choice is made.
    pub max_nodes: u64,
    /// That of the last run found, which a trusted back end gives no witness for.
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
            dead_ends_left: None,
            activity: FxHashMap::default(),
            failures: vec![0; plan.choices.len()],
            slabs: OnceCell::new(),
            nodes: 0,
            max_nodes: u64::MAX,
            route: Route::default(),
        }
    }

    /// From now on only periodic witnesses count, and a refutation means that there is none.
    pub fn insist_on_loops(&mut self) {
        (self.visits, self.keeps_proof) = (Visits::Periodic, false);
    }

    /// Makes the open choices, and then orders the waypoints.
    pub fn run(&mut self) -> Result<Outcome, SolveError> {
        self.nodes += 1;
        self.session.check_time()?;
        if self.nodes > self.max_nodes {
            return Ok(Outcome::Abandoned);
        }
        if let Some(outcome) = self.closed_form() {
            return Ok(outcome);
        }
        let is_simple =
            self.context.plan.blocks.len() <= FEW_OPTIONS + 1 && self.context.is_totally_ordered();
        if !is_simple && let Some(proof) = self.tighten()? {
            return Ok(self.dead_end(proof));
        }
        if let Some(split) = self.next_choice(!is_simple) {
            return self.split_choice(split);
        }
        if self.context.is_totally_ordered() {
            return self.try_order(&guide::suggested_order(None, &self.context));
        }
        self.dead_ends_left = Some(DEAD_ENDS_BEFORE_PROBING);
        let outcome = self.search_orders();
        self.dead_ends_left = None;
        match outcome? {
            Outcome::Abandoned => self.search_with_lemmas(),
            outcome => Ok(outcome),
        }
    }

    fn closed_form(&self) -> Option<Outcome> {
        self.context.facts.iter().find_map(|&(fact, level)| {
            let node = match fact {
                Fact::False => Node::False,
                Fact::Escape(how, zone) => {
                    match escape::ray(self.geometry, self.context.plan, how, zone) {
                        Some(schedule) => {
                            return Some(Outcome::Sat(Some(Certificate::Schedule(schedule))));
                        }
                        None => Node::Escape,
                    }
                }
                _ => return None,
            };
            Some(Outcome::Refuted(
                self.leaf(node, Reason::from_iter([level])),
            ))
        })
    }

    fn is_weakened(&self) -> bool {
        self.context
            .facts
            .iter()
            .any(|(fact, _)| matches!(fact, Fact::Weakened(_)))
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
        both.nodes
            .extend(first.nodes.into_iter().chain(second.nodes));
        both
    }

    fn dead_end(&self, proof: Proof) -> Outcome {
        Outcome::Refuted(self.leaf(Node::Infeasible(proof.combination), proof.reason))
    }

    fn return_to(&mut self, level: usize) {
        self.context.return_to(level);
        self.relaxation.return_to(level);
    }

    fn admit(&mut self, atoms: Vec<Atom>) -> bool {
        atoms
            .iter()
            .for_each(|&atom| _ = self.relaxation.admit(atom));
        !atoms.is_empty()
    }

    /// Solves the relaxation until it breaks none of the order that is known.
    fn settle(&mut self, confirm: bool) -> Result<Option<Proof>, SolveError> {
        loop {
            let proof = self.relaxation.refute(&self.context, confirm)?;
            if proof.is_some() || !self.admit(guide::broken_gaps(&self.relaxation, &self.context)) {
                return Ok(proof);
            }
        }
    }

    /// Gives the relaxation the rows that new facts bring, and solves it.
    fn tighten(&mut self) -> Result<Option<Proof>, SolveError> {
        // Rows are held back only to keep unrelated waypoints apart.
        let is_ordered = self.context.is_totally_ordered();
        self.admit_rows(|geometry, _, _, demand| {
            is_ordered || demand.is_broken_by(&geometry.start_slack(demand.row))
        });
        self.admit_rows_over_known_columns();
        self.settle(false)
    }

    fn admit_rows(&mut self, wanted: impl Fn(&Geometry, &Relaxation, usize, Demand) -> bool) {
        let mut atoms = Vec::new();
        for &waypoint in &self.context.visited {
            let rows = guide::missing_rows(&self.relaxation, &self.context, waypoint);
            let rows = rows.filter(|&it| wanted(self.geometry, &self.relaxation, waypoint, it));
            atoms.extend(rows.map(|demand| Atom::Slack(waypoint, demand.row)));
        }
        self.admit(atoms);
    }

    fn admit_rows_over_known_columns(&mut self) {
        self.admit_rows(|geometry, relaxation, waypoint, demand| {
            let rates = geometry.rates(demand.row);
            !rates.is_zero()
                && rates
                    .support()
                    .all(|mode| relaxation.columns[waypoint].contains_key(&mode))
        });
    }

    /// Splits on pairs that the relaxation leaves incomparable, until it suggests a whole order.
    fn search_orders(&mut self) -> Result<Outcome, SolveError> {
        self.nodes += 1;
        let mut confirm = false;
        loop {
            if let Some(proof) = self.settle(confirm)? {
                return Ok(self.dead_end(proof));
            }
            if let Some((earlier, later)) = self.incomparable_pair() {
                return self.split_order(earlier, later, Self::search_orders);
            }
            // Rounding would make rows look broken that are not.
            if !std::mem::replace(&mut confirm, true) {
                continue;
            }
            let order = guide::suggested_order(Some(&self.relaxation), &self.context);
            let mut broken = Vec::new();
            guide::walk(
                &self.relaxation,
                self.geometry,
                &order,
                |waypoint, point| {
                    let rows = guide::missing_rows(&self.relaxation, &self.context, waypoint);
                    let rows = rows.filter(|demand| demand.is_broken_at(self.geometry, point));
                    broken.extend(rows.map(|demand| Atom::Slack(waypoint, demand.row)));
                },
            );
            if !self.admit(broken) {
                return self.try_order(&order);
            }
            self.admit_rows_over_known_columns();
        }
    }

    /// The most active pair of which each waypoint is ahead on some mode, the likelier order first.
    fn incomparable_pair(&self) -> Option<(usize, usize)> {
        let open = self.relaxation.pairs.iter().filter(|pair| {
            self.context
                .is_undecided(pair.waypoints[0], pair.waypoints[1])
        });
        let scored = open.filter_map(|pair| {
            let ([one, other], [own_lead, other_lead]) =
                (pair.waypoints, guide::leads(&self.relaxation, pair));
            let (overlap, order) = if own_lead <= other_lead {
                (own_lead, (one, other))
            } else {
                (other_lead, (other, one))
            };
            let activity = self.activity.get(&pair.waypoints).copied().unwrap_or(0);
            overlap.is_positive().then_some((activity, overlap, order))
        });
        scored.max().map(|(.., order)| order)
    }

    /// Searches `earlier` before `later` with `first_case`, and then the reverse if need be.
    fn split_order(
        &mut self,
        earlier: usize,
        later: usize,
        first_case: impl FnOnce(&mut Self) -> Result<Outcome, SolveError>,
    ) -> Result<Outcome, SolveError> {
        let level = self.context.level() + 1;
        self.context.assume_order(earlier, later);
        let outcome = with_stack(|| first_case(self))?;
        self.return_to(level - 1);
        let Outcome::Refuted(mut first) = outcome else {
            return Ok(outcome);
        };
        if !first.discharge(level) || Fault::LostOrder.is_on() {
            return Ok(Outcome::Refuted(first));
        }
        match &mut self.dead_ends_left {
            Some(0) => return Ok(Outcome::Abandoned),
            Some(left) => *left -= 1,
            None => {}
        }

        self.context.assume_order(later, earlier);
        let outcome = with_stack(|| self.search_orders())?;
        self.return_to(level - 1);
        let Outcome::Refuted(mut second) = outcome else {
            return Ok(outcome);
        };
        if !second.discharge(level) {
            return Ok(Outcome::Refuted(second));
        }
        *self
            .activity
            .entry([earlier.min(later), earlier.max(later)])
            .or_default() += 1;
        let mut both = self.join(Node::Order(earlier, later), first, second);
        self.context.explain_visit(earlier, &mut both.reason);
        self.context.explain_visit(later, &mut both.reason);
        Ok(Outcome::Refuted(both))
    }
}
