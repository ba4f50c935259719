//! Random components, limits, guards and free starts.

use modecheck_model::{Constraint, Formula, Model, Rational, Relation, Vector};

use crate::build::{vector, with_vars, within};
use crate::families::random::zones::{Role, Zones};
use crate::joint::{groups, load};
use crate::rng::Rng;

/// Components of one to three modes. Each moves the shared variables, and some one of their own.
pub(super) fn components(count: usize, shared: usize, rng: &mut Rng) -> Model {
    let mut model = with_vars("x", shared);
    let has_outside = rng.chance(1, 5);
    model.components = (1..=count).map(|number| format!("c{number}")).collect();
    for component in (0..count).map(Some).chain(has_outside.then_some(None)) {
        let own = component.filter(|_| rng.chance(1, 4));
        let own = own.map(|component| model.add_var(format!("y{}", component + 1)));
        let first = model.modes.len();
        for number in 1..=*rng.pick(&[1, 2, 2, 2, 3, 3]) {
            // Modes seldom cancel by chance, and then nothing stays in a bounded zone.
            let rates = if number == 2 && rng.chance(1, 2) {
                model.modes[first].rates.scaled(&-rng.fraction(2))
            } else {
                let terms = *rng.pick(&[0, 1, 1, 1, 2]);
                let private = vector(own.map(|var| (var, rng.integer(-2..=2))));
                rng.sparse(shared, terms, 2).plus(&private)
            };
            let mode = model.add_mode(format!("m{number}"), rates);
            model.modes[mode].component = component;
        }
    }
    model.start = vector((0..model.vars.len()).map(|var| (var, rng.integer(-1..=1))));
    model
}

/// A limit that some joint mode meets exactly, or misses or meets by a half.
pub(super) fn limit(model: &Model, rng: &mut Rng) -> Constraint {
    let groups = groups(model);
    let terms = match rng.below(3) {
        0 => vector(groups.iter().map(|modes| (*rng.pick(modes), 1))),
        1 => vector(groups.iter().map(|it| (*rng.pick(it), rng.integer(1..=4)))),
        _ => rng.sparse(model.modes.len(), 4, 3),
    };
    let (at_most, at_least) = (Relation::AtMost, Relation::AtLeast);
    let relation = *rng.pick(&[
        at_most,
        at_most,
        at_most,
        at_least,
        at_least,
        Relation::Equal,
    ]);
    let mut limit = Constraint::new(terms, relation, 0);
    let joint_mode = Vec::from_iter(groups.iter().map(|modes| *rng.pick(modes)));
    limit.bound = load(&limit, &joint_mode);
    if rng.chance(1, if relation == Relation::Equal { 10 } else { 2 }) {
        limit.bound += rng.nonzero(1) * Rational::new(1, 2);
    }
    limit
}

/// A half-space whose face is near the start, or a zone such as the formula has.
pub(super) fn guard(zones: &mut Zones) -> usize {
    if zones.rng.chance(1, 3) {
        let role = *zones.rng.pick(&[Role::default(), Role::GOAL]);
        if let Formula::Zone(zone) = zones.atom(role.lasting()) {
            return zone;
        }
    }
    let count = zones.rng.count(1..=2);
    let terms = zones.rng.sparse(zones.model.vars.len(), count, 1);
    let bound = terms.dot(&zones.model.start) + zones.rng.integer(-1..=2);
    zones.add(vec![Constraint::new(terms, Relation::AtMost, bound)])
}

/// Lets one or two variables start anywhere in a set that holds their start, often on a face.
pub(super) fn free_start(model: &mut Model, rng: &mut Rng) {
    let count = rng.count(1..=2);
    let free = rng.distinct(count, model.vars.len());
    for &var in &free {
        let value = model.start.get(var);
        let mut sides = within(var, value - rng.integer(0..=2), value + rng.integer(0..=2));
        if sides.len() == 2 && rng.chance(1, 4) {
            sides.remove(rng.below(2));
        }
        model.free_start.extend(sides);
    }
    if free.len() == 2 && rng.chance(1, 2) {
        let terms = Vector::from_iter(free.iter().map(|&var| (var, rng.nonzero(2))));
        let relation = *rng.pick(&[Relation::AtMost, Relation::Equal]);
        let bound = terms.dot(&model.start);
        model
            .free_start
            .push(Constraint::new(terms, relation, bound));
    }
}
