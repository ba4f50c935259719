//! Removing modes, zones, variables and constraints.

use std::ops::Range;

use modecheck_generators::edit::{each_constraint, each_subformula, renumber_vars};
use modecheck_generators::edit::{select_modes, select_zones};
use modecheck_model::{Formula, Model, Vector};

use super::Removal;

pub(super) const REMOVALS: [Removal; 7] = [
    Removal {
        count: |model| usize::from(model.checks[0].objective.is_some()),
        remove: |model, _| model.checks[0].objective = None,
    },
    Removal {
        count: |model| model.zones.len(),
        remove: remove_zones,
    },
    Removal {
        count: |model| model.modes.len(),
        remove: |model, gone| {
            let kept = (0..gone.start).chain(gone.end..model.modes.len());
            select_modes(model, &Vec::from_iter(kept));
        },
    },
    Removal {
        count: |model| model.vars.len(),
        remove: freeze_vars,
    },
    Removal {
        count: |model| model.vars.len(),
        remove: project_vars,
    },
    Removal {
        count: |model| model.zones.iter().map(|z| z.constraints.len()).sum(),
        remove: |model, gone| {
            let lists = model.zones.iter_mut().map(|zone| &mut zone.constraints);
            remove_across(lists, gone);
        },
    },
    Removal {
        count: |model| model.zones.iter().map(|z| z.includes.len()).sum(),
        remove: |model, gone| remove_across(model.zones.iter_mut().map(|z| &mut z.includes), gone),
    },
];

/// They become the whole space.
fn remove_zones(model: &mut Model, gone: Range<usize>) {
    for zone in &mut model.zones {
        zone.includes.retain(|included| !gone.contains(included));
    }
    for mode in &mut model.modes {
        mode.guard.take_if(|guard| gone.contains(guard));
    }
    each_subformula(&mut model.checks[0].formula, &mut |formula| {
        if matches!(formula, Formula::Zone(zone) if gone.contains(zone)) {
            *formula = Formula::True;
        }
    });
    let kept = (0..model.zones.len()).filter(|zone| !gone.contains(zone));
    select_zones(model, &Vec::from_iter(kept));
}

/// They keep their start values for ever. For a free one that is 0.
fn freeze_vars(model: &mut Model, gone: Range<usize>) {
    let without = |vector: &Vector| {
        let kept = vector.into_iter().filter(|(var, _)| !gone.contains(var));
        Vector::from_iter(kept.cloned())
    };
    let frozen = model.start.plus(&-&without(&model.start));
    each_constraint(model, |constraint| {
        constraint.bound -= constraint.terms.dot(&frozen);
        constraint.terms = without(&constraint.terms);
    });
    if let Some(objective) = &mut model.checks[0].objective {
        objective.terms = without(&objective.terms);
    }
    model.start = without(&model.start);
    model.free_start.retain(|it| !it.terms.is_zero());
    for mode in &mut model.modes {
        mode.rates = without(&mode.rates);
    }
    model.vars.drain(gone.clone());
    renumber_vars(model, |var| {
        if var < gone.start {
            var
        } else {
            var - gone.len()
        }
    });
}

/// They go with every constraint of a zone or the start that mentions them.
fn project_vars(model: &mut Model, gone: Range<usize>) {
    let of_zones = model.zones.iter_mut().map(|zone| &mut zone.constraints);
    for constraints in of_zones.chain([&mut model.free_start]) {
        constraints.retain(|each| !each.terms.support().any(|var| gone.contains(&var)));
    }
    freeze_vars(model, gone);
}

/// Removes items by their position in all the lists together.
fn remove_across<'a, T: 'a>(lists: impl Iterator<Item = &'a mut Vec<T>>, gone: Range<usize>) {
    let mut positions = 0..;
    for list in lists {
        list.retain(|_| positions.next().is_some_and(|at| !gone.contains(&at)));
    }
}

pub(super) fn with_plain_names(model: &Model) -> Model {
    fn number<'a>(stem: &str, names: impl Iterator<Item = &'a mut String>) {
        for (number, name) in (1..).zip(names) {
            *name = format!("{stem}{number}");
        }
    }
    let mut model = model.clone();
    number("x", model.vars.iter_mut());
    number("m", model.modes.iter_mut().map(|mode| &mut mode.name));
    number("z", model.zones.iter_mut().map(|zone| &mut zone.name));
    number("c", model.components.iter_mut());
    model
}
