//! A plant with a mode for each of its joint modes.

use std::collections::{BTreeMap, BTreeSet};

use modecheck_model::Model;

use crate::edit::names_in;
use crate::joint::{allowed, velocity};

/// The runs stay the same, so the optimum does too. A plant that is too large stays as it is.
pub(super) fn list_joint_modes(model: &mut Model) {
    let has_parts = !model.components.is_empty() || !model.limits.is_empty();
    let Some(joint_modes) = has_parts.then(|| allowed(model)).flatten() else {
        return;
    };
    let (plant, mut names) = (model.clone(), names_in(model));
    (model.modes, model.components, model.limits) = Default::default();
    let mut zone_of = BTreeMap::new();
    for (number, modes) in (1..).zip(joint_modes) {
        let mode = model.add_mode(names.claim(format!("j{number}")), velocity(&plant, &modes));
        let guards = BTreeSet::from_iter(modes.iter().filter_map(|&it| plant.modes[it].guard));
        if !guards.is_empty() {
            let zone = zone_of.entry(guards).or_insert_with_key(|guards| {
                let includes = guards.iter().copied().collect();
                model.add_zone(names.claim("guard"), includes, vec![])
            });
            model.modes[mode].guard = Some(*zone);
        }
    }
}
