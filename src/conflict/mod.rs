//! Why not? A minimal set of the subformulas and constraints that make a check `unsat`.

mod parts;
mod search;
mod show;
mod subsystem;

use std::fmt::Display;
use std::sync::Arc;
use std::time::{Duration, Instant};

use self::parts::Parts;
use self::search::Search;
use self::subsystem::Subsystem;
use crate::{Check, DecideError, Formula, Model, Outcome, Verdict, on_time};

/// At first one question may take this fraction of the time, or this multiple of the check's own.
const SHARE: u32 = 16;
const MULTIPLE: u32 = 2;

/// A formula that the check implies, and that is `unsat` too.
struct Conflict<'a> {
    parts: Parts<'a>,
    timed_out: bool,
}

/// Decides the formula, and if it is `unsat` looks for its conflict, all within `limit`.
///
/// A linear program comes with the names of its rows.
pub(crate) fn find<'a>(
    model: &'a Arc<Model>,
    row_names: Option<&'a [String]>,
    formula: &'a Formula,
    limit: Duration,
) -> Result<(Outcome, Option<Box<dyn Display + 'a>>), DecideError> {
    let started = Instant::now();
    let mut oracle = |formula, limit| {
        on_time::decide(model, Check::new(formula), limit, false).map(|it| it.outcome)
    };
    let outcome = oracle(formula.clone(), limit)?;
    if outcome != Outcome::Decided(Verdict::Unsat) {
        return Ok((outcome, None));
    }
    if let Some(row_names) = row_names.filter(|_| Subsystem::answers(model, formula)) {
        let subsystem = Subsystem::find(model, row_names, started + limit)?;
        return Ok((outcome, Some(Box::new(subsystem))));
    }
    let mut search = Search {
        parts: Parts::new(model, formula),
        oracle: &mut oracle,
        deadline: started + limit,
        patience: (limit / SHARE).max(started.elapsed() * MULTIPLE),
        timed_out: false,
    };
    search.run()?;
    let Search {
        parts, timed_out, ..
    } = search;
    Ok((outcome, Some(Box::new(Conflict { parts, timed_out }))))
}
