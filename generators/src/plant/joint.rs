//! Fitting components, limits, guards and a free start to a schedule of joint modes.

use modecheck_model::schedule::JointSchedule;
use modecheck_model::{Model, Rational, Vector};

use super::{Fitter, lasso, widened};
use crate::build::sum;
use crate::edit::names_in;
use crate::joint::{groups, is_allowed, load, velocity};
use crate::rng::Rng;

/// How often a joint mode is drawn before the limits give way to it.
const TRIES: usize = 8;

/// The schedule begins at `model.start`, even in the variables that are free.
pub(crate) fn fit_to_joint_schedule(model: &mut Model, rng: &mut Rng) -> JointSchedule {
    let mut names = names_in(model);
    let named = model.components.len();
    let mut add_mode = |model: &mut Model, group: usize, name: &str| {
        let mode = model.add_mode(names.claim(name), Vector::default());
        model.modes[mode].component = (group < named).then_some(group);
        mode
    };
    let mut groups = groups(model);
    for (group, modes) in groups.iter_mut().enumerate() {
        if modes.is_empty() {
            modes.push(add_mode(model, group, "idle"));
        }
    }
    let (loop_start, round) = (rng.count(1..=3), rng.count(1..=2));
    let last = loop_start + round;
    let mut joint_modes = Vec::from_iter((0..=last).map(|_| draw(model, &groups, rng)));
    let mut times = Vec::from_iter((0..last).map(|_| rng.integer(1..=2)));
    times.push(Rational::ONE);

    // In the last step, one component takes a new mode that closes the loop.
    let group = rng.below(groups.len());
    let back = add_mode(model, group, "back");
    let replaced = std::mem::replace(&mut joint_modes[last][group], back);
    for limit in &mut model.limits {
        let weight = Vector::unit(back).scaled(limit.terms.get(replaced));
        limit.terms = limit.terms.plus(&weight);
    }
    let step = |model: &Model, at: usize| velocity(model, &joint_modes[at]).scaled(&times[at]);
    model.modes[back].rates = -&sum((loop_start..=last).map(|at| step(model, at)));
    let mut corners = vec![model.start.clone()];
    (0..=last).for_each(|at| corners.push(corners[at].plus(&step(model, at))));
    loosen_limits(model, &joint_modes);

    let mut fitter = Fitter::new(model, rng, corners, loop_start);
    let start = std::mem::take(&mut fitter.model.free_start);
    let start = Vec::from_iter(start.iter().flat_map(|it| fitter.widened(it, (0, 0))));
    fitter.model.free_start = start;
    for (at, modes) in joint_modes.iter().enumerate() {
        for &mode in modes {
            let guard = fitter.model.modes[mode].guard;
            let guard = guard.map(|zone| fitter.fitted_zone(zone, true, (at, at + 1)));
            fitter.model.modes[mode].guard = guard;
        }
    }
    fitter.force_formula();
    let mut prefix = Vec::from_iter(times.into_iter().enumerate());
    let round = prefix.split_off(loop_start);
    JointSchedule::new(model.start.clone(), &joint_modes, lasso(prefix, round))
}

/// A joint mode, and if possible one that the limits allow.
fn draw(model: &Model, groups: &[Vec<usize>], rng: &mut Rng) -> Vec<usize> {
    let mut any = || Vec::from_iter(groups.iter().map(|modes| *rng.pick(modes)));
    let allowed = (0..TRIES).map(|_| any()).find(|it| is_allowed(model, it));
    allowed.unwrap_or_else(any)
}

fn loosen_limits(model: &mut Model, joint_modes: &[Vec<usize>]) {
    let loosened = model.limits.iter().flat_map(|limit| {
        let mut loads = Vec::from_iter(joint_modes.iter().map(|modes| load(limit, modes)));
        loads.sort();
        widened(limit, loads[0].clone(), loads[loads.len() - 1].clone())
    });
    model.limits = loosened.collect();
}
