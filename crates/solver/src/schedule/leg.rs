//! From a leg's time vector to steps that stay inside its zone.

use modecheck_model::certificate::Leg;
use modecheck_model::schedule::Step;
use modecheck_model::{Rational, Vector};
use rustc_hash::FxHashMap;

use crate::geometry::Geometry;
use crate::usability::Way;

/// How often to go through the modes in search of an order in which each can run all at once.
const PASSES: usize = 8;

type Runs = Vec<(usize, Rational)>;

/// The rows of a zone that some given modes act on, numbered afresh.
pub(super) struct Corridor {
    /// The slack of each at the first point.
    slacks: Vec<Rational>,
    /// Whether its slack must stay positive.
    is_open: Vec<bool>,
    /// For each mode, the rates at which it uses up slack.
    rates: FxHashMap<usize, Vec<(usize, Rational)>>,
}

impl Corridor {
    /// The rows of `open` have slack at both ends of the leg, and keep some all along.
    pub fn new(
        geometry: &Geometry,
        zone: &[usize],
        open: &[usize],
        modes: &[usize],
        point: &[Rational],
    ) -> Self {
        let rates = modes.iter().map(|&mode| (mode, Vec::new())).collect();
        let mut corridor = Self {
            slacks: Vec::new(),
            is_open: Vec::new(),
            rates,
        };
        for (row, is_open) in zone
            .iter()
            .map(|row| (*row, false))
            .chain(open.iter().map(|row| (*row, true)))
        {
            let mut is_touched = false;
            for (mode, rate) in geometry.rates(row) {
                if let Some(rates) = corridor.rates.get_mut(mode) {
                    rates.push((corridor.slacks.len(), rate.clone()));
                    is_touched = true;
                }
            }
            if is_touched {
                corridor.slacks.push(geometry.rows[row].slack(point));
                corridor.is_open.push(is_open);
            }
        }
        corridor
    }

    /// The simplest of: each mode once; all in small repeated portions; and those with a lead-in
    /// and a lead-out that get away from the tight rows at the two ends.
    pub fn cross(&self, leg: &Leg) -> Vec<Step> {
        let in_order = |times: &Vector| {
            Runs::from_iter(
                leg.forward
                    .iter()
                    .map(|&mode| (mode, times.get(mode).clone())),
            )
        };
        let whole = in_order(&leg.times);
        if let Some(runs) = self.each_once(whole.clone()) {
            return steps(runs);
        }
        let (mut first, mut last) = (self.slacks.clone(), self.slacks.clone());
        whole
            .iter()
            .for_each(|(mode, time)| self.run(*mode, time, &mut last));
        if let Some(count) = self.portions(&whole, &first, Some(&last)) {
            return repeated(whole, count);
        }
        let third = |mode: usize| leg.times.get(mode) / Rational::from(3);
        let lead_in = self.loosen(&leg.forward, Way::Forward, third, &mut first);
        let mut lead_out = self.loosen(&leg.backward, Way::Backward, third, &mut last);
        lead_out.reverse();
        let spent: Vector = lead_in.iter().chain(&lead_out).cloned().collect();
        let rest = in_order(&leg.times.plus(&-&spent));
        let count = self
            .portions(&rest, &first, Some(&last))
            .expect("no row that a mode acts on is tight by now");
        [steps(lead_in), repeated(rest, count), steps(lead_out)].concat()
    }

    /// A lead-in and a loop that go on for ever along a direction that no row objects to.
    pub fn stay(&self, order: &[usize], direction: &Vector) -> (Vec<Step>, Vec<Step>) {
        let longest = direction
            .into_iter()
            .map(|entry| &entry.1)
            .max()
            .cloned()
            .unwrap_or(Rational::ONE);
        let used = order.iter().filter(|&&mode| !direction.get(mode).is_zero());
        let round = Runs::from_iter(used.map(|&mode| (mode, direction.get(mode) / &longest)));
        let (mut slacks, mut lead_in) = (self.slacks.clone(), Vec::new());
        let count = self.portions(&round, &slacks, None).or_else(|| {
            lead_in = self.loosen(order, Way::Forward, |_| Rational::ONE, &mut slacks);
            self.portions(&round, &slacks, None)
        });
        (
            steps(lead_in),
            steps(divided(
                round,
                &count.expect("no row that a mode acts on is tight by now"),
            )),
        )
    }

    fn run(&self, mode: usize, time: &Rational, slacks: &mut [Rational]) {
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
        let (mut used, mut peak) = (
            vec![Rational::ZERO; first.len()],
            vec![Rational::ZERO; first.len()],
        );
        for (mode, time) in runs {
            for (row, rate) in &self.rates[mode] {
                used[*row] += rate * time;
                peak[*row] = peak[*row].clone().max(used[*row].clone());
            }
        }
        let mut count = Rational::ONE;
        for row in 0..first.len() {
            let at_last = last.map(|last| (&peak[row] - &used[row], &last[row]));
            for (excursion, slack) in [(peak[row].clone(), &first[row])]
                .into_iter()
                .chain(at_last)
            {
                if excursion.is_positive() {
                    let needed = slack.is_positive().then(|| excursion / slack)?;
                    count = count.max(if self.is_open[row] {
                        needed.floor() + Rational::ONE
                    } else {
                        needed.ceil()
                    });
                }
            }
        }
        Some(count)
    }

    /// Briefly uses each mode of `order` that loosens a tight row, and never takes all of a slack.
    fn loosen(
        &self,
        order: &[usize],
        way: Way,
        longest: impl Fn(usize) -> Rational,
        slacks: &mut [Rational],
    ) -> Runs {
        let mut is_tight: Vec<bool> = slacks.iter().map(Rational::is_zero).collect();
        let mut claims = vec![1u64; slacks.len()];
        let mut looseners = Vec::new();
        for &mode in order {
            let rates = &self.rates[&mode];
            if rates.iter().any(|(row, _)| is_tight[*row]) {
                looseners.push(mode);
                for (row, rate) in rates {
                    is_tight[*row] = false;
                    claims[*row] += u64::from(way.pushes(rate));
                }
            }
        }
        let use_briefly = |mode: usize| {
            let mut time = longest(mode);
            for (row, rate) in self.rates[&mode]
                .iter()
                .filter(|(_, rate)| way.pushes(rate))
            {
                time = time.min(&slacks[*row] / (rate.abs() * Rational::from(claims[*row])));
                claims[*row] -= 1;
            }
            let time = power_of_two_below(&time);
            self.run(
                mode,
                &if way == Way::Forward {
                    time.clone()
                } else {
                    -&time
                },
                slacks,
            );
            (mode, time)
        };
        looseners.into_iter().map(use_briefly).collect()
    }
}

/// The greatest power of two that is not above a positive number.
pub(crate) fn power_of_two_below(value: &Rational) -> Rational {
    let (numerator, denominator) = value.bits();
    let power = Rational::from(2).pow(numerator as i32 - denominator as i32);
    if power <= *value {
        power
    } else {
        power / Rational::from(2)
    }
}

fn steps(runs: Runs) -> Vec<Step> {
    runs.into_iter()
        .map(|(mode, time)| Step::Run(mode, time))
        .collect()
}

fn divided(runs: Runs, count: &Rational) -> Runs {
    runs.into_iter()
        .map(|(mode, time)| (mode, time / count))
        .collect()
}

fn repeated(runs: Runs, count: Rational) -> Vec<Step> {
    let portion = steps(divided(runs, &count));
    if count == Rational::ONE {
        portion
    } else {
        vec![Step::Repeat(count, portion)]
    }
}
