//! The search over a plan's choices and over the order of its waypoints.

mod context;
mod guide;
mod leaf;
mod probe;
mod relaxation;

use std::cmp::Reverse;

use modecheck_lp::Session;
use modecheck_model::certificate::{Certificate, Node};
use modecheck_model::plan::{Fact, Plan};
use modecheck_planted::Fault;
use rustc_hash::FxHashMap;

use crate::chain::Effort;
use crate::geometry::Geometry;
use crate::route::{Route, Visits};
use crate::{Options, SolveError, escape, with_stack};
use context::{Context, Reason};
use relaxation::{Atom, Proof, Relaxation};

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
    effort: Effort,
    keeps_proof: bool,
    dead_ends_left: Option<usize>,
    /// For each pair of waypoints, how often splitting on it was needed.
    activity: FxHashMap<[usize; 2], u64>,
    /// For each choice, how often all its options failed. Those that fail most are made first.
    failures: Vec<u64>,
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
            effort: if options.schedule {
                Effort::TidyRun
            } else {
                Effort::Verdict
            },
            keeps_proof: options.certificate && options.backend.is_exact(),
            dead_ends_left: None,
            activity: FxHashMap::default(),
            failures: vec![0; plan.choices.len()],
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
        let open = self.context.open_choices();
        if let Some((choice, level)) = open.min_by_key(|open| Reverse(self.failures[open.0])) {
            return self.split_choice(choice, level, !is_simple);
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
        self.admit_rows(|geometry, _, _, row| {
            is_ordered || geometry.start_slack(row).is_negative()
        });
        self.admit_rows_over_known_columns();
        self.settle(false)
    }

    fn admit_rows(&mut self, wanted: impl Fn(&Geometry, &Relaxation, usize, usize) -> bool) {
        let mut atoms = Vec::new();
        for &waypoint in &self.context.visited {
            let rows = guide::missing_rows(&self.relaxation, &self.context, waypoint);
            let rows = rows.filter(|&row| wanted(self.geometry, &self.relaxation, waypoint, row));
            atoms.extend(rows.map(|row| Atom::Slack(waypoint, row)));
        }
        self.admit(atoms);
    }

    fn admit_rows_over_known_columns(&mut self) {
        self.admit_rows(|geometry, relaxation, waypoint, row| {
            let rates = geometry.rates(row);
            !rates.is_zero()
                && rates
                    .support()
                    .all(|mode| relaxation.columns[waypoint].contains_key(&mode))
        });
    }

    fn split_choice(
        &mut self,
        choice: usize,
        choice_level: usize,
        is_guided: bool,
    ) -> Result<Outcome, SolveError> {
        let level = self.context.level() + 1;
        let mut reason = Reason::from_iter([choice_level]);
        let mut subtrees = vec![Vec::new(); self.context.plan.choices[choice].len()];
        let mut is_undecided = false;
        for option in self.options_by_promise(choice, is_guided) {
            self.context.assume_option(choice, option);
            let outcome = with_stack(|| self.run())?;
            self.return_to(level - 1);
            match outcome {
                Outcome::Refuted(mut refutation) => {
                    if !refutation.discharge(level) {
                        return Ok(Outcome::Refuted(refutation));
                    }
                    reason.union_with(&refutation.reason);
                    subtrees[option] = refutation.nodes;
                }
                // Another option may yet be free of weakening.
                Outcome::Undecided if !self.is_weakened() => is_undecided = true,
                outcome => return Ok(outcome),
            }
        }
        self.failures[choice] += 1;
        let mut refutation = self.leaf(Node::Choice(choice), reason);
        refutation.nodes.extend(subtrees.into_iter().flatten());
        Ok(if is_undecided {
            Outcome::Undecided
        } else {
            Outcome::Refuted(refutation)
        })
    }

    /// The options whose rows the relaxation's solution already meets come first.
    fn options_by_promise(&self, choice: usize, is_guided: bool) -> Vec<usize> {
        let plan = self.context.plan;
        let mut broken = vec![0; plan.choices[choice].len()];
        if is_guided {
            let order = guide::suggested_order(Some(&self.relaxation), &self.context);
            guide::walk(
                &self.relaxation,
                self.geometry,
                &order,
                |waypoint, point| {
                    for (broken, &block) in broken.iter_mut().zip(&plan.choices[choice]) {
                        let rows = plan.blocks[block]
                            .iter()
                            .filter(|fact| matches!(fact, Fact::At(..) | Fact::Strictly(..)));
                        let rows = rows
                            .filter_map(|fact| self.context.rows_at(fact, waypoint))
                            .flatten();
                        *broken += rows
                            .filter(|&&row| plan.rows[row].slack(point).is_negative())
                            .count();
                    }
                },
            );
        }
        let mut options = Vec::from_iter(0..broken.len());
        options.sort_by_key(|&option| broken[option]);
        if Fault::LostOption.is_on() && options.len() > 2 {
            options.pop();
        }
        options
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
                    let rows =
                        rows.filter(|&row| self.geometry.rows[row].slack(point).is_negative());
                    broken.extend(rows.map(|row| Atom::Slack(waypoint, row)));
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
        let mut both = self.leaf(Node::Order(earlier, later), first.reason);
        both.reason.union_with(&second.reason);
        self.context.explain_visit(earlier, &mut both.reason);
        self.context.explain_visit(later, &mut both.reason);
        both.nodes
            .extend(first.nodes.into_iter().chain(second.nodes));
        Ok(Outcome::Refuted(both))
    }
}
