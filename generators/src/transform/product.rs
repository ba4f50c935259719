//! Two instances side by side.

use modecheck_model::{Formula, Model, Verdict};

use super::{NotOneCheck, require_one_check};
use crate::build::ask;
use crate::edit::{renumber_vars, renumber_zones};
use crate::params::Params;
use crate::rng::Rng;

/// The instance that is `sat` exactly when both of these are.
///
/// It has a mode for each pair of modes, so that both systems run on one clock. If they took turns
/// instead, one could stand still for ever, and `G Z` would hold where time should run out.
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
        model
            .vars
            .extend(part.vars.iter().map(|name| format!("{side}_{name}")));
        for zone in &part.zones {
            let name = format!("{side}_{}", zone.name);
            model.add_zone(name, zone.includes.clone(), zone.constraints.clone());
        }
    }
    for (i, first) in left.modes.iter().enumerate() {
        for (j, second) in right.modes.iter().enumerate() {
            model.add_mode(
                format!("m{}_{}", i + 1, j + 1),
                first.rates.plus(&second.rates),
            );
        }
    }
    let checks = [&left.checks[0], &right.checks[0]];
    let expect = match checks.map(|check| check.expect) {
        [Some(Verdict::Sat), other] | [other, Some(Verdict::Sat)] => other,
        [first, second] => first.or(second),
    };
    let formula = Formula::all(checks.map(|check| check.formula.clone()));
    ask(model, formula, expect)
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
