//! A formula, as parsed, turned into gates over half-spaces.

use std::collections::BTreeSet;
use std::ops::Range;

use index_vec::IndexVec;
use modecheck_model::{Constraint, Formula, Model, Row, Window};
use rustc_hash::FxHashMap;

use super::motion::Motion;
use super::signal::{Signal, Truth};

index_vec::define_index_type! {
    #[derive(Default)]
    pub(super) struct GateId = usize;
    DISABLE_MAX_INDEX_CHECK = true;
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum GateKind {
    Row(usize),
    Not,
    /// A conjunction, which one false input decides, or a disjunction, which a true one does.
    Junction(Truth),
    Until,
}

const ALL: GateKind = GateKind::Junction(Truth::False);

/// What the user wrote for a gate.
#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    Constraint(&'a Constraint),
    Zone(usize),
    Formula(&'a Formula),
}

pub(super) struct Gate<'a> {
    pub kind: GateKind,
    pub inputs: Vec<GateId>,
    pub origin: Origin<'a>,
    /// How deeply the temporal operators nest in it.
    pub depth: usize,
    /// Whether it has a deadline in it, and so has no signal over the positions of a word.
    pub is_timed: bool,
}

impl<'a> Gate<'a> {
    /// The deadline of an `Until`.
    pub fn window(&self) -> Option<&'a Window> {
        match (self.kind, self.origin) {
            (GateKind::Until, Origin::Formula(formula)) => formula.window(),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Circuit<'a> {
    /// Each gate comes after its inputs.
    pub gates: IndexVec<GateId, Gate<'a>>,
    pub root: GateId,
    pub rows: Vec<Row>,
    /// The gates of the zones and constraints that the formula names.
    pub atoms: Vec<GateId>,
    row_gates: FxHashMap<Row, GateId>,
    zone_gates: FxHashMap<usize, GateId>,
}

impl<'a> Circuit<'a> {
    pub fn new(model: &'a Model, formula: &'a Formula) -> Self {
        let mut circuit = Self::default();
        circuit.root = circuit.formula(model, formula);
        circuit
    }

    fn gate(&mut self, kind: GateKind, inputs: Vec<GateId>, origin: Origin<'a>) -> GateId {
        let below = inputs.iter().map(|&input| self.gates[input].depth).max();
        let depth = below.unwrap_or(0) + usize::from(kind == GateKind::Until);
        let mut gate = Gate {
            is_timed: inputs.iter().any(|&input| self.gates[input].is_timed),
            kind,
            inputs,
            origin,
            depth,
        };
        gate.is_timed |= gate.window().is_some();
        self.gates.push(gate)
    }

    fn formula(&mut self, model: &'a Model, formula: &'a Formula) -> GateId {
        let mut inputs = Vec::new();
        for operand in formula.operands() {
            inputs.push(self.formula(model, operand));
        }
        let mut gate = |kind, inputs| self.gate(kind, inputs, Origin::Formula(formula));
        let atom = match formula {
            Formula::Zone(zone) => self.zone(model, *zone),
            Formula::Constraint(constraint) => self.constraint(constraint),
            Formula::True | Formula::And(_) => return gate(ALL, inputs),
            Formula::False | Formula::Or(_) => {
                return gate(GateKind::Junction(Truth::True), inputs);
            }
            Formula::Not(_) => return gate(GateKind::Not, inputs),
            Formula::Until(..) | Formula::UntilWithin(..) => return gate(GateKind::Until, inputs),
            // `F φ` is `true U φ`, and `G φ` is `!F !φ`.
            Formula::Eventually(_) | Formula::EventuallyWithin(..) => {
                inputs.insert(0, gate(ALL, Vec::new()));
                return gate(GateKind::Until, inputs);
            }
            Formula::Always(_) | Formula::AlwaysWithin(..) => {
                let inputs = vec![gate(ALL, Vec::new()), gate(GateKind::Not, inputs)];
                let broken = gate(GateKind::Until, inputs);
                return gate(GateKind::Not, vec![broken]);
            }
        };
        self.atoms.push(atom);
        atom
    }

    fn zone(&mut self, model: &'a Model, named: usize) -> GateId {
        let (mut fresh, mut pending) = (BTreeSet::new(), vec![named]);
        while let Some(zone) = pending.pop() {
            if !self.zone_gates.contains_key(&zone) && fresh.insert(zone) {
                pending.extend(&model.zones[zone].includes);
            }
        }
        // A zone includes only earlier ones.
        for zone in fresh {
            let declared = &model.zones[zone];
            let mut inputs = Vec::from_iter(declared.includes.iter().map(|it| self.zone_gates[it]));
            inputs.extend(declared.constraints.iter().map(|it| self.constraint(it)));
            let gate = self.gate(ALL, inputs, Origin::Zone(zone));
            self.zone_gates.insert(zone, gate);
        }
        self.zone_gates[&named]
    }

    fn constraint(&mut self, constraint: &'a Constraint) -> GateId {
        let (mut inputs, origin) = (Vec::new(), Origin::Constraint(constraint));
        for row in constraint.rows() {
            if !self.row_gates.contains_key(&row) {
                let gate = self.gate(GateKind::Row(self.rows.len()), Vec::new(), origin);
                self.row_gates.insert(row.clone(), gate);
                self.rows.push(row.clone());
            }
            inputs.push(self.row_gates[&row]);
        }
        self.gate(ALL, inputs, origin)
    }

    /// The signal of each gate that is not timed, from those of the rows, unless the budget is spent.
    pub fn evaluate(
        &self,
        mut rows: Vec<Signal>,
        cycle: &Range<usize>,
        motion: &Motion,
    ) -> Option<IndexVec<GateId, Signal>> {
        let mut signals: IndexVec<GateId, Signal> = IndexVec::with_capacity(self.gates.len());
        for gate in &self.gates {
            motion.check_budget()?;
            let input = |position: usize| &signals[gate.inputs[position]];
            signals.push(match gate.kind {
                _ if gate.is_timed => Signal::default(),
                GateKind::Row(row) => std::mem::take(&mut rows[row]),
                GateKind::Not => input(0).negated(),
                GateKind::Junction(decisive) => {
                    Signal::junction((0..gate.inputs.len()).map(input), decisive)
                }
                GateKind::Until => input(0).until(input(1), cycle),
            });
        }
        Some(signals)
    }
}
