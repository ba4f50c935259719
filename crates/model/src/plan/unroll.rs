//! A stronger formula, in which a run passes through the parts of a union in a fixed order.

use crate::Formula;

/// The most `U`s that unrolling may make.
const MAX_UNTILS: usize = 1000;

/// The formula with `ψ₁ U (… ψₙ U (ψ₁ U … φ))`, `rounds` times round, for `(ψ₁ | … | ψₙ) U φ`.
///
/// Only a `U` that stands under nothing but `&`, `|`, `F` and the right sides of `U`s is replaced,
/// so the result implies the formula. There is none if it would be too large.
pub fn unrolled(formula: &Formula, rounds: usize) -> Option<Formula> {
    let (mut stronger, mut room) = (formula.clone(), MAX_UNTILS);
    unroll(&mut stronger, rounds, &mut room)?;
    Some(stronger)
}

fn unroll(formula: &mut Formula, rounds: usize, room: &mut usize) -> Option<()> {
    match formula {
        Formula::And(parts) | Formula::Or(parts) => {
            (parts.iter_mut()).try_for_each(|part| unroll(part, rounds, room))
        }
        Formula::Eventually(target)
        | Formula::EventuallyWithin(_, target)
        | Formula::UntilWithin(_, _, target) => unroll(target, rounds, room),
        Formula::Until(kept, target) => {
            unroll(target, rounds, room)?;
            if let Formula::Or(_) = **kept {
                let parts = disjuncts(kept);
                let count = rounds.checked_mul(parts.len())?;
                *room = room.checked_sub(count)?;
                let backwards = parts.into_iter().rev().cycle().take(count);
                let target = std::mem::replace(&mut **target, Formula::True);
                *formula = backwards.fold(target, |rest, part| part.clone().until(rest));
            }
            Some(())
        }
        _ => Some(()),
    }
}

fn disjuncts(formula: &Formula) -> Vec<&Formula> {
    match formula {
        Formula::Or(parts) => parts.iter().flat_map(disjuncts).collect(),
        other => vec![other],
    }
}
