//! The searches outside the decided class take turns, each twice as long as the last.

use modecheck_model::automaton::{Automaton, opposite};
use modecheck_model::{Formula, IndexVec, Measure, Vector};

use super::explorer::{Cost, Explorer};
use super::lasso::Lassos;
use super::motion::Motion;
use super::question::{Found, Question};
use super::queue::Order;
use super::regions::{Conclusion, RegionSearch};
use super::tableau::Tableau;
use super::work::{DEFAULT_WORK, Stop, Work, Worked};
use crate::answer::{Limit, Tried};
use crate::{Query, Solved};

/// The work of a first turn with a share of 1.
const FIRST_TURN: u64 = 2000;

/// A search that may never end is given up at this size, so that memory stays bounded.
const MAX_VERTICES: usize = 300_000;
const MAX_CASES: usize = 500_000;

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub work: Option<u64>,
    pub depth: Option<usize>,
    /// Whether the regions are sure to give a verdict.
    pub is_decided: bool,
}

/// How a search tells more runs apart than the first does.
#[derive(Clone, Copy, Default)]
struct Refinement {
    is_precise: bool,
    rounds: usize,
}

struct Portfolio<'a> {
    question: &'a Question<'a>,
    work: &'a Work<'a>,
    limits: Limits,
    /// Those that have something left to try.
    searches: Vec<RegionSearch<'a>>,
    /// Makes a further search of the formula itself.
    search: &'a dyn Fn(Refinement) -> RegionSearch<'a>,
    has_precise: bool,
    lassos: Option<Lassos<'a>>,
    tried: &'a mut Tried,
}

/// Whether a temporal operator stands on the left of a `U`.
fn has_nested_left(formula: &Formula) -> bool {
    fn is_temporal(formula: &Formula) -> bool {
        let is_boolean = matches!(formula, Formula::Not(_) | Formula::And(_) | Formula::Or(_));
        (formula.operands().into_iter()).any(|operand| !is_boolean || is_temporal(operand))
    }
    matches!(formula, Formula::Until(kept, _) | Formula::UntilWithin(_, kept, _) if is_temporal(kept))
        || formula.operands().into_iter().any(has_nested_left)
}

/// `None` if no search concludes within the limits. `tried` says how far they got, also on a timeout.
pub(super) fn run(
    question: &Question,
    limits: Limits,
    tried: &mut Tried,
) -> Solved<Option<Conclusion>> {
    let Query {
        model,
        formula,
        session,
        options,
        ..
    } = *question.query;
    let wants_verdict = question.of.is_none();
    let kinds = [true, false]
        .into_iter()
        .filter(|&it| !it || wants_verdict && has_nested_left(formula));
    let automata =
        Vec::from_iter(kinds.map(|it| (it, Automaton::new(model, formula, question.of, it))));
    let whole = &automata[automata.len() - 1].1;
    let opposites = Vec::from_iter(
        automata
            .iter()
            .map(|(_, it)| IndexVec::from_iter(it.rows.indices().map(|row| Some(opposite(row))))),
    );
    let work = &Work::new(session);
    let motions = automata.iter().zip(&opposites);
    let motions = Vec::from_iter(
        motions.map(|((is_abstract, it), rows)| (*is_abstract, Motion::new(it, rows, work))),
    );

    let total = question.of.filter(|it| it.0.is_taken_once());
    let measure = &total.map_or_else(Vector::default, |it| whole.expression(it.0));
    let never_falls =
        total.is_some_and(|it| it.0.measure == Measure::Total) && whole.countdown.is_none();
    let cost = &Cost {
        terms: match never_falls {
            true => measure.clone(),
            false => whole.time.into_iter().map(|var| (var, 1.into())).collect(),
        },
        is_objective: never_falls,
    };
    let order = match options.depth {
        Some(_) if !limits.is_decided => Order::Oldest,
        _ if cost.is_objective => Order::Cheapest,
        _ => Order::Mixed,
    };
    let search = |index: usize, Refinement { is_precise, rounds }| {
        let (is_abstract, motion) = &motions[index];
        let mut explorer = Explorer::new(Tableau::new(motion, measure, is_precise), cost, order);
        (explorer.rounds, explorer.adds_worse) = (rounds, !is_precise && !limits.is_decided);
        let mut search = RegionSearch::new(
            question,
            explorer,
            *is_abstract,
            limits.depth.unwrap_or(usize::MAX),
        );
        if !limits.is_decided {
            (search.max_vertices, search.explorer.tableau.room) = (MAX_VERTICES, MAX_CASES);
        }
        search
    };
    let has_lassos = wants_verdict && options.backend.is_exact();
    let mut portfolio = Portfolio {
        question,
        work,
        limits,
        searches: (0..motions.len())
            .map(|it| search(it, Refinement::default()))
            .collect(),
        search: &|refinement| search(motions.len() - 1, refinement),
        has_precise: false,
        lassos: has_lassos.then(|| Lassos::new(model, formula, work).for_people(options.schedule)),
        tried,
    };
    let conclusion = portfolio.take_turns();
    std::mem::take(&mut portfolio.searches)
        .iter()
        .for_each(|it| portfolio.note(it));
    match conclusion {
        Ok(conclusion) => Ok(conclusion),
        Err(Stop::OutOfWork | Stop::TooLarge) => Ok(None),
        Err(Stop::Failed(error)) => Err(error),
    }
}

impl Portfolio<'_> {
    fn note(&mut self, search: &RegionSearch) {
        self.tried.regions += search.explorer.graph.vertices.len();
        self.tried.depth = self.tried.depth.max(search.depth());
        if search.is_cut_off() && matches!(self.tried.limit, Limit::Nothing | Limit::Size) {
            self.tried.limit = Limit::Depth;
        }
    }

    /// With a limit on depth and none on time, the searches for loops would take far too long.
    fn are_loops_over(&self) -> bool {
        !self.limits.is_decided
            && !self.work.session.budget().is_timed()
            && self.work.done() > DEFAULT_WORK
    }

    /// A turn of at most this length, within the limit on all work.
    fn turn(&self, length: u64) -> u64 {
        let left = self
            .limits
            .work
            .map(|most| most.saturating_sub(self.work.done()));
        length.min(left.unwrap_or(u64::MAX))
    }

    fn take_turns(&mut self) -> Worked<Option<Conclusion>> {
        let mut length = FIRST_TURN;
        while !self.searches.is_empty() || self.lassos.is_some() {
            if self.turn(1) == 0 {
                self.tried.limit = Limit::Work;
                return Ok(None);
            }
            if let Some(conclusion) = self.regions(length)? {
                return Ok(Some(conclusion));
            }
            if let Some(found) = self.lassos(length)? {
                return Ok(Some(Conclusion::Found(found)));
            }
            length = length.saturating_mul(2);
        }
        Ok(None)
    }

    fn regions(&mut self, length: u64) -> Worked<Option<Conclusion>> {
        let mut index = 0;
        while index < self.searches.len() {
            // Nested `U`s make a large tableau, so their abstraction leads while it can.
            let is_behind =
                index > 0 && self.searches[0].is_abstract && !self.searches[0].is_misled;
            let turn = self.turn(length.saturating_mul(if is_behind { 1 } else { 8 }));
            let are_loops_over = self.are_loops_over();
            let search = &mut self.searches[index];
            let was_explored = search.is_explored;
            let is_over = match self.work.allow(turn, || search.advance()) {
                Ok(Some(conclusion)) => return Ok(Some(conclusion)),
                Ok(None) => true,
                Err(Stop::TooLarge) => {
                    self.tried.note_size();
                    true
                }
                Err(Stop::OutOfWork) => search.is_explored && are_loops_over,
                Err(failure) => return Err(failure),
            };
            let has_ruled_out_all =
                is_over && search.is_abstract && !search.is_misled && search.is_cut_off();
            let is_whole = !search.is_abstract && !search.is_cut_off();
            let has_fair_cycle =
                is_whole && search.is_explored && !was_explored && !search.is_misled;
            let (rounds, is_precise) = (search.explorer.rounds, search.explorer.tableau.is_precise);
            if (has_fair_cycle || search.is_misled && !search.is_abstract) && !self.has_precise {
                self.has_precise = true;
                self.searches.push((self.search)(Refinement {
                    is_precise: true,
                    rounds: 0,
                }));
            }
            if has_fair_cycle && !are_loops_over && !self.limits.is_decided {
                let rounds = 2 * rounds + 2;
                self.searches
                    .push((self.search)(Refinement { is_precise, rounds }));
            }
            // The formula has no witness that its abstraction lacks, and nothing else would end its search.
            if has_ruled_out_all
                && self.limits.work.is_none()
                && !self.work.session.budget().is_timed()
            {
                self.searches.truncate(1);
            }
            if is_over {
                let search = self.searches.remove(index);
                self.note(&search);
            }
            index += usize::from(!is_over);
        }
        Ok(None)
    }

    /// Without deadlines that recur, the regions find most witnesses themselves.
    fn lassos(&mut self, length: u64) -> Worked<Option<Found>> {
        let share = if self.question.query.formula.has_deadline() && !self.limits.is_decided {
            8
        } else {
            1
        };
        let (turn, are_loops_over) = (
            self.turn(length.saturating_mul(share)),
            self.are_loops_over(),
        );
        let Some(lassos) = &mut self.lassos else {
            return Ok(None);
        };
        let max_steps = self.limits.depth.unwrap_or(usize::MAX);
        let result = self.work.allow(turn, || lassos.find(max_steps));
        self.tried.steps = lassos.tried;
        match result {
            Ok(Some(found)) => {
                return Ok(found
                    .to_schedule(self.question.query.model)
                    .map(Found::replayed));
            }
            Err(Stop::OutOfWork) if !are_loops_over => {}
            Err(Stop::OutOfWork) => (self.lassos, self.tried.limit) = (None, Limit::Work),
            Ok(None) => (self.lassos, self.tried.limit) = (None, Limit::Depth),
            Err(Stop::TooLarge) => {
                self.lassos = None;
                self.tried.note_size();
            }
            Err(failure) => return Err(failure),
        }
        Ok(None)
    }
}
