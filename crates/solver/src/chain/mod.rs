//! Deciding one *chain*: legs in a fixed order, each inside a zone, and then a tail.
//!
//! The *support* of a solution is the set of its times and slacks that are positive. A convex
//! combination of solutions is a solution with the union of their supports. So there is a greatest
//! support, and the chain has a run exactly when the modes of that support are usable. [`decide`]
//! shrinks the candidates for it: LPs prove times and slacks to be zero, and usability rules out
//! more. It stops early at any solution whose modes happen to be usable.

mod clearance;
mod decide;
mod encoding;
mod forcing;
mod optimum;
mod run;
mod semiflow;
mod support_targets;
#[cfg(test)]
mod tests;
mod tidy;
mod zeros;

use std::ops::Range;

use modecheck_model::{ModeId, RowId};
use modecheck_planted::PlantedFault;

use crate::geometry::union;
pub(crate) use decide::{ChainResult, Effort, decide};
pub(crate) use optimum::{Cost, Lowest, lowest};
pub(crate) use run::Run;

/// Time vector `j` leads from point `j` to point `j + 1`. A tail may add vectors after those.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chain {
    pub points: Vec<Point>,
    pub segments: Vec<Segment>,
    pub directions: Vec<Direction>,
    pub tail: ChainTail,
    /// If only straight legs may use the later modes, how many modes the other legs have.
    pub leg_modes: Option<usize>,
}

/// Lists of rows are in increasing order throughout.
#[derive(Clone, Debug, Default)]
pub(crate) struct Point {
    pub rows: Vec<RowId>,
    /// The rows that need slack.
    pub strict: Vec<RowId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub kind: Kind,
    pub zone: Vec<RowId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Leg,
    /// A leg of no time.
    Still,
    /// A leg with this mode alone.
    Straight(ModeId),
    /// A leg of a spiral, which has the same modes as the others.
    Round,
    /// On to the first limit point of a spiral, with modes of its rounds.
    FirstLimit,
    /// On to a further limit point, with modes of its directions.
    Limit,
}

/// A sum of time vectors that can be repeated for ever: it is not zero, and uses up no row's slack.
#[derive(Clone, Debug)]
pub(crate) struct Direction {
    pub vectors: Range<usize>,
    pub rows: Vec<RowId>,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum ChainTail {
    /// None, or a loop, which is expressed by its legs and one direction over them.
    #[default]
    Plain,
    /// The last vector is a mix of the modes that become usable in this zone from the last point.
    Stay(Vec<RowId>),
    /// The vectors after the last point are the directions of a spiral.
    Spiral,
}

/// A quantity that cannot be negative. It also labels the LP's inequality that says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Atom {
    /// How long the mode runs in the time vector of this number.
    Time(usize, ModeId),
    /// The row's slack at the point of this number.
    Slack(usize, RowId),
    /// How much the direction of this number adds to the row's slack.
    Drift(usize, RowId),
    /// The total time of a direction.
    Duration(usize),
    /// The factor by which a homogeneous solution is too large.
    Scale,
}

/// A slack or a drift, with its row and the time vectors that change it.
struct RowAtom {
    atom: Atom,
    row: RowId,
    vectors: Range<usize>,
}

impl Point {
    pub fn closed(rows: Vec<RowId>) -> Self {
        let strict = Vec::new();
        Self { rows, strict }
    }
}

impl Chain {
    pub fn new(start: Point) -> Self {
        let mut chain = Self::default();
        chain.points.push(Point::default());
        chain.constrain_end(&start);
        chain
    }

    pub fn constrain_end(&mut self, more: &Point) {
        let end = &mut self.points[self.segments.len()];
        end.rows = union([&end.rows[..], &more.rows, &more.strict]);
        if !PlantedFault::WeakStrictRow.is_on() {
            end.strict = union([&end.strict[..], &more.strict]);
        }
    }

    pub fn push(&mut self, kind: Kind, zone: &[RowId], end: &Point) {
        let inside = Point::closed(zone.to_vec());
        self.constrain_end(&inside);
        let zone = zone.to_vec();
        self.segments.push(Segment { kind, zone });
        self.points.push(inside);
        self.constrain_end(end);
    }

    /// Demands that the segments from `first` on take some time, and use up no slack of `rows`.
    pub fn require_progress(&mut self, first: usize, rows: Vec<RowId>) {
        let vectors = first..self.segments.len();
        self.directions.push(Direction { vectors, rows });
    }

    /// Adds a direction with a time vector of its own, after the last point.
    fn add_tail_direction(&mut self, rows: Vec<RowId>) {
        let vectors = self.vectors()..self.vectors() + 1;
        self.directions.push(Direction { vectors, rows });
    }

    /// Ends by staying in `zone` from here on, and in the smaller `final_zone` sooner or later.
    pub fn stay(&mut self, zone: Vec<RowId>, final_zone: Vec<RowId>) {
        self.add_tail_direction(final_zone);
        self.tail = ChainTail::Stay(zone);
    }

    /// Ends in a periodic visit of the goals, which lie inside `zone`.
    pub fn end_in_loop(&mut self, zone: &[RowId], goals: &[Vec<RowId>]) {
        self.push(Kind::Leg, zone, &Point::closed(goals[0].clone()));
        let first = self.segments.len();
        for goal in &goals[1..] {
            self.push(Kind::Leg, zone, &Point::closed(goal.clone()));
        }
        self.push(Kind::Leg, zone, &Point::default());
        let count = match PlantedFault::LoopDrift.is_on() {
            true => 1,
            false => goals.len(),
        };
        self.require_progress(first, union(goals[..count].iter().map(Vec::as_slice)));
    }

    /// Ends in any visit of the goals, once a leg inside `entry_zone` has led into `zone`.
    pub fn spiral(&mut self, entry_zone: &[RowId], zone: &[RowId], goals: &[Vec<RowId>]) {
        self.push(Kind::Leg, entry_zone, &Point::default());
        for goal in goals {
            self.push(Kind::Round, zone, &Point::closed(goal.clone()));
        }
        self.push(Kind::Round, zone, &Point::default());
        let mut kind = Kind::FirstLimit;
        for goal in goals {
            self.push(kind, &[], &Point::closed(goal.clone()));
            kind = Kind::Limit;
        }
        for goal in goals {
            self.add_tail_direction(goal.clone());
        }
        self.tail = ChainTail::Spiral;
    }

    fn vectors(&self) -> usize {
        let last = self.directions.last().map_or(0, |it| it.vectors.end);
        last.max(self.segments.len())
    }

    /// The vectors that come after the last point.
    fn tail_vectors(&self) -> Range<usize> {
        self.segments.len()..self.vectors()
    }

    /// The directions, which must each take some time.
    fn timed_directions(&self) -> Range<usize> {
        let is_lax = matches!(self.tail, ChainTail::Plain) && PlantedFault::ZenoLoop.is_on();
        0..if is_lax { 0 } else { self.directions.len() }
    }

    fn vectors_of(&self, kind: Kind) -> Vec<usize> {
        (0..self.segments.len())
            .filter(|&vector| self.segments[vector].kind == kind)
            .collect()
    }

    /// Every slack and drift.
    fn row_atoms(&self) -> impl Iterator<Item = RowAtom> {
        let new = |atom, row, vectors| RowAtom { atom, row, vectors };
        let points = self.points.iter().enumerate();
        let slacks = points.flat_map(move |(i, point)| {
            (point.rows.iter()).map(move |&row| new(Atom::Slack(i, row), row, 0..i))
        });
        let directions = self.directions.iter().enumerate();
        let drifts = directions.flat_map(move |(i, it)| {
            (it.rows.iter()).map(move |&row| new(Atom::Drift(i, row), row, it.vectors.clone()))
        });
        slacks.chain(drifts)
    }

    fn strict_slacks(&self) -> impl Iterator<Item = (usize, RowId)> {
        let points = self.points.iter().enumerate();
        points.flat_map(|(index, point)| point.strict.iter().map(move |&row| (index, row)))
    }
}
