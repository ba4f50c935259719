//! Small random systems with components, limits, guards and free starts.

mod system;

use modecheck_model::{Formula, Measure, Model, Objective, Verdict};

use super::random::zones::{Role, Zones};
use super::random::{deadlines, formulas};
use crate::build::ask;
use crate::edit::forget_free_values;
use crate::family::Build;
use crate::joint::{allowed, velocity};
use crate::params::Params;
use crate::plant::fit_to_joint_schedule;
use crate::rng::Rng;
use crate::{Family, GenerateError, Key};

const COMPONENTS: Key =
    Key::number("components", "3", 1..=7, "the number of components").small(1..=4);
const VARS: Key = Key::number("vars", "2", 1..=20, "the number of shared variables").small(1..=2);
const LIMITS: Key = Key::number("limits", "1", 0..=20, "the number of limits").small(0..=2);
const GUARDS: Key = Key::number("guards", "0", 0..=24, "the most modes that have a guard");
const START: Key = Key::word(
    "start",
    &["fixed", "free"],
    "whether the witness picks the start of some variables",
);
const FORMULA: Key = Key::word(
    "formula",
    &["any", "decided", "deadlines", "obstacles"],
    "the kind of formula; `any` is mostly `decided`",
)
.fixed_when_small();
const OBJECTIVE: Key = Key::word(
    "objective",
    &["any", "none", "total", "average", "peak", "initial"],
    "the measure of a random objective; `any` is mostly `none`",
)
.fixed_when_small();
const PLANTED: Key = Key::number(
    "planted",
    "35",
    0..=100,
    "the percentage of instances that are fitted to a schedule",
);

pub(super) const FAMILY: Family = Family {
    name: "plant",
    summary: "Random components with limits, guards and a free start, and a random formula",
    size_key: COMPONENTS.name,
    own_keys: &[
        COMPONENTS, VARS, LIMITS, GUARDS, START, FORMULA, OBJECTIVE, PLANTED,
    ],
    build: Build::Model(build),
};

const MEASURES: [Measure; 4] = [
    Measure::Total,
    Measure::Average,
    Measure::Peak,
    Measure::Initial,
];

fn build(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let mut model = system::components(params.number(&COMPONENTS), params.number(&VARS), rng);
    for _ in 0..params.number(&LIMITS) {
        model.limits.push(system::limit(&model, rng));
    }
    let measure = match params.word(&OBJECTIVE) {
        "any" => MEASURES.get(rng.below(10)),
        "none" => None,
        _ => MEASURES.get(params.choice(&OBJECTIVE) - 2),
    };
    let kind = match params.word(&FORMULA) {
        "any" if rng.chance(3, 4) => "decided",
        "any" => rng.pick(&["deadlines", "obstacles"]),
        kind => kind,
    };

    // Zones are placed by where the modes lead, so they are drawn for the joint modes.
    let mut listed = model.clone();
    listed.modes.clear();
    for modes in allowed(&model).unwrap_or_default() {
        listed.add_mode("", velocity(&model, &modes));
    }
    let mut zones = Zones {
        bounded: rng.chance(1, 2),
        rng,
        model: &mut listed,
        goals_behind: false,
    };
    let formula = formula(kind, measure, &mut zones);
    for mode in (zones.rng).distinct(params.number(&GUARDS), model.modes.len()) {
        model.modes[mode].guard = Some(system::guard(&mut zones));
    }
    model.zones = listed.zones;
    if params.word(&START) == "free" {
        system::free_start(&mut model, rng);
    }
    let mut model = ask(model, formula, None);
    let is_planted = rng.chance(params.number(&PLANTED), 100);
    if is_planted {
        fit_to_joint_schedule(&mut model, rng);
    }
    forget_free_values(&mut model);

    let (vars, check) = (model.vars.len(), &mut model.checks[0]);
    if kind == "deadlines" {
        deadlines::add(&mut check.formula, 70, rng);
    }
    check.expect = (is_planted && !check.formula.has_deadline()).then_some(Verdict::Sat);
    check.objective = measure.map(|&measure| objective(measure, vars, rng));
    Ok(model)
}

/// A formula whose fragment suits the measure.
fn formula(kind: &str, measure: Option<&Measure>, zones: &mut Zones) -> Formula {
    let fragments: &[&str] = match (kind, measure) {
        ("obstacles", _) => return among_obstacles(zones),
        ("deadlines", _) | (_, Some(Measure::Total)) => &["decided", "f-and", "f-and-or"],
        (_, Some(Measure::Average)) => &["g", "recurring"],
        _ => &[
            "decided",
            "decided",
            "linear",
            "linear",
            "recurring",
            "f-g-and",
        ],
    };
    let (fragment, size) = (*zones.rng.pick(fragments), zones.rng.count(1..=4));
    formulas::named(fragment).draw(size, zones)
}

/// `(W & !O) U T`, or `G (W & !O) & F T`.
fn among_obstacles(zones: &mut Zones) -> Formula {
    let room = zones.atom(Role::default().lasting());
    let [obstacle, target] = [(); 2].map(|()| zones.atom(Role::GOAL));
    let free = Formula::all([room, obstacle.negated()]);
    match zones.rng.chance(2, 3) {
        true => free.until(target),
        false => Formula::all([free.always(), target.eventually()]),
    }
}

fn objective(measure: Measure, vars: usize, rng: &mut Rng) -> Objective {
    let mut objective = Objective::new(measure, rng.sparse(vars, 2, 2));
    if measure != Measure::Initial {
        objective.time = rng.integer(0..=2);
    }
    match rng.chance(1, 3) {
        true => objective.mirrored(),
        false => objective,
    }
}
