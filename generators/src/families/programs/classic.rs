//! Linear programs whose optimum is known in closed form.

use modecheck_model::{Model, Rational, Vector};

use super::planted_lp::{FORM, PlantedLp};
use crate::build::{power_of_two, vector};
use crate::family::Build;
use crate::params::{ANSWER, Params};
use crate::rng::Rng;
use crate::{Family, GenerateError, Key};

const LINKS: Key = Key::number("links", "20", 1..=2000, "the length of the chain").small(1..=14);
const FACTOR: Key = Key::number(
    "factor",
    "10",
    2..=1_000_000,
    "the greatest ratio between neighbours",
)
.small(2..=1000);
const BLOCKS: Key = Key::number(
    "blocks",
    "2",
    1..=10_000,
    "the number of copies, of four variables each",
)
.small(1..=2);
const BITS: Key = Key::number(
    "bits",
    "30",
    1..=1100,
    "`unsat` misses the optimum by 2^-bits",
)
.small(1..=60);
const VARS: Key = Key::number("vars", "10", 1..=300, "the dimension of the cube").small(1..=8);

pub(crate) const SCALED_CHAIN: Family = Family {
    name: "scaled-chain",
    summary: "An LP in which each variable is a multiple of the last, so that small numbers compound",
    size_key: LINKS.name,
    own_keys: &[LINKS, FACTOR, FORM, ANSWER],
    build: Build::Model(scaled_chain),
};

pub(crate) const CYCLING: Family = Family {
    name: "cycling",
    summary: "Copies of Beale's LP, on which the textbook simplex method cycles",
    size_key: BLOCKS.name,
    own_keys: &[BLOCKS, BITS, FORM, ANSWER],
    build: Build::Model(cycling),
};

pub(crate) const KLEE_MINTY: Family = Family {
    name: "klee-minty",
    summary: "A Klee-Minty cube, on which the textbook simplex method visits every vertex",
    size_key: VARS.name,
    own_keys: &[VARS, FORM, ANSWER],
    build: Build::Model(klee_minty),
};

/// `x₁ <= 1` and `xᵢ₊₁ <= ratioᵢ·xᵢ` keep the last variable below the product of the ratios.
/// `unsat` asks for twice that.
fn scaled_chain(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let (links, factor) = (params.number(&LINKS), params.number(&FACTOR) as i64);
    let exponent = *rng.pick(&[-1, 1]);
    let ratios = Vec::from_iter((0..links).map(|_| rng.integer(2..=factor).pow(exponent)));
    let mut point = vec![Rational::ONE];
    for (link, ratio) in ratios.iter().enumerate() {
        point.push(&point[link] * ratio);
    }
    let product = point[links].clone();
    let mut lp = PlantedLp::around(point);
    lp.tight(Vector::unit(0));
    for (link, ratio) in ratios.iter().enumerate() {
        let terms = vector([(link, -ratio.numerator()), (link + 1, ratio.denominator())]);
        if rng.chance(1, 2) {
            lp.tight(terms);
        } else {
            lp.between(terms, &Rational::ZERO, &Rational::ZERO);
        }
    }
    Ok(lp.demand(Vector::unit(links), &product, params, rng))
}

/// In each block, 3/2 of the second row and 1/20 of the third are at least the objective in every
/// coefficient. So the optimum is 1/20, at `(1/25, 0, 1, 0)`.
fn cycling(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let hundredths = |block: usize, row: [i64; 4]| {
        vector((4 * block..).zip(row.map(|entry| Rational::new(entry, 100))))
    };
    let blocks = params.number(&BLOCKS);
    let optimum = [4, 0, 100, 0].map(|entry| Rational::new(entry, 100));
    let mut lp = PlantedLp::around((0..blocks).flat_map(|_| optimum.clone()));
    let mut objective = Vec::new();
    for block in 0..blocks {
        lp.at_most(
            hundredths(block, [25, -6000, -4, 900]),
            &Rational::new(3, 100),
        );
        lp.tight(hundredths(block, [50, -9000, -2, 300]));
        lp.tight(hundredths(block, [0, 0, 100, 0]));
        let share = hundredths(block, [75, -15000, 2, -600]).scaled(&rng.integer(1..=99));
        objective.extend_from_slice(share.entries());
    }
    let gap = power_of_two(params.number(&BITS)).recip();
    Ok(lp.demand(objective.into(), &gap, params, rng))
}

/// Row `i` is `Σⱼ 2^(i−j+1)·xⱼ + xᵢ <= baseⁱ`, over `j < i`. The last row is at least the objective
/// `Σ 2^(n−j)·xⱼ` in every coefficient, so the optimum is `baseⁿ`. `unsat` asks for 1 more.
fn klee_minty(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let last = params.number(&VARS) - 1;
    let base = rng.integer(5..=100);
    let side = |row: usize| base.pow(row as i32 + 1);
    let mut lp = PlantedLp::around((0..last).map(|_| Rational::ZERO).chain([side(last)]));
    for row in 0..=last {
        let earlier = vector((0..row).map(|var| (var, power_of_two(row - var + 1))));
        let slack = if row == last {
            Rational::ZERO
        } else {
            side(row)
        };
        lp.at_most(earlier.plus(&Vector::unit(row)), &slack);
    }
    let objective = vector((0..=last).map(|var| (var, power_of_two(last - var))));
    Ok(lp.demand(objective, &Rational::ONE, params, rng))
}
