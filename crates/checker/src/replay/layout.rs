//! From spans to a finite word.
//!
//! An open span is laid out as one word that is right for each of its rounds: a row is unknown
//! wherever the rounds differ on it. A formula whose temporal operators nest d deep cannot tell
//! d + 1 equal rounds from more, so that many copies stand for them all.

use std::ops::Range;

use modecheck_model::Rational;

use super::program::{Block, Item, Program};
use super::rounds::{Affine, Level, Remedy};
use super::search::{Span, View};
use super::signal::{Signal, Truth};

/// What is known of a word, apart from its signals.
#[derive(Default)]
pub(super) struct Outline {
    /// The time of each instant.
    pub times: Vec<Rational>,
    /// For each row, the positions from which it is unknown, each with a span and its remedy.
    pub doubts: Vec<Vec<(usize, (usize, Remedy))>>,
    /// The positions of each span that has fewer copies than rounds.
    pub folds: Vec<(Range<usize>, usize)>,
}

pub(super) struct Layout<'a> {
    pub program: &'a Program<'a>,
    pub spans: &'a [Span<'a>],
    pub copies: usize,
    /// The work that may still be done.
    pub budget: usize,
    pub levels: Vec<Level<'a>>,
    /// The slack of each row at the last instant, in round 0 of every level.
    pub slacks: Vec<Rational>,
    pub rows: Vec<Signal>,
    pub outline: Outline,
}

impl<'a> Layout<'a> {
    /// The position of the last instant.
    pub fn now(&self) -> usize {
        2 * (self.outline.times.len() - 1)
    }

    fn clock(&mut self) -> &mut Rational {
        self.outline.times.last_mut().expect("time 0 is an instant")
    }

    fn slack(&mut self, row: usize) -> Affine {
        let base = self.slacks[row].clone();
        let work = (1 + self.levels.len()) * (1 + (base.bits().0 + base.bits().1) as usize / 256);
        self.budget = self.budget.saturating_sub(work);
        let sweeps = self.levels.iter().map(|level| level.block.sweeps.get(&row));
        let slopes = sweeps.map(|sweep| sweep.map_or(Rational::ZERO, |it| it.drift.clone()));
        Affine {
            base,
            slopes: slopes.collect(),
        }
    }

    fn doubt(&mut self, row: usize, position: usize, remedy: Option<(usize, Remedy)>) {
        let remedy = remedy.expect("a value that varies has a slope");
        self.rows[row].set(position, Truth::Unknown);
        self.outline.doubts[row].push((position, remedy));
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

    /// Appends a span. Fails when the budget is spent.
    pub fn span(&mut self, span: usize) -> Option<()> {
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
                View::Closed | View::Rest => self.blur(level(), count),
                View::Open(inner) if *count == Rational::ONE => self.round(block, inner)?,
                View::Open(inner) => self.fold(level(), count, inner)?,
            }
            self.budget = self.budget.checked_sub(1)?;
        }
        Some(())
    }

    /// A closed span is a single interval, on which a row is known if it never changes.
    fn blur(&mut self, level: Level<'a>, count: &Rational) {
        let (span, block, position) = (level.span, level.block, self.now() + 1);
        self.levels.push(level);
        for (&row, sweep) in &block.sweeps {
            let slack = self.slack(row);
            let [low, high] = slack.bounds(&self.levels);
            let bounds = [low + &sweep.low, high + &sweep.high];
            if holds(&bounds) == Truth::Unknown {
                let peel = slack
                    .remedy(&bounds, &self.levels)
                    .filter(|it| it.1 != Remedy::Halve);
                self.doubt(row, position, peel.or(Some((span, Remedy::Open))));
            }
        }
        self.levels.pop();
        let end = &*self.clock() + count * &block.duration;
        self.outline.times.push(end);
        self.shift(block, count);
    }

    /// The first copy shows the first round, and the others the last rounds.
    fn fold(&mut self, level: Level<'a>, count: &Rational, inner: &[usize]) -> Option<()> {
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
            self.outline.folds.push((first..self.now(), span));
        }
        Some(())
    }

    /// One round of a block, whose repeats are the `inner` spans.
    fn round(&mut self, block: &Block, inner: &[usize]) -> Option<()> {
        let mut inner = inner.iter();
        for item in &block.items {
            match item {
                Item::Run(mode, duration) => self.run(*mode, duration),
                Item::Repeat(..) => self.span(*inner.next().expect("each repeat has a span"))?,
            }
            self.budget = self.budget.checked_sub(1)?;
        }
        Some(())
    }

    /// A straight segment, with an instant wherever it crosses a row.
    fn run(&mut self, mode: usize, duration: &Rational) {
        let (gains, inside) = (&self.program.gains[&mode], self.now() + 1);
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
            if let Some(bounds) = [&before, &after]
                .into_iter()
                .find(|it| it[0].sign() != it[1].sign())
            {
                self.doubt(row, inside, slack.remedy(bounds, &self.levels));
                continue;
            }
            self.rows[row].set(inside, before[0].is_positive().into());
            if !before[0].is_zero() && !after[0].is_zero() {
                let slopes = slack.slopes.iter().map(|slope| -(slope / gain)).collect();
                let base = -(slack.base / gain);
                crossings.push((Affine { base, slopes }, row, gain.is_positive()));
            }
        }
        let start = self.clock().clone();
        self.cross(crossings, &start);
        self.outline.times.push(start + duration);
        changed.into_iter().for_each(|row| self.settle(row));
    }

    /// Appends each `(delay, row, inward)` crossing whose turn is the same in every round.
    fn cross(&mut self, mut crossings: Vec<(Affine, usize, bool)>, start: &Rational) {
        let inside = self.now() + 1;
        crossings.sort_by(|a, b| a.0.base.cmp(&b.0.base));
        let mut previous: Option<&Affine> = None;
        for &(ref delay, row, inward) in &crossings {
            let mut later = true;
            if let Some(previous) = previous {
                let slopes = delay
                    .slopes
                    .iter()
                    .zip(&previous.slopes)
                    .map(|(a, b)| a - b);
                let lead = Affine {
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
            self.rows[row].set(now + 1, inward.into());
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
