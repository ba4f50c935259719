//! A formula, as parsed, turned into gates over half-spaces.

use std::collections::BTreeSet;
use std::ops::Range;

use modecheck_model::{Constraint, Formula, Model, Row, Window};
use rustc_hash::FxHashMap;

use super::signal::{Signal, Truth};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operator {
    Row(usize),
    Not,
    /// A conjunction, which one false input decides, or a disjunction, which a true one does.
    Junction(Truth),
    Until,
}

const ALL: Operator = Operator::Junction(Truth::False);

/// What the user wrote for a gate.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Constraint(&'a Constraint),
    Zone(usize),
    Formula(&'a Formula),
}

pub(super) struct Gate<'a> {
    pub operator: Operator,
    pub inputs: Vec<usize>,
    pub source: Source<'a>,
    /// How deeply the temporal operators nest in it.
    pub depth: usize,
    /// Whether it has a deadline in it, and so has no signal over the positions of a word.
    pub is_timed: bool,
}

impl<'a> Gate<'a> {
    /// The deadline of an `Until`.
    pub fn window(&self) -> Option<&'a Window> {
        match (self.operator, self.source) {
            (Operator::Until, Source::Formula(formula)) => formula.window(),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Circuit<'a> {
    /// Each gate comes after its inputs.
    pub gates: Vec<Gate<'a>>,
    pub root: usize,
    pub rows: Vec<Row>,
    /// The gates of the zones and constraints that the formula names.
    pub atoms: Vec<usize>,
    row_gates: FxHashMap<Row, usize>,
    zone_gates: FxHashMap<usize, usize>,
}

impl<'a> Circuit<'a> {
    pub fn new(model: &'a Model, formula: &'a Formula) -> Self {
        let mut circuit = Self::default();
        circuit.root = circuit.formula(model, formula);
        circuit
    }

    fn gate(&mut self, operator: Operator, inputs: Vec<usize>, source: Source<'a>) -> usize {
        let below = inputs.iter().map(|&input| self.gates[input].depth).max();
        let depth = below.unwrap_or(0) + usize::from(operator == Operator::Until);
        let mut gate = Gate {
            is_timed: inputs.iter().any(|&input| self.gates[input].is_timed),
            operator,
            inputs,
            source,
            depth,
        };
        gate.is_timed |= gate.window().is_some();
        self.gates.push(gate);
        self.gates.len() - 1
    }

    fn formula(&mut self, model: &'a Model, formula: &'a Formula) -> usize {
        let mut inputs = Vec::new();
        for operand in formula.operands() {
            inputs.push(self.formula(model, operand));
        }
        let mut gate = |operator, inputs| self.gate(operator, inputs, Source::Formula(formula));
        let atom = match formula {
            Formula::Zone(zone) => self.zone(model, *zone),
            Formula::Constraint(constraint) => self.constraint(constraint),
            Formula::True | Formula::And(_) => return gate(ALL, inputs),
            Formula::False | Formula::Or(_) => {
                return gate(Operator::Junction(Truth::True), inputs);
            }
            Formula::Not(_) => return gate(Operator::Not, inputs),
            Formula::Until(..) | Formula::UntilWithin(..) => return gate(Operator::Until, inputs),
            // `F φ` is `true U φ`, and `G φ` is `!F !φ`.
            Formula::Eventually(_) | Formula::EventuallyWithin(..) => {
                inputs.insert(0, gate(ALL, Vec::new()));
                return gate(Operator::Until, inputs);
            }
            Formula::Always(_) | Formula::AlwaysWithin(..) => {
                let inputs = vec![gate(ALL, Vec::new()), gate(Operator::Not, inputs)];
                let broken = gate(Operator::Until, inputs);
                return gate(Operator::Not, vec![broken]);
            }
        };
        self.atoms.push(atom);
        atom
    }

    fn zone(&mut self, model: &'a Model, named: usize) -> usize {
        let (mut fresh, mut pending) = (BTreeSet::new(), vec![named]);
        while let Some(zone) = pending.pop() {
            if !self.zone_gates.contains_key(&zone) && fresh.insert(zone) {
                pending.extend(&model.zones[zone].includes);
            }
        }
        // A zone includes only earlier ones.
        for zone in fresh {
            let includes = model.zones[zone].includes.iter();
            let mut inputs = Vec::from_iter(includes.map(|zone| self.zone_gates[zone]));
            inputs.extend(
                model.zones[zone]
                    .constraints
                    .iter()
                    .map(|it| self.constraint(it)),
            );
            let gate = self.gate(ALL, inputs, Source::Zone(zone));
            self.zone_gates.insert(zone, gate);
        }
        self.zone_gates[&named]
    }

    fn constraint(&mut self, constraint: &'a Constraint) -> usize {
        let (mut inputs, source) = (Vec::new(), Source::Constraint(constraint));
        for row in constraint.rows() {
            if !self.row_gates.contains_key(&row) {
                let gate = self.gate(Operator::Row(self.rows.len()), Vec::new(), source);
                self.row_gates.insert(row.clone(), gate);
                self.rows.push(row.clone());
            }
            inputs.push(self.row_gates[&row]);
        }
        self.gate(ALL, inputs, source)
    }

    /// The signal of each gate that is not timed, from those of the rows.
    pub fn evaluate(&self, mut rows: Vec<Signal>, cycle: &Range<usize>) -> Vec<Signal> {
        let mut signals: Vec<Signal> = Vec::with_capacity(self.gates.len());
        for Gate {
            operator,
            inputs,
            is_timed,
            ..
        } in &self.gates
        {
            let input = |position: usize| &signals[inputs[position]];
            signals.push(match *operator {
                _ if *is_timed => Signal::default(),
                Operator::Row(row) => std::mem::take(&mut rows[row]),
                Operator::Not => Signal(input(0).0.iter().map(|it| (it.0, !it.1)).collect()),
                Operator::Junction(decisive) => {
                    Signal::junction((0..inputs.len()).map(input), decisive)
                }
                Operator::Until => input(0).until(input(1), cycle),
            });
        }
        signals
    }
}
