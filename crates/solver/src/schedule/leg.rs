//! From a leg's time vector to steps that stay inside its zone.

use modecheck_model::certificate::Leg;
use modecheck_model::schedule::Step;
use modecheck_model::{ModeId, ModeVector, Rational, RowId};
use rustc_hash::FxHashMap;

use crate::decimals::{round_below, round_count};
use crate::geometry::Geometry;
use crate::usability::Way;

/// How often to go through the modes in search of an order in which each can run all at once.
const PASSES: usize = 8;

/// A direction in whole numbers of more bits than this is left in fractions, with a period of 1.
const SHORT_BITS: u32 = 20;

const LOOSENED: &str = "no row that a mode acts on is tight by now";

type Runs = Vec<(ModeId, Rational)>;

/// The rows of a zone that some given modes act on, numbered afresh.
pub(super) struct LegRows {
    /// The slack of each at the first point.
    slacks: Vec<Rational>,
    /// Whether its slack must stay positive.
    is_open: Vec<bool>,
    /// For each mode, the rates at which it uses up slack.
    rates: FxHashMap<ModeId, Vec<(usize, Rational)>>,
}

impl LegRows {
    /// The rows of `open` have slack at both ends of the leg, and keep some all along.
    pub fn new(
        geometry: &Geometry,
        zone: &[RowId],
        open: &[RowId],
        modes: &[ModeId],
        point: &[Rational],
    ) -> Self {
        let rates = modes.iter().map(|&mode| (mode, Vec::new())).collect();
        let mut this = Self {
            slacks: Vec::new(),
            is_open: Vec::new(),
            rates,
        };
        let closed = zone.iter().map(|&row| (row, false));
        for (row, is_open) in closed.chain(open.iter().map(|&row| (row, true))) {
            let mut is_touched = false;
            for (mode, rate) in geometry.rates(row) {
                if let Some(rates) = this.rates.get_mut(mode) {
                    rates.push((this.slacks.len(), rate.clone()));
                    is_touched = true;
                }
            }
            if is_touched {
                this.slacks.push(geometry.rows[row].slack(point));
                this.is_open.push(is_open);
            }
        }
        this
    }

    /// The first of these that stays in the zone: each mode once; all modes in small repeated
    /// portions; or those between a lead-in and a lead-out, which leave the tight rows at the ends.
    pub fn cross(&self, leg: &Leg) -> Vec<Step> {
        let in_order = |times: &ModeVector| {
            let modes = leg.forward.iter();
            Runs::from_iter(modes.map(|&mode| (mode, times.get(mode).clone())))
        };
        let whole = in_order(&leg.times);
        if let Some(runs) = self.each_once(whole.clone()) {
            return steps(runs);
        }
        let (mut first, mut last) = (self.slacks.clone(), self.slacks.clone());
        (whole.iter()).for_each(|(mode, time)| self.run(*mode, time, &mut last));
        if let Some(count) = self.portions(&whole, &first, Some(&last)) {
            return repeated(whole, count);
        }
        let third = |mode: ModeId| leg.times.get(mode) / Rational::from(3);
        let lead_in = self.loosen(&leg.forward, Way::Forward, third, &mut first);
        let mut lead_out = self.loosen(&leg.backward, Way::Backward, third, &mut last);
        lead_out.reverse();
        let spent: ModeVector = lead_in.iter().chain(&lead_out).cloned().collect();
        let rest = in_order(&leg.times.plus(&-&spent));
        let count = self.portions(&rest, &first, Some(&last)).expect(LOOSENED);
        [steps(lead_in), repeated(rest, count), steps(lead_out)].concat()
    }

    /// A lead-in and a loop that go on for ever along a direction that uses up no row's slack.
    pub fn stay(&self, order: &[ModeId], direction: &ModeVector) -> (Vec<Step>, Vec<Step>) {
        let direction = &about_one(direction);
        let used = order.iter().filter(|&&mode| !direction.get(mode).is_zero());
        let round = Runs::from_iter(used.map(|&mode| (mode, direction.get(mode).clone())));
        let (mut slacks, mut lead_in) = (self.slacks.clone(), Vec::new());
        let count = self.portions(&round, &slacks, None).or_else(|| {
            lead_in = self.loosen(order, Way::Forward, |_| Rational::ONE, &mut slacks);
            self.portions(&round, &slacks, None)
        });
        let round = divided(round, &count.expect(LOOSENED));
        (steps(lead_in), steps(round))
    }

    fn run(&self, mode: ModeId, time: &Rational, slacks: &mut [Rational]) {
        for (row, rate) in &self.rates[&mode] {
            slacks[*row] -= rate * time;
        }
    }

    fn each_once(&self, mut waiting: Runs) -> Option<Runs> {
        let (mut slacks, mut runs) = (self.slacks.clone(), Vec::new());
        for _ in 0..PASSES {
            runs.extend(waiting.extract_if(.., |(mode, time)| {
                let fits = self.rates[mode].iter().all(|(row, rate)| {
                    let used = rate * &*time;
                    used < slacks[*row] || (used == slacks[*row] && !self.is_open[*row])
                });
                if fits {
                    self.run(*mode, time, &mut slacks);
                }
                fits
            }));
        }
        waiting.is_empty().then_some(runs)
    }

    /// Into how many equal portions `runs` must be cut, given the slacks before the first and after
    /// the last. By convexity those in between are then inside too.
    fn portions(
        &self,
        runs: &Runs,
        first: &[Rational],
        last: Option<&[Rational]>,
    ) -> Option<Rational> {
        let mut used = vec![Rational::ZERO; first.len()];
        let mut peak = used.clone();
        for (mode, time) in runs {
            for (row, rate) in &self.rates[mode] {
                used[*row] += rate * time;
                peak[*row] = peak[*row].clone().max(used[*row].clone());
            }
        }
        let mut count = Rational::ONE;
        for row in 0..first.len() {
            let at_last = last.map(|last| (&peak[row] - &used[row], &last[row]));
            let at_first = (peak[row].clone(), &first[row]);
            for (excursion, slack) in [at_first].into_iter().chain(at_last) {
                if excursion.is_positive() {
                    let needed = slack.is_positive().then(|| excursion / slack)?;
                    count = count.max(match self.is_open[row] {
                        true => needed.floor() + Rational::ONE,
                        false => needed.ceil(),
                    });
                }
            }
        }
        Some(round_count(&count))
    }

    /// Briefly uses each mode of `order` that loosens a tight row, and never takes all of a slack.
    fn loosen(
        &self,
        order: &[ModeId],
        way: Way,
        longest: impl Fn(ModeId) -> Rational,
        slacks: &mut [Rational],
    ) -> Runs {
        let mut is_tight: Vec<bool> = slacks.iter().map(Rational::is_zero).collect();
        // Into how many parts a row's slack is divided: one for each mode that pushes, and a spare.
        let mut parts = vec![1u64; slacks.len()];
        let mut looseners = Vec::new();
        for &mode in order {
            let rates = &self.rates[&mode];
            if rates.iter().any(|(row, _)| is_tight[*row]) {
                looseners.push(mode);
                for (row, rate) in rates {
                    is_tight[*row] = false;
                    parts[*row] += u64::from(way.pushes(rate));
                }
            }
        }
        let use_briefly = |mode: ModeId| {
            let mut time = longest(mode);
            for (row, rate) in self.rates[&mode].iter().filter(|it| way.pushes(&it.1)) {
                time = time.min(&slacks[*row] / (rate.abs() * Rational::from(parts[*row])));
                parts[*row] -= 1;
            }
            let time = round_below(&time);
            match way {
                Way::Forward => self.run(mode, &time, slacks),
                Way::Backward => self.run(mode, &-&time, slacks),
            }
            (mode, time)
        };
        looseners.into_iter().map(use_briefly).collect()
    }
}

/// A multiple of a direction whose longest time is about 1. It has short decimals, if any multiple does.
fn about_one(direction: &ModeVector) -> ModeVector {
    let whole = direction.scaled(&Rational::content(direction.into_iter().map(|it| &it.1)).recip());
    match whole.into_iter().map(|it| &it.1).max() {
        Some(longest) if longest.bits().0 <= SHORT_BITS => {
            whole.scaled(&round_below(&longest.recip()))
        }
        _ => direction.scaled(&direction.total().recip()),
    }
}

fn steps(runs: Runs) -> Vec<Step> {
    let step = |(mode, time): (ModeId, _)| Step::Run(mode.index(), time);
    runs.into_iter().map(step).collect()
}

fn divided(runs: Runs, count: &Rational) -> Runs {
    Runs::from_iter(runs.into_iter().map(|(mode, time)| (mode, time / count)))
}

fn repeated(runs: Runs, count: Rational) -> Vec<Step> {
    let portion = steps(divided(runs, &count));
    if count == Rational::ONE {
        portion
    } else {
        vec![Step::Repeat(count, portion)]
    }
}
