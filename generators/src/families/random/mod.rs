//! Random systems, zones and formulas with small integers, so that points often lie on faces.

pub(super) mod deadlines;
pub(super) mod formulas;
pub(super) mod zones;

use modecheck_model::{Measure, Model, Objective, Vector};

use crate::build::{ask, vector, with_vars};
use crate::family::Build;
use crate::params::Params;
use crate::plant::fit_to_schedule;
use crate::rng::Rng;
use crate::{Family, GenerateError, Key};
use formulas::{FRAGMENT_NAMES, FRAGMENTS};
use zones::Zones;

const FRAGMENT: Key = Key::word(
    "fragment",
    &FRAGMENT_NAMES,
    "the operators of the formula; `decided` is all that modecheck decides, `outside` is beyond it",
)
.small(0..=10);
const BOUNDED: Key = Key::word("bounded", &["yes", "no"], "whether every zone is bounded");
const VARS: Key = Key::number("vars", "3", 1..=200, "the number of variables").small(1..=3);
const MODES: Key = Key::number("modes", "3", 1..=400, "the number of modes").small(1..=4);
const OPERATORS: Key = Key::number(
    "operators",
    "4",
    1..=100,
    "about how many operators the formula has",
)
.small(1..=6);
const DEADLINES: Key = Key::number(
    "deadlines",
    "0",
    0..=100,
    "the percentage of operators that get a deadline, among those that stay decided with one",
);
const MINIMIZE: Key = Key::word(
    "minimize",
    &["nothing", "total", "average", "peak"],
    "the measure of a random objective",
)
.fixed_when_small();

pub(super) const FAMILY: Family = Family {
    name: "random",
    summary: "A random system and a random formula of one fragment, with no known answer",
    size_key: VARS.name,
    own_keys: &[
        FRAGMENT, BOUNDED, VARS, MODES, OPERATORS, DEADLINES, MINIMIZE,
    ],
    build: Build::Model(build),
};

/// A push towards one verdict.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bias {
    /// The zones are fitted to a schedule.
    Planted,
    /// No mode lowers the first variable, and no goal lies beyond the start in it.
    OneWay,
}

fn build(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let fragment = &FRAGMENTS[params.choice(&FRAGMENT)];
    let bias = fragment.draw_bias(rng);
    let (planted, one_way) = (bias == Some(Bias::Planted), bias == Some(Bias::OneWay));
    // Planting a schedule adds the mode that closes its loop.
    let modes = params.number(&MODES) - usize::from(planted);
    let mut model = system(params.number(&VARS), modes, rng);
    for mode in &mut model.modes {
        if one_way && mode.rates.get(0).is_negative() {
            mode.rates = -&mode.rates;
        }
    }
    let mut zones = Zones {
        rng,
        model: &mut model,
        bounded: params.word(&BOUNDED) == "yes",
        goals_behind: one_way,
    };
    let formula = fragment.draw(params.number(&OPERATORS), &mut zones);
    let mut model = ask(model, formula, None);
    if planted {
        fit_to_schedule(&mut model, rng);
    }
    // Last, so that a seed draws the same system and formula with and without deadlines.
    deadlines::add(&mut model.checks[0].formula, params.number(&DEADLINES), rng);
    let measures = [Measure::Total, Measure::Average, Measure::Peak];
    if let Some(choice) = params.choice(&MINIMIZE).checked_sub(1) {
        let mut objective = Objective::new(measures[choice], rng.sparse(model.vars.len(), 2, 2));
        objective.time = rng.integer(0..=4);
        model.checks[0].objective = Some(objective);
    }
    Ok(model)
}

fn system(vars: usize, modes: usize, rng: &mut Rng) -> Model {
    let mut model = with_vars("x", vars);
    model.start = vector((0..vars).map(|var| (var, rng.integer(-1..=1))));
    for number in 1..=modes {
        // Modes seldom cancel by chance, and then nothing stays in a bounded zone.
        let rates = if number > 1 && number == modes && rng.chance(1, 3) {
            let undone = rng.count(1..=3);
            let undone = rng.distinct(undone, number - 1).into_iter();
            -&model.effect(&vector(undone.map(|mode| (mode, 1))))
        } else if rng.chance(1, 30) {
            Vector::default()
        } else {
            let terms = rng.count(1..=3);
            rng.sparse(vars, terms, 2)
        };
        model.add_mode(format!("m{number}"), rates);
    }
    model
}
