//! The path of a schedule in a plane, in a bounded number of pieces however long its repeats are.

use modecheck_model::schedule::{Ending, Schedule, Step};
use modecheck_model::{Model, Rational, Vector};

use super::axes::Axis;
use super::geometry::{Point, hull, plus, scaled};

/// A repeat is drawn round by round up to this many pieces, or fewer if the whole schedule would
/// otherwise have more than `PIECES_OF_SCHEDULE`.
const PIECES_OF_REPEAT: usize = 240;
const PIECES_OF_SCHEDULE: usize = 50_000;

/// One mode's run, or all but the first round of a long repeat.
#[derive(Clone)]
pub(super) struct Piece {
    pub shift: Point,
    /// How long each mode is used.
    pub times: Vector,
    pub sweep: Option<Sweep>,
}

/// The rounds of a repeat that are too many to draw one by one.
#[derive(Clone)]
pub(super) struct Sweep {
    pub count: Rational,
    /// The convex hull of those rounds, relative to the start of their piece.
    pub hull: Vec<Point>,
}

pub(super) struct Trajectory {
    /// The start, and then the end of each piece.
    pub vertices: Vec<Point>,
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

impl Trajectory {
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
            !body.is_empty() && vertices(Point::default(), &body)[body.len()] == Point::default();
        let rounds = match axes.contains(&Axis::Time) {
            true => 3,
            false if is_closed => 1,
            false => 2,
        };
        (0..rounds).for_each(|_| pieces.extend_from_slice(&body));
        Self {
            vertices: vertices(axes.map(|axis| axis.start(model)), &pieces),
            pieces,
            round,
            goes_on: schedule.is_some() && !is_closed,
        }
    }

    /// Points whose hull holds the whole path.
    pub fn extent(&self) -> Vec<Point> {
        extent(&self.vertices, &self.pieces)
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

fn vertices(start: Point, pieces: &[Piece]) -> Vec<Point> {
    let mut vertices = vec![start];
    for piece in pieces {
        vertices.push(plus(&vertices[vertices.len() - 1], &piece.shift));
    }
    vertices
}

fn extent(vertices: &[Point], pieces: &[Piece]) -> Vec<Point> {
    let swept = vertices.iter().zip(pieces).flat_map(|(from, piece)| {
        let corners = piece.sweep.iter().flat_map(|sweep| &sweep.hull);
        corners.map(move |corner| plus(from, corner))
    });
    swept.chain(vertices.iter().cloned()).collect()
}

impl Tracer<'_> {
    fn pieces(&self, steps: &[Step]) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for step in steps {
            match step {
                Step::Run(mode, time) => {
                    let velocity = self.axes.map(|axis| axis.rate(self.model, *mode));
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
    let vertices = vertices(Point::default(), body);
    let shift = &vertices[body.len()];
    let first = hull(extent(&vertices, body));
    let to_last = scaled(shift, &(&rounds - Rational::ONE));
    let last = Vec::from_iter(first.iter().map(|corner| plus(corner, &to_last)));
    let times = body.iter().flat_map(|piece| &piece.times).cloned();
    let (count, hull) = (count.clone(), hull([first, last].concat()));
    Piece {
        shift: scaled(shift, &rounds),
        times: Vector::from_iter(times).scaled(&rounds),
        sweep: Some(Sweep { count, hull }),
    }
}
