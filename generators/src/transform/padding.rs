//! Rows and modes that make no difference.

use modecheck_model::{Constraint, Formula, Model, Rational, Relation, Vector};

use crate::edit::names_in;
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
/// in a corner where neither of them is. So could a change of speed, if there is a deadline.
pub(super) fn copy_modes(model: &mut Model, rng: &mut Rng) {
    let mut names = names_in(model);
    let is_timed = model.checks[0].formula.has_deadline();
    for mode in rng.distinct(3, model.modes.len()) {
        let name = names.claim(format!("{}_copy", model.modes[mode].name));
        let speed = if is_timed {
            Rational::ONE
        } else {
            rng.fraction(5)
        };
        model.add_mode(name, model.modes[mode].rates.scaled(&speed));
    }
}

/// The new modes raise a variable that nothing lowers, so no satisfying schedule uses them.
pub(super) fn add_forbidden_modes(model: &mut Model, rng: &mut Rng) {
    let mut names = names_in(model);
    let spoilt = model.add_var(names.claim("spoilt"));
    for terms in 0..3 {
        let rates = rng.sparse(spoilt, terms, 3).plus(&Vector::unit(spoilt));
        model.add_mode(names.claim("forbidden"), rates);
    }
    let clean = Formula::Constraint(Constraint::on(spoilt, Relation::AtMost, 0));
    let formula = &mut model.checks[0].formula;
    *formula = Formula::all([formula.clone(), clean.always()]);
}
