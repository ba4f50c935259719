//! Jobs that each pass through all machines in an order of their own, and must end by a deadline.
//!
//! Each operation's starting time is a variable, with a mode that raises it from 0. Durations are
//! whole numbers, so the least makespan is one too.

mod search;

use modecheck_model::script::Op;
use modecheck_model::{Constraint, Formula, Model, Relation, Verdict};

use crate::build::{ask, vector, with_rising_vars};
use crate::family::Build;
use crate::key::AUTO;
use crate::params::{ANSWER, Params};
use crate::query::{FORM, Query};
use crate::rng::Rng;
use crate::{Conjunction, Family, GenerateError, Key};

const JOBS: Key = Key::number("jobs", "6", 1..=100, "the number of jobs").small(2..=5);
const MACHINES: Key = Key::number(
    "machines",
    AUTO,
    1..=100,
    "the number of machines; `auto` is as many as there are jobs",
)
.small(2..=4);

pub(super) const FAMILY: Family = Family {
    name: "job-shop",
    summary: "Can jobs that share machines all end by a deadline at or just below the optimum? Asked with F, & and |",
    size_key: JOBS.name,
    own_keys: &[JOBS, MACHINES, FORM, ANSWER],
    build: Build::ModelOrQuery(
        |params, rng| Ok(Question::draw(params, rng)?.model()),
        |params, rng| Ok(Question::draw(params, rng)?.query()),
    ),
};

const LONGEST_OPERATION: usize = 20;

/// Operations are numbered job by job, each job's in the order in which they run.
struct Shop {
    machines: usize,
    durations: Vec<i64>,
    /// The pairs of operations that need the same machine.
    rivals: Vec<[usize; 2]>,
}

struct Question {
    shop: Shop,
    deadline: i64,
    expect: Option<Verdict>,
}

impl Shop {
    fn draw(jobs: usize, machines: usize, rng: &mut Rng) -> Self {
        let mut users = vec![Vec::new(); machines];
        let (mut durations, mut rivals) = (Vec::new(), Vec::new());
        for _ in 0..jobs {
            for machine in rng.permutation(machines) {
                let operation = durations.len();
                durations.push(rng.count(1..=LONGEST_OPERATION) as i64);
                rivals.extend(users[machine].iter().map(|&other| [other, operation]));
                users[machine].push(operation);
            }
        }
        Self {
            machines,
            durations,
            rivals,
        }
    }

    fn operations(&self) -> std::ops::Range<usize> {
        0..self.durations.len()
    }

    /// The next operation of the same job.
    fn next(&self, operation: usize) -> Option<usize> {
        Some(operation + 1).filter(|next| next % self.machines != 0)
    }

    fn name(&self, operation: usize) -> String {
        let (job, step) = (operation / self.machines, operation % self.machines);
        format!("s{}_{}", job + 1, step + 1)
    }
}

impl Question {
    fn draw(params: &Params, rng: &mut Rng) -> Result<Self, GenerateError> {
        let jobs = params.number(&JOBS);
        let answer = params.answer(rng);
        let shop = Shop::draw(jobs, params.number_or(&MACHINES, jobs), rng);
        let (deadline, expect) = search::least_makespan(&shop).deadline(answer, params, &JOBS)?;
        Ok(Self {
            shop,
            deadline,
            expect,
        })
    }

    fn model(&self) -> Model {
        let shop = &self.shop;
        let at_most = |terms, bound: i64| {
            Formula::Constraint(Constraint::new(terms, Relation::AtMost, bound))
        };
        let before =
            |first, second| at_most(vector([(first, 1), (second, -1)]), -shop.durations[first]);
        let in_turn = shop.operations().map(|it| match shop.next(it) {
            Some(next) => before(it, next),
            None => at_most(vector([(it, 1)]), self.deadline - shop.durations[it]),
        });
        let apart = |&[a, b]: &[usize; 2]| Formula::any([before(a, b), before(b, a)]);
        let all = Formula::all(in_turn.chain(shop.rivals.iter().map(apart)));
        let model = with_rising_vars(shop.operations().map(|it| shop.name(it)));
        ask(model, all.eventually(), self.expect)
    }

    fn query(&self) -> Conjunction {
        let shop = &self.shop;
        let mut query = Query::new(shop.operations().map(|it| shop.name(it)), self.expect);
        (shop.operations()).for_each(|it| query.assert_bound(it, Op::AtLeast, 0));
        for (operation, &time) in shop.durations.iter().enumerate() {
            let in_turn = match shop.next(operation) {
                Some(next) => query.before(operation, time, next),
                None => query.compare(operation, Op::AtMost, self.deadline - time),
            };
            query.assert(&[in_turn]);
        }
        for &pair in &shop.rivals {
            query.assert_apart(pair, pair.map(|it| shop.durations[it]));
        }
        query.finish()
    }
}
