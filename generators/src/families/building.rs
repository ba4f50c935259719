//! Rooms as components, with a limit on how many are heated at once.
//!
//! Room `i` gains `gᵢ` degrees in a unit of time while it is heated, and else loses `lᵢ`. To stay in a
//! band it must be heated for the share `sᵢ = lᵢ / (gᵢ + lᵢ)` of all time.
//!
//! **`unsat`: `k < Σ sᵢ`.** The stored energy `Σ tᵢ / (gᵢ + lᵢ)` changes at a rate of at most
//! `k − Σ sᵢ`. It is bounded in the band, so time runs out.
//!
//! **`sat`: `k ≥ Σ sᵢ`.** The shares are then a mixture of sets of at most `k` rooms, and switching
//! fast among those stays near the start. Each share is strictly between 0 and 1, so a run can also
//! follow any line that keeps the stored energy. No `gᵢ + lᵢ` is over three times another, so a room
//! can rise by a tenth of the band while another falls by less than half of it. A room that is alone
//! has energy to spare. The least average power is `Σ powerᵢ · sᵢ`, and every witness has it.

use modecheck_model::{Constraint, Formula, Measure, Model, Objective, Rational};
use modecheck_model::{Relation, Vector, Verdict};

use crate::build::{ask, vector, within};
use crate::family::Build;
use crate::params::{ANSWER, Params};
use crate::rng::Rng;
use crate::{Family, GenerateError, Key};

const ROOMS: Key = Key::number("n", "8", 1..=10_000, "the number of rooms").small(1..=5);
const BAND: Key = Key::number(
    "band",
    "3",
    1..=40,
    "the width of the band that each temperature must stay in",
)
.small(1..=4);
const MARGIN: Key = Key::number(
    "margin",
    "0",
    0..=10_000,
    "how many heaters more than just enough for `sat`, or fewer than one too few for `unsat`",
);
const QUESTION: Key = Key::word(
    "question",
    &["safe", "warm", "cheap"],
    "`safe` keeps the band, `warm` adds a recurring goal for each room, `cheap` asks for the least average power",
);

pub(super) const FAMILY: Family = Family {
    name: "building",
    summary: "Can rooms stay in a band if only k are heated at once? Asked with components and a limit",
    size_key: ROOMS.name,
    own_keys: &[ROOMS, BAND, MARGIN, QUESTION, ANSWER],
    build: Build::Model(build),
};

/// The middle of the band, where every room starts.
const MIDDLE: i64 = 21;

fn build(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let (rooms, answer) = (params.number(&ROOMS), params.answer(rng));
    let mut model = Model::default();
    model.vars = (1..=rooms).map(|room| format!("t[{room}]")).collect();
    model.start = vector((0..rooms).map(|room| (room, MIDDLE)));
    let energy = model.add_var("energy");
    let (mut heated, mut shares) = (Vec::new(), Rational::ZERO);
    for room in 0..rooms {
        let [gain, loss] = [(); 2].map(|()| rng.integer(10..=30) / Rational::from(10));
        shares += &loss / (&gain + &loss);
        model.components.push(format!("room[{}]", room + 1));
        let on = model.add_mode("on", vector([(room, gain), (energy, rng.integer(4..=9))]));
        let off = model.add_mode("off", vector([(room, -loss)]));
        for mode in [on, off] {
            model.modes[mode].component = Some(room);
        }
        heated.push((on, 1));
    }
    let margin = Rational::from(params.number(&MARGIN));
    let heaters = match answer {
        Verdict::Sat => shares.ceil() + margin,
        Verdict::Unsat => (shares.ceil() - Rational::ONE - margin).max(Rational::ZERO),
    };
    model.limits = vec![Constraint::new(vector(heated), Relation::AtMost, heaters)];

    let band = Rational::from(params.number(&BAND));
    let degrees = |tenths| Rational::from(MIDDLE) + &band * Rational::new(tenths, 10);
    let sides = (0..rooms).flat_map(|room| within(room, degrees(-5), degrees(5)));
    let mut parts = vec![Formula::Zone(model.add_zone("ok", vec![], sides.collect())).always()];
    if params.word(&QUESTION) == "warm" {
        let is_warm =
            |room| Formula::Constraint(Constraint::on(room, Relation::AtLeast, degrees(1)));
        parts.extend((0..rooms).map(|room| is_warm(room).eventually().always()));
    }
    let mut model = ask(model, Formula::all(parts), Some(answer));
    if params.word(&QUESTION) == "cheap" {
        model.checks[0].objective = Some(Objective::new(Measure::Average, Vector::unit(energy)));
    }
    Ok(model)
}
