//! The forms with bounded zones.

use super::{FormulaZones, NetModel, transfer};
use crate::Relation::{AtLeast, AtMost, Equal};
use crate::{Constraint, Rational, Vector};

fn unit_interval(var: usize) -> [Constraint; 2] {
    [
        Constraint::on(var, AtLeast, 0),
        Constraint::on(var, AtMost, 1),
    ]
}

/// Makes the run choose the size of a token, `scale`, and then fire for exactly one unit of time.
///
/// A run of `k` firings fits with a scale of `1 / 3k`, and at scale 0 no step can begin. Each
/// constant of a test or target is multiplied by `scale`, which closes the zones under scaling. So
/// a target can be any constraints, and the paper's last phase, which drains a point, is not needed.
pub(super) fn scale_down(zones: &mut FormulaZones, draft: &mut NetModel) {
    let counters = 0..draft.model.vars.len();
    let [fuel, scale, clock] = ["fuel", "scale", "clock"].map(|name| draft.var(name));
    let model = &mut draft.model;
    let source = std::mem::replace(&mut model.start, Vector::unit(fuel));
    let rates = model.modes.iter().flat_map(|mode| &mode.rates);
    let most = largest(source.into_iter()) + largest(rates);

    for mode in &mut model.modes {
        mode.rates = mode.rates.plus(&Vector::unit(clock));
    }
    for constraint in model.zones.iter_mut().flat_map(|it| &mut it.constraints) {
        let constant = Vector::unit(scale).scaled(&-std::mem::take(&mut constraint.bound));
        constraint.terms = constraint.terms.plus(&constant);
    }
    let marking = &mut model.zones[zones.marking].constraints;
    marking.extend(counters.map(|var| Constraint::on(var, AtMost, most.clone())));
    marking.extend(unit_interval(scale));
    let mut choosing = marking.clone();
    marking.push(Constraint::on(fuel, Equal, 0));
    marking.extend(unit_interval(clock));
    choosing.push(Constraint::on(clock, Equal, 0));
    choosing.extend(unit_interval(fuel));
    draft.constrain(&zones.targets, &[Constraint::on(clock, Equal, 1)]);

    draft.mode("grow", transfer(fuel, scale).plus(&source));
    draft.mode("waste", -&Vector::unit(fuel));
    let choosing = draft.zone("choosing", Vec::new(), choosing);
    zones.path.insert(0, choosing);
}

fn largest<'a>(entries: impl Iterator<Item = &'a (usize, Rational)>) -> Rational {
    let sizes = entries.map(|(_, value)| value.abs());
    sizes.max().unwrap_or_default()
}

/// Lets time pass in the targets alone. Elsewhere `fuel` and `clock` allow two units of it.
pub(super) fn idle_in_targets(zones: &FormulaZones, draft: &mut NetModel) {
    let heart = draft.var("heart");
    draft.mode("beat", Vector::unit(heart));
    draft.mode("rest", -&Vector::unit(heart));
    draft.constrain(&zones.path, &[Constraint::on(heart, Equal, 0)]);
    draft.constrain(&zones.targets, &unit_interval(heart));
}
