//! Two instances side by side.

use modecheck_model::plant::is_plain;
use modecheck_model::{Constraint, Formula, Model, Verdict};

use super::{NotOneCheck, require_one_check};
use crate::build::ask;
use crate::edit::{renumber_vars, renumber_zones};
use crate::joint::groups;
use crate::params::Params;
use crate::rng::Rng;

/// The instance that is `sat` exactly when both of these are.
///
/// It has a mode for each pair of modes, so that both systems run on one clock. If they took turns
/// instead, one could stand still for ever, and `G Z` would hold where time should run out.
/// Unless both are plain, it has the components of both instead.
pub fn product(left: &Model, right: &Model) -> Result<Model, NotOneCheck> {
    require_one_check(left)?;
    require_one_check(right)?;
    Ok(side_by_side(left, right.clone()))
}

fn side_by_side(left: &Model, mut right: Model) -> Model {
    renumber_vars(&mut right, |var| left.vars.len() + var);
    renumber_zones(&mut right, |zone| left.zones.len() + zone);
    let mut model = Model::default();
    for (side, part) in [("l", left), ("r", &right)] {
        model.start = model.start.plus(&part.start);
        model.free_start.extend_from_slice(&part.free_start);
        model
            .vars
            .extend(part.vars.iter().map(|name| format!("{side}_{name}")));
        for zone in &part.zones {
            let name = format!("{side}_{}", zone.name);
            model.add_zone(name, zone.includes.clone(), zone.constraints.clone());
        }
    }
    if is_plain(left) && is_plain(&right) {
        add_pairs(&mut model, left, &right);
    } else {
        add_components(&mut model, "l", left);
        add_components(&mut model, "r", &right);
    }
    let checks = [&left.checks[0], &right.checks[0]];
    let expect = match checks.map(|check| check.expect) {
        [Some(Verdict::Sat), other] | [other, Some(Verdict::Sat)] => other,
        [first, second] => first.or(second),
    };
    let formula = Formula::all(checks.map(|check| check.formula.clone()));
    ask(model, formula, expect)
}

fn add_pairs(model: &mut Model, left: &Model, right: &Model) {
    for (i, first) in left.modes.iter().enumerate() {
        for (j, second) in right.modes.iter().enumerate() {
            model.add_mode(
                format!("m{}_{}", i + 1, j + 1),
                first.rates.plus(&second.rates),
            );
        }
    }
}

/// The modes outside any component become one that is named after the side.
fn add_components(model: &mut Model, side: &str, part: &Model) {
    let (first_mode, first_component) = (model.modes.len(), model.components.len());
    let names = part.components.iter().map(|name| format!("{side}_{name}"));
    let names = names.chain([side.to_owned()]).take(groups(part).len());
    model.components.extend(names);
    model.modes.extend_from_slice(&part.modes);
    for mode in &mut model.modes[first_mode..] {
        mode.component = Some(first_component + mode.component.unwrap_or(part.components.len()));
    }
    for limit in &part.limits {
        let terms = limit.terms.into_iter();
        let terms = terms.map(|(mode, weight)| (first_mode + mode, weight.clone()));
        let moved = Constraint::new(terms.collect(), limit.relation, limit.bound.clone());
        model.limits.push(moved);
    }
}

/// The partners have two modes each.
pub(super) fn with_satisfiable(model: &mut Model, rng: &mut Rng) {
    let &(family, size) = rng.pick(&[("heating", "rooms=1"), ("lp", "vars=2")]);
    let params = crate::params(&format!("{size} answer=sat"));
    let partner = crate::family(family).and_then(|family| {
        let params = Params::new(family.name, &Vec::from_iter(family.own_keys), &params)?;
        family
            .build
            .model(&params, &mut Rng::new(rng.word(), family.name))
    });
    *model = side_by_side(model, partner.expect("the parameters are legal"));
}
