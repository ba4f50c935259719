//! Edits that transformations and shrinking make to a model of one check.

use modecheck_model::plant::free_vars;
use modecheck_model::{Constraint, Formula, FreshNames, Model, Vector, Window, Zone};

/// Calls `visit` on every subformula, operands first.
pub fn each_subformula(formula: &mut Formula, visit: &mut impl FnMut(&mut Formula)) {
    for operand in formula.operands_mut() {
        each_subformula(operand, visit);
    }
    visit(formula);
}

/// Calls `visit` on every constraint, in a zone, the formula or the start. Limits are on modes,
/// not on variables, and are left out.
pub fn each_constraint(model: &mut Model, mut visit: impl FnMut(&mut Constraint)) {
    let zones = model.zones.iter_mut();
    zones
        .flat_map(|zone| &mut zone.constraints)
        .for_each(&mut visit);
    each_subformula(&mut model.checks[0].formula, &mut |formula| {
        if let Formula::Constraint(constraint) = formula {
            visit(constraint);
        }
    });
    model.free_start.iter_mut().for_each(visit);
}

/// Calls `visit` on the window of every deadline.
pub fn each_window(model: &mut Model, mut visit: impl FnMut(&mut Window)) {
    each_subformula(&mut model.checks[0].formula, &mut |formula| {
        if let Formula::EventuallyWithin(window, _)
        | Formula::AlwaysWithin(window, _)
        | Formula::UntilWithin(window, ..) = formula
        {
            visit(window);
        }
    });
}

/// The formula with `F`, `G` or `U` in place of an outermost `F[a,b]`, `G[a,b]` or `U[a,b]`.
pub(crate) fn without_window(formula: &Formula) -> Formula {
    match formula.clone() {
        Formula::EventuallyWithin(_, inner) => Formula::Eventually(inner),
        Formula::AlwaysWithin(_, inner) => Formula::Always(inner),
        Formula::UntilWithin(_, kept, target) => Formula::Until(kept, target),
        other => other,
    }
}

/// Changes the index by which the start, modes, constraints and objective refer to each variable.
pub fn renumber_vars(model: &mut Model, new_index: impl Fn(usize) -> usize) {
    let renumber = |vector: &mut Vector| {
        let entries = vector.entries().iter();
        *vector = entries
            .map(|(var, value)| (new_index(*var), value.clone()))
            .collect();
    };
    renumber(&mut model.start);
    model
        .modes
        .iter_mut()
        .for_each(|mode| renumber(&mut mode.rates));
    each_constraint(model, |constraint| renumber(&mut constraint.terms));
    if let Some(objective) = &mut model.checks[0].objective {
        renumber(&mut objective.terms);
    }
}

/// Clears the values that the start has for free variables. They mean nothing, and no file has them.
pub fn forget_free_values(model: &mut Model) {
    let free = free_vars(model);
    let fixed = model.start.into_iter();
    let fixed = fixed.filter(|(var, _)| free.binary_search(var).is_err());
    model.start = fixed.cloned().collect();
}

/// Keeps the listed modes alone, in that order. One that is listed twice is copied, with its
/// weights in the limits.
pub fn select_modes(model: &mut Model, order: &[usize]) {
    let modes = order.iter().map(|&mode| model.modes[mode].clone());
    model.modes = modes.collect();
    for limit in &mut model.limits {
        let weights = order.iter().map(|&mode| limit.terms.get(mode).clone());
        limit.terms = weights.enumerate().collect();
    }
}

/// Changes the index by which zones, guards and the formula refer to each zone.
pub(crate) fn renumber_zones(model: &mut Model, new_index: impl Fn(usize) -> usize) {
    for included in model.zones.iter_mut().flat_map(|zone| &mut zone.includes) {
        *included = new_index(*included);
    }
    for mode in &mut model.modes {
        mode.guard = mode.guard.map(&new_index);
    }
    each_subformula(&mut model.checks[0].formula, &mut |formula| {
        if let Formula::Zone(zone) = formula {
            *zone = new_index(*zone);
        }
    });
}

/// Keeps the listed zones alone, in that order. Nothing may refer to any other.
pub fn select_zones(model: &mut Model, order: &[usize]) {
    let mut new_index = vec![0; model.zones.len()];
    for (position, &zone) in order.iter().enumerate() {
        new_index[zone] = position;
    }
    model.zones = order
        .iter()
        .map(|&zone| model.zones[zone].clone())
        .collect();
    renumber_zones(model, |zone| new_index[zone]);
}

pub(crate) fn drop_unused_zones(model: &mut Model) {
    let mut used = vec![false; model.zones.len()];
    for guard in model.modes.iter().filter_map(|mode| mode.guard) {
        used[guard] = true;
    }
    each_subformula(&mut model.checks[0].formula, &mut |formula| {
        if let Formula::Zone(zone) = formula {
            used[*zone] = true;
        }
    });
    for (index, Zone { includes, .. }) in model.zones.iter().enumerate().rev() {
        if used[index] {
            includes.iter().for_each(|&included| used[included] = true);
        }
    }
    select_zones(
        model,
        &Vec::from_iter((0..used.len()).filter(|&zone| used[zone])),
    );
}

pub(crate) fn names_in(model: &Model) -> FreshNames {
    let modes = model.modes.iter().map(|mode| &mode.name);
    let zones = model.zones.iter().map(|zone| &zone.name);
    let others = model.vars.iter().chain(&model.components);
    FreshNames::avoiding(others.chain(modes).chain(zones))
}
