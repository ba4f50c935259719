//! The first rounds of a witness that is not periodic.
//!
//! Round k visits goal i at `εᵏ·xᵢ + (1 − εᵏ)·fᵢ + t·M·rᵢ`. No row is tight there that is not tight
//! at `xᵢ`, so the orders of the first round serve for all.

use modecheck_model::certificate::Leg;
use modecheck_model::{Rational, Vector};

use super::leg::power_of_two_below;

const ROUNDS: i32 = 3;

/// The legs from `x₀` on.
pub(super) fn first_rounds(legs: &[Leg], limits: &[Vector], directions: &[Vector]) -> Vec<Leg> {
    let goals = directions.len();
    let mut total = Vector::default();
    let mut accumulate = |times: &Vector| {
        total = total.plus(times);
        total.clone()
    };
    let to_visits: Vec<Vector> = legs.iter().map(|leg| accumulate(&leg.times)).collect();
    let to_limits: Vec<Vector> = limits.iter().map(accumulate).collect();

    // A mode whose time converges must still run between one round's last goal and the next's first.
    let left = |goal: usize, mode: usize| to_limits[0].get(mode) - to_visits[goal].get(mode);
    let converging = legs[0]
        .times
        .support()
        .filter(|&mode| directions[0].get(mode).is_zero());
    let room = converging
        .map(|mode| left(goals - 1, mode) / left(0, mode))
        .min()
        .unwrap_or(Rational::ONE);
    let ratio = power_of_two_below(&room) / Rational::from(2);

    let mut rounds = legs[..goals].to_vec();
    let mut so_far = to_visits[goals - 1].clone();
    for weight in (1..ROUNDS).map(|round| ratio.pow(round)) {
        for (goal, direction) in directions.iter().enumerate() {
            let visit = to_visits[goal]
                .scaled(&weight)
                .plus(&to_limits[goal].scaled(&(Rational::ONE - &weight)));
            let times = visit.plus(&-&so_far);
            let stretches = direction
                .into_iter()
                .map(|(mode, rate)| (Rational::ONE - times.get(*mode)) / rate);
            let times =
                times.plus(&direction.scaled(&stretches.fold(Rational::ZERO, Ord::max).ceil()));
            so_far = so_far.plus(&times);
            let leaving = &legs[if goal == 0 { goals } else { goal }];
            rounds.push(Leg {
                times,
                forward: leaving.forward.clone(),
                backward: legs[goal].backward.clone(),
            });
        }
    }
    rounds
}
