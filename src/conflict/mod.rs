//! Why not? A minimal set of the subformulas and constraints that make a check `unsat`.

mod parts;
mod search;
mod show;

use std::sync::Arc;
use std::time::{Duration, Instant};

use self::parts::Parts;
use self::search::Search;
use crate::{Check, DecideError, Formula, Model, Outcome, Verdict, on_time};

/// At first one question may take this fraction of the time, or this multiple of the check's own.
const SHARE: u32 = 16;
const MULTIPLE: u32 = 2;

/// A formula that the check implies, and that is `unsat` too.
pub(crate) struct Conflict<'a> {
    parts: Parts<'a>,
    timed_out: bool,
}

/// Decides the formula, and if it is `unsat` looks for its conflict, all within `limit`.
pub(crate) fn find<'a>(
    model: &'a Arc<Model>,
    formula: &'a Formula,
    limit: Duration,
) -> Result<(Outcome, Option<Conflict<'a>>), DecideError> {
    let started = Instant::now();
    let mut oracle = |formula, limit| {
        on_time::decide(model, Check::new(formula), limit, false).map(|it| it.outcome)
    };
    let outcome = oracle(formula.clone(), limit)?;
    if outcome != Outcome::Decided(Verdict::Unsat) {
        return Ok((outcome, None));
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
    Ok((outcome, Some(Conflict { parts, timed_out })))
}
