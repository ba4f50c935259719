//! The infimum of a linear cost over the runs of a chain.
//!
//! The LP gives a lower bound, but its best solution need not be a run. If some run uses every mode
//! that the solution uses, each mix of the two is a run, and the bound is the infimum. If no run
//! does, one of those times is proved zero, and the LP is solved again without it.

use std::ops::Range;

use modecheck_lp::{Bounds, Optimum, Session};
use modecheck_model::ModeVector;

use super::decide::{Decider, Effort};
use super::encoding::{Encoding, Form};
use super::zeros::KnownZeros;
use super::{Atom, Chain, Run};
use crate::geometry::Geometry;
use crate::{SolveError, Solved};

/// What to minimise, given what each mode costs in a unit of time.
#[derive(Clone, Copy)]
pub(crate) enum Cost<'a> {
    /// The cost of this many legs from the start.
    Legs(usize),
    /// The cost in a unit of time of each direction. They do not constrain one another. This
    /// says how much time passes in a unit of each mode.
    Directions(&'a ModeVector),
}

pub(crate) struct Lowest {
    /// For each time vector: a best solution of the linear constraints, or a ray of falling cost.
    pub times: Vec<ModeVector>,
    pub is_ray: bool,
    /// A run with every mode that `times` has.
    pub run: Run,
}

/// The chain must have a run.
pub(crate) fn lowest(
    geometry: &Geometry,
    chain: &Chain,
    rates: &ModeVector,
    cost: Cost,
    session: &Session,
) -> Solved<Lowest> {
    let mut decider = Decider::new(KnownZeros::new(geometry, chain), session);
    loop {
        decider.deduce()?;
        let (times, is_ray) = relax(&decider.known, rates, cost, session)?;
        let mut used = Vec::new();
        for (vector, times) in times.iter().enumerate() {
            used.extend(times.support().map(|mode| Atom::Time(vector, mode)));
        }
        let run = decider.search_cone(Effort::SmallRun, &used)?;
        let run = run.ok_or(SolveError::Inconsistent)?;
        if !used.iter().any(|&atom| decider.known.is_zero(atom)) {
            return Ok(Lowest { times, is_ray, run });
        }
    }
}

/// The best solution without the times that are known to be zero, and whether it is a ray.
fn relax(
    known: &KnownZeros,
    rates: &ModeVector,
    cost: Cost,
    session: &Session,
) -> Solved<(Vec<ModeVector>, bool)> {
    let chain = known.chain;
    let savings = -rates;
    let mut plain = Encoding::new(known, Form::Plain, session);
    let counted: Range<usize> = match cost {
        Cost::Legs(legs) => 0..legs,
        Cost::Directions(paces) => {
            for vector in chain.tail_vectors() {
                let duration = plain.weighted_sum(vector..vector + 1, paces);
                plain.system.lp.add_row(duration, Bounds::exactly(1));
            }
            chain.tail_vectors()
        }
    };
    let saved = plain.weighted_sum(counted.clone(), &savings);
    match plain.system.lp.maximize(&saved)? {
        Optimum::Attained { .. } => return Ok((plain.times(), false)),
        Optimum::Infeasible(_) => return Err(SolveError::Inconsistent),
        Optimum::Unbounded => {}
    }
    let mut rays = Encoding::new(known, Form::Rays, session);
    let saved = rays.weighted_sum(counted, &savings);
    rays.system.lp.add_row(saved, Bounds::at_least(1));
    match rays.system.lp.solve()?.is_feasible() {
        true => Ok((rays.times(), true)),
        false => Err(SolveError::Inconsistent),
    }
}
