//! Gates over literals. Constants are folded, and equal gates are one.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{BoolVar, IndexVec, Lit, index_vec};

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Gate {
    And(Box<[Lit]>),
    Xor([Lit; 2]),
    /// The condition, and the values if it holds and if it does not.
    Ite([Lit; 3]),
}

#[derive(Clone, Copy, Default)]
struct Node {
    gate: Option<u32>,
    /// How often it is an input of a gate, or is required.
    fan_out: u32,
}

pub(super) struct Circuit {
    gates: IndexSet<Gate, FxBuildHasher>,
    outputs: Vec<BoolVar>,
    nodes: IndexVec<BoolVar, Node>,
}

impl Circuit {
    /// One that has only the variable of [`Lit::TRUE`].
    pub fn new() -> Self {
        Self {
            gates: IndexSet::default(),
            outputs: Vec::new(),
            nodes: index_vec![Node::default()],
        }
    }

    pub fn variables(&self) -> usize {
        self.nodes.len()
    }

    pub fn input(&mut self) -> BoolVar {
        self.nodes.push(Node::default())
    }

    pub fn gate(&self, var: BoolVar) -> Option<&Gate> {
        Some(&self.gates[self.nodes[var].gate? as usize])
    }

    pub fn count_use(&mut self, lit: Lit) {
        self.nodes[lit.var()].fan_out += 1;
    }

    pub fn is_shared(&self, var: BoolVar) -> bool {
        self.nodes[var].fan_out > 1
    }

    pub fn and(&mut self, mut inputs: Vec<Lit>) -> Lit {
        if !tidy(&mut inputs, Lit::TRUE) {
            return Lit::FALSE;
        }
        match inputs[..] {
            [] => Lit::TRUE,
            [only] => only,
            _ => self.output(Gate::And(inputs.into())),
        }
    }

    pub fn or(&mut self, mut inputs: Vec<Lit>) -> Lit {
        inputs.iter_mut().for_each(|it| *it = !*it);
        !self.and(inputs)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let flip = a.is_positive() != b.is_positive();
        let [a, b] = [a.min(b), a.max(b)].map(|it| Lit::new(it.var(), true));
        let unflipped = match a {
            _ if a == b => Lit::FALSE,
            Lit::TRUE => !b,
            _ => self.output(Gate::Xor([a, b])),
        };
        unflipped.negated_if(flip)
    }

    pub fn ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        if !condition.is_positive() {
            return self.ite(!condition, otherwise, then);
        }
        match (then, otherwise) {
            _ if condition == Lit::TRUE || then == otherwise => then,
            (Lit::TRUE, _) => self.or(vec![condition, otherwise]),
            (Lit::FALSE, _) => self.and(vec![!condition, otherwise]),
            (_, Lit::TRUE) => self.or(vec![!condition, then]),
            (_, Lit::FALSE) => self.and(vec![condition, then]),
            _ => self.output(Gate::Ite([condition, then, otherwise])),
        }
    }

    fn output(&mut self, gate: Gate) -> Lit {
        let (index, is_new) = self.gates.insert_full(gate);
        if is_new {
            let inputs = match &self.gates[index] {
                Gate::And(inputs) => &inputs[..],
                Gate::Xor(inputs) => inputs,
                Gate::Ite(inputs) => inputs,
            };
            (inputs.iter()).for_each(|it| self.nodes[it.var()].fan_out += 1);
            let gate = Some(index as u32);
            self.outputs
                .push(self.nodes.push(Node { gate, fan_out: 0 }));
        }
        Lit::new(self.outputs[index], true)
    }
}

/// Sorts the literals, and drops repeats and the `neutral` constant. It fails if they include the
/// other constant, or a literal and its negation.
pub(super) fn tidy(literals: &mut Vec<Lit>, neutral: Lit) -> bool {
    literals.retain(|&it| it != neutral);
    literals.sort_unstable();
    literals.dedup();
    literals.first() != Some(&!neutral) && literals.array_windows().all(|&[a, b]| a != !b)
}
