//! The same runs in other units or coordinates.

use modecheck_model::plant::free_vars;
use modecheck_model::{Model, Rational, Relation, Vector, Window};

use crate::build::{power_of_two, sum, vector};
use crate::edit::{each_constraint, each_window, forget_free_values};
use crate::rng::Rng;

/// Whether a mode's speed matters, and not only its direction: there is a deadline, or it runs
/// alongside others.
pub(super) fn speed_matters(model: &Model) -> bool {
    model.checks[0].formula.has_deadline() || !model.components.is_empty()
}

/// A faster mode follows the same path in less time. There are finitely many modes, so time diverges
/// in the new schedule exactly when it does in the old.
pub(super) fn rescale(model: &mut Model, rng: &mut Rng) {
    if !speed_matters(model) {
        for mode in &mut model.modes {
            mode.rates = mode.rates.scaled(&rng.fraction(9));
        }
    }
    each_constraint(model, |constraint| {
        let factor = rng.fraction(9) * rng.nonzero(1);
        constraint.terms = constraint.terms.scaled(&factor);
        constraint.bound *= &factor;
        constraint.relation = match constraint.relation {
            Relation::AtMost if factor.is_negative() => Relation::AtLeast,
            Relation::AtLeast if factor.is_negative() => Relation::AtMost,
            relation => relation,
        };
    });
}

pub(super) fn retime(model: &mut Model, rng: &mut Rng) {
    let factor = power_of_two(rng.count(1..=40)).pow(*rng.pick(&[-1, 1]));
    for mode in &mut model.modes {
        mode.rates = mode.rates.scaled(&factor);
    }
    each_window(model, |window| {
        let scaled = Window::new(window.opens() / &factor, window.closes() / &factor);
        *window = scaled.expect("the factor is positive");
    });
}

/// Moves to `y = T·x + shift`. `T` shears variables in pairs, so that sparse models stay sparse.
pub(super) fn change_coordinates(model: &mut Model, rng: &mut Rng) {
    let (vars, free) = (model.vars.len(), free_vars(model));
    let scales = Vec::from_iter((0..vars).map(|_| rng.nonzero(3)));
    let mut columns = Vec::from_iter((0..vars).map(|var| vector([(var, scales[var].clone())])));
    let mut inverse_rows =
        Vec::from_iter((0..vars).map(|var| vector([(var, scales[var].recip())])));
    for pair in rng.permutation(vars).chunks_exact(2) {
        // y[sheared] = scale · (x[sheared] + slope · x[base])
        let (sheared, base, slope) = (pair[0], pair[1], rng.nonzero(2));
        // A shear could change which variables the start's constraints mention.
        if pair.iter().any(|var| free.binary_search(var).is_ok()) {
            continue;
        }
        columns[base] = columns[base].plus(&columns[sheared].scaled(&slope));
        inverse_rows[sheared] = inverse_rows[sheared].plus(&inverse_rows[base].scaled(&-slope));
    }
    let shift = vector((0..vars).map(|var| (var, rng.integer(-3..=3))));
    model.start = combine(&columns, &model.start).plus(&shift);
    for mode in &mut model.modes {
        mode.rates = combine(&columns, &mode.rates);
    }
    each_constraint(model, |constraint| {
        constraint.terms = combine(&inverse_rows, &constraint.terms);
        constraint.bound += constraint.terms.dot(&shift);
    });
    forget_free_values(model);
}

/// `Σ weightsᵢ · vectorsᵢ`
fn combine(vectors: &[Vector], weights: &Vector) -> Vector {
    let weighted = |(index, weight): &(usize, Rational)| vectors[*index].scaled(weight);
    sum(weights.into_iter().map(weighted))
}
