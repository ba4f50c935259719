//! Formulas with deadlines. The gates below them are evaluated on the word, and then put on a clock.
//!
//! A fold leaves out rounds, so a gate that changes within one is unknown all through it. Folds are
//! cut, and repeats opened, just where such a value is asked for.

use std::cmp::Reverse;
use std::ops::Range;

use modecheck_model::{Model, Rational};

use super::circuit::{Circuit, Operator, Source};
use super::failure::{Cause, Culprit};
use super::program::Program;
use super::search::{Demand, Search, Word};
use super::signal::Truth;
use super::timeline::{Lasso, Moment, Timeline, instant};
use super::{Replayed, Undecided};

/// What one change of a timeline costs, in the units of the search's budget.
const CHANGE_COST: usize = 20;

/// The times from one to another, both included.
type Stretch = (Rational, Rational);

pub(super) fn replay(
    model: &Model,
    circuit: &Circuit,
    program: &Program,
    mut search: Search,
) -> Replayed {
    let mut culprit = None;
    let why = loop {
        let Some(word) = search.word() else {
            break Undecided::Budget;
        };
        let timed = Timed::new(circuit, &word, program.cycle.is_some());
        let mut asked = vec![(circuit.root, (Rational::ZERO, Rational::ZERO))];
        match timed.lines[circuit.root].0[0].1 {
            Truth::True => return Replayed::True,
            // The search goes on while an unknown value may hide an earlier failure.
            Truth::False => culprit = Some(timed.culprit(&mut asked)),
            Truth::Unknown => {}
        }
        let (demands, folds) = timed.doubts(asked);
        if !search.refine(&word, demands) && folds.is_empty() {
            // On a loop, all that is left to doubt is a shift over too many rounds.
            break program
                .cycle
                .as_ref()
                .map_or(Undecided::Continues, |_| Undecided::Budget);
        }
        folds.into_iter().for_each(|span| search.halve(span));
        search.spend(
            timed
                .lines
                .iter()
                .map(|line| CHANGE_COST * line.0.len())
                .sum(),
        );
    };
    let failure = culprit.map(|culprit| Box::new(culprit.describe(model, program)));
    failure.map_or(Replayed::Unknown(why), Replayed::False)
}

struct Timed<'a, 'w> {
    circuit: &'w Circuit<'a>,
    word: &'w Word,
    lasso: Lasso,
    /// The folds that lie in no other, in order, each with its span.
    folds: Vec<(Range<usize>, usize)>,
    /// For each gate.
    lines: Vec<Timeline>,
}

impl<'a, 'w> Timed<'a, 'w> {
    fn new(circuit: &'w Circuit<'a>, word: &'w Word, loops: bool) -> Self {
        let times = &word.outline.times;
        let last = &times[times.len() - 1];
        let lasso = match loops {
            true => Lasso {
                start: times[word.cycle.start / 2].clone(),
                end: last.clone(),
            },
            false => Lasso {
                start: last + Rational::ONE,
                end: last + Rational::from(2),
            },
        };
        let mut folds = word.outline.folds.clone();
        // An outer fold is listed after those inside it.
        folds.reverse();
        folds.sort_by_key(|(positions, _)| (positions.start, Reverse(positions.end)));
        folds.dedup_by(|inner, outer| inner.0.start < outer.0.end);
        let mut timed = Self {
            circuit,
            word,
            lasso,
            folds,
            lines: Vec::new(),
        };
        for gate in 0..circuit.gates.len() {
            timed.lines.push(timed.line(gate));
        }
        timed
    }

    fn line(&self, number: usize) -> Timeline {
        let gate = &self.circuit.gates[number];
        let inputs = Vec::from_iter(gate.inputs.iter().map(|&input| &self.lines[input]));
        match (gate.operator, gate.window()) {
            (Operator::Not, _) if gate.is_timed => inputs[0].negated(),
            (Operator::Junction(decisive), _) if gate.is_timed => {
                self.lasso.junction(&inputs, decisive)
            }
            (Operator::Until, None) if gate.is_timed => self.lasso.until(inputs[0], inputs[1]),
            (_, Some(window)) => self.lasso.until_within(inputs[0], inputs[1], window),
            _ => self.on_the_clock(number),
        }
    }

    fn moment(&self, position: usize) -> Moment {
        (
            self.word.outline.times[position / 2].clone(),
            position % 2 == 1,
        )
    }

    /// The folds within which a gate that is not timed changes.
    fn blurred(&self, gate: usize) -> impl Iterator<Item = &(Range<usize>, usize)> {
        self.folds.iter().filter(move |(positions, _)| {
            let next = self.word.signals[gate].since(positions.start).get(1);
            next.is_some_and(|change| change.0 < positions.end)
        })
    }

    fn on_the_clock(&self, gate: usize) -> Timeline {
        let (signal, mut line, mut from) = (&self.word.signals[gate], Timeline::default(), 0);
        let end = self.word.cycle.end;
        for blur in self
            .blurred(gate)
            .map(|fold| fold.0.start + 1..fold.0.end)
            .chain(std::iter::once(end..end))
        {
            for &(position, value) in signal
                .since(from)
                .iter()
                .take_while(|it| it.0.max(from) < blur.start)
            {
                line.set(self.moment(position.max(from)), value);
            }
            if !blur.is_empty() {
                line.set(self.moment(blur.start), Truth::Unknown);
            }
            from = blur.end;
        }
        line
    }

    /// From the first to the last time within a stretch at which the gate is unknown.
    fn unknown_within(&self, gate: usize, (from, to): &Stretch) -> Option<Stretch> {
        let changes = self.lines[gate].since(&instant(from));
        let within = &changes[..changes.partition_point(|change| change.0 <= instant(to))];
        let is_unknown = |change: &(Moment, Truth)| change.1 == Truth::Unknown;
        let (first, last) = (
            within.iter().position(is_unknown)?,
            within.iter().rposition(is_unknown)?,
        );
        let end = within.get(last + 1).map_or(to, |change| &change.0.0);
        Some((from.max(&within[first].0.0).clone(), end.clone()))
    }

    /// Times up to the end of the first round that stand for those from `from` on, perhaps up to `to`.
    fn wrapped(&self, from: &Rational, to: Option<Rational>) -> Stretch {
        let first = self.lasso.wrap(from);
        match to
            .map(|to| to - from + &first)
            .filter(|last| *last < self.lasso.end)
        {
            Some(last) => (first, last),
            None => (first.min(self.lasso.start.clone()), self.lasso.end.clone()),
        }
    }

    /// What these gates wait for in these stretches: demands on the word, and folded spans.
    fn doubts(&self, mut pending: Vec<(usize, Stretch)>) -> (Vec<Demand>, Vec<usize>) {
        let (mut demands, mut spans) = (Vec::new(), Vec::new());
        while let Some((number, stretch)) = pending.pop() {
            let Some((from, to)) = self.unknown_within(number, &stretch) else {
                continue;
            };
            let gate = &self.circuit.gates[number];
            if !gate.is_timed {
                let times = &self.word.outline.times;
                let first = (2 * times.partition_point(|time| *time < from)).saturating_sub(1);
                let end = 2 * times.partition_point(|time| *time <= to);
                demands.push((first, end, number));
                let overlaps =
                    |fold: &&(Range<usize>, usize)| fold.0.start < end && first < fold.0.end;
                spans.extend(self.blurred(number).filter(overlaps).map(|fold| fold.1));
            } else if gate.operator == Operator::Until {
                let last = gate.window().map(|window| &to + window.closes());
                let opening = gate
                    .window()
                    .map_or(from.clone(), |window| &from + window.opens());
                pending.push((gate.inputs[0], self.wrapped(&from, last.clone())));
                pending.push((gate.inputs[1], self.wrapped(&opening, last)));
            } else {
                pending.extend(
                    gate.inputs
                        .iter()
                        .map(|&input| (input, (from.clone(), to.clone()))),
                );
            }
        }
        spans.sort_unstable();
        spans.dedup();
        (demands, spans)
    }

    /// Descends from a false formula through the gates that give it its value.
    /// Adds to `skipped` the stretches that it looks past.
    fn culprit(&self, skipped: &mut Vec<(usize, Stretch)>) -> Culprit<'a> {
        let (mut number, mut moment) = (self.circuit.root, instant(&Rational::ZERO));
        let (mut value, mut zones) = (Truth::False, Vec::new());
        loop {
            let gate = &self.circuit.gates[number];
            let is = |gate: usize, moment: &Moment, value| {
                self.lines[gate].since(&(self.lasso.wrap(&moment.0), moment.1))[0].1 == value
            };
            let next = match (gate.source, gate.operator) {
                (Source::Constraint(_), _) => None,
                (Source::Zone(_), _) if value == Truth::True => None,
                (_, Operator::Not) => Some((gate.inputs[0], moment.clone(), !value)),
                // A true `U` has a first instant of its target, a false one perhaps a first break.
                (_, Operator::Until) => {
                    let holds = value == Truth::True;
                    let window = gate.window();
                    let opening =
                        (window.filter(|_| holds)).map_or(Rational::ZERO, |it| it.opens().clone());
                    let target = gate.inputs[usize::from(holds)];
                    let from = (&moment.0 + opening, moment.1);
                    let changes = self.lasso.changes(&self.lines[target], &from);
                    let mut two_rounds = changes.take(2 * self.lines[target].0.len());
                    let found = two_rounds.find(|it| it.1 == value).map(|it| it.0);
                    skipped.push((target, self.wrapped(&from.0, found.clone().map(|it| it.0))));
                    let is_in_time = |found: &Moment| {
                        holds || window.is_none_or(|it| found.0 < &moment.0 + it.closes())
                    };
                    (found.filter(is_in_time)).map(|found| (target, found, value))
                }
                _ => {
                    let agreeing = gate.inputs.iter().find(|&&input| is(input, &moment, value));
                    agreeing.map(|&input| (input, moment.clone(), value))
                }
            };
            let Some(next) = next else {
                return Culprit {
                    time: moment.0,
                    just_after: moment.1,
                    source: gate.source,
                    cause: if value == Truth::True {
                        Cause::Forbidden
                    } else {
                        Cause::Broken
                    },
                    zones,
                };
            };
            if let Source::Zone(zone) = gate.source {
                zones.push(zone);
            }
            (number, moment, value) = next;
        }
    }
}
