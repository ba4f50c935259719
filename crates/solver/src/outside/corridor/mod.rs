//! A sequence of transitions as a chain, which is decided exactly. So no `sat` rests on a polyhedron.
//!
//! A further mode for each clock lowers it, which is how the chain resets it.

mod ends;
mod tidy;
mod witness;

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use modecheck_model::automaton::{Literal, opposite};
use modecheck_model::{IndexVec, ModeId, ModeVector, Model, Rational, Row, RowId, Vector};

use super::cells::Cell;
use super::motion::Motion;
use super::tableau::Transition;
use super::work::Worked;
use crate::chain::{self, Chain, Cost, Effort, Kind, Lowest, Point, Run};
use crate::geometry::{Geometry, union};

/// Transitions from time 0 on.
#[derive(Clone)]
pub(super) struct Route {
    pub transitions: Vec<Rc<Transition>>,
    /// The first of those that repeat for ever.
    pub repeats_from: Option<usize>,
}

impl Route {
    pub fn finite(transitions: Vec<Rc<Transition>>) -> Self {
        let repeats_from = None;
        Self {
            transitions,
            repeats_from,
        }
    }

    /// A clock that runs into the loop may take one round to become periodic.
    pub fn lasso(mut transitions: Vec<Rc<Transition>>, round: Vec<Rc<Transition>>) -> Self {
        if !round[0].running.is_empty() {
            transitions.extend(round.iter().cloned());
        }
        let repeats_from = Some(transitions.len());
        transitions.extend(round);
        Self {
            transitions,
            repeats_from,
        }
    }

    fn round(&self) -> &[Rc<Transition>] {
        &self.transitions[self.repeats_from.unwrap_or(self.transitions.len())..]
    }
}

/// Where one end of an interval lies, if its cell has strict rows.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Inside,
    /// In the cell's closure. That is a relaxation.
    Loose,
    /// In the closure, and this mode joins it to the inside.
    By(ModeId),
}

pub(super) struct Corridor<'a> {
    pub motion: &'a Motion<'a>,
    pub route: Route,
    system: Model,
    rows: IndexVec<RowId, Row>,
    opposites: IndexVec<RowId, Option<RowId>>,
    /// For each variable from the countdown on: the mode that sets it, and the rows that say it is 0.
    setters: Vec<(ModeId, Vec<RowId>)>,
    /// For each interval, its first and its last end.
    ends: Vec<[End; 2]>,
    /// Further rows, each at the instant of this number.
    further: Vec<(usize, RowId)>,
}

/// A chain, with the time vectors of each interval.
pub(super) struct Layout {
    pub chain: Chain,
    pub intervals: Vec<Range<usize>>,
}

fn point(literals: &[Literal], strict: bool) -> Point {
    let rows = Vec::from_iter(literals.iter().map(|it| it.row));
    let strict = literals.iter().filter(|it| it.strict && strict);
    Point {
        rows: union([&rows[..]]),
        strict: strict.map(|it| it.row).collect(),
    }
}

impl<'a> Corridor<'a> {
    pub fn new(motion: &'a Motion, route: Route) -> Self {
        let automaton = motion.automaton;
        let mut this = Self {
            motion,
            ends: vec![[End::Inside; 2]; route.transitions.len()],
            route,
            system: automaton.system.clone(),
            rows: automaton.rows.clone(),
            opposites: automaton
                .rows
                .indices()
                .map(|row| Some(opposite(row)))
                .collect(),
            setters: Vec::new(),
            further: Vec::new(),
        };
        for var in automaton
            .countdown
            .into_iter()
            .chain(automaton.clock_vars())
        {
            let rate = if Some(var) == automaton.countdown {
                1
            } else {
                -1
            };
            let mode = this
                .system
                .add_mode("set", Vector::from(vec![(var, rate.into())]));
            let zero = this.plane(Vector::unit(var), Rational::ZERO);
            this.setters.push((ModeId::new(mode), zero.into()));
        }
        this
    }

    /// Adds a row and its opposite.
    fn plane(&mut self, normal: Vector, bound: Rational) -> [RowId; 2] {
        let row = Row { normal, bound };
        let sides = [row.clone(), row.opposite()].map(|side| self.rows.push(side));
        self.opposites
            .extend(sides.map(|side| Some(opposite(side))));
        sides
    }

    /// Demands `terms = value` at the end of the last interval.
    pub fn end_at(&mut self, terms: Vector, value: Rational) {
        let instant = self.route.transitions.len();
        let sides = self.plane(terms, value);
        self.further.extend(sides.map(|row| (instant, row)));
    }

    /// The number of the last picked instant.
    pub fn latest(&self) -> usize {
        let mut transitions = self.route.transitions.iter();
        transitions.rposition(|it| it.is_picked).unwrap_or(0)
    }

    /// Demands `terms ≤ value` at the last picked instant.
    pub fn limit(&mut self, terms: Vector, value: Rational) {
        let [row, _] = self.plane(terms, value);
        self.further.push((self.latest(), row));
    }

    /// Takes back the last limit.
    pub fn lift_limit(&mut self) {
        self.further.pop();
    }

    pub fn geometry(&self) -> Geometry<'_> {
        Geometry::new(Cow::Borrowed(&self.system), &self.rows, &self.opposites)
    }

    fn setter(&self, var: usize) -> &(ModeId, Vec<RowId>) {
        &self.setters[self.setters.len() + var - self.motion.dimension()]
    }

    /// The clocks that a transition starts.
    fn started(&self, transition: &Transition) -> impl Iterator<Item = usize> {
        let clocks = self.motion.automaton.clock_vars();
        clocks.filter(|var| transition.target.live[*var] && !transition.running.contains(var))
    }

    /// The rows whose slack no round of the loop may use up.
    fn recurring_rows(&self) -> Vec<RowId> {
        let round = self.route.round().iter();
        let literals = round
            .clone()
            .flat_map(|it| it.at.iter().chain(&it.target.cell.literals));
        let started = round.flat_map(|it| self.started(it));
        let periodic = started.flat_map(|var| &self.setter(var).1).copied();
        union([&Vec::from_iter(literals.map(|it| it.row).chain(periodic))[..]])
    }

    pub fn layout(&self) -> Layout {
        let (automaton, route) = (self.motion.automaton, &self.route);
        let (mut chain, mut intervals) = (Chain::new(Point::default()), Vec::new());
        chain.leg_modes = Some(self.motion.modes.len());
        if let Some(countdown) = automaton.countdown {
            chain.push(
                Kind::Straight(self.setter(countdown).0),
                &[],
                &Point::default(),
            );
        }
        let recurring = Vec::from_iter(route.round().iter().flat_map(|it| self.started(it)));
        let pass = |chain: &mut Chain, transition: &Transition, begins_round: bool| {
            chain.constrain_end(&point(&transition.at, true));
            let started = Vec::from_iter(self.started(transition));
            for var in automaton
                .clock_vars()
                .filter(|it| !transition.running.contains(it))
            {
                if started.contains(&var) || begins_round && recurring.contains(&var) {
                    let (mode, zero) = self.setter(var).clone();
                    chain.push(Kind::Straight(mode), &[], &Point::closed(zero));
                }
            }
        };
        let further = |instant: usize| {
            let rows = self.further.iter().filter(|it| it.0 == instant);
            Point::closed(rows.map(|it| it.1).collect())
        };
        for (index, (transition, ends)) in route.transitions.iter().zip(&self.ends).enumerate() {
            chain.constrain_end(&further(index));
            pass(&mut chain, transition, route.repeats_from == Some(index));
            let first = chain.segments.len();
            cross(&mut chain, &transition.target.cell, *ends);
            intervals.push(first..chain.segments.len());
            if transition.needs_time {
                chain.require_progress(first, Vec::new());
            }
        }
        chain.constrain_end(&further(route.transitions.len()));
        if let Some(first) = route.repeats_from {
            let again = &route.transitions[first];
            pass(&mut chain, again, true);
            chain.require_progress(intervals[first].start, self.recurring_rows());
        }
        Layout { chain, intervals }
    }

    pub fn run(&self, effort: Effort) -> Worked<Option<Run>> {
        let (chain, work) = (self.layout().chain, self.motion.work);
        let rows: usize = chain.points.iter().map(|point| point.rows.len()).sum();
        let size = rows + chain.segments.len() * self.motion.modes.len();
        work.spend(30 * size + self.rows.len())?;
        let decide = || chain::decide(&self.geometry(), &chain, effort, work.session);
        Ok(work.count_pivots(size, decide)?.run())
    }

    /// The infimum of a cost up to the last picked instant. The chain must have a run.
    pub fn lowest(&self, rates: &ModeVector) -> Worked<Lowest> {
        let Layout { chain, intervals } = self.layout();
        let cost = Cost::Legs(intervals[self.latest()].start);
        Ok(chain::lowest(
            &self.geometry(),
            &chain,
            rates,
            cost,
            self.motion.work.session,
        )?)
    }
}

/// Adds the legs of one interval.
fn cross(chain: &mut Chain, cell: &Cell, [first, last]: [End; 2]) {
    let (closed, at) = (cell.rows(false), |end| {
        point(&cell.literals, end == End::Inside)
    });
    let inner = |end| point(&cell.literals, end != End::Loose);
    chain.constrain_end(&at(first));
    if let End::By(mode) = first {
        chain.push(Kind::Straight(mode), &closed, &inner(first));
    }
    chain.push(Kind::Leg, &closed, &inner(last));
    if let End::By(mode) = last {
        chain.push(Kind::Straight(mode), &closed, &at(last));
    }
}
