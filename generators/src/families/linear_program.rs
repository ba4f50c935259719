//! Linear programs with an objective, for LP solvers and their presolvers.

use modecheck_model::Vector;
use modecheck_model::linear_program::LinearProgram;

use crate::family::Build;
use crate::linear::edit::negate_objective;
use crate::linear::{Draft, Numbers, PLAIN_COLUMN, PLAIN_ROW, STRUCTURES};
use crate::params::Params;
use crate::rng::Rng;
use crate::{Family, Key};

const ROWS: Key = Key::number("rows", "10", 1..=2000, "the number of rows").small(1..=12);
const COLUMNS: Key = Key::number("columns", "10", 1..=2000, "the number of columns").small(1..=12);
const NUMBERS: Key = Key::word(
    "numbers",
    &["small", "decimal", "wide"],
    "small integers, short decimals, or many orders of magnitude",
)
.fixed_when_small();
const STATUS: Key = Key::word(
    "status",
    &[
        "any",
        "optimal",
        "infeasible",
        "unbounded",
        "both-infeasible",
    ],
    "the answer; `any` leaves it to the seed, and in `both-infeasible` the dual is infeasible too",
)
.fixed_when_small();

pub(super) const FAMILY: Family = Family {
    name: "linear-program",
    summary: "An LP with an objective and the structures that presolvers act on. Printed as MPS",
    size_key: ROWS.name,
    own_keys: &[ROWS, COLUMNS, NUMBERS, STATUS],
    build: Build::Program(build),
};

fn build(params: &Params, rng: &mut Rng) -> LinearProgram {
    let numbers = [Numbers::Small, Numbers::Decimal, Numbers::Wide][params.choice(&NUMBERS)];
    // Drawn in any case, so that `any` and the status that it picks give the same instance.
    let (has_contradiction, has_ray) = match (params.word(&STATUS), rng.below(20)) {
        ("optimal", _) | ("any", 0..12) => (false, false),
        ("infeasible", _) | ("any", 12..15) => (true, false),
        ("unbounded", _) | ("any", 15..19) => (false, true),
        _ => (true, true),
    };
    let mut draft = Draft::new(LinearProgram::default(), numbers, rng);
    let rows = params.number(&ROWS) - usize::from(has_contradiction);
    grow(&mut draft, rows, params.number(&COLUMNS));
    if draft.rng.chance(1, 16) {
        draft.program.objective.terms = Vector::default();
    }
    let ray = if has_ray {
        draft.plant_ray()
    } else {
        Vector::default()
    };
    if has_contradiction {
        draft.plant_contradiction(&ray);
    }
    if draft.rng.chance(1, 5) {
        negate_objective(&mut draft.program);
    }
    draft.program.name = FAMILY.name.into();
    draft.finish(true)
}

/// A plain core, and then structures until the size is reached.
fn grow(draft: &mut Draft, rows: usize, columns: usize) {
    for _ in 0..draft.rng.count(columns.div_ceil(3)..=columns) {
        (PLAIN_COLUMN.add)(draft);
    }
    for _ in 0..draft.rng.count(rows / 4..=rows - rows / 4) {
        (PLAIN_ROW.add)(draft);
    }
    // A few kinds, each used often, meet in more ways than all kinds used once.
    let share = draft.rng.count(1..=4);
    let mut kinds = Vec::from(STRUCTURES);
    kinds.retain(|_| draft.rng.chance(share, 5));
    kinds.extend([PLAIN_ROW, PLAIN_COLUMN]);
    loop {
        let size = (draft.program.rows.len(), draft.program.columns.len());
        kinds.retain(|kind| size.0 + kind.rows <= rows && size.1 + kind.columns <= columns);
        if kinds.is_empty() {
            break;
        }
        (draft.rng.pick(&kinds).add)(draft);
    }
}
