//! A well-formed schedule, with what each of its blocks does to each row.

use modecheck_budget::Budget;
use modecheck_model::schedule::{Ending, MAX_REPEAT_DEPTH, Schedule, Step};
use modecheck_model::{ModeId, Model, Rational, Row, Vector};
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
    Run(ModeId, Rational),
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
    /// Extends a row's sweep by `count` repetitions of `next`.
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
        let whole_rounds = (self.duration.clone(), factor * rounds);
        for (mut left, factor) in [whole_rounds, (rest, factor.clone())] {
            for item in self.items.iter().take_while(|_| !factor.is_zero()) {
                let spent = match item {
                    _ if left.is_zero() => break,
                    Item::Run(_, duration) => duration.min(&left).clone(),
                    Item::Repeat(count, body) => (count * &body.duration).min(left.clone()),
                };
                match item {
                    Item::Run(mode, _) => times.push((mode.index(), &spent * &factor)),
                    Item::Repeat(_, body) => body.spend(&spent, &factor, times),
                }
                left -= spent;
            }
        }
    }
}

/// How a schedule moves the slacks of the formula's rows.
pub(super) struct Motion<'a> {
    model: &'a Model,
    budget: &'a Budget,
    /// The slack of each row at the start.
    pub slacks: Vec<Rational>,
    /// For each mode in use, the rate at which it adds to each row's slack.
    pub gains: FxHashMap<ModeId, Vector>,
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

impl<'a> Motion<'a> {
    /// The schedule has passed [`check`]. `None` if the budget is spent.
    pub fn new(
        model: &'a Model,
        rows: &[Row],
        schedule: &Schedule,
        budget: &'a Budget,
    ) -> Option<Self> {
        let start = model.start.to_dense(model.vars.len());
        let normals = Columns::new(start.len(), rows.iter().map(|row| &row.normal));
        let mut motion = Self {
            model,
            budget,
            slacks: rows.iter().map(|row| row.slack(&start)).collect(),
            gains: FxHashMap::default(),
            prefix: Block::default(),
            cycle: None,
        };
        motion.prefix = motion.block(&schedule.prefix, &normals)?;
        if let Ending::Loop(steps) = &schedule.ending {
            motion.cycle = Some(motion.block(steps, &normals)?);
        }
        Some(motion)
    }

    /// `None` if the budget is spent. It stays spent, so a caller can ask again why work stopped.
    pub fn check_budget(&self) -> Option<()> {
        (!self.budget.is_spent()).then_some(())
    }

    fn block(&mut self, steps: &[Step], normals: &Columns) -> Option<Block> {
        let mut block = Block::default();
        for step in steps {
            self.check_budget()?;
            match step {
                &Step::Run(mode, ref time) => {
                    let rates = &self.model.modes[mode].rates;
                    let mode = ModeId::new(mode);
                    let gains = (self.gains.entry(mode)).or_insert_with(|| normals.dot(&-rates));
                    for (row, gain) in &*gains {
                        let drift = gain * time;
                        let low = drift.clone().min(Rational::ZERO);
                        let high = drift.clone().max(Rational::ZERO);
                        block.sweep(*row, &Sweep { drift, low, high }, &Rational::ONE);
                    }
                    block.duration += time;
                    block.items.push(Item::Run(mode, time.clone()));
                }
                Step::Repeat(count, body) => {
                    let body = self.block(body, normals)?;
                    for (&row, sweep) in &body.sweeps {
                        block.sweep(row, sweep, count);
                    }
                    block.duration += count * &body.duration;
                    block.items.push(Item::Repeat(count.clone(), body));
                }
            }
        }
        Some(block)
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
        if early.is_positive() {
            self.prefix.spend(early, &Rational::ONE, &mut times);
        }
        if let Some(cycle) = self.cycle.as_ref().filter(|_| time > early) {
            cycle.spend(&(time - early), &Rational::ONE, &mut times);
        }
        self.model.start.plus(&self.model.effect(&times.into()))
    }
}
