//! Joint modes, straight from their definition.
//!
//! The solver and the checker share `modecheck_model::plant`. Nothing here uses it, so that a fault
//! there shows as a disagreement.

use modecheck_model::{Constraint, Model, Rational, Relation, Vector};

use crate::build::sum;

/// The most ways to pick a mode of each component that are tried.
const MAX_TRIED: usize = 1 << 14;

/// The modes of each component, and then those outside any, if they form one.
pub(crate) fn groups(model: &Model) -> Vec<Vec<usize>> {
    let mut groups = vec![Vec::new(); model.components.len()];
    let mut outside = Vec::new();
    for (index, mode) in model.modes.iter().enumerate() {
        match mode.component {
            Some(component) => groups[component].push(index),
            None => outside.push(index),
        }
    }
    if groups.is_empty() || !outside.is_empty() {
        groups.push(outside);
    }
    groups
}

/// The left side of a limit while these modes run.
pub(crate) fn load(limit: &Constraint, modes: &[usize]) -> Rational {
    modes
        .iter()
        .map(|&mode| limit.terms.get(mode).clone())
        .sum()
}

pub(crate) fn is_allowed(model: &Model, modes: &[usize]) -> bool {
    model.limits.iter().all(|limit| match limit.relation {
        Relation::AtMost => load(limit, modes) <= limit.bound,
        Relation::AtLeast => load(limit, modes) >= limit.bound,
        Relation::Equal => load(limit, modes) == limit.bound,
    })
}

pub(crate) fn velocity(model: &Model, modes: &[usize]) -> Vector {
    sum(modes.iter().map(|&mode| model.modes[mode].rates.clone()))
}

/// Every pick of a mode from each group that the limits allow, unless there are too many to try.
pub(crate) fn allowed(model: &Model) -> Option<Vec<Vec<usize>>> {
    let mut picks = vec![Vec::new()];
    for group in groups(model) {
        if picks.len() * group.len() > MAX_TRIED {
            return None;
        }
        let longer = picks
            .iter()
            .flat_map(|pick| group.iter().map(move |&mode| [pick, &[mode][..]].concat()));
        picks = longer.collect();
    }
    picks.retain(|modes| is_allowed(model, modes));
    Some(picks)
}
