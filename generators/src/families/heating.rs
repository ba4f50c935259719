//! Rooms that share too few heaters to warm them all at once.
//!
//! Room `i` loses `qᵢ·needᵢ` degrees in a unit of time, and a heater adds `qᵢ·period`: the room must
//! be heated for the share `needᵢ / period` of the time. A mode heats no room, one room, or
//! `heaters` neighbouring rooms. Each mode has a positive weight, and `needᵢ` is the weight of the
//! modes that heat room `i`.
//!
//! **`sat`: the period is the weight of all modes.** Using each mode for its weight then changes
//! nothing, so the opposite of any mode is a non-negative combination of the others. The modes span
//! the space, since `heatᵢ − off` points along axis `i`. So every direction is a non-negative
//! combination of modes, and a run can follow any straight line as closely as it likes. The start and
//! a point of each goal lie strictly inside `comfort`, and a run can tour them for ever.
//!
//! **`unsat`: `heaters · period < Σ needᵢ`.** The stored energy `Σ tᵢ / qᵢ` changes at a rate of at
//! most `heaters · period − Σ needᵢ` in every mode. It is bounded in `comfort`, so time runs out.

use modecheck_model::{Constraint, Formula, Model, Rational, Relation, Verdict};

use crate::build::{ask, vector, with_vars, within};
use crate::family::Build;
use crate::key::AUTO;
use crate::params::{ANSWER, Params};
use crate::rng::Rng;
use crate::{Family, GenerateError, Key};

const ROOMS: Key = Key::number("rooms", "4", 1..=1000, "the number of rooms").small(1..=3);
const HEATERS: Key = Key::number(
    "heaters",
    AUTO,
    1..=1000,
    "how many rooms can be heated at once; `auto` is half of them",
);
const GOALS: Key = Key::number(
    "goals",
    "2",
    0..=1000,
    "the number of goals to meet again and again",
)
.small(0..=2);

pub(super) const FAMILY: Family = Family {
    name: "heating",
    summary: "Can shared heaters keep all rooms comfortable, and meet recurring goals? Asked with G and G F",
    size_key: ROOMS.name,
    own_keys: &[ROOMS, HEATERS, GOALS, ANSWER],
    build: Build::Model(build),
};

struct Setting {
    name: String,
    heated: Vec<usize>,
    weight: usize,
}

fn build(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let rooms = params.number(&ROOMS);
    let heaters = params.number_up_to(&HEATERS, &ROOMS, rooms / 2)?;
    let answer = params.answer(rng);
    let settings = settings(rooms, heaters, rng);
    let mut needs = vec![0; rooms];
    for setting in &settings {
        for &room in &setting.heated {
            needs[room] += setting.weight;
        }
    }
    let period = Rational::from(match answer {
        Verdict::Sat => settings.iter().map(|setting| setting.weight).sum(),
        Verdict::Unsat => needs.iter().sum::<usize>().div_ceil(heaters) - 1,
    });

    let mut model = with_vars("t", rooms);
    let responses = Vec::from_iter((0..rooms).map(|_| rng.integer(1..=4) / Rational::from(10)));
    for setting in settings {
        let losses = (0..rooms).map(|room| (room, -&responses[room] * Rational::from(needs[room])));
        let gains = setting
            .heated
            .iter()
            .map(|&room| (room, &responses[room] * &period));
        model.add_mode(setting.name, losses.chain(gains).collect());
    }
    model.start = vector((0..rooms).map(|room| (room, rng.integer(19..=21))));
    let limits = (0..rooms).flat_map(|room| within(room, 18, 22));
    let comfort = model.add_zone("comfort", vec![], limits.collect());
    let mut parts = vec![Formula::Zone(comfort).always()];
    for number in 1..=params.number(&GOALS) {
        let goal = model.add_zone(format!("goal{number}"), vec![comfort], goal(rooms, rng));
        parts.push(Formula::Zone(goal).eventually().always());
    }
    Ok(ask(model, Formula::all(parts), Some(answer)))
}

/// The settings that use every heater weigh most, so that little energy is to spare.
fn settings(rooms: usize, heaters: usize, rng: &mut Rng) -> Vec<Setting> {
    let mut settings = Vec::new();
    let mut add = |name, heated: Vec<usize>| {
        let weight = if heated.len() == heaters {
            rng.count(5..=20)
        } else {
            1
        };
        settings.push(Setting {
            name,
            heated,
            weight,
        });
    };
    add("off".to_owned(), Vec::new());
    for room in 0..rooms {
        add(format!("heat{}", room + 1), vec![room]);
    }
    let groups = match heaters {
        1 => 0,
        _ if heaters == rooms => 1,
        _ => rooms,
    };
    for first in 0..groups {
        let heated = (first..first + heaters).map(|room| room % rooms);
        add(format!("group{}", first + 1), heated.collect());
    }
    settings
}

/// A few rooms, each warm or cool.
fn goal(rooms: usize, rng: &mut Rng) -> Vec<Constraint> {
    let wanted = rng.count(1..=3);
    let chosen = rng.distinct(wanted, rooms).into_iter();
    let wishes = [(Relation::AtLeast, 21), (Relation::AtMost, 19)];
    let wish = |room| {
        let &(relation, degrees) = rng.pick(&wishes);
        Constraint::on(room, relation, degrees)
    };
    chosen.map(wish).collect()
}
