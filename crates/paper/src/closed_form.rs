//! The formulas that need no linear program: those about the start alone, and a negated zone.

use modecheck_model::{Constraint, Formula, Model, Rational, Vector};

use crate::atoms::{contains, zone_of};

/// The value at the start of a formula with no temporal operator.
pub(crate) fn holds_at_start(model: &Model, formula: &Formula) -> bool {
    let holds = |part| holds_at_start(model, part);
    match formula {
        Formula::True => true,
        Formula::Not(inner) => !holds(inner),
        Formula::And(parts) => parts.iter().all(holds),
        Formula::Or(parts) => parts.iter().any(holds),
        atom => contains(&zone_of(model, atom), &model.start),
    }
}

/// The theorem on `{F, G, !}` for `F !Z`, `G F !Z` and `F G !Z`: any motion leaves a bounded zone.
pub(crate) fn can_leave(model: &Model, bounded: &[Constraint]) -> bool {
    !contains(bounded, &model.start) || model.modes.iter().any(|mode| !mode.rates.is_zero())
}

/// The same theorem for `G !Z`: if each mode alone runs into the zone, so does every schedule.
///
/// The proof needs the zone to be convex, not bounded.
pub(crate) fn can_avoid(model: &Model, zone: &[Constraint]) -> bool {
    let mut modes = model.modes.iter();
    modes.any(|mode| !ray_meets(&model.start, &mode.rates, zone))
}

/// Whether `start + α · rates` is in the zone for some `α ≥ 0`.
fn ray_meets(start: &Vector, rates: &Vector, zone: &[Constraint]) -> bool {
    let mut entry = Rational::ZERO;
    let mut exits = Vec::new();
    for row in zone.iter().flat_map(Constraint::rows) {
        let slack = row.bound - row.normal.dot(start);
        let speed = row.normal.dot(rates);
        if speed.is_positive() {
            exits.push(slack / speed);
        } else if speed.is_negative() {
            entry = entry.max(slack / speed);
        } else if slack.is_negative() {
            return false;
        }
    }
    exits.iter().all(|exit| entry <= *exit)
}
