//! A well-formed schedule, with what each of its blocks does to each row.

use modecheck_model::schedule::MAX_REPEAT_DEPTH;
use modecheck_model::schedule::{Ending, Schedule, Step};
use modecheck_model::{Model, Rational, Row, Vector};
use rustc_hash::FxHashMap;

use super::BadSchedule;
use crate::columns::Columns;

/// The change in a row's slack over a stretch of time: at its end, at least, and at most.
#[derive(Default)]
pub(super) struct Sweep {
    pub drift: Rational,
    pub low: Rational,
    pub high: Rational,
}

pub(super) enum Item {
    Run(usize, Rational),
    Repeat(Rational, Block),
}

/// One round of a `repeat`, of the prefix or of the loop.
#[derive(Default)]
pub(super) struct Block {
    pub items: Vec<Item>,
    pub duration: Rational,
    /// The rows that it touches.
    pub sweeps: FxHashMap<usize, Sweep>,
}

impl Block {
    /// Appends to a row's sweep one that is made `count` times.
    fn sweep(&mut self, row: usize, next: &Sweep, count: &Rational) {
        let so_far = self.sweeps.entry(row).or_default();
        let first = std::mem::take(&mut so_far.drift);
        so_far.drift = &first + &next.drift * count;
        let last = &so_far.drift - &next.drift;
        so_far.low = so_far.low.clone().min((&first).min(&last) + &next.low);
        so_far.high = so_far.high.clone().max((&first).max(&last) + &next.high);
    }

    /// Lists `factor` times the time of each mode, when the block goes round for `time`.
    fn spend(&self, time: &Rational, factor: &Rational, times: &mut Vec<(usize, Rational)>) {
        let rounds = (time / &self.duration).floor();
        let rest = time - &rounds * &self.duration;
        for (mut left, factor) in [
            (self.duration.clone(), factor * rounds),
            (rest, factor.clone()),
        ] {
            for item in self.items.iter().take_while(|_| !factor.is_zero()) {
                let spent = match item {
                    _ if left.is_zero() => break,
                    Item::Run(_, duration) => duration.min(&left).clone(),
                    Item::Repeat(count, body) => (count * &body.duration).min(left.clone()),
                };
                match item {
                    Item::Run(mode, _) => times.push((*mode, &spent * &factor)),
                    Item::Repeat(_, body) => body.spend(&spent, &factor, times),
                }
                left -= spent;
            }
        }
    }
}

pub(super) struct Program<'a> {
    model: &'a Model,
    /// The slack of each row at the start.
    pub slacks: Vec<Rational>,
    /// For each mode in use, the rate at which it adds to each row's slack.
    pub gains: FxHashMap<usize, Vector>,
    pub prefix: Block,
    pub cycle: Option<Block>,
}

/// Fails unless the schedule is one of this model.
pub(super) fn check(model: &Model, schedule: &Schedule) -> Result<(), BadSchedule> {
    check_steps(model, &schedule.prefix, 0)?;
    match &schedule.ending {
        Ending::Continues => Ok(()),
        Ending::Loop(steps) if steps.is_empty() => Err(BadSchedule::Zeno),
        Ending::Loop(steps) => check_steps(model, steps, 0),
    }
}

fn check_steps(model: &Model, steps: &[Step], depth: usize) -> Result<(), BadSchedule> {
    steps.iter().try_for_each(|step| match step {
        Step::Run(_, time) if !time.is_positive() => Err(BadSchedule::Duration(time.clone())),
        &Step::Run(mode, _) if mode >= model.modes.len() => Err(BadSchedule::Mode(mode)),
        Step::Run(..) => Ok(()),
        Step::Repeat(_, body) if body.is_empty() => Err(BadSchedule::EmptyRepeat),
        Step::Repeat(..) if depth == MAX_REPEAT_DEPTH => Err(BadSchedule::TooDeep),
        Step::Repeat(count, body) if count.is_integer() && count.is_positive() => {
            check_steps(model, body, depth + 1)
        }
        Step::Repeat(count, _) => Err(BadSchedule::Count(count.clone())),
    })
}

impl<'a> Program<'a> {
    /// The schedule has passed [`check`].
    pub fn new(model: &'a Model, rows: &[Row], schedule: &Schedule) -> Self {
        let start = model.start.to_dense(model.vars.len());
        let normals = Columns::new(start.len(), rows.iter().map(|row| &row.normal));
        let mut program = Self {
            model,
            slacks: rows.iter().map(|row| row.slack(&start)).collect(),
            gains: FxHashMap::default(),
            prefix: Block::default(),
            cycle: None,
        };
        program.prefix = program.block(&schedule.prefix, &normals);
        if let Ending::Loop(steps) = &schedule.ending {
            program.cycle = Some(program.block(steps, &normals));
        }
        program
    }

    fn block(&mut self, steps: &[Step], normals: &Columns) -> Block {
        let mut block = Block::default();
        for step in steps {
            match step {
                &Step::Run(mode, ref time) => {
                    let rates = &self.model.modes[mode].rates;
                    let gains = self
                        .gains
                        .entry(mode)
                        .or_insert_with(|| normals.dot(&-rates));
                    for (row, gain) in &*gains {
                        let drift = gain * time;
                        let (low, high) = (
                            drift.clone().min(Rational::ZERO),
                            drift.clone().max(Rational::ZERO),
                        );
                        block.sweep(*row, &Sweep { drift, low, high }, &Rational::ONE);
                    }
                    block.duration += time;
                    block.items.push(Item::Run(mode, time.clone()));
                }
                Step::Repeat(count, body) => {
                    let body = self.block(body, normals);
                    body.sweeps
                        .iter()
                        .for_each(|(&row, it)| block.sweep(row, it, count));
                    block.duration += count * &body.duration;
                    block.items.push(Item::Repeat(count.clone(), body));
                }
            }
        }
        block
    }

    /// After this many rounds of the loop, each row that drifts holds for ever or never again.
    /// The other rows do the same in every round, so the truth of all rows is periodic.
    pub fn rounds_to_settle(&self, cycle: &Block) -> Rational {
        let drifting = cycle.sweeps.iter().filter(|it| !it.1.drift.is_zero());
        let rounds = drifting.map(|(row, Sweep { drift, low, high })| {
            let before = self.prefix.sweeps.get(row);
            let slack = &self.slacks[*row] + before.map_or(Rational::ZERO, |it| it.drift.clone());
            match drift.is_positive() {
                true => (-(slack + low) / drift).ceil(),
                false => (-(slack + high) / drift).floor() + Rational::ONE,
            }
        });
        rounds.fold(Rational::ZERO, Ord::max)
    }

    /// Where the run is at this time.
    pub fn point(&self, time: &Rational) -> Vector {
        let (mut times, early) = (Vec::new(), time.min(&self.prefix.duration));
        for (block, time) in [
            (Some(&self.prefix), early),
            (self.cycle.as_ref(), &(time - early)),
        ] {
            if let Some(block) = block.filter(|_| time.is_positive()) {
                block.spend(time, &Rational::ONE, &mut times);
            }
        }
        self.model.start.plus(&self.model.effect(&times.into()))
    }
}
