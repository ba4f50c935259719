//! Weaker and stronger formulas. Every operator but `!` is monotone in its operands.

use modecheck_model::{Constraint, Formula, Model, Rational, Relation};

use crate::edit::{drop_unused_zones, names_in, without_window};
use crate::rng::Rng;

/// Changes one subformula, so that the whole formula becomes weaker or else stronger.
pub(super) fn shift(model: &mut Model, weaker: bool, rng: &mut Rng) {
    let mut formula = model.checks[0].formula.clone();
    descend(&mut formula, weaker, model, rng);
    model.checks[0].formula = formula;
    drop_unused_zones(model);
}

fn descend(formula: &mut Formula, weaker: bool, model: &mut Model, rng: &mut Rng) {
    if rng.chance(1, 3)
        && let Some(simpler) = without_operator(formula, weaker, rng)
    {
        *formula = simpler;
        return;
    }
    match formula {
        Formula::True | Formula::False if weaker => *formula = Formula::True,
        Formula::True | Formula::False => *formula = Formula::False,
        Formula::Constraint(constraint) => move_face(constraint, weaker, rng),
        Formula::Zone(zone) => {
            let mut constraints = Vec::from_iter(model.constraints(*zone).cloned());
            if !constraints.is_empty() {
                let moved = rng.below(constraints.len());
                move_face(&mut constraints[moved], weaker, rng);
                let name = names_in(model).claim(&model.zones[*zone].name);
                *zone = model.add_zone(name, vec![], constraints);
            }
        }
        Formula::Not(inner) => descend(inner, !weaker, model, rng),
        Formula::And(_)
        | Formula::Or(_)
        | Formula::Eventually(_)
        | Formula::Always(_)
        | Formula::Until(..)
        | Formula::EventuallyWithin(..)
        | Formula::AlwaysWithin(..)
        | Formula::UntilWithin(..) => {
            let mut operands = formula.operands_mut();
            let chosen = rng.below(operands.len());
            descend(operands[chosen], weaker, model, rng);
        }
    }
}

/// The formula without one operand, its operator or its window, if that makes it weaker or
/// stronger as asked.
fn without_operator(formula: &Formula, weaker: bool, rng: &mut Rng) -> Option<Formula> {
    let mut all_but_one = |parts: &[Formula]| {
        let mut parts = parts.to_vec();
        parts.remove(rng.below(parts.len()));
        parts
    };
    match (formula, weaker) {
        (Formula::And(parts), true) => Some(Formula::all(all_but_one(parts))),
        (Formula::Or(parts), false) => Some(Formula::any(all_but_one(parts))),
        (Formula::Until(_, target), true) => Some(target.clone().eventually()),
        (Formula::Always(inner), true)
        | (Formula::Eventually(inner) | Formula::Until(_, inner), false) => Some(*inner.clone()),
        (Formula::EventuallyWithin(..) | Formula::UntilWithin(..), true)
        | (Formula::AlwaysWithin(..), false) => Some(without_window(formula)),
        _ => None,
    }
}

fn move_face(constraint: &mut Constraint, outwards: bool, rng: &mut Rng) {
    let step = rng.fraction(3) * Rational::from(if outwards { 1 } else { -1 });
    match constraint.relation {
        Relation::AtMost => constraint.bound += step,
        Relation::AtLeast => constraint.bound -= step,
        Relation::Equal if outwards => {
            constraint.relation = *rng.pick(&[Relation::AtMost, Relation::AtLeast]);
        }
        // No single constraint but an empty one is stronger than an equation.
        Relation::Equal => {}
    }
}
