//! Shares of the modes as a mix of joint modes, under any limits, by column generation.
//!
//! The LP is the dual of covering the shares with the least time. Its solution prices the modes, and
//! the heaviest joint mode is added until none weighs more than 1. The least time is then 1 exactly if
//! the shares are a mix, and otherwise the prices are a limit that they break.

use modecheck_lp::{Bounds, Lp, Optimum, Session};
use modecheck_model::plant::JointModes;
use modecheck_model::{Rational, Row, Vector};

use super::wrap::{self, Round};
use crate::{SolveError, Solved};

/// The search is given up after this many joint modes for each mode that has a share.
const COLUMNS_PER_MODE: usize = 20;

pub(super) enum Mix {
    Of(Round),
    /// Every joint mode meets this limit, and the shares do not.
    Cut(Row),
    NotFound,
}

/// The shares of each component add up to 1, and there are at least two components.
pub(super) fn mix(all: &JointModes, shares: &Vector, session: &Session) -> Solved<Mix> {
    if let Some(round) = wrap::wrapped(all, &wrap::pieces(all, shares)) {
        return Ok(Mix::Of(round));
    }
    let mut lp = Lp::new(session);
    let prices = shares
        .support()
        .map(|mode| (mode, lp.add_var(Bounds::between(0, 1))));
    let prices = Vec::from_iter(prices);
    let worth = prices
        .iter()
        .map(|&(mode, price)| (price, shares.get(mode).clone()));
    let (worth, mut columns) = (Vec::from_iter(worth), Vec::new());
    for _ in 0..COLUMNS_PER_MODE * prices.len() {
        let Optimum::Attained {
            value,
            dual: Some(dual),
        } = lp.maximize(&worth)?
        else {
            return Err(SolveError::Inconsistent);
        };
        if value == Rational::ONE {
            let share = |row| dual.iter().find(|it| it.0 == row).map(|it| it.1.clone());
            let used = columns
                .into_iter()
                .filter_map(|(row, joint)| Some((joint, share(row)?)));
            return Ok(Mix::Of(with_few_switches(
                used.filter(|it| it.1.is_positive()).collect(),
            )));
        }
        let weights =
            Vector::from_iter(prices.iter().map(|&(mode, price)| (mode, lp.value(price))));
        let scale = Rational::content(weights.into_iter().map(|it| &it.1)).recip();
        let (normal, bound, joint) = match all.heaviest(&weights.scaled(&scale)) {
            Ok(Some((weight, joint))) => (weights.scaled(&scale), weight, joint),
            Ok(None) => (Vector::default(), -Rational::ONE, Vec::new()),
            Err(_) => break,
        };
        if bound <= scale {
            return Ok(Mix::Cut(Row { normal, bound }));
        }
        let priced = prices
            .iter()
            .filter(|it| joint[all.component_of[it.0]] == it.0);
        let row = lp.add_row(priced.map(|it| (it.1, Rational::ONE)), Bounds::at_most(1));
        columns.push((row, joint));
    }
    Ok(Mix::NotFound)
}

/// Goes on from each joint mode to the nearest one that is left.
fn with_few_switches(mut round: Round) -> Round {
    for next in 1..round.len() {
        let switches = |other: &usize| {
            round[next - 1]
                .0
                .iter()
                .zip(&round[*other].0)
                .filter(|it| it.0 != it.1)
                .count()
        };
        let nearest = (next..round.len()).min_by_key(switches).unwrap_or(next);
        round.swap(next, nearest);
    }
    round
}
