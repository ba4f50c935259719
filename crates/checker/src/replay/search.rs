//! The cutting of repeats into spans of rounds, just where the answer depends on it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;

use modecheck_model::Rational;
use rustc_hash::FxHashSet;

use super::circuit::{Circuit, Operator};
use super::layout::{Layout, Outline};
use super::program::{Block, Item, Program};
use super::rounds::Remedy;
use super::signal::{Signal, Truth};

/// All the words after the first may cost this much, plus `BUDGET_FACTOR` times the first.
/// A unit is about one update of one row's slack.
const BUDGET: usize = 20_000_000;
const BUDGET_FACTOR: usize = 100;

/// Consecutive rounds of one block.
pub(super) struct Span<'a> {
    pub block: &'a Block,
    pub count: Rational,
    pub view: View,
}

#[derive(Clone)]
pub(super) enum View {
    /// Seen through its sweeps alone.
    Closed,
    /// Closed, though rounds beside it have been opened.
    Rest,
    /// Seen step by step, with a span for each of its repeats.
    Open(Vec<usize>),
    /// Replaced by these spans.
    Cut(Vec<usize>),
}

/// A finite word that agrees with the run wherever its values are known.
pub(super) struct Word {
    pub outline: Outline,
    /// For each gate.
    pub signals: Vec<Signal>,
    /// The positions that repeat for ever: a round of the loop, or for `continues` one interval
    /// on which all rows are unknown.
    pub cycle: Range<usize>,
}

/// `(from, to, gate)`: the gate's values matter from one position up to another.
pub(super) type Demand = (usize, usize, usize);

pub(super) struct Search<'a> {
    circuit: &'a Circuit<'a>,
    program: &'a Program<'a>,
    copies: usize,
    spans: Vec<Span<'a>>,
    /// The spans before the word's cycle, and the one that is the cycle.
    stem: Vec<usize>,
    cycle: Option<usize>,
    budget: Option<usize>,
}

impl<'a> Search<'a> {
    pub fn new(circuit: &'a Circuit, program: &'a Program, copies: usize) -> Self {
        let (spans, stem) = (Vec::new(), Vec::new());
        let mut search = Self {
            circuit,
            program,
            copies,
            spans,
            stem,
            cycle: None,
            budget: None,
        };
        search.stem = vec![search.open_round(&program.prefix)];
        if let Some(cycle) = &program.cycle {
            let rounds = program.rounds_to_settle(cycle);
            if rounds.is_positive() {
                let settling = search.add(cycle, rounds, View::Closed);
                search.stem.push(settling);
            }
            search.cycle = Some(search.open_round(cycle));
        }
        search
    }

    fn add(&mut self, block: &'a Block, count: Rational, view: View) -> usize {
        self.spans.push(Span { block, count, view });
        self.spans.len() - 1
    }

    fn opened(&mut self, block: &'a Block) -> View {
        let inner = block.items.iter().filter_map(|item| match item {
            Item::Run(..) => None,
            Item::Repeat(count, body) => Some(self.add(body, count.clone(), View::Closed)),
        });
        View::Open(inner.collect())
    }

    fn open_round(&mut self, block: &'a Block) -> usize {
        let view = self.opened(block);
        self.add(block, Rational::ONE, view)
    }

    /// Cuts a span before each of these rounds that it has. They do not decrease.
    pub fn cut(&mut self, span: usize, cuts: impl IntoIterator<Item = Rational>) {
        let Span {
            block,
            ref count,
            ref view,
        } = self.spans[span];
        let view = if matches!(view, View::Closed) {
            View::Closed
        } else {
            View::Rest
        };
        let (count, mut start, mut pieces) = (count.clone(), Rational::ZERO, Vec::new());
        for end in cuts.into_iter().chain([count.clone()]) {
            if start < end && end <= count {
                pieces.push(self.add(block, &end - &start, view.clone()));
                start = end;
            }
        }
        self.spans[span].view = View::Cut(pieces);
    }

    fn apply(&mut self, span: usize, remedy: &Remedy) {
        let (block, count) = (self.spans[span].block, self.spans[span].count.clone());
        match remedy {
            Remedy::Peel(cuts) => self.cut(span, cuts.clone()),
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
    pub fn halve(&mut self, span: usize) {
        self.apply(span, &Remedy::Halve);
    }

    /// Charges work that was done on a word to the budget.
    pub fn spend(&mut self, work: usize) {
        self.budget = self.budget.map(|budget| budget.saturating_sub(work));
    }

    /// The word that the spans spell now, unless the budget is spent.
    pub fn word(&mut self) -> Option<Word> {
        let (rows, budget) = (self.circuit.rows.len(), self.budget.unwrap_or(usize::MAX));
        let mut layout = Layout {
            program: self.program,
            spans: &self.spans,
            copies: self.copies,
            budget,
            levels: Vec::new(),
            slacks: self.program.slacks.clone(),
            rows: vec![Signal::default(); rows],
            outline: Outline {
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
        let signals = self.circuit.evaluate(layout.rows, &cycle);
        let inputs = self.circuit.gates.iter().flat_map(|gate| &gate.inputs);
        let spent = budget - layout.budget + inputs.map(|&it| signals[it].0.len()).sum::<usize>();
        self.budget = Some(match self.budget {
            Some(budget) => budget.saturating_sub(spent),
            None => BUDGET + BUDGET_FACTOR * spent,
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
        while let Some(Reverse(demand @ (from, to, gate))) = queue.pop() {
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
            match self.circuit.gates[gate].operator {
                _ if changes[0].1 != Truth::Unknown => inputs_to = from,
                Operator::Row(row) if self.cycle.is_some() || from < word.cycle.start => {
                    let doubts = &word.outline.doubts[row];
                    let later = doubts.partition_point(|doubt| doubt.0 <= from);
                    let (span, remedy) = &doubts[later - 1].1;
                    let best = remedies.entry(*span).or_insert(remedy);
                    *best = remedy.min(best);
                    next = doubts.get(later).map_or(next, |doubt| doubt.0.min(next));
                }
                Operator::Until => {
                    inputs_to = next + 1;
                    if next == word.cycle.end {
                        queue.push(Reverse((word.cycle.start, word.cycle.start + 1, gate)));
                    }
                }
                _ => {}
            }
            let inputs = self.circuit.gates[gate]
                .inputs
                .iter()
                .take_while(|_| from < inputs_to);
            queue.extend(inputs.map(|&input| Reverse((from, inputs_to, input))));
            queue.push(Reverse((next, to, gate)));
        }
        if remedies.values().any(|remedy| **remedy != Remedy::Halve) {
            remedies.retain(|_, remedy| **remedy != Remedy::Halve);
        }
        remedies
            .iter()
            .for_each(|(&span, remedy)| self.apply(span, remedy));
        !remedies.is_empty()
    }
}
