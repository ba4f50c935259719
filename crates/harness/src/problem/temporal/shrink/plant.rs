//! Doing without components, limits, guards and a free start.

use std::ops::Range;

use modecheck_generators::edit::select_modes;
use modecheck_generators::transform::Transform;
use modecheck_model::{Model, Vector};

use super::parts::with_plain_names;
use super::{Removal, Simplification};
use crate::problem::minimise::changed;

pub(super) const REMOVALS: [Removal; 5] = [
    Removal {
        count: |model| model.components.len(),
        remove: remove_components,
    },
    Removal {
        count: |model| model.limits.len(),
        remove: |model, gone| drop(model.limits.drain(gone)),
    },
    Removal {
        count: guards,
        remove: |model, gone| {
            let guarded = model.modes.iter_mut().filter(|it| it.guard.is_some());
            (guarded.take(gone.end).skip(gone.start)).for_each(|mode| mode.guard = None);
        },
    },
    Removal {
        count: |model| model.free_start.len(),
        remove: |model, gone| drop(model.free_start.drain(gone)),
    },
    Removal {
        count: terms_of_limits,
        remove: remove_terms,
    },
];

pub(super) const SIMPLIFICATIONS: [Simplification; 2] = [dissolve_components, fix_start];

pub(super) fn guards(model: &Model) -> usize {
    model.modes.iter().filter(|it| it.guard.is_some()).count()
}

pub(super) fn terms_of_limits(model: &Model) -> usize {
    model.limits.iter().map(|it| it.terms.entries().len()).sum()
}

/// They go with their modes.
fn remove_components(model: &mut Model, gone: Range<usize>) {
    let stays = |&mode: &usize| (model.modes[mode].component).is_none_or(|it| !gone.contains(&it));
    let kept = Vec::from_iter((0..model.modes.len()).filter(stays));
    select_modes(model, &kept);
    let components = model.modes.iter_mut().flat_map(|it| &mut it.component);
    (components.filter(|it| **it >= gone.end)).for_each(|it| *it -= gone.len());
    model.components.drain(gone);
}

fn remove_terms(model: &mut Model, gone: Range<usize>) {
    let mut positions = 0..;
    for limit in &mut model.limits {
        let terms = limit.terms.into_iter().zip(&mut positions);
        let kept = terms.filter(|(_, at)| !gone.contains(at));
        limit.terms = kept.map(|(term, _)| term.clone()).collect();
    }
}

/// Lists the joint modes, or moves the last component's modes outside any.
fn dissolve_components(model: &Model, index: usize) -> Option<Vec<Model>> {
    let last = model
        .components
        .len()
        .checked_sub(1)
        .filter(|_| index == 0)?;
    // Two components may have modes of one name.
    let moved = changed(&with_plain_names(model), |model| {
        model.components.pop();
        for mode in &mut model.modes {
            mode.component.take_if(|it| *it == last);
        }
    });
    let listed = Transform::JointModes.apply(model, 0);
    Some(listed.into_iter().chain([moved]).collect())
}

/// Starts a free variable where a face of the start crosses its axis.
fn fix_start(model: &Model, index: usize) -> Option<Vec<Model>> {
    let face = model.free_start.get(index)?;
    let fixed = face.terms.into_iter().map(|(var, factor)| {
        let (axis, value) = (Vector::unit(*var), &face.bound / factor);
        changed(model, |model| {
            model.start = model.start.plus(&axis.scaled(&value));
            for constraint in &mut model.free_start {
                let factor = constraint.terms.get(*var).clone();
                constraint.bound -= &factor * &value;
                constraint.terms = constraint.terms.plus(&axis.scaled(&-factor));
            }
            model.free_start.retain(|it| !it.terms.is_zero());
        })
    });
    Some(fixed.collect())
}
