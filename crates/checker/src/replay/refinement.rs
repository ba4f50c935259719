//! Refines the word: cuts repeats into spans of rounds and opens them, where the answer needs it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;

use index_vec::IndexVec;
use modecheck_model::Rational;
use rustc_hash::FxHashSet;

use super::circuit::{Circuit, GateId, GateKind};
use super::layout::{Doubt, Span, View, WordOutline, WordWriter};
use super::motion::{Block, Item, Motion};
use super::rounds::{Remedy, SpanId};
use super::signal::{Signal, Truth};

/// All the words after the first may cost this much, plus `WORK_FACTOR` times the first.
/// A unit is about one update of one row's slack.
const BASE_WORK: usize = 20_000_000;
const WORK_FACTOR: usize = 100;

/// A finite word that agrees with the run wherever its values are known.
pub(super) struct Word {
    pub outline: WordOutline,
    /// For each gate.
    pub signals: IndexVec<GateId, Signal>,
    /// The positions that repeat for ever: a round of the loop, or for `continues` one interval
    /// on which all rows are unknown.
    pub cycle: Range<usize>,
}

/// The values of a gate matter from one position up to another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Demand {
    from: usize,
    to: usize,
    gate: GateId,
}

impl Demand {
    pub fn new(gate: GateId, positions: Range<usize>) -> Self {
        let (from, to) = (positions.start, positions.end);
        Self { from, to, gate }
    }
}

pub(super) struct Refinement<'a> {
    circuit: &'a Circuit<'a>,
    motion: &'a Motion<'a>,
    copies: usize,
    spans: IndexVec<SpanId, Span<'a>>,
    /// The spans before the word's cycle, and the one that is the cycle.
    stem: Vec<SpanId>,
    cycle: Option<SpanId>,
    /// `None` until the first word is made, whose cost sets the limit.
    work_left: Option<usize>,
}

impl<'a> Refinement<'a> {
    pub fn new(circuit: &'a Circuit, motion: &'a Motion, copies: usize) -> Self {
        let mut refinement = Self {
            circuit,
            motion,
            copies,
            spans: IndexVec::new(),
            stem: Vec::new(),
            cycle: None,
            work_left: None,
        };
        refinement.stem = vec![refinement.open_round(&motion.prefix)];
        if let Some(cycle) = &motion.cycle {
            let rounds = motion.rounds_to_settle(cycle);
            if rounds.is_positive() {
                let settling = refinement.add(cycle, rounds, View::Closed);
                refinement.stem.push(settling);
            }
            refinement.cycle = Some(refinement.open_round(cycle));
        }
        refinement
    }

    fn add(&mut self, block: &'a Block, count: Rational, view: View) -> SpanId {
        self.spans.push(Span { block, count, view })
    }

    fn opened(&mut self, block: &'a Block) -> View {
        let inner = block.items.iter().filter_map(|item| match item {
            Item::Run(..) => None,
            Item::Repeat(count, body) => Some(self.add(body, count.clone(), View::Closed)),
        });
        View::Open(inner.collect())
    }

    fn open_round(&mut self, block: &'a Block) -> SpanId {
        let view = self.opened(block);
        self.add(block, Rational::ONE, view)
    }

    /// Cuts a span before each of these rounds, which are in order. Those past its end are ignored.
    pub fn cut(&mut self, span: SpanId, cuts: impl IntoIterator<Item = Rational>) {
        let Span { block, count, view } = &self.spans[span];
        let view = match view {
            View::Closed => View::Closed,
            _ => View::Rest,
        };
        let block = *block;
        let (count, mut start, mut pieces) = (count.clone(), Rational::ZERO, Vec::new());
        for end in cuts.into_iter().chain([count.clone()]) {
            if start < end && end <= count {
                pieces.push(self.add(block, &end - &start, view.clone()));
                start = end;
            }
        }
        self.spans[span].view = View::Cut(pieces);
    }

    fn apply(&mut self, span: SpanId, remedy: &Remedy) {
        let (block, count) = (self.spans[span].block, self.spans[span].count.clone());
        match remedy {
            Remedy::Split(cuts) => self.cut(span, cuts.clone()),
            Remedy::Halve => self.cut(span, [Rational::ONE, (count / Rational::from(2)).ceil()]),
            // One round often settles the matter, and does not multiply the repeats inside it.
            Remedy::Open
                if matches!(self.spans[span].view, View::Closed) && count > Rational::ONE =>
            {
                let rest = self.add(block, count - Rational::ONE, View::Rest);
                self.spans[span].view = View::Cut(vec![self.open_round(block), rest]);
            }
            Remedy::Open => self.spans[span].view = self.opened(block),
        }
    }

    /// Cuts a span into its first round and two halves.
    pub fn halve(&mut self, span: SpanId) {
        self.apply(span, &Remedy::Halve);
    }

    /// Counts work that was done on a word against the limit.
    pub fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.map(|left| left.saturating_sub(work));
    }

    /// The word of the spans as they are now, unless no work is left or the budget is spent.
    pub fn word(&mut self) -> Option<Word> {
        let rows = self.circuit.rows.len();
        let work_left = self.work_left.unwrap_or(usize::MAX);
        let mut layout = WordWriter {
            motion: self.motion,
            spans: &self.spans,
            copies: self.copies,
            work_left,
            levels: Vec::new(),
            slacks: self.motion.slacks.clone(),
            rows: vec![Signal::default(); rows],
            outline: WordOutline {
                times: vec![Rational::ZERO],
                doubts: vec![Vec::new(); rows],
                folds: Vec::new(),
            },
        };
        (0..rows).for_each(|row| layout.settle(row));
        self.stem.iter().try_for_each(|&span| layout.span(span))?;
        let start = layout.now();
        let cycle = match self.cycle {
            Some(span) => layout.span(span).map(|()| start..layout.now())?,
            None => start + 1..start + 2,
        };
        for row in &mut layout.rows {
            row.0.pop_if(|last| last.0 == cycle.end);
            if self.cycle.is_none() {
                row.set(cycle.start, Truth::Unknown);
            }
        }
        let signals = self.circuit.evaluate(layout.rows, &cycle, self.motion)?;
        let inputs = self.circuit.gates.iter().flat_map(|gate| &gate.inputs);
        let spent =
            work_left - layout.work_left + inputs.map(|&it| signals[it].0.len()).sum::<usize>();
        self.work_left = Some(match self.work_left {
            Some(work_left) => work_left.saturating_sub(spent),
            None => BASE_WORK + WORK_FACTOR * spent,
        });
        Some(Word {
            outline: layout.outline,
            signals,
            cycle,
        })
    }

    /// Follows unknown values that are demanded down to the rows, earliest first, and applies
    /// their remedies. Returns whether there were any.
    pub fn refine(&mut self, word: &Word, demands: Vec<Demand>) -> bool {
        if word.outline.doubts.iter().all(Vec::is_empty) {
            return false;
        }
        let mut queue = BinaryHeap::from_iter(demands.into_iter().map(Reverse));
        let (mut seen, mut remedies) = (FxHashSet::default(), BTreeMap::new());
        let mut reached = 0;
        while let Some(Reverse(demand @ Demand { from, to, gate })) = queue.pop() {
            // A batch in proportion to the spans keeps the number of words small.
            if from > reached && remedies.len() > self.spans.len() / 8 {
                break;
            } else if from >= to.min(word.cycle.end) || !seen.insert(demand) {
                continue;
            }
            reached = from;
            let changes = word.signals[gate].since(from);
            let mut next = changes.get(1).map_or(word.cycle.end, |change| change.0);
            let mut inputs_to = next.min(to);
            match self.circuit.gates[gate].kind {
                _ if changes[0].1 != Truth::Unknown => inputs_to = from,
                GateKind::Row(row) if self.cycle.is_some() || from < word.cycle.start => {
                    let doubts = &word.outline.doubts[row];
                    let later = doubts.partition_point(|doubt| doubt.from <= from);
                    let Doubt { span, remedy, .. } = &doubts[later - 1];
                    let best = remedies.entry(*span).or_insert(remedy);
                    *best = remedy.min(best);
                    next = doubts.get(later).map_or(next, |doubt| doubt.from.min(next));
                }
                GateKind::Until => {
                    inputs_to = next + 1;
                    if next == word.cycle.end {
                        let restart = word.cycle.start;
                        queue.push(Reverse(Demand::new(gate, restart..restart + 1)));
                    }
                }
                _ => {}
            }
            let inputs = (self.circuit.gates[gate].inputs.iter()).take_while(|_| from < inputs_to);
            queue.extend(inputs.map(|&input| Reverse(Demand::new(input, from..inputs_to))));
            queue.push(Reverse(Demand::new(gate, next..to)));
        }
        if remedies.values().any(|remedy| **remedy != Remedy::Halve) {
            remedies.retain(|_, remedy| **remedy != Remedy::Halve);
        }
        for (&span, remedy) in &remedies {
            self.apply(span, remedy);
        }
        !remedies.is_empty()
    }
}
