//! A robot in the plane that must visit some points, in any order, by a deadline.
//!
//! It moves along one axis at a time, at speed 1. So the time between two points is their Manhattan
//! distance, and the least time for all is the length of a shortest Hamiltonian path from the start.

use modecheck_model::script::Op;
use modecheck_model::{Formula, Model, Verdict, Window};

use crate::best::Best;
use crate::build::{ask, robot, vector, within};
use crate::family::Build;
use crate::params::{ANSWER, Params};
use crate::query::{FORM, Query};
use crate::rng::Rng;
use crate::{Conjunction, Family, GenerateError, Key};

const TARGETS: Key = Key::number("targets", "6", 1..=1000, "the number of targets").small(2..=5);

pub(super) const FAMILY: Family = Family {
    name: "tour",
    summary: "Can a robot in the plane visit all targets by a deadline at or just below the optimum? Asked with F[0,T] and &",
    size_key: TARGETS.name,
    own_keys: &[TARGETS, FORM, ANSWER],
    build: Build::ModelOrQuery(
        |params, rng| Ok(Tour::draw(params, rng)?.model()),
        |params, rng| Ok(Tour::draw(params, rng)?.query()),
    ),
};

const SIDE: usize = 100;
const MOST_TARGETS_TO_SEARCH: usize = 20;

type Point = [i64; 2];

struct Tour {
    start: Point,
    targets: Vec<Point>,
    deadline: i64,
    expect: Option<Verdict>,
}

fn distance(from: Point, to: Point) -> i64 {
    (from[0] - to[0]).abs() + (from[1] - to[1]).abs()
}

impl Tour {
    fn draw(params: &Params, rng: &mut Rng) -> Result<Self, GenerateError> {
        let answer = params.answer(rng);
        let cells = rng.distinct(params.number(&TARGETS) + 1, SIDE * SIDE);
        let point = |cell: &usize| [cell / SIDE, cell % SIDE].map(|it| it as i64);
        let (start, targets) = (
            point(&cells[0]),
            Vec::from_iter(cells[1..].iter().map(point)),
        );
        let is_least = targets.len() <= MOST_TARGETS_TO_SEARCH;
        let value = match is_least {
            true => held_karp(start, &targets),
            false => nearest_first(start, targets.clone()),
        };
        let (deadline, expect) = Best { value, is_least }.deadline(answer, params, &TARGETS)?;
        Ok(Self {
            start,
            targets,
            deadline,
            expect,
        })
    }

    fn model(&self) -> Model {
        let mut model = robot();
        model.start = vector(self.start.into_iter().enumerate());
        let window = Window::new(0, self.deadline).expect("no target is at the start");
        let visits = self.targets.iter().enumerate().map(|(index, &[x, y])| {
            let rows = [within(0, x, x), within(1, y, y)].concat();
            let zone = model.add_zone(format!("T{}", index + 1), vec![], rows);
            Formula::Zone(zone).eventually_within(window.clone())
        });
        let formula = Formula::all(visits);
        ask(model, formula, self.expect)
    }

    /// A constant for the time of each visit. The distances are worked out beforehand.
    fn query(&self) -> Conjunction {
        let names = (1..=self.targets.len()).map(|target| format!("t{target}"));
        let mut query = Query::new(names, self.expect);
        for (visit, &target) in self.targets.iter().enumerate() {
            query.assert_bound(visit, Op::AtLeast, distance(self.start, target));
            query.assert_bound(visit, Op::AtMost, self.deadline);
            for (other, &there) in self.targets[..visit].iter().enumerate() {
                query.assert_apart([other, visit], [distance(there, target); 2]);
            }
        }
        query.finish()
    }
}

/// The length of a shortest path, by dynamic programming over the sets of targets.
fn held_karp(start: Point, targets: &[Point]) -> i64 {
    let count = targets.len();
    let members = |set: usize| (0..count).filter(move |target| set >> target & 1 == 1);
    // For each set and each member of it, the shortest path through the set that ends there.
    let mut shortest = vec![0_u16; count << count];
    for set in 1..1_usize << count {
        for last in members(set) {
            let rest = set ^ 1 << last;
            let step = |from| distance(from, targets[last]) as u16;
            let paths = members(rest).map(|it| shortest[rest * count + it] + step(targets[it]));
            shortest[set * count + last] = paths.min().unwrap_or(step(start));
        }
    }
    let whole = shortest.iter().rev().take(count);
    whole.min().map_or(0, |&length| length.into())
}

/// The length of the path that always goes on to the nearest target.
fn nearest_first(mut here: Point, mut left: Vec<Point>) -> i64 {
    let mut length = 0;
    while let Some(next) = (0..left.len()).min_by_key(|&it| distance(here, left[it])) {
        length += distance(here, left[next]);
        here = left.remove(next);
    }
    length
}
