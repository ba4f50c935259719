//! Formulas with deadlines. The gates below a deadline are evaluated on the word, and their signals
//! are then converted to real time.
//!
//! A fold leaves out rounds, so a gate that changes within one is unknown all through it. Folds are
//! cut, and repeats opened, just where such a value is asked for.

use std::cmp::Reverse;

use index_vec::IndexVec;
use modecheck_model::{Formula, Rational};

use super::Progress;
use super::circuit::{Circuit, GateId, GateKind, Origin};
use super::failure::{Arrival, Cause, Culprit, Missed};
use super::layout::Fold;
use super::motion::Motion;
use super::refinement::{Demand, Refinement, Word};
use super::rounds::SpanId;
use super::signal::Truth;
use super::timeline::{Lasso, Moment, Timeline, instant};

/// What one change of a timeline costs, in the refinement's units of work.
const CHANGE_COST: usize = 20;

/// The times from one to another, both included.
type Interval = (Rational, Rational);

/// The value of each gate over real time.
pub(super) struct Timed<'a, 'w> {
    circuit: &'w Circuit<'a>,
    word: &'w Word,
    lasso: Lasso,
    /// The outermost folds, in order.
    folds: Vec<Fold>,
    lines: IndexVec<GateId, Timeline>,
}

impl<'a, 'w> Timed<'a, 'w> {
    /// `None` if the budget is spent.
    pub fn new(circuit: &'w Circuit<'a>, word: &'w Word, motion: &Motion) -> Option<Self> {
        let times = &word.outline.times;
        let last = &times[times.len() - 1];
        let (start, end) = match motion.cycle.is_some() {
            true => (times[word.cycle.start / 2].clone(), last.clone()),
            false => (last + Rational::ONE, last + Rational::from(2)),
        };
        let mut folds = word.outline.folds.clone();
        // An outer fold is listed after those inside it.
        folds.reverse();
        folds.sort_by_key(|Fold { positions, .. }| (positions.start, Reverse(positions.end)));
        folds.dedup_by(|inner, outer| inner.positions.start < outer.positions.end);
        let mut timed = Self {
            circuit,
            word,
            lasso: Lasso { start, end },
            folds,
            lines: IndexVec::new(),
        };
        for gate in circuit.gates.indices() {
            motion.check_budget()?;
            timed.lines.push(timed.line(gate));
        }
        Some(timed)
    }

    /// Reads the value of the formula, and refines what the word leaves unknown.
    pub fn step(&self, refinement: &mut Refinement, culprit: &mut Option<Culprit<'a>>) -> Progress {
        let mut asked = vec![(self.circuit.root, (Rational::ZERO, Rational::ZERO))];
        match self.lines[self.circuit.root].0[0].1 {
            Truth::True => return Progress::Holds,
            Truth::False => *culprit = Some(self.culprit(&mut asked)),
            Truth::Unknown => {}
        }
        let (demands, folds) = self.doubts(asked);
        if !refinement.refine(self.word, demands) && folds.is_empty() {
            return Progress::Stalled;
        }
        folds.into_iter().for_each(|span| refinement.halve(span));
        let changes: usize = self.lines.iter().map(|line| line.0.len()).sum();
        refinement.spend(CHANGE_COST * changes);
        Progress::Refined
    }

    fn line(&self, number: GateId) -> Timeline {
        let gate = &self.circuit.gates[number];
        let inputs = Vec::from_iter(gate.inputs.iter().map(|&input| &self.lines[input]));
        match (gate.kind, gate.window()) {
            (GateKind::Not, _) if gate.is_timed => inputs[0].negated(),
            (GateKind::Junction(decisive), _) if gate.is_timed => {
                self.lasso.junction(&inputs, decisive)
            }
            (GateKind::Until, None) if gate.is_timed => self.lasso.until(inputs[0], inputs[1]),
            (_, Some(window)) => self.lasso.until_within(inputs[0], inputs[1], window),
            _ => self.in_real_time(number),
        }
    }

    fn moment(&self, position: usize) -> Moment {
        let time = &self.word.outline.times[position / 2];
        (time.clone(), position % 2 == 1)
    }

    /// The folds within which a gate that is not timed changes.
    fn folds_with_changes(&self, gate: GateId) -> impl Iterator<Item = &Fold> {
        self.folds.iter().filter(move |Fold { positions, .. }| {
            let next = self.word.signals[gate].since(positions.start).get(1);
            next.is_some_and(|change| change.0 < positions.end)
        })
    }

    fn in_real_time(&self, gate: GateId) -> Timeline {
        let (signal, mut line, mut from) = (&self.word.signals[gate], Timeline::default(), 0);
        let end = self.word.cycle.end;
        let folds = self.folds_with_changes(gate);
        let gaps = folds.map(|fold| fold.positions.start + 1..fold.positions.end);
        for gap in gaps.chain(std::iter::once(end..end)) {
            let changes = signal.since(from).iter();
            for &(position, value) in changes.take_while(|it| it.0.max(from) < gap.start) {
                line.set(self.moment(position.max(from)), value);
            }
            if !gap.is_empty() {
                line.set(self.moment(gap.start), Truth::Unknown);
            }
            from = gap.end;
        }
        line
    }

    /// From the first to the last time within an interval at which the gate is unknown.
    fn unknown_within(&self, gate: GateId, (from, to): &Interval) -> Option<Interval> {
        let changes = self.lines[gate].since(instant(from));
        let within = &changes[..changes.partition_point(|change| change.0 <= instant(to))];
        let is_unknown = |change: &(Moment, Truth)| change.1 == Truth::Unknown;
        let first = within.iter().position(is_unknown)?;
        let last = within.iter().rposition(is_unknown)?;
        let end = within.get(last + 1).map_or(to, |change| &change.0.0);
        Some((from.max(&within[first].0.0).clone(), end.clone()))
    }

    /// The times from `from` to `to`, or for ever, as times with the same future that are no later
    /// than the end of the first round.
    fn wrapped(&self, from: &Rational, to: Option<Rational>) -> Interval {
        let first = self.lasso.wrap(from);
        let last = to.map(|to| to - from + &first);
        match last.filter(|last| *last < self.lasso.end) {
            Some(last) => (first, last),
            None => (first.min(self.lasso.start.clone()), self.lasso.end.clone()),
        }
    }

    /// What keeps these gates unknown in these intervals: positions of the word, and folded spans.
    fn doubts(&self, mut pending: Vec<(GateId, Interval)>) -> (Vec<Demand>, Vec<SpanId>) {
        let (mut demands, mut spans) = (Vec::new(), Vec::new());
        while let Some((number, interval)) = pending.pop() {
            let Some((from, to)) = self.unknown_within(number, &interval) else {
                continue;
            };
            let gate = &self.circuit.gates[number];
            if !gate.is_timed {
                let times = &self.word.outline.times;
                let first = (2 * times.partition_point(|time| *time < from)).saturating_sub(1);
                let end = 2 * times.partition_point(|time| *time <= to);
                demands.push(Demand::new(number, first..end));
                let overlaps = |it: &&Fold| it.positions.start < end && first < it.positions.end;
                spans.extend(
                    self.folds_with_changes(number)
                        .filter(overlaps)
                        .map(|fold| fold.span),
                );
            } else if gate.kind == GateKind::Until {
                let last = gate.window().map(|window| &to + window.closes());
                let opening = gate.window().map_or(from.clone(), |it| &from + it.opens());
                pending.push((gate.inputs[0], self.wrapped(&from, last.clone())));
                pending.push((gate.inputs[1], self.wrapped(&opening, last)));
            } else {
                let interval = (from, to);
                pending.extend(gate.inputs.iter().map(|&input| (input, interval.clone())));
            }
        }
        spans.sort_unstable();
        spans.dedup();
        (demands, spans)
    }

    /// If the gate is an `F[a,b]` or a `U[a,b]` that is false at this moment: when its target comes.
    fn missed(
        &self,
        gate: GateId,
        moment: &Moment,
        skipped: &mut Vec<(GateId, Interval)>,
    ) -> Option<Missed> {
        let gate = &self.circuit.gates[gate];
        let is_always = matches!(gate.origin, Origin::Formula(Formula::AlwaysWithin(..)));
        let (window, target) = (gate.window().filter(|_| !is_always)?, gate.inputs[1]);
        let [opens, closes] = [window.opens(), window.closes()].map(|it| &moment.0 + it);
        let changes = self
            .lasso
            .changes(&self.lines[target], &(closes.clone(), true));
        let mut two_rounds = changes.take(2 * self.lines[target].0.len());
        let came = match two_rounds.find(|it| it.1 != Truth::False) {
            None => Arrival::Never,
            Some(((time, _), Truth::Unknown)) => {
                skipped.push((target, self.wrapped(&time, None)));
                Arrival::Unknown
            }
            Some(((time, false), _)) => Arrival::At(time),
            Some(((time, true), _)) => Arrival::JustAfter(time),
        };
        Some(Missed {
            opens,
            closes,
            came,
        })
    }

    /// Like [`Culprit::find`], over real time.
    fn culprit(&self, skipped: &mut Vec<(GateId, Interval)>) -> Culprit<'a> {
        let (mut number, mut moment) = (self.circuit.root, instant(&Rational::ZERO));
        let (mut value, mut zones) = (Truth::False, Vec::new());
        loop {
            let gate = &self.circuit.gates[number];
            let is = |gate: GateId, moment: &Moment, value| {
                self.lines[gate].since((self.lasso.wrap(&moment.0), moment.1))[0].1 == value
            };
            let next = match (gate.origin, gate.kind) {
                (Origin::Constraint(_), _) => None,
                (Origin::Zone(_), _) if value == Truth::True => None,
                (_, GateKind::Not) => Some((gate.inputs[0], moment.clone(), !value)),
                // For a true `U`, go to where its target first holds. For a false one, go to where
                // its left side first fails, if it does.
                (_, GateKind::Until) => {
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
                    // If all inputs are to blame, as in `request -> F[0,9] grant`, a deadline says most.
                    let is_shared = gate.kind != GateKind::Junction(value);
                    let agreeing = gate
                        .inputs
                        .iter()
                        .filter(|&&input| is(input, &moment, value));
                    let agreeing =
                        agreeing.min_by_key(|&&it| is_shared && !self.circuit.gates[it].is_timed);
                    agreeing.map(|&input| (input, moment.clone(), value))
                }
            };
            let Some(next) = next else {
                let deadline = (value == Truth::False)
                    .then(|| self.missed(number, &moment, skipped))
                    .flatten();
                let (origin, cause) = match deadline {
                    Some(_) => (self.circuit.gates[gate.inputs[1]].origin, Cause::Late),
                    None => (gate.origin, Cause::of(value)),
                };
                return Culprit {
                    time: moment.0,
                    just_after: moment.1,
                    origin,
                    cause,
                    zones,
                    deadline,
                };
            };
            if let Origin::Zone(zone) = gate.origin {
                zones.push(zone);
            }
            (number, moment, value) = next;
        }
    }
}
