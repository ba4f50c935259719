//! The least average of a plant's relaxation, if only the zones that are kept for ever count.
//!
//! That is one LP over the modes' shares, where the plan of a bound on an average has a spiral.

use modecheck_lp::{Bounds, Lp, Optimum, Session};
use modecheck_model::certificate::{Refutation, Relaxed};
use modecheck_model::plant::Relaxation;
use modecheck_model::{Rational, Row, Vector};
use rustc_hash::FxHashMap;

use crate::Solved;

/// That average, with the refutation of any lower one. The back end is exact.
pub(super) fn least_average(
    relaxation: &Relaxation,
    session: &Session,
) -> Solved<Option<(Rational, Refutation)>> {
    let (mut lp, Some((rates, constant))) = (Lp::new(session), relaxation.average_rates()) else {
        return Ok(None);
    };
    let shares = Vec::from_iter((0..relaxation.tick()).map(|_| lp.add_var(Bounds::at_least(0))));
    for modes in &relaxation.joint_modes.components {
        lp.add_row(
            modes.iter().map(|&it| (shares[it], Rational::ONE)),
            Bounds::exactly(1),
        );
    }
    let over_shares = |terms: &Vector| {
        Vec::from_iter(
            terms
                .into_iter()
                .map(|(mode, it)| (shares[*mode], it.clone())),
        )
    };
    let add = |(position, Row { normal, bound })| {
        (
            lp.add_row(over_shares(&normal), Bounds::at_most(bound)),
            position,
        )
    };
    let positions =
        FxHashMap::from_iter(relaxation.rows_of_shares().into_iter().enumerate().map(add));
    let Optimum::Attained {
        value,
        dual: Some(dual),
    } = lp.maximize(&over_shares(&-&rates))?
    else {
        return Ok(None);
    };
    let multipliers = dual
        .into_iter()
        .filter_map(|(row, it)| Some((*positions.get(&row)?, it)));
    let relaxed = Relaxed::Shares {
        cuts: Vec::new(),
        multipliers: multipliers.collect(),
    };
    Ok(Some((constant - value, Refutation::Relaxed { relaxed })))
}
