//! Components, limits, guards and free starts. `docs/plants.md` has the method.
//!
//! A model with none of them is *plain*, and the solvers and the checker's rules know only those.
//! Any other is [lowered](lower) to a plain one, or [relaxed](Relaxation) to a plan.

mod joint;
mod lowering;
mod relaxation;

pub use joint::{JointMode, JointModes, TooMany};
pub use lowering::{Lowered, lower};
pub use relaxation::Relaxation;

use crate::{Constraint, Formula, Measure, Model, Objective, Rational, Relation, Vector};

/// Whether it has no component, limit, guard or free start.
pub fn is_plain(model: &Model) -> bool {
    !needs_joint_schedule(model) && model.limits.is_empty() && !has_guards(model)
}

/// Whether the solvers take the question as it is.
pub fn is_plain_question(model: &Model, objective: Option<&Objective>) -> bool {
    is_plain(model) && objective.is_none_or(|it| it.measure != Measure::Initial)
}

/// Whether some mode has a guard.
pub fn has_guards(model: &Model) -> bool {
    model.modes.iter().any(|mode| mode.guard.is_some())
}

/// Whether a run is more than a sequence of the model's modes: it has components, or picks its start.
pub fn needs_joint_schedule(model: &Model) -> bool {
    !model.components.is_empty() || !model.free_start.is_empty()
}

/// The variables whose start a witness picks, in increasing order.
pub fn free_vars(model: &Model) -> Vec<usize> {
    let mentioned = model.free_start.iter().flat_map(|it| it.terms.support());
    let mut vars = Vec::from_iter(mentioned);
    vars.sort_unstable();
    vars.dedup();
    vars
}

/// The modes of each component. Those outside any come last, and are left out if there are
/// components and no such mode.
pub fn modes_by_component(model: &Model) -> Vec<Vec<usize>> {
    let named = model.components.len();
    let mut components = vec![Vec::new(); named + 1];
    for (index, mode) in model.modes.iter().enumerate() {
        components[mode.component.unwrap_or(named)].push(index);
    }
    components.pop_if(|outside| named > 0 && outside.is_empty());
    components
}

/// Why a method for plain models cannot take a plant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NotListed {
    /// A guard is no formula of the decided class.
    #[error("a mode has a guard, which puts every formula outside the decided class")]
    Guard,
    /// The list would be too long.
    #[error(transparent)]
    TooMany(#[from] TooMany),
}

/// The plain question over all the joint modes of a model that has no guard.
pub fn listed(model: &Model, formula: &Formula) -> Result<Lowered, NotListed> {
    match has_guards(model) {
        true => Err(NotListed::Guard),
        false => Ok(lower(model, JointModes::of(model).list()?, formula, None)),
    }
}

/// The sum of the rates of some modes.
pub fn velocity(model: &Model, modes: &[usize]) -> Vector {
    let rates = modes.iter().flat_map(|&mode| &model.modes[mode].rates);
    rates.cloned().collect()
}

/// The model with one more limit: the expression grows at this rate at most, or with `is_strict` at a lower one.
pub fn up_to_rate(model: &Model, objective: &Objective, rate: &Rational, is_strict: bool) -> Model {
    let rates = model.modes.iter().map(|it| objective.terms.dot(&it.rates));
    let (rates, mut bound) = (Vector::from_iter(rates.enumerate()), rate - &objective.time);
    if is_strict {
        // Every sum of rates is a multiple of their divisor.
        let divisor = Rational::content(rates.into_iter().map(|it| &it.1));
        let step = if divisor.is_zero() {
            Rational::ONE
        } else {
            divisor
        };
        bound = ((bound / &step).ceil() - Rational::ONE) * step;
    }
    let mut limited = model.clone();
    limited
        .limits
        .push(Constraint::new(rates, Relation::AtMost, bound));
    limited
}
