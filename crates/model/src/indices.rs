//! Checking a question that a program has built, as opposed to one that a reader has.

use std::collections::BTreeSet;

use crate::{Formula, Model, Objective, Vector};

/// An index that names nothing in the model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place} refers to {noun} {index}, which the model does not have")]
pub struct BadIndex {
    place: String,
    noun: &'static str,
    index: usize,
}

/// Fails if the start, a mode, the objective, the formula or a zone that it uses has a bad index.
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
        false => Ok(zone),
    };

    vars(&model.start, &|| "the start".into())?;
    for mode in &model.modes {
        vars(&mode.rates, &|| format!("mode `{}`", mode.name))?;
    }
    if let Some(objective) = objective {
        vars(&objective.terms, &|| "the objective".into())?;
    }
    let (mut formulas, mut zones) = (vec![formula], Vec::new());
    while let Some(formula) = formulas.pop() {
        let place = || "the formula".into();
        match formula {
            Formula::Zone(index) => zones.push(zone(*index, &place)?),
            Formula::Constraint(constraint) => vars(&constraint.terms, &place)?,
            _ => formulas.extend(formula.operands()),
        }
    }
    let mut seen = BTreeSet::new();
    while let Some(index) = zones.pop() {
        if seen.insert(index) {
            let used = &model.zones[index];
            let place = || format!("zone `{}`", used.name);
            (used.constraints.iter()).try_for_each(|it| vars(&it.terms, &place))?;
            for &included in &used.includes {
                zones.push(zone(included, &place)?);
            }
        }
    }
    Ok(())
}
