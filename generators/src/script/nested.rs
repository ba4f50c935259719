//! Scripts of nested terms, which use every operator and share their subterms.

use modecheck_model::Verdict;
use modecheck_model::script::{Op, TermId};

use super::Draft;
use super::restate::restate;

const CONNECTIVES: [Op; 10] = [
    Op::Not,
    Op::And,
    Op::And,
    Op::Or,
    Op::Or,
    Op::Implies,
    Op::Xor,
    Op::Equal,
    Op::Distinct,
    Op::Ite,
];

/// The terms so far of each sort, from which later ones take their arguments.
struct Pools {
    reals: Vec<TermId>,
    formulas: Vec<TermId>,
}

/// Each new term takes its arguments from the earlier ones.
pub(crate) fn nested_terms(draft: &mut Draft, size: usize) {
    let mut pools = Pools::new(draft, size);
    for _ in 0..draft.rng.count(4 * size..=10 * size) {
        match draft.rng.below(3) {
            0 if !draft.is_difference_logic() => pools.add_real(draft),
            0 | 1 => pools.add_atom(draft),
            _ => pools.add_connective(draft),
        }
    }
    // Clauses over the later formulas leave few terms unused, and give a search something to do.
    let clause = |draft: &mut Draft| {
        let mut literals = pick_several(draft, &pools.formulas);
        literals.truncate(*draft.rng.pick(&[1, 2, 2, 3]));
        for literal in &mut literals {
            if draft.rng.chance(1, 3) {
                *literal = draft.not(*literal);
            }
        }
        draft.join(Op::Or, &literals)
    };
    let count = draft.rng.count(1..=2 * size);
    let formulas = Vec::from_iter((0..count).map(|_| clause(draft)));
    conclude(draft, &formulas);
}

/// A program's steps, each an `ite` on the values so far. QF_RDL has `ite` only of formulas.
pub(crate) fn ite_chains(draft: &mut Draft, size: usize) {
    let mut pools = Pools::new(draft, size);
    let is_boolean = draft.is_difference_logic();
    let mut ends = Vec::new();
    for _ in 0..draft.rng.count(2..=3) {
        let leaf = |draft: &mut Draft, pools: &mut Pools| match draft.rng.below(3) {
            _ if is_boolean => pick(draft, &pools.formulas),
            0 => pick(draft, &pools.reals),
            _ => any_number(draft),
        };
        let mut chain = leaf(draft, &mut pools);
        for _ in 0..draft.rng.count(size..=2 * size) {
            pools.add_atom(draft);
            let condition = pick(draft, &pools.formulas);
            let mut other = leaf(draft, &mut pools);
            if !is_boolean && draft.rng.chance(1, 2) {
                other = draft.apply(Op::Add, &[chain, other]);
            }
            let mut arguments = [condition, chain, other];
            draft.rng.shuffle(&mut arguments[1..]);
            chain = draft.apply(Op::Ite, &arguments);
            if !is_boolean && draft.rng.chance(1, 2) {
                pools.reals.push(chain);
            }
        }
        ends.push(chain);
    }
    if !is_boolean {
        let op = draft.comparison(2);
        let together = draft.apply(op, &ends);
        for end in &mut ends {
            let op = draft.comparison(2);
            *end = draft.bound(op, *end);
        }
        ends.push(together);
    }
    conclude(draft, &ends);
}

/// Asserts these formulas, or what it takes of them for the answer.
fn conclude(draft: &mut Draft, formulas: &[TermId]) {
    if draft.script.expect == Some(Verdict::Unsat) {
        let mut differences = Vec::new();
        for (&formula, same) in formulas.iter().zip(restate(draft, formulas)) {
            let op = *draft.rng.pick(&[Op::Xor, Op::Distinct]);
            differences.push(draft.apply(op, &[formula, same]));
        }
        let some_differ = draft.join(Op::Or, &differences);
        return draft.assert(some_differ);
    }
    for &formula in formulas {
        let keeps = draft.holds(formula) || draft.script.expect.is_none();
        let assertion = if keeps { formula } else { draft.not(formula) };
        draft.assert(assertion);
    }
}

/// One of these terms, more often a late one, so that they nest.
fn pick(draft: &mut Draft, pool: &[TermId]) -> TermId {
    let [first, second] = [(); 2].map(|()| draft.rng.below(pool.len()));
    pool[first.max(second)]
}

/// Two of them, and sometimes up to four.
fn pick_several(draft: &mut Draft, pool: &[TermId]) -> Vec<TermId> {
    let count = *draft.rng.pick(&[2, 2, 2, 3, 3, 4]);
    let mut chosen = Vec::new();
    while chosen.len() < count {
        // A repeated argument often makes the term trivial, so it is kept rare.
        let term = pick(draft, pool);
        if !chosen.contains(&term) || draft.rng.chance(1, 8) {
            chosen.push(term);
        }
    }
    chosen
}

fn any_number(draft: &mut Draft) -> TermId {
    let value = draft.any_number();
    draft.number(value)
}

impl Pools {
    fn new(draft: &mut Draft, size: usize) -> Self {
        let (reals, booleans) = (draft.rng.count(2..=size + 2), draft.rng.below(size));
        draft.declare(reals, booleans);
        let mut pools = Self {
            reals: draft.reals.clone(),
            formulas: draft.booleans.clone(),
        };
        if draft.rng.chance(1, 4) {
            let value = draft.rng.chance(1, 2);
            pools.formulas.push(draft.boolean(value));
        }
        (0..size).for_each(|_| pools.add_atom(draft));
        pools
    }

    fn add_real(&mut self, draft: &mut Draft) {
        let mut arguments = pick_several(draft, &self.reals);
        let op = match draft.rng.below(8) {
            0 | 1 => {
                arguments = vec![pick(draft, &self.formulas), arguments[0], arguments[1]];
                if draft.rng.chance(1, 3) {
                    arguments[2] = any_number(draft);
                }
                Op::Ite
            }
            2 => {
                arguments.truncate(1);
                Op::Subtract
            }
            3 => {
                arguments[1..].fill_with(|| any_number(draft));
                draft.rng.shuffle(&mut arguments);
                Op::Multiply
            }
            4 => {
                arguments[1..].fill_with(|| {
                    let divisor = draft.nonzero_number();
                    draft.number(divisor)
                });
                Op::Divide
            }
            _ => {
                if draft.rng.chance(1, 3) {
                    arguments[1] = any_number(draft);
                }
                *draft.rng.pick(&[Op::Add, Op::Add, Op::Subtract])
            }
        };
        self.reals.push(draft.apply(op, &arguments));
    }

    fn add_atom(&mut self, draft: &mut Draft) {
        let op = draft.comparison(3);
        let atom = if draft.rng.chance(2, 5) {
            let arguments = pick_several(draft, &self.reals);
            draft.apply(op, &arguments)
        } else {
            let term = match draft.is_difference_logic() || draft.rng.chance(1, 3) {
                true => draft.linear_term(),
                false => pick(draft, &self.reals),
            };
            draft.bound(op, term)
        };
        self.formulas.push(atom);
    }

    fn add_connective(&mut self, draft: &mut Draft) {
        let op = *draft.rng.pick(&CONNECTIVES);
        let arguments = match op {
            Op::Not => vec![pick(draft, &self.formulas)],
            Op::Ite => (0..3).map(|_| pick(draft, &self.formulas)).collect(),
            _ => pick_several(draft, &self.formulas),
        };
        self.formulas.push(draft.apply(op, &arguments));
    }
}
