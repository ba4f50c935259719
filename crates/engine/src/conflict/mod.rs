//! Why not? A minimal set of the subformulas and constraints that make a check `unsat`.

mod assertions;
mod halving;
mod parts;
mod plant;
mod search;
mod show;
mod subsystem;

use std::fmt::Display;
use std::time::Instant;

use modecheck_budget::Budget;
use modecheck_model::{Formula, Model, Verdict};

pub use self::assertions::find_in_script;
use self::halving::first_patience;
use self::parts::Parts;
use self::plant::Restrictions;
use self::search::Search;
use self::subsystem::Subsystem;
use crate::decide::decide_within;
use crate::{DecideError, Options, Outcome, share_of_time};

/// A callback that gets the conflict so far, before each step. It holds whatever that step finds.
pub type OnProgress<'a> = &'a dyn Fn(&dyn Display);

/// Decides the formula, and if it is `unsat` looks for its conflict, all within the budget.
///
/// A linear program comes with the names of its rows.
pub fn find(
    model: &Model,
    row_names: Option<&[String]>,
    formula: &Formula,
    budget: &Budget,
    on_progress: OnProgress,
) -> Result<(Outcome, Option<String>), DecideError> {
    let options = Options {
        certificate: false,
        ..Options::default()
    };
    let mut oracle = |formula: &Formula, budget: &Budget| {
        let time = budget.left().map(|it| share_of_time(model, formula, it));
        decide_within(model, formula, &options, &budget.within(time), None).map(|it| it.outcome)
    };
    let started = Instant::now();
    let outcome = oracle(formula, budget)?;
    if outcome != Outcome::Decided(Verdict::Unsat) {
        return Ok((outcome, None));
    }
    log::info!("the verdict is unsat; looking for a minimal conflict");
    if let Some(row_names) = row_names.filter(|_| Subsystem::answers(model, formula)) {
        let subsystem = Subsystem::find(model, row_names, budget, on_progress)?;
        return Ok((outcome, Some(subsystem.to_string())));
    }
    let mut search = Search {
        parts: Parts::new(model, formula),
        oracle: &mut oracle,
        on_progress,
        budget,
        patience: first_patience(budget, started.elapsed()),
        timed_out: false,
    };
    search.run()?;
    let conflict = search.conflict().to_string();
    on_progress(&conflict);
    let restrictions = Restrictions::of(model, &search.parts.formula(0, true), &options, budget)?;
    Ok((outcome, Some(format!("{conflict}{restrictions}"))))
}
