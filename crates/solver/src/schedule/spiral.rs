//! The first rounds of a witness that is not periodic.
//!
//! Round k visits goal i at `εᵏ·xᵢ + (1 − εᵏ)·fᵢ + t·M·rᵢ`. No row is tight there that is not tight
//! at `xᵢ`, so the orders of the first round serve for all.

use modecheck_model::certificate::{Leg, Spiral};
use modecheck_model::{ModeVector, Rational};

use crate::decimals::round_below;

/// The numbers grow longer from round to round, so a horizon is given up at the second count.
const ROUNDS: i32 = 3;
const MAX_ROUNDS: i32 = 1000;

/// The entry, and the legs of the first rounds. Those take the horizon's time at least.
pub(super) fn first_rounds(spiral: &Spiral, horizon: &Rational) -> Vec<Leg> {
    let (legs, limits, directions) = (&spiral.legs, &spiral.limits, &spiral.directions);
    let goals = directions.len();
    let mut total = ModeVector::default();
    let mut accumulate = |times: &ModeVector| {
        total = total.plus(times);
        total.clone()
    };
    let to_visits: Vec<ModeVector> = legs.iter().map(|leg| accumulate(&leg.times)).collect();
    let to_limits: Vec<ModeVector> = limits.iter().map(accumulate).collect();

    // A mode whose time converges must still run between one round's last goal and the next's first.
    let left = |visit: usize, mode| to_limits[0].get(mode) - to_visits[visit].get(mode);
    let recurring = legs[0].times.support();
    let converging = recurring.filter(|&mode| directions[0].get(mode).is_zero());
    let shares = converging.map(|mode| left(goals - 1, mode) / left(0, mode));
    let ratio = round_below(&shares.min().unwrap_or(Rational::ONE)) / Rational::from(2);

    let mut rounds = [std::slice::from_ref(&spiral.entry), &legs[..goals]].concat();
    let mut so_far = to_visits[goals - 1].clone();
    for round in 1..MAX_ROUNDS {
        if round >= ROUNDS && so_far.total() >= *horizon {
            break;
        }
        let weight = ratio.pow(round);
        for (goal, direction) in directions.iter().enumerate() {
            let towards_limit = to_limits[goal].scaled(&(Rational::ONE - &weight));
            let visit = to_visits[goal].scaled(&weight).plus(&towards_limit);
            let times = visit.plus(&-&so_far);
            // Go far enough along the direction for each of its modes to run for at least 1.
            let needed = |(mode, rate): &(_, _)| (Rational::ONE - times.get(*mode)) / rate;
            let stretch = (direction.into_iter().map(needed)).fold(Rational::ZERO, Ord::max);
            let times = times.plus(&direction.scaled(&stretch.ceil()));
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
