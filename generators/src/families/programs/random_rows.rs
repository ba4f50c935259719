//! LPs with random rows around a planted point. A last row asks for the maximum of a direction, or
//! for a little more, which a planted Farkas ray refutes.

use modecheck_model::{Model, Rational, Vector};

use super::planted_lp::{FORM, PlantedLp};
use crate::build::{power_of_two, vector};
use crate::family::Build;
use crate::key::AUTO;
use crate::params::{ANSWER, Params};
use crate::rng::Rng;
use crate::{Family, GenerateError, Key};

const LP_VARS: Key = Key::number("vars", "10", 1..=100_000, "the number of variables").small(1..=5);
const ROWS: Key = Key::number(
    "rows",
    AUTO,
    1..=200_000,
    "the number of random rows; `auto` is twice `vars`",
);
const TERMS: Key =
    Key::number("terms", "4", 1..=50, "the most variables in a random row").small(1..=4);
const VARS: Key = Key::number("vars", "4", 1..=200, "the number of variables").small(1..=4);
const BITS: Key = Key::number(
    "bits",
    "40",
    1..=1100,
    "about how many bits of precision tell the two answers apart",
)
.small(10..=80);

pub(crate) const LP: Family = Family {
    name: "lp",
    summary: "Is a bounded linear program with small integers feasible?",
    size_key: LP_VARS.name,
    own_keys: &[LP_VARS, ROWS, TERMS, FORM, ANSWER],
    build: Build::Model(lp),
};

pub(crate) const NEAR_PARALLEL: Family = ill_conditioned(
    "near-parallel",
    "An LP whose rows have large coefficients and nearly the same direction",
    near_parallel,
);
pub(crate) const THIN: Family = ill_conditioned(
    "thin",
    "An LP whose solutions lie in very thin or flat slabs",
    thin,
);
pub(crate) const HUGE_BOUNDS: Family = ill_conditioned(
    "huge-bounds",
    "An LP with huge finite bounds, whose answer turns on one unit",
    huge_bounds,
);
pub(crate) const RANGED: Family = ill_conditioned(
    "ranged",
    "An LP whose rows are bounded on both sides, at very different scales",
    ranged,
);
pub(crate) const DEGENERATE: Family = ill_conditioned(
    "degenerate",
    "An LP with many more rows through one vertex than it has variables",
    degenerate,
);

const fn ill_conditioned(
    name: &'static str,
    summary: &'static str,
    build: fn(&Params, &mut Rng) -> Result<Model, GenerateError>,
) -> Family {
    Family {
        name,
        summary,
        size_key: VARS.name,
        own_keys: &[VARS, BITS, FORM, ANSWER],
        build: Build::Model(build),
    }
}

fn demand_maximum(lp: PlantedLp, gap: &Rational, params: &Params, rng: &mut Rng) -> Model {
    let direction = lp.maximised_direction(rng);
    lp.demand(direction, gap, params, rng)
}

/// The number of variables, and `2^bits`.
fn shape(params: &Params) -> (usize, Rational) {
    (params.number(&VARS), power_of_two(params.number(&BITS)))
}

fn lp(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let (vars, terms) = (params.number(&LP_VARS), params.number(&TERMS));
    let mut lp = PlantedLp::around((0..vars).map(|_| rng.integer(0..=9)));
    for row in 0..params.number_or(&ROWS, 2 * vars) {
        let slack = if row % 2 == 0 {
            Rational::ZERO
        } else {
            rng.integer(1..=9)
        };
        lp.at_most(rng.sparse(vars, terms, 9), &slack);
    }
    for var in 0..vars {
        lp.at_most(Vector::unit(var), &rng.integer(1..=20));
    }
    Ok(demand_maximum(lp, &Rational::ONE, params, rng))
}

fn near_parallel(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let (vars, large) = shape(params);
    let mut lp = PlantedLp::around((0..vars).map(|_| rng.integer(1..=9)));
    let common = rng.sparse(vars, vars, 3).scaled(&large);
    for row in 0..=vars {
        let normal = common.plus(&rng.sparse(vars, 3, 3));
        lp.tight(if row % 2 == 0 { normal } else { -&normal });
    }
    Ok(demand_maximum(lp, &Rational::ONE, params, rng))
}

fn thin(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let (vars, large) = shape(params);
    let tiny = large.recip();
    let mut lp = PlantedLp::around((0..vars).map(|_| rng.fraction(9)));
    for _ in 0..vars {
        let width = rng.integer(0..=2) * &tiny;
        lp.between(rng.sparse(vars, 3, 5), &width, &Rational::ZERO);
    }
    Ok(demand_maximum(lp, &tiny, params, rng))
}

fn huge_bounds(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let (vars, large) = shape(params);
    let coordinate = |_| rng.integer(1..=3) * &large + rng.integer(0..=9);
    let mut lp = PlantedLp::around((0..vars).map(coordinate));
    for var in 0..vars {
        lp.at_most(Vector::unit(var), &(rng.integer(0..=1) * &large));
        lp.tight(rng.sparse(vars, 3, 3));
    }
    Ok(demand_maximum(lp, &Rational::ONE, params, rng))
}

fn ranged(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let (vars, reach) = (params.number(&VARS), params.number(&BITS) / 2);
    let scale = |rng: &mut Rng| power_of_two(rng.count(0..=2 * reach)) / power_of_two(reach);
    let mut lp = PlantedLp::around((0..vars).map(|_| rng.fraction(9)));
    for _ in 0..=vars {
        let terms = rng.sparse(vars, 3, 9).scaled(&scale(rng));
        let mut spare = [Rational::ZERO, scale(rng)];
        rng.shuffle(&mut spare);
        lp.between(terms, &spare[0], &spare[1]);
    }
    Ok(demand_maximum(
        lp,
        &power_of_two(reach).recip(),
        params,
        rng,
    ))
}

fn degenerate(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let (vars, large) = shape(params);
    let coordinate = |_| rng.integer(0..=1) / Rational::from(3);
    let mut lp = PlantedLp::around((0..vars).map(coordinate));
    for _ in 0..3 * vars {
        lp.tight(rng.sparse(vars, 4, 2));
    }
    lp.tight(vector((0..vars).map(|var| (var, 1))));
    Ok(demand_maximum(lp, &large.recip(), params, rng))
}
