//! Schedules in which no component switches again too soon.

use modecheck_checker::{least_dwell, value_of_joint, with_picks_in};
use modecheck_lp::LpError;
use modecheck_model::plant::{modes_by_component, up_to_rate};
use modecheck_model::schedule::JointSchedule;
use modecheck_model::{Constraint, Formula, Measure, Model, Objective, Rational, Relation, Vector};

use super::rounds::Rounds;
use super::{for_a_try, is_witness};
use crate::decimals::shortest_between;
use crate::outside::{LassoDemands, find_lasso};
use crate::{Options, SolveError, Solved, open_session};

/// A dwell that costs something is paid for as little as this many bisections find, with lassos of this many steps.
const BISECTIONS: usize = 10;
const BISECTION_STEPS: usize = 8;

/// A witness in which at least `dwell` passes between two switches of any one component, if one is
/// found. It has been replayed as true. If it can, it does as well on the objective as the witness `known`.
pub fn with_dwell(
    model: &Model,
    (formula, objective): (&Formula, Option<&Objective>),
    known: &JointSchedule,
    dwell: &Rational,
    options: &Options,
) -> Result<Option<JointSchedule>, SolveError> {
    let session = &open_session(options)?;
    let is_good = |it: &JointSchedule| {
        least_dwell(it).is_none_or(|least| least >= *dwell)
            && is_witness(model, formula, it, session)
    };
    if is_good(known) {
        return Ok(Some(known.clone()));
    }
    let demands = LassoDemands {
        dwell: Some(dwell.clone()),
        falling: None,
    };
    let value = |it: &JointSchedule| {
        let value = value_of_joint(model, formula, objective?, it, session.budget());
        value?.value().cloned()
    };
    let (Some(objective), Some(mut missed)) = (objective, value(known)) else {
        return search(model, formula, known, &demands, options, &is_good);
    };
    let at_most = |most: &Rational, depth: Option<usize>| {
        let mut demands = demands.clone();
        let (bounded, formula) = within(model, formula, objective, most, &mut demands);
        let options = Options {
            depth,
            ..for_a_try(options)
        };
        search(&bounded, &formula, known, &demands, &options, &is_good)
    };
    if let found @ Some(_) = at_most(&missed, options.depth)? {
        return Ok(found);
    }
    let mut best = search(model, formula, known, &demands, options, &is_good)?;
    for _ in 0..BISECTIONS {
        let Some(reached) = best.as_ref().and_then(value).filter(|it| *it > missed) else {
            break;
        };
        let margin = (&reached - &missed) * Rational::new(2, 5);
        let middle = shortest_between(&(&missed + &margin), &(&reached - &margin));
        match at_most(&middle, options.depth.or(Some(BISECTION_STEPS)))? {
            Some(better) => best = Some(better),
            None => missed = middle,
        }
    }
    Ok(best)
}

fn search(
    model: &Model,
    formula: &Formula,
    known: &JointSchedule,
    demands: &LassoDemands,
    options: &Options,
    is_good: &dyn Fn(&JointSchedule) -> bool,
) -> Solved<Option<JointSchedule>> {
    let session = &open_session(options)?;
    let found =
        Rounds::search(model, formula, known, demands, session, is_good).and_then(|found| {
            if found.is_some() {
                return Ok(found);
            }
            log::info!(
                "no round of the witness can be stretched to the dwell; searching for a lasso"
            );
            Ok(find_lasso(model, formula, demands, options.depth, session)?.filter(is_good))
        });
    match found {
        Err(SolveError::Lp(LpError::Timeout)) => Ok(None),
        other => other,
    }
}

/// A question whose witnesses, if they meet the demands, have this value at most.
fn within(
    model: &Model,
    formula: &Formula,
    objective: &Objective,
    most: &Rational,
    demands: &mut LassoDemands,
) -> (Model, Formula) {
    let mut timed = model.clone();
    let time = Vector::unit(timed.add_var("time"));
    for &mode in &modes_by_component(model)[0] {
        timed.modes[mode].rates = timed.modes[mode].rates.plus(&time);
    }
    let terms = objective.terms.plus(&time.scaled(&objective.time));
    let bound = Constraint::new(terms.clone(), Relation::AtMost, most - &objective.constant);
    let bound = Formula::Constraint(bound);
    match objective.measure {
        Measure::Peak => (up_to_rate(model, objective, most, false), formula.clone()),
        Measure::Total => (timed, with_picks_in(formula, &bound)),
        Measure::Average => {
            demands.falling = Some(terms.plus(&-&time.scaled(most)));
            (timed, formula.clone())
        }
        _ => (timed, Formula::all([bound, formula.clone()])),
    }
}
