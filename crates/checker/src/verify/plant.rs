//! Proofs about a plant, as proofs about its lowering or its relaxation.

use modecheck_model::certificate::{Refutation, Relaxed};
use modecheck_model::plan::Bound;
use modecheck_model::plant::{JointMode, JointModes, Lowered, Relaxation, lower};
use modecheck_model::{Formula, Model, Objective, Rational, Row, Vector};

use super::{Checked, Invalid, Part, Violation, exists, refutation, require};

/// The plain question over some joint modes, each of which must be allowed.
pub(super) fn lowered(
    model: &Model,
    modes: &[JointMode],
    formula: &Formula,
    objective: Option<&Objective>,
) -> Result<Lowered, Invalid> {
    let all = JointModes::of(model);
    let is_allowed = |it: &JointMode| all.is_joint_mode(it) && all.allows(it);
    match modes.iter().position(|it| !is_allowed(it)) {
        Some(position) => Err(Violation::NotAllowed(position).at(Part::Plant)),
        None => Ok(lower(model, modes.to_vec(), formula, objective)),
    }
}

/// No joint schedule satisfies the formula, or none does with a value that meets the bound.
pub(super) fn refute(
    model: &Model,
    formula: &Formula,
    of: Option<(&Objective, Bound)>,
    proof: &Refutation,
) -> Result<(), Invalid> {
    let (objective, bound) = (of.map(|it| it.0), of.map_or(Bound::Any, |it| it.1));
    let at_plant = |fault: Violation| fault.at(Part::Plant);
    let Refutation::Relaxed { relaxed } = proof else {
        let modes = JointModes::of(model).list().map_err(Violation::TooMany);
        let plain = lower(model, modes.map_err(at_plant)?, formula, objective);
        let of = plain.objective.as_ref().map(|it| (it, bound));
        return super::refute_plain(&plain.model, &plain.formula, of, proof);
    };
    let mut relaxation = Relaxation::new(model, formula, objective);
    let (Relaxed::Plan { cuts, .. } | Relaxed::Shares { cuts, .. }) = relaxed else {
        return require(relaxation.is_stuck(), Violation::NotStuck).map_err(at_plant);
    };
    let cuts = Vec::from_iter(
        cuts.iter()
            .cloned()
            .map(|(normal, bound)| Row { normal, bound }),
    );
    for (position, cut) in cuts.iter().enumerate() {
        is_met(&relaxation.joint_modes, cut, position).map_err(at_plant)?;
    }
    cuts.iter()
        .for_each(|cut| relaxation.joint_modes.limit(cut));
    match (relaxed, bound) {
        (Relaxed::Plan { steps, .. }, _) => {
            refutation::check_steps(&relaxation.model, &relaxation.plan(bound), steps)
        }
        (Relaxed::Shares { multipliers, .. }, Bound::Below(average)) => {
            is_least_average(&relaxation, multipliers, average).map_err(at_plant)
        }
        _ => Err(at_plant(Violation::WrongKind)),
    }
}

/// The shares of any run have a limit point, which meets the rows, and whose cost is at most the run's
/// average. That cost is at least the one that the multipliers give each component's cheapest mode.
fn is_least_average(relaxation: &Relaxation, multipliers: &Vector, average: &Rational) -> Checked {
    let (rates, mut least) = relaxation.average_rates().ok_or(Violation::WrongKind)?;
    let (rows, mut prices) = (
        relaxation.rows_of_shares(),
        rates.to_dense(relaxation.tick()),
    );
    for (row, multiplier) in multipliers {
        exists("row", *row, rows.len())?;
        require(
            multiplier.is_positive(),
            Violation::Multiplier(multiplier.clone()),
        )?;
        rows[*row].normal.add_to(multiplier, &mut prices);
        least -= multiplier * &rows[*row].bound;
    }
    for modes in &relaxation.joint_modes.components {
        least += modes
            .iter()
            .map(|&it| &prices[it])
            .min()
            .ok_or(Violation::Zeno)?;
    }
    require(least >= *average, Violation::LowerBound(least))
}

fn is_met(joint_modes: &JointModes, cut: &Row, position: usize) -> Checked {
    let count = joint_modes.component_of.len();
    (cut.normal.support()).try_for_each(|mode| exists("mode", mode, count))?;
    let heaviest = joint_modes
        .heaviest(&cut.normal)
        .map_err(Violation::TooMany)?;
    require(
        heaviest.is_none_or(|it| it.0 <= cut.bound),
        Violation::CutsOff(position),
    )
}
