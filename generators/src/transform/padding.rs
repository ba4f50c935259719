//! Rows and modes that make no difference.

use modecheck_model::{Constraint, Formula, Model, Relation, Vector};

use super::geometry::speed_matters;
use crate::edit::{names_in, select_modes};
use crate::rng::Rng;

/// Adds to each zone positive combinations of two of its rows, some of which touch it.
pub(super) fn add_implied_rows(model: &mut Model, rng: &mut Rng) {
    for zone in &mut model.zones {
        let rows = Vec::from_iter(zone.constraints.iter().flat_map(Constraint::rows));
        for _ in 0..rows.len().div_ceil(3) {
            let mut implied = Constraint::new(Vector::default(), Relation::AtMost, rng.below(2));
            for _ in 0..2 {
                let (row, weight) = (rng.pick(&rows), rng.integer(1..=3));
                implied.terms = implied.terms.plus(&row.normal.scaled(&weight));
                implied.bound += &row.bound * weight;
            }
            zone.constraints.push(implied);
        }
    }
}

/// Adds multiples of single modes. A sum of two modes could change the verdict, as it may be usable
/// in a corner where neither of them is.
pub(super) fn copy_modes(model: &mut Model, rng: &mut Rng) {
    let mut names = names_in(model);
    let (count, keeps_speed) = (model.modes.len(), speed_matters(model));
    let order = Vec::from_iter((0..count).chain(rng.distinct(3, count)));
    select_modes(model, &order);
    for copy in &mut model.modes[count..] {
        copy.name = names.claim(format!("{}_copy", copy.name));
        if !keeps_speed {
            copy.rates = copy.rates.scaled(&rng.fraction(5));
        }
    }
}

/// The new modes raise a variable that nothing lowers, so no satisfying schedule uses them.
pub(super) fn add_forbidden_modes(model: &mut Model, rng: &mut Rng) {
    let mut names = names_in(model);
    let spoilt = model.add_var(names.claim("spoilt"));
    // As a component of their own, one of them would have to run.
    let component = model.modes.last().and_then(|mode| mode.component);
    for terms in 0..3 {
        let rates = rng.sparse(spoilt, terms, 3).plus(&Vector::unit(spoilt));
        let mode = model.add_mode(names.claim("forbidden"), rates);
        model.modes[mode].component = component;
    }
    let clean = Formula::Constraint(Constraint::on(spoilt, Relation::AtMost, 0));
    let formula = &mut model.checks[0].formula;
    *formula = Formula::all([formula.clone(), clean.always()]);
}
