//! The clauses that make some literals of a circuit true.

use std::mem;

use super::Cnf;
use super::circuit::{Circuit, Gate, tidy};
use crate::{BoolVar, Lit};

pub(super) fn add_clauses(cnf: &mut Cnf, circuit: &Circuit, required: &[Lit]) {
    let mut encoder = Encoder {
        cnf,
        circuit,
        is_defined: vec![false; circuit.variables()],
        undefined: Vec::new(),
        clause: Vec::new(),
    };
    let mut is_asserted = vec![false; 2 * circuit.variables()];
    let mut open = Vec::from_iter(required.iter().rev().copied());
    while let Some(lit) = open.pop() {
        if mem::replace(&mut is_asserted[lit.index()], true) {
            continue;
        }
        match circuit.gate(lit.var()) {
            Some(Gate::And(inputs)) if lit.is_positive() => open.extend(inputs.iter().rev()),
            Some(gate) => encoder.imply(Lit::TRUE, gate, lit.is_positive()),
            None => encoder.add([lit]),
        }
    }
    while let Some((var, gate)) = encoder.undefined.pop() {
        for value in [true, false] {
            encoder.imply(Lit::new(var, value), gate, value);
        }
    }
}

struct Encoder<'c> {
    cnf: &'c mut Cnf,
    circuit: &'c Circuit,
    /// By variable, whether the clauses of its gate are added, or are due.
    is_defined: Vec<bool>,
    undefined: Vec<(BoolVar, &'c Gate)>,
    clause: Vec<Lit>,
}

impl Encoder<'_> {
    /// Adds the clauses by which `premise` implies that the gate has this value.
    fn imply(&mut self, premise: Lit, gate: &Gate, value: bool) {
        match *gate {
            Gate::And(ref inputs) => {
                let conjuncts = self.conjuncts(inputs).into_iter();
                match value {
                    true => conjuncts.for_each(|it| self.add([!premise, it])),
                    false => self.add(conjuncts.map(|it| !it).chain([!premise])),
                }
            }
            Gate::Xor([a, b]) => {
                self.add([!premise, a, b.negated_if(!value)]);
                self.add([!premise, !a, b.negated_if(value)]);
            }
            Gate::Ite([condition, then, otherwise]) => {
                self.add([!premise, !condition, then.negated_if(!value)]);
                self.add([!premise, condition, otherwise.negated_if(!value)]);
            }
        }
    }

    /// The inputs, where each `and` that nothing else uses is replaced by its own.
    fn conjuncts(&self, inputs: &[Lit]) -> Vec<Lit> {
        let (mut all, mut index) = (inputs.to_vec(), 0);
        while let Some(&lit) = all.get(index) {
            match self.circuit.gate(lit.var()) {
                Some(Gate::And(more))
                    if lit.is_positive() && !self.circuit.is_shared(lit.var()) =>
                {
                    all[index] = more[0];
                    all.extend(&more[1..]);
                }
                _ => index += 1,
            }
        }
        all
    }

    fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(clause);
        if !tidy(&mut self.clause, Lit::FALSE) {
            return;
        }
        self.cnf.push(&self.clause);
        for var in self.clause.iter().map(|lit| lit.var()) {
            if !mem::replace(&mut self.is_defined[var.index()], true) {
                self.undefined
                    .extend(self.circuit.gate(var).map(|gate| (var, gate)));
            }
        }
    }
}
