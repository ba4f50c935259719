//! A sequence of transitions as a chain, which is decided exactly. So no `sat` rests on a polyhedron.
//!
//! A further mode for each clock lowers it, which is how the chain resets it.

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
use crate::usability::Way;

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

    /// A run with simple numbers that moves little more than it must, if the budget lasts. A robot that
    /// has time to spare then waits, and does not roam. The chain must have a run.
    pub fn tidy(&mut self) -> Option<Run> {
        let speeds = self.motion.automaton.system.modes.iter().map(|mode| {
            let moved = mode
                .rates
                .into_iter()
                .filter(|it| it.0 < self.motion.automaton.own_vars());
            let speeds = Vec::from_iter(moved.map(|it| it.1.abs()));
            speeds.iter().cloned().sum::<Rational>() + speeds.into_iter().max().unwrap_or_default()
        });
        let speeds = ModeVector::from_iter(self.motion.modes.iter().copied().zip(speeds));
        // A loop inside one cell could be as short as any.
        let end = self.route.transitions.len() - usize::from(self.route.round().len() == 1);
        let Layout { chain, intervals } = self.layout();
        let (legs, session) = (intervals[..end].last()?.end, self.motion.work.session);
        let lowest =
            chain::lowest(&self.geometry(), &chain, &speeds, Cost::Legs(legs), session).ok()?;
        let least: Rational = lowest.times[..legs].iter().map(|it| speeds.dot(it)).sum();

        let distance = self.system.add_var("distance");
        for (mode, speed) in &speeds {
            let rates = &mut self.system.modes[mode.index()].rates;
            *rates = rates.plus(&Vector::unit(distance).scaled(speed));
        }
        let [row, _] = self.plane(Vector::unit(distance), least * Rational::new(9, 8));
        self.further.push((end, row));
        let short = self.run(Effort::TidyRun).ok()?;
        self.lift_limit();
        short.or_else(|| self.run(Effort::TidyRun).ok()?)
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

    /// A run, once each end is inside its cell if it can be, and otherwise has a mode to get there.
    /// A mix of two runs is one, so an end that has been settled need not be tried again.
    pub fn settle(&mut self) -> Worked<Option<Run>> {
        let is_clock = |var| self.motion.automaton.clock_vars().contains(&var);
        let normals = self
            .recurring_rows()
            .into_iter()
            .map(|row| &self.rows[row].normal);
        let normals = normals.filter(|normal| !normal.support().any(is_clock));
        if self.route.repeats_from.is_some()
            && !self.motion.has_drift(&self.motion.modes, normals)?
        {
            return Ok(None);
        }
        if let Some(run) = self.run(Effort::SmallRun)? {
            return Ok(Some(run));
        }
        let has_strict_rows = |it: &Transition| it.target.cell.literals.iter().any(|it| it.strict);
        let open = (0..self.ends.len()).filter(|&it| has_strict_rows(&self.route.transitions[it]));
        let open = Vec::from_iter(open.flat_map(|it| [(it, Way::Forward), (it, Way::Backward)]));
        open.iter()
            .for_each(|&(interval, way)| *self.end(interval, way) = End::Loose);
        if open.is_empty() || self.run(Effort::Verdict)?.is_none() {
            return Ok(None);
        }
        match self.settle_ends(&open)? {
            true => self.run(Effort::SmallRun),
            false => Ok(None),
        }
    }

    fn end(&mut self, interval: usize, way: Way) -> &mut End {
        &mut self.ends[interval][usize::from(way == Way::Backward)]
    }

    /// Tries these loose ends inside all at once, and otherwise each half of them.
    fn settle_ends(&mut self, open: &[(usize, Way)]) -> Worked<bool> {
        open.iter()
            .for_each(|&(interval, way)| *self.end(interval, way) = End::Inside);
        if self.run(Effort::Verdict)?.is_some() {
            return Ok(true);
        }
        open.iter()
            .for_each(|&(interval, way)| *self.end(interval, way) = End::Loose);
        let &[(interval, way)] = open else {
            let (early, late) = open.split_at(open.len() / 2);
            return Ok(self.settle_ends(early)? && self.settle_ends(late)?);
        };
        let strict = self.route.transitions[interval].target.cell.rows(true);
        for &mode in &self.motion.modes {
            let mut rates = strict
                .iter()
                .map(|&row| self.motion.rate(&self.rows[row].normal, mode));
            if rates.any(|rate| !rate.is_zero() && !way.pushes(&rate)) {
                *self.end(interval, way) = End::By(mode);
                if self.run(Effort::Verdict)?.is_some() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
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
