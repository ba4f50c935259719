//! Deciding one linear formula: legs in a fixed order, then a tail.
//!
//! Its solutions are closed under convex combination, which unites supports. So there is a
//! greatest support, and the formula holds exactly when that support is usable. [`decide`] closes
//! in on it from both sides: LPs prove times and slacks to be zero, usability rules out more, and
//! any solution that happens to be usable ends the search.

mod decide;
mod encoding;
mod forcing;
mod knowledge;
mod optimum;
mod room;
mod run;
mod tidy;
mod wishes;

use std::ops::Range;

use modecheck_planted::Fault;

use crate::geometry::union;
pub(crate) use decide::{Effort, Ruling, decide};
pub(crate) use optimum::{Cost, lowest};
pub(crate) use run::Run;

/// Time vector `j` leads from point `j` to point `j + 1`. A tail may add vectors after those.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub points: Vec<Point>,
    pub segments: Vec<Segment>,
    pub directions: Vec<Direction>,
    pub tail: Tail,
}

/// Lists of rows are in increasing order throughout.
#[derive(Clone, Debug, Default)]
pub(crate) struct Point {
    pub rows: Vec<usize>,
    /// The rows that need slack.
    pub strict: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub kind: Kind,
    pub zone: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Leg,
    /// A leg of no time.
    Still,
    /// A leg with this mode alone.
    Straight(usize),
    /// A leg of a spiral, which has the same modes as the others.
    Round,
    /// On to the first limit point of a spiral, with modes of its rounds.
    FirstLimit,
    /// On to a further limit point, with modes of its directions.
    Limit,
}

/// A sum of time vectors that is not zero, and whose effect none of the rows objects to.
#[derive(Clone, Debug)]
pub(crate) struct Direction {
    pub vectors: Range<usize>,
    pub rows: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Tail {
    /// Nothing, or a loop, which legs and a direction already express.
    Plain,
    /// The last vector is a mix of the modes that become usable in this zone from the last point.
    Stay(Vec<usize>),
    /// This many vectors at the end are the directions of a spiral.
    Spiral(usize),
}

/// A quantity that cannot be negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Atom {
    /// Of a vector and a mode.
    Time(usize, usize),
    /// Of a point and a row.
    Slack(usize, usize),
    /// Of a direction and a row.
    Drift(usize, usize),
    /// The total time of a direction.
    Duration(usize),
    /// The factor by which a homogeneous solution is too large.
    Scale,
}

impl Point {
    pub fn closed(rows: Vec<usize>) -> Self {
        Self {
            rows,
            strict: Vec::new(),
        }
    }
}

impl Chain {
    pub fn new(start: Point) -> Self {
        let mut chain = Self {
            points: vec![Point::default()],
            segments: Vec::new(),
            directions: Vec::new(),
            tail: Tail::Plain,
        };
        chain.constrain_end(&start);
        chain
    }

    pub fn constrain_end(&mut self, more: &Point) {
        let end = &mut self.points[self.segments.len()];
        end.rows = union([&end.rows[..], &more.rows, &more.strict]);
        if !Fault::WeakStrictRow.is_on() {
            end.strict = union([&end.strict[..], &more.strict]);
        }
    }

    pub fn push(&mut self, kind: Kind, zone: &[usize], end: &Point) {
        let inside = Point::closed(zone.to_vec());
        self.constrain_end(&inside);
        self.segments.push(Segment {
            kind,
            zone: zone.to_vec(),
        });
        self.points.push(inside);
        self.constrain_end(end);
    }

    /// Has the segments from `first` on take some time, with an effect that `rows` allow for ever.
    pub fn require_progress(&mut self, first: usize, rows: Vec<usize>) {
        self.directions.push(Direction {
            vectors: first..self.segments.len(),
            rows,
        });
    }

    /// Ends by staying in `zone` from here on, and in the smaller `final_zone` sooner or later.
    pub fn stay(&mut self, zone: Vec<usize>, final_zone: Vec<usize>) {
        let vector = self.segments.len();
        self.directions.push(Direction {
            vectors: vector..vector + 1,
            rows: final_zone,
        });
        self.tail = Tail::Stay(zone);
    }

    /// Ends in a periodic visit of the goals, which lie inside `zone`.
    pub fn circle(&mut self, zone: &[usize], goals: &[Vec<usize>]) {
        self.push(Kind::Leg, zone, &Point::closed(goals[0].clone()));
        let first = self.segments.len();
        for goal in &goals[1..] {
            self.push(Kind::Leg, zone, &Point::closed(goal.clone()));
        }
        self.push(Kind::Leg, zone, &Point::default());
        let kept = if Fault::LoopDrift.is_on() {
            &goals[..1]
        } else {
            goals
        };
        self.require_progress(first, union(kept.iter().map(Vec::as_slice)));
    }

    /// Ends in any visit of the goals, once a leg inside `entry_zone` has led into `zone`.
    pub fn spiral(&mut self, entry_zone: &[usize], zone: &[usize], goals: &[Vec<usize>]) {
        self.push(Kind::Leg, entry_zone, &Point::default());
        for goal in goals {
            self.push(Kind::Round, zone, &Point::closed(goal.clone()));
        }
        self.push(Kind::Round, zone, &Point::default());
        for (index, goal) in goals.iter().enumerate() {
            self.push(
                if index == 0 {
                    Kind::FirstLimit
                } else {
                    Kind::Limit
                },
                &[],
                &Point::closed(goal.clone()),
            );
        }
        for (vector, goal) in (self.segments.len()..).zip(goals) {
            self.directions.push(Direction {
                vectors: vector..vector + 1,
                rows: goal.clone(),
            });
        }
        self.tail = Tail::Spiral(goals.len());
    }

    fn vectors(&self) -> usize {
        self.segments.len()
            + match self.tail {
                Tail::Plain => 0,
                Tail::Stay(_) => 1,
                Tail::Spiral(goals) => goals,
            }
    }

    /// The vectors that come after the last point.
    fn tail_vectors(&self) -> Range<usize> {
        self.segments.len()..self.vectors()
    }

    /// The directions, which must each take some time.
    fn timed_directions(&self) -> Range<usize> {
        let is_lax = matches!(self.tail, Tail::Plain) && Fault::ZenoLoop.is_on();
        0..if is_lax { 0 } else { self.directions.len() }
    }

    fn vectors_of(&self, kind: Kind) -> Vec<usize> {
        (0..self.segments.len())
            .filter(|&vector| self.segments[vector].kind == kind)
            .collect()
    }

    /// Every slack and drift, with its row and the vectors that it depends on.
    fn row_atoms(&self) -> impl Iterator<Item = (Atom, usize, Range<usize>)> {
        let slacks = self.points.iter().enumerate().flat_map(|(index, point)| {
            point
                .rows
                .iter()
                .map(move |&row| (Atom::Slack(index, row), row, 0..index))
        });
        let drifts = self
            .directions
            .iter()
            .enumerate()
            .flat_map(|(index, direction)| {
                direction
                    .rows
                    .iter()
                    .map(move |&row| (Atom::Drift(index, row), row, direction.vectors.clone()))
            });
        slacks.chain(drifts)
    }

    fn strict_slacks(&self) -> impl Iterator<Item = (usize, usize)> {
        let points = self.points.iter().enumerate();
        points.flat_map(|(index, point)| point.strict.iter().map(move |&row| (index, row)))
    }
}
