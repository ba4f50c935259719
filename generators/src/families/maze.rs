//! A robot in a square among closed boxes.
//!
//! The boxes are unions of unit cells. A point that touches no box has only free cells around it,
//! and the inside of an edge between two free cells touches no box. So the robot can go from one
//! cell to another exactly when free cells join them edge to edge; a shared corner is no way through.

use std::collections::VecDeque;
use std::ops::Range;

use modecheck_model::{Formula, Model, Rational, Verdict};

use crate::build::{ask, robot, vector, within};
use crate::family::Build;
use crate::params::{ANSWER, Params};
use crate::rng::Rng;
use crate::{Family, GenerateError, Key};

const OBSTACLES: Key =
    Key::number("obstacles", "6", 1..=500, "the number of obstacles").small(1..=3);
const FORM: Key = Key::word(
    "form",
    &["reach", "tour"],
    "reach one target, or visit two and avoid the obstacles for ever",
)
.small(0..=0);

pub(super) const FAMILY: Family = Family {
    name: "maze",
    summary: "Can a robot in the plane reach its targets without touching an obstacle?",
    size_key: OBSTACLES.name,
    own_keys: &[OBSTACLES, FORM, ANSWER],
    build: Build::Model(build),
};

type Cell = [usize; 2];

/// The cells that an obstacle covers, along each axis.
type Obstacle = [Range<usize>; 2];

struct Maze {
    side: usize,
    obstacles: Vec<Obstacle>,
}

fn build(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let count = params.number(&OBSTACLES);
    let open = params.answer(rng) == Verdict::Sat;
    let side = 4 + (6 * count).isqrt();
    let (start, target) = ([0, rng.below(side)], [side - 1, rng.below(side)]);
    let pieces = rng.count(1..=count.min(4));
    let mut maze = Maze {
        side,
        obstacles: wall(side, pieces, open, rng),
    };
    while maze.obstacles.len() < count {
        let obstacle = bar(side, rng);
        if covers(&obstacle, start) || covers(&obstacle, target) {
            continue;
        }
        maze.obstacles.push(obstacle);
        if open && !maze.reachable(start).contains(&target) {
            maze.obstacles.pop();
        }
    }
    rng.shuffle(&mut maze.obstacles);
    let reachable = maze.reachable(start);
    let answer = if reachable.contains(&target) {
        Verdict::Sat
    } else {
        Verdict::Unsat
    };

    let (mut model, free) = maze.model(start);
    let formula = if params.word(&FORM) == "reach" {
        free.until(middle(&mut model, "T", target))
    } else {
        let first = middle(&mut model, "A", *rng.pick(&reachable));
        let second = middle(&mut model, "B", target);
        Formula::all([free.always(), first.eventually(), second.eventually()])
    };
    Ok(ask(model, formula, Some(answer)))
}

/// A wall from bottom to top, whose pieces may touch at a corner alone. An open one lacks a cell.
fn wall(side: usize, pieces: usize, open: bool, rng: &mut Rng) -> Vec<Obstacle> {
    let mut column = rng.count(1..=side - 2);
    let mut wall = Vec::new();
    for piece in 0..pieces {
        wall.push([
            column..column + 1,
            piece * side / pieces..(piece + 1) * side / pieces,
        ]);
        column = (column + rng.below(3) - 1).clamp(1, side - 2);
    }
    if open {
        // The square is wide enough for each piece to be two cells long.
        wall[rng.below(pieces)][1].end -= 1;
    }
    wall
}

/// A box that is one cell thick.
fn bar(side: usize, rng: &mut Rng) -> Obstacle {
    let mut lengths = [1, rng.count(1..=side / 2)];
    rng.shuffle(&mut lengths);
    lengths.map(|length| {
        let low = rng.count(0..=side - length);
        low..low + length
    })
}

fn covers(obstacle: &Obstacle, [x, y]: Cell) -> bool {
    obstacle[0].contains(&x) && obstacle[1].contains(&y)
}

/// Adds a zone in the middle of a cell, clear of its edges.
fn middle(model: &mut Model, name: &str, cell: Cell) -> Formula {
    let quarter = |axis: usize, count| Rational::from(cell[axis]) + Rational::new(count, 4);
    let rows = [0, 1].map(|axis| within(axis, quarter(axis, 1), quarter(axis, 3)));
    Formula::Zone(model.add_zone(name, vec![], rows.concat()))
}

impl Maze {
    /// The cells that free cells join to `start`.
    fn reachable(&self, start: Cell) -> Vec<Cell> {
        let mut closed = vec![vec![false; self.side]; self.side];
        for [columns, rows] in &self.obstacles {
            for column in &mut closed[columns.clone()] {
                column[rows.clone()].fill(true);
            }
        }
        let mut reached = Vec::new();
        let mut pending = VecDeque::from([start]);
        while let Some([x, y]) = pending.pop_front() {
            if x < self.side && y < self.side && !closed[x][y] {
                closed[x][y] = true;
                reached.push([x, y]);
                pending.extend([
                    [x + 1, y],
                    [x, y + 1],
                    [x.wrapping_sub(1), y],
                    [x, y.wrapping_sub(1)],
                ]);
            }
        }
        reached
    }

    /// The robot and the obstacles, with the formula that says it is in free space.
    fn model(&self, start: Cell) -> (Model, Formula) {
        let (mut model, axes) = (robot(), [0, 1]);
        model.start =
            vector(axes.map(|axis| (axis, Rational::from(start[axis]) + Rational::new(1, 2))));
        let mut add_box = |name: String, cells: &Obstacle| {
            let rows = axes.map(|axis| within(axis, cells[axis].start, cells[axis].end));
            Formula::Zone(model.add_zone(name, vec![], rows.concat()))
        };
        let mut free = vec![add_box("W".to_owned(), &[0..self.side, 0..self.side])];
        for (index, obstacle) in self.obstacles.iter().enumerate() {
            free.push(add_box(format!("O{}", index + 1), obstacle).negated());
        }
        (model, Formula::all(free))
    }
}
