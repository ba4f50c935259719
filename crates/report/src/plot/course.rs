//! The path of a schedule in a plane, in a bounded number of pieces however long its repeats are.

use modecheck_model::schedule::{Ending, Schedule, Step};

use super::axes::Axis;
use super::geometry::{Point, hull, plus, scaled};
use modecheck_model::{Model, Rational, Vector};

/// A repeat is drawn round by round up to this many pieces, or fewer if the whole would pass that.
const PIECES_OF_REPEAT: usize = 240;
const PIECES_OF_SCHEDULE: usize = 50_000;

/// One mode's run, or all but the first round of a long repeat.
#[derive(Clone)]
pub(super) struct Piece {
    pub shift: Point,
    /// How long each mode is used.
    pub times: Vector,
    /// For a repeat, its count, and the hull of its rounds from the piece's start.
    pub sweep: Option<(Rational, Vec<Point>)>,
}

pub(super) struct Course {
    /// The start, and then the end of each piece.
    pub stops: Vec<Point>,
    pub pieces: Vec<Piece>,
    /// The pieces of the loop's first round.
    pub round: std::ops::Range<usize>,
    /// Whether the run goes on to points that are not drawn.
    pub goes_on: bool,
}

struct Tracer<'a> {
    model: &'a Model,
    axes: [Axis; 2],
    most_pieces: usize,
}

impl Course {
    pub fn new(model: &Model, schedule: Option<&Schedule>, axes: [Axis; 2]) -> Self {
        let (prefix, body) = schedule.map(parts).unwrap_or_default();
        let most_pieces =
            (PIECES_OF_SCHEDULE / (1 + size(prefix) + size(body))).min(PIECES_OF_REPEAT);
        let tracer = Tracer {
            model,
            axes,
            most_pieces,
        };
        let (mut pieces, body) = (tracer.pieces(prefix), tracer.pieces(body));
        let round = pieces.len()..pieces.len() + body.len();
        let is_closed =
            !body.is_empty() && stops(Point::default(), &body)[body.len()] == Point::default();
        let rounds = match axes.contains(&Axis::Time) {
            true => 3,
            false if is_closed => 1,
            false => 2,
        };
        (0..rounds).for_each(|_| pieces.extend_from_slice(&body));
        Self {
            stops: stops(
                axes.map(|axis| axis.of(&model.start, Rational::ZERO)),
                &pieces,
            ),
            pieces,
            round,
            goes_on: schedule.is_some() && !is_closed,
        }
    }

    /// Points whose hull holds the whole path.
    pub fn extent(&self) -> Vec<Point> {
        extent(&self.stops, &self.pieces)
    }
}

/// How long the prefix and one round of the loop use each mode.
pub(super) fn mode_times(schedule: &Schedule) -> Vector {
    fn times(steps: &[Step]) -> Vector {
        let each = steps.iter().flat_map(|step| match step {
            Step::Run(mode, time) => vec![(*mode, time.clone())],
            Step::Repeat(count, body) => times(body).scaled(count).entries().to_vec(),
        });
        each.collect()
    }
    let (prefix, body) = parts(schedule);
    times(prefix).plus(&times(body))
}

fn parts(schedule: &Schedule) -> (&[Step], &[Step]) {
    match &schedule.ending {
        Ending::Loop(body) => (&schedule.prefix, body),
        Ending::Continues => (&schedule.prefix, &[]),
    }
}

fn size(steps: &[Step]) -> usize {
    let each = steps.iter().map(|step| match step {
        Step::Run(..) => 1,
        Step::Repeat(_, body) => size(body),
    });
    each.sum()
}

fn stops(start: Point, pieces: &[Piece]) -> Vec<Point> {
    let mut stops = vec![start];
    for piece in pieces {
        stops.push(plus(&stops[stops.len() - 1], &piece.shift));
    }
    stops
}

fn extent(stops: &[Point], pieces: &[Piece]) -> Vec<Point> {
    let swept = stops.iter().zip(pieces).flat_map(|(from, piece)| {
        let corners = piece.sweep.iter().flat_map(|(_, corners)| corners);
        corners.map(move |corner| plus(from, corner))
    });
    swept.chain(stops.iter().cloned()).collect()
}

impl Tracer<'_> {
    fn pieces(&self, steps: &[Step]) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for step in steps {
            match step {
                Step::Run(mode, time) => {
                    let velocity = self
                        .axes
                        .map(|axis| axis.of(&self.model.modes[*mode].rates, Rational::ONE));
                    let times = Vector::unit(*mode).scaled(time);
                    pieces.push(Piece {
                        shift: scaled(&velocity, time),
                        times,
                        sweep: None,
                    });
                }
                Step::Repeat(count, body) => {
                    let body = self.pieces(body);
                    let most = (self.most_pieces / body.len().max(1)).max(1);
                    let rounds = count.to_i64().filter(|&rounds| rounds <= most as i64);
                    (0..rounds.unwrap_or(1)).for_each(|_| pieces.extend_from_slice(&body));
                    pieces.extend(rounds.is_none().then(|| sweep(count, &body)));
                }
            }
        }
        pieces
    }
}

/// Rounds 2 to `count`, which lie in the hull of the first and the last of them.
fn sweep(count: &Rational, body: &[Piece]) -> Piece {
    let rounds = count - Rational::ONE;
    let stops = stops(Point::default(), body);
    let shift = &stops[body.len()];
    let first = hull(extent(&stops, body));
    let to_last = scaled(shift, &(&rounds - Rational::ONE));
    let last = Vec::from_iter(first.iter().map(|corner| plus(corner, &to_last)));
    let times = body
        .iter()
        .flat_map(|piece| piece.times.entries().iter().cloned());
    Piece {
        shift: scaled(shift, &rounds),
        times: Vector::from_iter(times).scaled(&rounds),
        sweep: Some((count.clone(), hull([first, last].concat()))),
    }
}
