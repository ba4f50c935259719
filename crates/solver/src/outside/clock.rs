//! Deadlines that count from time 0, as constraints on a clock, which the tableau can follow.

use std::borrow::Cow;

use modecheck_model::{Constraint, Formula, Model, Relation, Vector, Window};

/// An equivalent question over the same modes, in which no outermost operator has a deadline.
pub(super) fn clocked<'a>(
    model: &'a Model,
    formula: &'a Formula,
) -> (Cow<'a, Model>, Cow<'a, Formula>) {
    if !formula.has_deadline() {
        return (Cow::Borrowed(model), Cow::Borrowed(formula));
    }
    let (mut model, mut formula) = (model.clone(), formula.clone());
    let clock = model.add_var("time");
    for mode in &mut model.modes {
        mode.rates = mode.rates.plus(&Vector::unit(clock));
    }
    rewrite(&mut formula, clock);
    (Cow::Owned(model), Cow::Owned(formula))
}

fn rewrite(formula: &mut Formula, clock: usize) {
    let within = |window: &Window| {
        let bound = |relation, time| Formula::Constraint(Constraint::on(clock, relation, time));
        Formula::all([
            bound(Relation::AtLeast, window.opens().clone()),
            bound(Relation::AtMost, window.closes().clone()),
        ])
    };
    *formula = match std::mem::replace(formula, Formula::True) {
        Formula::EventuallyWithin(window, target) => {
            Formula::all([within(&window), *target]).eventually()
        }
        Formula::UntilWithin(window, kept, target) => {
            kept.until(Formula::all([within(&window), *target]))
        }
        Formula::AlwaysWithin(window, kept) => {
            Formula::any([within(&window).negated(), *kept]).always()
        }
        mut other => {
            if matches!(other, Formula::Not(_) | Formula::And(_) | Formula::Or(_)) {
                (other.operands_mut().into_iter()).for_each(|operand| rewrite(operand, clock));
            }
            other
        }
    };
}
