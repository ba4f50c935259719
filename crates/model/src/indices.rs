//! Checking a question that a program has built, as opposed to one that a reader has.

use crate::{Formula, Model, Objective, Vector};

/// An index that names nothing in the model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place} refers to {noun} {index}, which the model does not have")]
pub struct BadIndex {
    place: String,
    noun: &'static str,
    index: usize,
}

/// Fails if the start, a mode, a limit, a zone, the formula or the objective has a bad index.
pub fn check_indices(
    model: &Model,
    formula: &Formula,
    objective: Option<&Objective>,
) -> Result<(), BadIndex> {
    let bad = |place, noun, index| BadIndex { place, noun, index };
    // A vector's entries are sorted by their indices.
    let vars = |vector: &Vector, place: &dyn Fn() -> String| match vector.entries().last() {
        Some(&(var, _)) if var >= model.vars.len() => Err(bad(place(), "variable", var)),
        _ => Ok(()),
    };
    let zone = |zone, place: &dyn Fn() -> String| match zone >= model.zones.len() {
        true => Err(bad(place(), "zone", zone)),
        false => Ok(()),
    };

    vars(&model.start, &|| "the start".into())?;
    (model.free_start.iter()).try_for_each(|it| vars(&it.terms, &|| "the start".into()))?;
    for mode in &model.modes {
        let place = || format!("mode `{}`", mode.name);
        vars(&mode.rates, &place)?;
        mode.guard.map_or(Ok(()), |guard| zone(guard, &place))?;
        if let Some(component) = mode.component.filter(|&it| it >= model.components.len()) {
            return Err(bad(place(), "component", component));
        }
    }
    let mut limited = model.limits.iter().flat_map(|it| it.terms.support());
    if let Some(mode) = limited.find(|&mode| mode >= model.modes.len()) {
        return Err(bad("a limit".into(), "mode", mode));
    }
    for it in &model.zones {
        let place = || format!("zone `{}`", it.name);
        (it.constraints.iter()).try_for_each(|constraint| vars(&constraint.terms, &place))?;
        (it.includes.iter()).try_for_each(|&included| zone(included, &place))?;
    }
    let mut formulas = vec![formula];
    while let Some(formula) = formulas.pop() {
        let place = || "the formula".into();
        match formula {
            Formula::Zone(index) => zone(*index, &place)?,
            Formula::Constraint(constraint) => vars(&constraint.terms, &place)?,
            _ => formulas.extend(formula.operands()),
        }
    }
    objective.map_or(Ok(()), |it| vars(&it.terms, &|| "the objective".into()))
}
