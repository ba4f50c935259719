//! Writes the run as a finite word, from its spans: stretches of consecutive rounds of a repeat.
//!
//! An open span is laid out as one word that is right for each of its rounds: a row is unknown
//! wherever the rounds differ on it. A formula whose temporal operators nest d deep cannot tell
//! d + 1 equal rounds from more, so that many copies stand for them all.

use std::ops::Range;

use index_vec::IndexVec;
use modecheck_model::{ModeId, Rational};

use super::motion::{Block, Item, Motion};
use super::rounds::{Level, Remedy, RoundFunction, SpanId};

use super::signal::{Signal, Truth};

/// Consecutive rounds of one block.
pub(super) struct Span<'a> {
    pub block: &'a Block,
    pub count: Rational,
    pub view: View,
}

/// In how much detail a span is laid out.
#[derive(Clone)]
pub(super) enum View {
    /// As one interval, from the least and the greatest slack of each row.
    Closed,
    /// Closed, though rounds beside it have been opened.
    Rest,
    /// Step by step, with a span for each of its repeats.
    Open(Vec<SpanId>),
    /// Replaced by these spans.
    Cut(Vec<SpanId>),
}

/// A span that is laid out with fewer copies than it has rounds.
#[derive(Clone)]
pub(super) struct Fold {
    pub positions: Range<usize>,
    pub span: SpanId,
}

/// A position from which a row is unknown, with the change to a span that would help.
#[derive(Clone)]
pub(super) struct Doubt {
    pub from: usize,
    pub span: SpanId,
    pub remedy: Remedy,
}

/// A straight segment meets the boundary of a row, `delay` after its start.
struct Crossing {
    delay: RoundFunction,
    row: usize,
    inward: bool,
}

/// What is known of a word, apart from its signals.
#[derive(Default)]
pub(super) struct WordOutline {
    /// The time of each instant.
    pub times: Vec<Rational>,
    /// For each row, where it is unknown.
    pub doubts: Vec<Vec<Doubt>>,
    pub folds: Vec<Fold>,
}

pub(super) struct WordWriter<'a> {
    pub motion: &'a Motion<'a>,
    pub spans: &'a IndexVec<SpanId, Span<'a>>,
    pub copies: usize,
    /// The work that may still be done.
    pub work_left: usize,
    pub levels: Vec<Level<'a>>,
    /// The slack of each row at the last instant, in round 0 of every level.
    pub slacks: Vec<Rational>,
    pub rows: Vec<Signal>,
    pub outline: WordOutline,
}

impl<'a> WordWriter<'a> {
    /// The position of the last instant.
    pub fn now(&self) -> usize {
        2 * (self.outline.times.len() - 1)
    }

    fn clock(&mut self) -> &mut Rational {
        self.outline.times.last_mut().expect("time 0 is an instant")
    }

    fn slack(&mut self, row: usize) -> RoundFunction {
        let base = self.slacks[row].clone();
        let work = (1 + self.levels.len()) * (1 + (base.bits().0 + base.bits().1) as usize / 256);
        self.work_left = self.work_left.saturating_sub(work);
        let sweeps = self.levels.iter().map(|level| level.block.sweeps.get(&row));
        let slopes = sweeps.map(|sweep| sweep.map_or(Rational::ZERO, |it| it.drift.clone()));
        let slopes = slopes.collect();
        RoundFunction { base, slopes }
    }

    fn doubt(&mut self, row: usize, from: usize, remedy: Option<(SpanId, Remedy)>) {
        let (span, remedy) = remedy.expect("a value that varies has a slope");
        self.rows[row].set(from, Truth::Unknown);
        self.outline.doubts[row].push(Doubt { from, span, remedy });
    }

    /// Sets a row's truth at the last instant.
    pub fn settle(&mut self, row: usize) {
        let (slack, now) = (self.slack(row), self.now());
        let bounds = slack.bounds(&self.levels);
        match holds(&bounds) {
            Truth::Unknown => self.doubt(row, now, slack.remedy(&bounds, &self.levels)),
            known => self.rows[row].set(now, known),
        }
    }

    /// Moves the rows of a block by some of its rounds.
    fn shift(&mut self, block: &Block, rounds: &Rational) {
        for (&row, sweep) in &block.sweeps {
            self.slacks[row] += &sweep.drift * rounds;
            self.settle(row);
        }
    }

    /// Fails when no work is left, or the budget is spent.
    fn count_step(&mut self) -> Option<()> {
        self.work_left = self.work_left.checked_sub(1)?;
        self.motion.check_budget()
    }

    /// Appends a span. Fails as [`Self::count_step`] does.
    pub fn span(&mut self, span: SpanId) -> Option<()> {
        let mut pending = vec![span];
        while let Some(span) = pending.pop() {
            let Span { block, count, view } = &self.spans[span];
            let level = || Level {
                span,
                block,
                last: count - Rational::ONE,
                shown: Rational::ZERO,
            };
            match view {
                View::Cut(pieces) => pending.extend(pieces.iter().rev()),
                View::Closed | View::Rest => self.summarise(level(), count),
                View::Open(inner) if *count == Rational::ONE => self.round(block, inner)?,
                View::Open(inner) => self.fold(level(), count, inner)?,
            }
            self.count_step()?;
        }
        Some(())
    }

    /// A closed span is a single interval, on which a row is known if it never changes.
    fn summarise(&mut self, level: Level<'a>, count: &Rational) {
        let (span, block, position) = (level.span, level.block, self.now() + 1);
        self.levels.push(level);
        for (&row, sweep) in &block.sweeps {
            let slack = self.slack(row);
            let [low, high] = slack.bounds(&self.levels);
            let bounds = [low + &sweep.low, high + &sweep.high];
            if holds(&bounds) == Truth::Unknown {
                let remedy = slack.remedy(&bounds, &self.levels);
                let split = remedy.filter(|it| it.1 != Remedy::Halve);
                self.doubt(row, position, split.or(Some((span, Remedy::Open))));
            }
        }
        self.levels.pop();
        let end = &*self.clock() + count * &block.duration;
        self.outline.times.push(end);
        self.shift(block, count);
    }

    /// Lays out an open span of several rounds. The first copy has the times of the first round,
    /// and the other copies those of the last rounds.
    fn fold(&mut self, level: Level<'a>, count: &Rational, inner: &[SpanId]) -> Option<()> {
        let (span, block, first) = (level.span, level.block, self.now());
        let (start, depth) = (self.clock().clone(), self.levels.len());
        let skipped = (count - Rational::from(self.copies)).max(Rational::ZERO);
        self.levels.push(level);
        self.shift(block, &Rational::ZERO);
        self.round(block, inner)?;
        let mut round = &skipped + Rational::ONE;
        while round < *count {
            *self.clock() = &start + &round * &block.duration;
            self.levels[depth].shown = round.clone();
            self.shift(block, &-Rational::ONE);
            self.round(block, inner)?;
            round += Rational::ONE;
        }
        *self.clock() = start + count * &block.duration;
        self.levels.pop();
        self.shift(block, &(count - Rational::ONE));
        if skipped.is_positive() {
            let positions = first..self.now();
            self.outline.folds.push(Fold { positions, span });
        }
        Some(())
    }

    /// One round of a block, whose repeats are the `inner` spans.
    fn round(&mut self, block: &Block, inner: &[SpanId]) -> Option<()> {
        let mut inner = inner.iter();
        for item in &block.items {
            match item {
                Item::Run(mode, duration) => self.run(*mode, duration),
                Item::Repeat(..) => self.span(*inner.next().expect("each repeat has a span"))?,
            }
            self.count_step()?;
        }
        Some(())
    }

    /// A straight segment, with an instant wherever it crosses a row.
    fn run(&mut self, mode: ModeId, duration: &Rational) {
        let (gains, inside) = (&self.motion.gains[&mode], self.now() + 1);
        let (mut crossings, mut changed) = (Vec::new(), Vec::new());
        for &(row, ref gain) in gains {
            let (slack, change) = (self.slack(row), gain * duration);
            let before = slack.bounds(&self.levels);
            let after = [&before[0] + &change, &before[1] + &change];
            self.slacks[row] += change;
            if holds(&before) == holds(&after) && holds(&after) != Truth::Unknown {
                continue;
            }
            changed.push(row);
            let mut ends = [&before, &after].into_iter();
            if let Some(bounds) = ends.find(|it| it[0].sign() != it[1].sign()) {
                self.doubt(row, inside, slack.remedy(bounds, &self.levels));
                continue;
            }
            self.rows[row].set(inside, before[0].is_positive().into());
            if !before[0].is_zero() && !after[0].is_zero() {
                let slopes = slack.slopes.iter().map(|slope| -(slope / gain)).collect();
                let base = -(slack.base / gain);
                let (delay, inward) = (RoundFunction { base, slopes }, gain.is_positive());
                crossings.push(Crossing { delay, row, inward });
            }
        }
        let start = self.clock().clone();
        self.cross(crossings, &start);
        self.outline.times.push(start + duration);
        changed.into_iter().for_each(|row| self.settle(row));
    }

    /// Appends the crossings that come in the same order in every round. The others make their rows
    /// unknown.
    fn cross(&mut self, mut crossings: Vec<Crossing>, start: &Rational) {
        let inside = self.now() + 1;
        crossings.sort_by(|a, b| a.delay.base.cmp(&b.delay.base));
        let mut previous: Option<&RoundFunction> = None;
        for crossing in &crossings {
            let (delay, row) = (&crossing.delay, crossing.row);
            let mut later = true;
            if let Some(previous) = previous {
                let slopes = (delay.slopes.iter().zip(&previous.slopes)).map(|(a, b)| a - b);
                let lead = RoundFunction {
                    base: &delay.base - &previous.base,
                    slopes: slopes.collect(),
                };
                let bounds = lead.bounds(&self.levels);
                if bounds[0].sign() != bounds[1].sign() {
                    self.doubt(row, inside, lead.remedy(&bounds, &self.levels));
                    continue;
                }
                later = lead.base.is_positive();
            }
            if later {
                self.outline.times.push(start + delay.shown(&self.levels));
            }
            let now = self.now();
            self.rows[row].set(now, Truth::True);
            self.rows[row].set(now + 1, crossing.inward.into());
            previous = Some(delay);
        }
    }
}

/// The truth of a row whose slack has these bounds.
fn holds([low, high]: &[Rational; 2]) -> Truth {
    match (low.is_negative(), high.is_negative()) {
        (true, false) => Truth::Unknown,
        (violated, _) => (!violated).into(),
    }
}
