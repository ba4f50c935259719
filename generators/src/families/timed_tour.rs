//! A robot among closed boxes that must visit some squares, in any order, by a deadline.
//!
//! Boxes and targets are made of unit cells, so the infimum of the time is that of a path along the
//! corners of free cells. Such a path may not slip between two cells that share only a corner.

use std::collections::VecDeque;
use std::ops::Range;

use modecheck_model::{Formula, Measure, Model, Objective, Rational, Vector, Verdict, Window};

use crate::build::{ask, robot, vector, within};
use crate::family::Build;
use crate::params::{ANSWER, Params};
use crate::rng::Rng;
use crate::{Family, GenerateError, Key};

const OBSTACLES: Key =
    Key::number("obstacles", "8", 1..=100, "the number of obstacles").small(1..=2);
const TARGETS: Key = Key::number("targets", "3", 1..=8, "the number of targets").small(1..=2);
const DIAGONALS: Key = Key::word(
    "diagonals",
    &["yes", "no"],
    "whether the robot can move along both axes at once",
);
const MINIMIZE: Key = Key::word(
    "minimize",
    &["nothing", "time"],
    "whether the check asks for the least time",
);

pub(super) const FAMILY: Family = Family {
    name: "timed-tour",
    summary: "Can a robot visit all targets among obstacles by a deadline that is 1/8 above or below the least time?",
    size_key: OBSTACLES.name,
    own_keys: &[OBSTACLES, TARGETS, DIAGONALS, MINIMIZE, ANSWER],
    build: Build::Model(build),
};

type Cell = [usize; 2];

/// The cells that a box covers, along each axis.
type Block = [Range<usize>; 2];

/// The robot starts in the middle of the four cells from this one up.
const HOME: Cell = [0, 0];

struct Map {
    side: usize,
    obstacles: Vec<Block>,
    targets: Vec<Cell>,
    has_diagonals: bool,
}

fn covers(block: &Block, [x, y]: Cell) -> bool {
    block[0].contains(&x) && block[1].contains(&y)
}

fn build(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let (answer, count) = (params.answer(rng), params.number(&OBSTACLES));
    let side = 6 + (20 * count).isqrt();
    let (map, least) = loop {
        let mut map = Map {
            side,
            obstacles: Vec::new(),
            targets: Vec::new(),
            has_diagonals: params.word(&DIAGONALS) == "yes",
        };
        let near_home = |cell: Cell| cell.iter().zip(HOME).all(|(&it, home)| it < home + 2);
        while map.obstacles.len() < count {
            let mut lengths = [rng.count(1..=2), rng.count(2..=6)];
            rng.shuffle(&mut lengths);
            let corner = lengths.map(|length| rng.count(0..=side - length));
            let block = [0, 1].map(|axis| corner[axis]..corner[axis] + lengths[axis]);
            map.obstacles.extend((!near_home(corner)).then_some(block));
        }
        while map.targets.len() < params.number(&TARGETS) {
            let cell = [rng.below(side), rng.below(side)];
            map.targets
                .extend((map.is_free(cell) && !near_home(cell)).then_some(cell));
        }
        if let Some(least) = map.least_time() {
            break (map, least);
        }
    };
    let margin = Rational::new(if answer == Verdict::Sat { 1 } else { -1 }, 8);
    let mut model = map.model(Rational::from(least) + margin, answer);
    if params.word(&MINIMIZE) == "time" {
        let mut objective = Objective::new(Measure::Total, Vector::default());
        objective.time = Rational::ONE;
        model.checks[0].objective = Some(objective);
    }
    Ok(model)
}

impl Map {
    fn is_free(&self, cell: Cell) -> bool {
        cell.iter().all(|&it| it < self.side) && !self.obstacles.iter().any(|it| covers(it, cell))
    }

    /// A breadth-first search over a free cell, one of its corners, and the targets visited.
    fn least_time(&self) -> Option<usize> {
        let (sets, all) = (1 << self.targets.len(), (1 << self.targets.len()) - 1);
        let mut is_done = vec![false; self.side * self.side * 4 * sets];
        let mut queue = VecDeque::from([(0, HOME, [1, 1], 0usize)]);
        while let Some((time, cell, corner, mut visited)) = queue.pop_front() {
            for (index, _) in self.targets.iter().enumerate().filter(|it| *it.1 == cell) {
                visited |= 1 << index;
            }
            if visited == all {
                return Some(time);
            }
            let place = ((cell[0] * self.side + cell[1]) * 2 + corner[0]) * 2 + corner[1];
            if std::mem::replace(&mut is_done[place * sets + visited], true) {
                continue;
            }
            for axis in 0..2 {
                let (mut neighbour, mut across) = (cell, corner);
                neighbour[axis] = (cell[axis] + 2 * corner[axis]).wrapping_sub(1);
                across[axis] = 1 - corner[axis];
                if self.is_free(neighbour) {
                    queue.push_front((time, neighbour, across, visited));
                }
                queue.push_back((time + 1, cell, across, visited));
            }
            if self.has_diagonals {
                queue.push_back((time + 1, cell, corner.map(|it| 1 - it), visited));
            }
        }
        None
    }

    fn model(&self, deadline: Rational, answer: Verdict) -> Model {
        let mut model = robot();
        model.start = vector([0, 1].map(|axis| (axis, HOME[axis] + 1)));
        let diagonals = [
            ("north_east", 1, 1),
            ("north_west", -1, 1),
            ("south_east", 1, -1),
            ("south_west", -1, -1),
        ];
        for (name, east, north) in diagonals.into_iter().filter(|_| self.has_diagonals) {
            model.add_mode(name, vector([(0, east), (1, north)]));
        }
        let mut zone = |name: String, block: &Block| {
            let rows = [0, 1].map(|axis| within(axis, block[axis].start, block[axis].end));
            Formula::Zone(model.add_zone(name, vec![], rows.concat()))
        };
        let window = Window::new(0, deadline).expect("no target touches the start");
        let mut free = vec![zone("W".to_owned(), &[0..self.side, 0..self.side])];
        free.extend(
            (1..)
                .zip(&self.obstacles)
                .map(|(number, it)| zone(format!("O{number}"), it).negated()),
        );
        let mut parts = vec![Formula::all(free).always_within(window.clone())];
        for (number, cell) in (1..).zip(&self.targets) {
            let target = zone(format!("T{number}"), &cell.map(|it| it..it + 1));
            parts.push(target.eventually_within(window.clone()));
        }
        ask(model, Formula::all(parts), Some(answer))
    }
}
