//! The search over a plan's choices and over the order of its waypoints, by clause learning.
//!
//! The solver works on an [`encoding`] that grows. Whenever it has made every choice without a
//! conflict, its solution is [refined](refine), or else the [chain](leaf) of its order is decided.

mod choices;
mod encoding;
mod leaf;
mod precedence;
mod probe;
mod refine;
mod scenario;
mod skeleton;
mod suggestion;

use std::mem;

use modecheck_cdcl::Status;
use modecheck_lp::Session;
use modecheck_model::certificate::{Certificate, Evidence, Refutation};
use modecheck_model::plan::{Fact, Plan};
use modecheck_model::{ChoiceId, Lit};

use crate::CONFLICTS_PER_REPORT;
use crate::geometry::Geometry;
use crate::route::{Route, Visits};
use crate::{Options, Solved, escape, finish};
use encoding::{Encoding, in_force};
use leaf::Leaf;
use precedence::Precedence;
use refine::Solution;
use scenario::Scenario;
use suggestion::suggested_order;

/// Orders are first probed after this many conflicts, and again each time those have grown by
/// this factor.
const CONFLICTS_BEFORE_PROBING: u64 = 8;
const PROBING_GROWTH: u64 = 8;
/// With this many broken gaps, the suggested order is first tried as it is.
const MANY_GAPS: usize = 64;

pub(crate) enum SearchResult {
    /// With a certificate from an exact back end.
    Sat(Option<Certificate>),
    /// With the proof, if it is kept.
    Refuted(Option<Refutation>),
    /// Only a weakening of the formula was satisfied.
    Undecided,
    /// The search reached its limit on nodes.
    Abandoned,
}

pub(crate) struct Search<'a> {
    geometry: &'a Geometry<'a>,
    session: &'a Session,
    encoding: Encoding<'a>,
    visits: Visits,
    /// Whether the weakened options have been ruled out, though one of them has a run.
    is_undecided: bool,
    /// How many whole assignments have been looked at.
    rounds: u64,
    /// The choices before this one were all made, when there had been this many nodes.
    made: (ChoiceId, u64),
    /// Whether a suggested order has been tried with its gaps broken.
    has_guessed: bool,
    /// How many lemmas there were after the last full probing.
    probed_lemmas: usize,
    /// Past this many nodes the search is abandoned.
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
        let keeps_proof = options.certificate && options.backend.is_exact();
        Self::with_visits(plan, geometry, session, Visits::Any, keeps_proof)
    }

    /// A search in which only periodic witnesses count, and a refutation means that there is none.
    pub fn for_loops(plan: &'a Plan, geometry: &'a Geometry<'a>, session: &'a Session) -> Self {
        Self::with_visits(plan, geometry, session, Visits::Periodic, false)
    }

    fn with_visits(
        plan: &'a Plan,
        geometry: &'a Geometry<'a>,
        session: &'a Session,
        visits: Visits,
        keeps_proof: bool,
    ) -> Self {
        Self {
            geometry,
            session,
            encoding: Encoding::new(plan, geometry, session, keeps_proof),
            visits,
            is_undecided: false,
            rounds: 0,
            made: Default::default(),
            has_guessed: false,
            probed_lemmas: 0,
            max_nodes: u64::MAX,
            route: Route::default(),
        }
    }

    /// The conflicts and the whole assignments so far.
    pub fn nodes(&self) -> u64 {
        self.rounds + self.encoding.solver.conflicts()
    }

    pub fn run(&mut self) -> Solved<SearchResult> {
        let mut next_probe = CONFLICTS_BEFORE_PROBING;
        loop {
            let (conflicts, rounds) = (self.encoding.solver.conflicts(), self.rounds);
            self.session
                .log_search(format_args!("{conflicts} conflicts, {rounds} assignments"));
            let Some(left) = self.max_nodes.checked_sub(self.nodes()) else {
                return Ok(SearchResult::Abandoned);
            };
            self.encoding.flush();
            if conflicts >= next_probe {
                self.probe()?;
                next_probe = conflicts * PROBING_GROWTH;
            }
            let limit = next_probe.min(conflicts + 1 + left.min(CONFLICTS_PER_REPORT));
            match self.encoding.solver.search(limit)? {
                Status::Paused => {}
                Status::Refuted if self.is_undecided => return Ok(SearchResult::Undecided),
                Status::Refuted => {
                    let steps = finish(self.encoding.solver.proof.take())?;
                    return Ok(SearchResult::Refuted(
                        steps.map(|steps| Refutation::Clauses { steps }),
                    ));
                }
                Status::Assigned => match self.next_option() {
                    Some(option) => self.encoding.solver.decide(option),
                    None => match self.examine()? {
                        Some(SearchResult::Undecided) => self.rule_out_weakenings(),
                        Some(result) => return Ok(result),
                        None => {}
                    },
                },
            }
        }
    }

    /// An option of the first choice that is in force and not made, if possible one that the
    /// solution meets.
    fn next_option(&mut self) -> Option<Lit> {
        let nodes = self.nodes();
        let first = if self.made.1 == nodes {
            self.made.0.index()
        } else {
            0
        };
        let Encoding {
            plan,
            solver,
            owners,
            options,
            ..
        } = &mut self.encoding;
        let options_of =
            |choice: ChoiceId| plan.choices[choice].iter().map(|&block| options[block]);
        let is_true = |lit| solver.value(lit) == Some(true);
        let mut choices = (first..plan.choices.len()).map(ChoiceId::new);
        let choice = choices.find(|&it| is_true(owners[it]) && !options_of(it).any(is_true))?;
        self.made = (choice, nodes);
        let first = options_of(choice).find(|&lit| solver.value(lit).is_none());
        let is_met =
            |&lit: &Lit| solver.value(lit).is_none() && solver.theory.meets(lit) != Some(false);
        options_of(choice).find(is_met).or(first)
    }

    /// Looks at an assignment that makes every choice. Unless that gives the result, it leaves the
    /// solver something more to do.
    fn examine(&mut self) -> Solved<Option<SearchResult>> {
        self.rounds += 1;
        self.session.check_time()?;
        let scenario = Scenario::new(&self.encoding);
        for &(fact, lit) in &scenario.others {
            if let Fact::Escape(how, zone) = fact {
                let ray = escape::ray(self.geometry, scenario.plan, how, zone);
                if ray.is_none() {
                    self.encoding.refute(vec![lit], &Evidence::Escape);
                }
                return Ok(ray.map(|it| SearchResult::Sat(Some(Certificate::Schedule(it)))));
            }
        }
        let precedence = Precedence::new(&scenario.visited, &scenario.edges);
        self.refine_or_decide(&scenario, &precedence, false)
    }

    fn refine_or_decide(
        &mut self,
        scenario: &Scenario<'a>,
        precedence: &Precedence,
        exactly: bool,
    ) -> Solved<Option<SearchResult>> {
        let Some(point) = &self.encoding.solver.theory.point(exactly)? else {
            return Ok(None);
        };
        let order = &suggested_order(&self.encoding, scenario, precedence, point);
        let solution = Solution {
            session: self.session,
            scenario,
            precedence,
            point,
            order,
        };
        let mut leaf = Leaf {
            search: self,
            scenario,
            precedence,
        };
        if !(leaf.search.encoding.has_few_options() && precedence.is_total()) {
            let gaps = solution.broken_gaps(&leaf.search.encoding);
            if gaps.len() >= MANY_GAPS && !mem::replace(&mut leaf.search.has_guessed, true) {
                let decided = leaf.decide(order)?;
                if decided.holds() {
                    return leaf.conclude(decided);
                }
            }
            let encoding = &mut leaf.search.encoding;
            if solution.add_gaps(encoding, &gaps)? {
                return Ok(None);
            }
            // Solve once more, so that rounding makes no row look broken.
            if encoding.solver.theory.is_estimated() {
                return self.refine_or_decide(scenario, precedence, true);
            }
            if solution.add_rows(encoding)? {
                return Ok(None);
            }
        }
        leaf.conclude(leaf.decide(order)?)
    }

    /// Another option may be in the decided class, and hold. From here on nothing is proved.
    fn rule_out_weakenings(&mut self) {
        (self.is_undecided, self.encoding.solver.proof) = (true, None);
        for (block, facts) in self.encoding.plan.blocks.iter_enumerated() {
            if facts.iter().any(|fact| matches!(fact, Fact::Weakened(_))) {
                self.encoding.solver.add_clause(&[!in_force(block)], 0);
            }
        }
    }

    /// Probes, unless that was done in full since the last lemma.
    fn probe(&mut self) -> Solved {
        if self.probed_lemmas < self.encoding.lemmas {
            let budget = self.encoding.solver.conflicts();
            let pairs = probe::find_dominations(&mut self.encoding)?;
            if probe::find_fixed_times(&mut self.encoding, &pairs, budget)? {
                self.probed_lemmas = self.encoding.lemmas;
            }
            self.encoding.solver.probe(&[])?;
        }
        // A new node, so that `next_option` looks at all choices again.
        self.rounds += 1;
        Ok(())
    }
}
