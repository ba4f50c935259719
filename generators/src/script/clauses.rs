//! Scripts in clause form, which take a search with learning.

use modecheck_model::script::{Op, Term, TermId};
use modecheck_model::{Rational, Verdict};

use super::Draft;
use super::draft::ORDERS;

/// Random 3-SAT near its threshold, in which some of the variables are atoms.
pub(crate) fn clauses(draft: &mut Draft, size: usize) {
    let (count, atoms) = (10 * size, draft.rng.count(size..=6 * size));
    draft.declare(size + 1, count - atoms);
    let mut pool = draft.booleans.clone();
    pool.extend((0..atoms).map(|_| atom(draft)));
    // Atoms constrain one another, which lowers the threshold.
    let clauses = 43 * size - atoms * 7 / 4 + draft.rng.below(3 * size);
    cnf(draft, clauses, |draft| {
        let chosen = draft.rng.distinct(3, pool.len());
        let literal = |index| match draft.rng.chance(1, 2) {
            true => pool[index],
            false => draft.not(pool[index]),
        };
        chosen.into_iter().map(literal).collect()
    });
}

/// Clauses of two or three atoms that occur nowhere else, so that only arithmetic links them.
pub(crate) fn disjunctions(draft: &mut Draft, size: usize) {
    // With differences alone, it takes more constants to be as hard.
    let reals = if draft.is_difference_logic() {
        6 * size
    } else {
        2 * size
    };
    draft.declare(reals, 0);
    let clauses = draft.rng.count(6 * reals..=9 * reals);
    cnf(draft, clauses, |draft| {
        let width = draft.rng.count(2..=3);
        (0..width).map(|_| atom(draft)).collect()
    });
}

fn atom(draft: &mut Draft) -> TermId {
    let (op, term) = (draft.comparison(10), draft.linear_term());
    draft.bound(op, term)
}

fn cnf(draft: &mut Draft, count: usize, mut clause: impl FnMut(&mut Draft) -> Vec<TermId>) {
    if draft.script.expect == Some(Verdict::Unsat) {
        let (goal, mut open) = (count / 2, vec![Vec::new()]);
        // A false clause gives way to two that resolve to it.
        while open.len() < goal {
            let mut first = open.swap_remove(draft.rng.below(open.len()));
            let (mut second, pivot) = (first.clone(), clause(draft)[0]);
            let opposite = draft.not(pivot);
            first.push(stronger(draft, pivot));
            second.push(stronger(draft, opposite));
            for literals in [&mut first, &mut second] {
                // A clause may lose a literal, since it then says more.
                if literals.len() > 4 {
                    literals.remove(draft.rng.below(4));
                }
            }
            open.extend([first, second]);
        }
        for literals in open {
            assert_clause(draft, literals);
        }
    }
    while draft.script.assertions.len() < count {
        let literals = clause(draft);
        if draft.script.expect != Some(Verdict::Sat) || literals.iter().any(|&it| draft.holds(it)) {
            assert_clause(draft, literals);
        }
    }
}

/// A literal that implies this one, often by arithmetic alone.
fn stronger(draft: &mut Draft, literal: TermId) -> TermId {
    let Term::Apply(op, &[left, right]) = draft.script.terms.get(literal) else {
        return literal;
    };
    let step = match op {
        Op::AtMost | Op::Less => -draft.positive_number(),
        Op::AtLeast | Op::Greater => draft.positive_number(),
        _ => return literal,
    };
    let bound = draft.number(step + draft.value(right));
    draft.apply(op, &[left, bound])
}

fn assert_clause(draft: &mut Draft, mut literals: Vec<TermId>) {
    draft.rng.shuffle(&mut literals);
    let clause = draft.join(Op::Or, &literals);
    draft.assert(clause);
}

/// Tasks on one machine, in a window that is just as long as they are together.
pub(crate) fn jobs(draft: &mut Draft, size: usize) {
    let tasks = size / 2 + 2;
    draft.declare(tasks + 1, 0);
    let (origin, starts) = (draft.reals[0], draft.reals[1..].to_vec());
    let lengths = Vec::from_iter((0..tasks).map(|_| draft.positive_number()));
    let total = lengths.iter().fold(Rational::ZERO, |sum, it| sum + it);
    let (op, window) = just_enough(draft, total);
    for (task, (&start, length)) in starts.iter().zip(&lengths).enumerate() {
        let release = at_most(draft, Op::AtMost, [origin, start], Rational::ZERO);
        let deadline = at_most(draft, op, [start, origin], &window - length);
        draft.script.assertions.extend([release, deadline]);
        for (&other, other_length) in starts.iter().zip(&lengths).take(task) {
            let before = at_most(draft, Op::AtMost, [start, other], -length);
            let after = at_most(draft, Op::AtMost, [other, start], -other_length);
            assert_clause(draft, vec![before, after]);
        }
    }
}

/// A chain of diamonds, each with two ways through, under a bound that the shortest path just meets.
pub(crate) fn diamonds(draft: &mut Draft, size: usize) {
    draft.declare(3 * size + 1, 0);
    let mut shortest = Rational::ZERO;
    for diamond in 0..size {
        let [from, upper, lower, to] = [0, 1, 2, 3].map(|it| draft.reals[3 * diamond + it]);
        let length = draft.any_number();
        let longer = match draft.rng.chance(1, 4) {
            true => draft.positive_number() + &length,
            false => length.clone(),
        };
        let ways = [(upper, &length), (lower, &longer)].map(|(corner, length)| {
            let first = draft.any_number();
            let legs = [
                at_most(draft, Op::AtMost, [corner, to], &first - length),
                at_most(draft, Op::AtMost, [from, corner], -first),
            ];
            draft.apply(Op::And, &legs)
        });
        assert_clause(draft, ways.into());
        shortest += length;
    }
    let (op, bound) = just_enough(draft, shortest);
    let closing = at_most(draft, op, [draft.reals[3 * size], draft.reals[0]], bound);
    draft.assert(closing);
}

/// An upper bound that `least` just meets or just misses, as the answer calls for. If none is asked
/// for, this picks one.
fn just_enough(draft: &mut Draft, least: Rational) -> (Op, Rational) {
    let coin = *draft.rng.pick(&[Verdict::Sat, Verdict::Unsat]);
    let slack = draft.positive_number() / Rational::from(8);
    match (
        *draft.script.expect.get_or_insert(coin),
        draft.rng.chance(2, 3),
    ) {
        (Verdict::Sat, true) => (Op::AtMost, least),
        (Verdict::Sat, false) => (Op::Less, least + slack),
        (Verdict::Unsat, true) => (Op::Less, least),
        (Verdict::Unsat, false) => (Op::AtMost, least - slack),
    }
}

/// `x - y <= bound`, or with `<`, in one of four spellings.
fn at_most(draft: &mut Draft, op: Op, [x, y]: [TermId; 2], bound: Rational) -> TermId {
    let [weak_below, below, weak_above, above] = ORDERS;
    let spellings = match op {
        Op::Less => [below, above, weak_above, weak_below],
        _ => [weak_below, weak_above, above, below],
    };
    let spelling = draft.rng.below(4);
    let (pair, bound) = match spelling % 2 {
        0 => ([x, y], bound),
        _ => ([y, x], -bound),
    };
    let sides = [draft.apply(Op::Subtract, &pair), draft.number(bound)];
    let atom = draft.apply(spellings[spelling], &sides);
    if spelling < 2 { atom } else { draft.not(atom) }
}
