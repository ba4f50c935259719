//! The same instance in another order, or under other names.

use modecheck_model::{Formula, Model};

use crate::edit::{each_subformula, renumber_vars, select_modes, select_zones};
use crate::rng::Rng;

pub(super) fn permute(model: &mut Model, rng: &mut Rng) {
    let new_index = rng.permutation(model.vars.len());
    for (var, name) in model.vars.clone().into_iter().enumerate() {
        model.vars[new_index[var]] = name;
    }
    renumber_vars(model, |var| new_index[var]);
    select_modes(model, &rng.permutation(model.modes.len()));
    rng.shuffle(&mut model.limits);

    // A zone must still come after those that it includes.
    let mut heights: Vec<usize> = Vec::new();
    for zone in &mut model.zones {
        rng.shuffle(&mut zone.constraints);
        let above = zone.includes.iter().map(|&included| heights[included] + 1);
        heights.push(above.max().unwrap_or(0));
    }
    let mut order = rng.permutation(heights.len());
    order.sort_by_key(|&zone| heights[zone]);
    select_zones(model, &order);
    model
        .zones
        .iter_mut()
        .for_each(|zone| zone.includes.sort_unstable());

    each_subformula(&mut model.checks[0].formula, &mut |formula| {
        if let Formula::And(parts) | Formula::Or(parts) = formula {
            rng.shuffle(parts);
        }
    });
}

pub(super) fn rename(model: &mut Model, rng: &mut Rng) {
    let mut number = |stem: &str, names: Vec<&mut String>| {
        let numbers = rng.permutation(names.len());
        for (name, number) in names.into_iter().zip(numbers) {
            *name = format!("{stem}{}", number + 1);
        }
    };
    number("v", model.vars.iter_mut().collect());
    number(
        "m",
        model.modes.iter_mut().map(|mode| &mut mode.name).collect(),
    );
    number(
        "z",
        model.zones.iter_mut().map(|zone| &mut zone.name).collect(),
    );
    number("c", model.components.iter_mut().collect());
}
