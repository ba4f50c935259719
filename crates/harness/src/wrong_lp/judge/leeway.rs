//! What a contract comes to on one LP.

use modecheck_model::linear_program::LinearProgram;

use super::{largest, sizes};
use crate::wrong_lp::contract::{Contract, ROUND_OFF};

/// What unscaling and postsolve may add to an error.
const UNSCALING: f64 = 10.0;

/// Keeps a tolerance finite. It excuses everything long before this.
const WIDEST: f64 = 1e100;

#[derive(Clone, Copy, Debug)]
pub(super) struct Leeway {
    /// By how much a point may break a row or a bound.
    pub primal: f64,
    /// By how much a reduced cost may have the wrong sign.
    pub dual: f64,
    /// By how much more a sum may be off, relative to the sizes of its terms added up.
    pub relative: f64,
    /// The part of that which is lost in any sum of doubles.
    pub round_off: f64,
    pub largest_cost: f64,
    /// Whether the solver is exact.
    pub is_none: bool,
}

impl Leeway {
    pub const NONE: Self = Self {
        primal: 0.0,
        dual: 0.0,
        relative: 0.0,
        round_off: 0.0,
        largest_cost: 0.0,
        is_none: true,
    };

    pub fn new(contract: &Contract, program: &LinearProgram) -> Self {
        let largest_cost = largest(&program.objective.terms).to_f64();
        let mut leeway = Self {
            primal: contract.tolerance,
            dual: contract.tolerance,
            relative: contract.relative_error(),
            round_off: ROUND_OFF,
            largest_cost,
            is_none: false,
        };
        if contract.scales {
            // Scaling brings the coefficients and the costs near 1, so the factor of a row or a
            // column is taken to be within their spread. A relative error does not change with it.
            let spread = spread(program);
            leeway.primal = (contract.tolerance * spread.max(UNSCALING)).min(WIDEST);
            leeway.dual =
                (contract.tolerance * UNSCALING * spread * largest_cost.max(1.0)).min(WIDEST);
            leeway.relative *= UNSCALING;
        }
        leeway
    }
}

/// The ratio of the largest to the smallest size among the coefficients and 1.
fn spread(program: &LinearProgram) -> f64 {
    let sizes = program.rows.iter().flat_map(|row| sizes(&row.terms));
    let widen = |(least, most): (f64, f64), size: f64| (least.min(size), most.max(size));
    let (least, most) = sizes.map(|size| size.to_f64()).fold((1.0, 1.0), widen);
    most / least
}
