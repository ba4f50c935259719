//! How large a model is, and what it is made of.

use modecheck_model::{Formula, Model, Rational};

use super::numbers::numbers_of;
use super::plant::{guards, terms_of_limits};
use crate::problem::shape::weigh;
use crate::problem::{Shape, Size};

fn subformulas(model: &Model) -> Vec<&Formula> {
    let mut all = vec![&model.checks[0].formula];
    let mut next = 0;
    while let Some(formula) = all.get(next) {
        all.extend(formula.operands());
        next += 1;
    }
    all
}

pub fn size(model: &Model) -> Size {
    let weight = |formula: &Formula| match formula {
        Formula::True | Formula::False => 1,
        _ if formula.window().is_some() => 3,
        _ => 2,
    };
    let zones = model.zones.iter();
    let in_zones = zones.map(|zone| 1 + zone.includes.len() + zone.constraints.len());
    let in_formula = subformulas(model).into_iter().map(weight);
    let zone_number = |formula: &Formula| match formula {
        Formula::Zone(zone) => *zone,
        _ => 0,
    };
    Size {
        references: subformulas(model).into_iter().map(zone_number).sum(),
        parts: model.vars.len()
            + model.modes.len()
            + model.components.len()
            + model.limits.len()
            + terms_of_limits(model)
            + guards(model)
            + model.free_start.len()
            + usize::from(model.checks[0].objective.is_some())
            + in_zones.chain(in_formula).sum::<usize>(),
        digits: numbers_of(model).iter().map(cost).sum(),
    }
}

pub(super) fn cost(number: &Rational) -> usize {
    weigh(&number.to_string())
}

pub fn shape(model: &Model) -> Shape {
    let all = subformulas(model);
    let has = |is_it: fn(&&Formula) -> bool| usize::from(all.iter().any(is_it));
    let is_long = |number: &Rational| number.bits().0.max(number.bits().1) > 16;
    Shape(vec![
        model.vars.len(),
        // Every `sat` model has a mode, so the first says nothing of the fault.
        model.modes.len().max(1),
        model.zones.len(),
        has(|f| matches!(f, Formula::Not(_))),
        has(|f| matches!(f, Formula::And(_))),
        has(|f| matches!(f, Formula::Or(_))),
        has(|f| matches!(f, Formula::Eventually(_) | Formula::EventuallyWithin(..))),
        has(|f| matches!(f, Formula::Always(_) | Formula::AlwaysWithin(..))),
        has(|f| matches!(f, Formula::Until(..) | Formula::UntilWithin(..))),
        has(|f| f.window().is_some()),
        usize::from(numbers_of(model).iter().any(is_long)),
        model.components.len(),
        model.limits.len(),
        guards(model),
        usize::from(!model.free_start.is_empty()),
    ])
}
