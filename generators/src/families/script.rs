//! SMT-LIB scripts, for SMT solvers and for our own search.

use modecheck_model::Verdict;
use modecheck_model::script::Logic;

use crate::family::Build;
use crate::params::Params;
use crate::rng::Rng;
use crate::script::{self, Conjunction, Draft, Numbers};
use crate::{Family, Key};

const SIZE: Key = Key::number("size", "5", 2..=200, "how large each shape is").small(2..=6);
const SHAPE: Key = Key::word(
    "shape",
    &[
        "terms",
        "ite",
        "clauses",
        "disjunctions",
        "jobs",
        "diamonds",
    ],
    "what its assertions look like",
);
const LOGIC: Key = Key::word("logic", &["lra", "rdl"], "QF_LRA or QF_RDL");
const NUMBERS: Key = Key::word(
    "numbers",
    &["small", "fractions", "extreme"],
    "small integers, also fractions, or also huge and tiny numbers",
);
const ANSWER: Key = Key::word(
    "answer",
    &["any", "sat", "unsat"],
    "the verdict to plant; with `any`, only `jobs` and `diamonds` have a known one",
);

pub(super) const FAMILY: Family = Family {
    name: "script",
    summary: "A query in linear real arithmetic. Printed as SMT-LIB",
    size_key: SIZE.name,
    own_keys: &[SIZE, SHAPE, LOGIC, NUMBERS, ANSWER],
    build: Build::Script(build),
};

fn build(params: &Params, rng: &mut Rng) -> Conjunction {
    let numbers = [Numbers::Small, Numbers::Fractions, Numbers::Extreme][params.choice(&NUMBERS)];
    let answer = [None, Some(Verdict::Sat), Some(Verdict::Unsat)][params.choice(&ANSWER)];
    let shapes = [
        script::nested_terms,
        script::ite_chains,
        script::clauses,
        script::disjunctions,
        script::jobs,
        script::diamonds,
    ];
    let logic = [Logic::QfLra, Logic::QfRdl][params.choice(&LOGIC)];
    let mut draft = Draft::new(logic, numbers, answer, rng);
    shapes[params.choice(&SHAPE)](&mut draft, params.number(&SIZE));
    draft.finish()
}
