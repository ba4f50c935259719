//! The truth of a formula on a random schedule, sampled so finely that nothing changes between samples.
//!
//! Sample `2i` is the instant `i / TICKS`, and sample `2i + 1` the middle of the interval after it.

use modecheck_model::{Constraint, Formula, Model, Rational, Vector};

use crate::rng::Rng;

/// A row has at most two terms and so a rate of at most 4, and its slack at a switch is a multiple
/// of 1/2. So it is crossed at a multiple of 1/24.
const TICKS: usize = 24;
/// The samples in half a unit of time.
const HALF: usize = TICKS;

pub(super) struct Run {
    /// The mode of each half unit of time.
    prefix: Vec<usize>,
    round: Vec<usize>,
}

struct Samples<'m> {
    model: &'m Model,
    /// The mode of each half unit, and the point at which that begins.
    halves: Vec<(usize, Vector)>,
    /// The samples from this one on repeat for ever.
    first: usize,
}

fn constraints<'f>(model: &'f Model, formula: &'f Formula) -> Vec<&'f Constraint> {
    match formula {
        Formula::Zone(zone) => model.constraints(*zone).collect(),
        Formula::Constraint(constraint) => vec![constraint],
        _ => (formula.operands().into_iter())
            .flat_map(|it| constraints(model, it))
            .collect(),
    }
}

impl Run {
    pub fn draw(model: &Model, rng: &mut Rng) -> Self {
        let [prefix, round] = [0..=3, 1..=3].map(|steps| {
            let steps = 0..rng.count(steps);
            Vec::from_iter(steps.flat_map(|_| vec![rng.below(model.modes.len()); rng.count(1..=4)]))
        });
        Self { prefix, round }
    }

    pub fn satisfies(&self, model: &Model, formula: &Formula) -> bool {
        let half = Rational::new(1, 2);
        let (mut halves, mut point) = (Vec::new(), model.start.clone());
        let mut append = |modes: &[usize], halves: &mut Vec<(usize, Vector)>| {
            for &mode in modes {
                let next = point.plus(&model.modes[mode].rates.scaled(&half));
                halves.push((mode, std::mem::replace(&mut point, next)));
            }
            point.clone()
        };
        append(&self.prefix, &mut halves);
        // A constraint is periodic once it does not drift, or a whole round lies on the side that it drifts to.
        let constraints = constraints(model, formula);
        loop {
            let first = halves.len();
            let (end, round) = (append(&self.round, &mut halves), &halves[first..]);
            let is_periodic = |it: &&Constraint| {
                let drift = (it.terms.dot(&end) - it.terms.dot(&round[0].1)).sign();
                drift.is_eq()
                    || round
                        .iter()
                        .all(|half| it.terms.dot(&half.1).cmp(&it.bound) == drift)
            };
            if constraints.iter().all(is_periodic) {
                let first = first * HALF;
                return Samples {
                    model,
                    halves,
                    first,
                }
                .truth(formula)[0];
            }
        }
    }
}

impl Samples<'_> {
    fn count(&self) -> usize {
        self.halves.len() * HALF
    }

    fn holds(&self, constraints: &[&Constraint]) -> Vec<bool> {
        let rows = Vec::from_iter(constraints.iter().flat_map(|it| it.rows()));
        let at = |sample: usize| {
            let (mode, point) = &self.halves[sample / HALF];
            let time = Rational::from(sample % HALF) / Rational::from(2 * TICKS);
            let rates = &self.model.modes[*mode].rates;
            rows.iter()
                .all(|row| row.normal.dot(point) + row.normal.dot(rates) * &time <= row.bound)
        };
        (0..self.count()).map(at).collect()
    }

    fn truth(&self, formula: &Formula) -> Vec<bool> {
        let parts = Vec::from_iter(formula.operands().into_iter().map(|it| self.truth(it)));
        let (samples, always) = (0..self.count(), vec![true; self.count()]);
        let negated = |truth: &[bool]| Vec::from_iter(truth.iter().map(|it| !it));
        match formula {
            Formula::True => always,
            Formula::False => negated(&always),
            Formula::Zone(_) | Formula::Constraint(_) => {
                self.holds(&constraints(self.model, formula))
            }
            Formula::Not(_) => negated(&parts[0]),
            Formula::And(_) => samples.map(|at| parts.iter().all(|it| it[at])).collect(),
            Formula::Or(_) => samples.map(|at| parts.iter().any(|it| it[at])).collect(),
            Formula::Eventually(_) | Formula::EventuallyWithin(..) => {
                self.until(formula, &always, &parts[0])
            }
            Formula::Always(_) | Formula::AlwaysWithin(..) => {
                negated(&self.until(formula, &always, &negated(&parts[0])))
            }
            Formula::Until(..) | Formula::UntilWithin(..) => {
                self.until(formula, &parts[0], &parts[1])
            }
        }
    }

    /// The first target in the window is the best. One inside an interval needs `kept` there too.
    fn until(&self, formula: &Formula, kept: &[bool], target: &[bool]) -> Vec<bool> {
        let samples = |delay: &Rational| {
            (delay * Rational::from(2 * TICKS))
                .to_i64()
                .map_or(0, |it| it as usize)
        };
        let window = formula
            .window()
            .map(|it| [it.opens(), it.closes()].map(samples));
        let [opens, closes] = window.unwrap_or([0, self.count()]);
        let end = self.count() + closes + 1;
        let next = |truth: &[bool], value: bool| {
            let mut next = vec![end; end + 1];
            for sample in (0..end).rev() {
                let looped = sample.checked_sub(self.first);
                let own = looped.map_or(sample, |it| self.first + it % (self.count() - self.first));
                next[sample] = if truth[own] == value {
                    sample
                } else {
                    next[sample + 1]
                };
            }
            next
        };
        let (met, broken) = (next(target, true), next(kept, false));
        let at = |now: usize| {
            let then = met[now + opens];
            then <= now + closes && (then == now || then + then % 2 <= broken[now])
        };
        (0..self.count()).map(at).collect()
    }
}
