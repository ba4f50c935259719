//! Saying the same in other words. That a formula differs from its restatement is `unsat`.

use modecheck_model::Rational;
use modecheck_model::script::{Op, Sort, Term, TermId};

use super::Draft;

/// Terms that are equivalent to these, with most operators replaced by their definitions.
pub(super) fn restate(draft: &mut Draft, roots: &[TermId]) -> Vec<TermId> {
    let mut new = Vec::from_iter((0..draft.script.terms.len()).map(TermId::new));
    for term in draft.script.terms.subterms(roots) {
        if let Term::Apply(op, arguments) = draft.script.terms.get(term) {
            let arguments = Vec::from_iter(arguments.iter().map(|it| new[it.index()]));
            new[term.index()] = match draft.rng.chance(3, 4) {
                true => definition(draft, op, &arguments),
                false => draft.apply(op, &arguments),
            };
        }
    }
    roots.iter().map(|it| new[it.index()]).collect()
}

fn definition(draft: &mut Draft, op: Op, arguments: &[TermId]) -> TermId {
    let is_boolean = draft.script.terms.sort(arguments[arguments.len() - 1]) == Sort::Bool;
    let negated =
        |draft: &mut Draft, some: &[TermId]| Vec::from_iter(some.iter().map(|&it| draft.not(it)));
    let denied = |draft: &mut Draft, op, arguments: &[TermId]| {
        let term = draft.apply(op, arguments);
        draft.not(term)
    };
    match (op, arguments) {
        (Op::And | Op::Or, _) => {
            let opposites = negated(draft, arguments);
            denied(
                draft,
                if op == Op::And { Op::Or } else { Op::And },
                &opposites,
            )
        }
        (Op::Implies, [premises @ .., conclusion]) => {
            let mut literals = negated(draft, premises);
            literals.push(*conclusion);
            draft.apply(Op::Or, &literals)
        }
        (Op::Xor, [first, rest @ ..]) => {
            (rest.iter()).fold(*first, |sum, &next| denied(draft, Op::Equal, &[sum, next]))
        }
        (Op::Ite, &[condition, then, otherwise]) => {
            let opposite = draft.not(condition);
            draft.apply(Op::Ite, &[opposite, otherwise, then])
        }
        (Op::Distinct, _) => {
            let pairs = (0..arguments.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
            let differ =
                pairs.map(|(i, j)| denied(draft, Op::Equal, &[arguments[j], arguments[i]]));
            let differ = Vec::from_iter(differ);
            draft.join(Op::And, &differ)
        }
        (Op::Equal | Op::AtMost | Op::Less | Op::AtLeast | Op::Greater, _) => {
            let link = |pair: &[TermId]| match op {
                Op::AtMost => denied(draft, Op::Greater, pair),
                Op::Less => denied(draft, Op::AtLeast, pair),
                Op::AtLeast => denied(draft, Op::Less, pair),
                Op::Greater => denied(draft, Op::AtMost, pair),
                _ if is_boolean => denied(draft, Op::Xor, pair),
                _ => {
                    let sides = [Op::AtMost, Op::AtLeast].map(|op| draft.apply(op, pair));
                    draft.apply(Op::And, &sides)
                }
            };
            let links = Vec::from_iter(arguments.windows(2).map(link));
            draft.join(Op::And, &links)
        }
        (Op::Subtract, [_, rest @ ..]) if !draft.is_difference_logic() => {
            let minus_one = draft.number(-Rational::ONE);
            let (kept, flipped) = arguments.split_at(usize::from(!rest.is_empty()));
            let mut parts = kept.to_vec();
            for &part in flipped {
                parts.push(match draft.script.terms.value(part).cloned() {
                    Some(value) => draft.number(-value),
                    None => draft.apply(Op::Multiply, &[minus_one, part]),
                });
            }
            draft.join(Op::Add, &parts)
        }
        (Op::Divide, [dividend, divisors @ ..]) => {
            let factor = (divisors.iter()).fold(Rational::ONE, |all, &it| all / draft.value(it));
            let factor = draft.number(factor);
            draft.apply(Op::Multiply, &[factor, *dividend])
        }
        (Op::Add | Op::Multiply, _) => {
            draft.apply(op, &Vec::from_iter(arguments.iter().rev().copied()))
        }
        _ => draft.apply(op, arguments),
    }
}
