//! The paper's continuous semantics, on one schedule. Nothing here knows the plan.
//!
//! The run is cut into instants and open intervals on which no row changes its truth, and the
//! formula is evaluated on that word. Repeats start out as single letters with some rows unknown,
//! and are looked into until the formula's value is known. Deadlines are evaluated over the times
//! of that word.

mod beginning;
mod circuit;
mod deadlines;
mod failure;
mod layout;
mod program;
mod rounds;
mod search;
mod signal;
mod timeline;
mod trace;

use modecheck_model::schedule::MAX_REPEAT_DEPTH;
use modecheck_model::schedule::Schedule;
use modecheck_model::{Formula, Model, Rational};
use thiserror::Error;

pub use beginning::beginning;
use circuit::Circuit;
use failure::Culprit;
pub use failure::{Cause, Failure};
use program::Program;
use search::Search;
use signal::Truth;
pub use trace::{Letter, MAX_LETTERS, Trace, TraceEnd, trace};

/// Whether a schedule satisfies a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Replayed {
    /// It does, however a schedule that ends in `continues` goes on.
    True,
    /// It does not, for this reason.
    False(Box<Failure>),
    /// Neither is established.
    Unknown(Undecided),
}

/// Why a replay has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message is its variant's description")]
pub enum Undecided {
    #[error("the steps before `continues` do not settle the formula")]
    Continues,
    #[error("too many rounds of the repeats differ to follow them within the budget")]
    Budget,
    #[error(
        "its nested counts multiply to numbers too long to follow, and its beginning does not settle the formula"
    )]
    TooLarge,
}

/// Why a value is no schedule of the model.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message is its variant's description")]
pub enum BadSchedule {
    #[error("the loop takes no time (Zeno)")]
    Zeno,
    #[error("there is no mode {0}")]
    Mode(usize),
    #[error("the duration {0} is not positive")]
    Duration(Rational),
    #[error("the count {0} of a `repeat` is not a whole number from 1")]
    Count(Rational),
    #[error("a `repeat` is empty")]
    EmptyRepeat,
    #[error("`repeat` is nested past the limit of {MAX_REPEAT_DEPTH}")]
    TooDeep,
}

/// Evaluates any formula, exactly, on the run that `schedule` makes from the model's start.
pub fn replay(
    model: &Model,
    formula: &Formula,
    schedule: &Schedule,
) -> Result<Replayed, BadSchedule> {
    program::check(model, schedule)?;
    let Some(beginning) = beginning(schedule, beginning::MAX_DIGITS) else {
        return Ok(evaluate(model, formula, schedule));
    };
    Ok(match evaluate(model, formula, &beginning) {
        Replayed::Unknown(_) => Replayed::Unknown(Undecided::TooLarge),
        settled => settled,
    })
}

fn evaluate(model: &Model, formula: &Formula, schedule: &Schedule) -> Replayed {
    let circuit = Circuit::new(model, formula);
    let program = Program::new(model, &circuit.rows, schedule);
    let mut search = Search::new(&circuit, &program, circuit.gates[circuit.root].depth + 1);
    if circuit.gates[circuit.root].is_timed {
        return deadlines::replay(model, &circuit, &program, search);
    }
    let mut culprit = None;
    let why = loop {
        let Some(word) = search.word() else {
            break Undecided::Budget;
        };
        let mut demands = vec![(0, 1, circuit.root)];
        match word.signals[circuit.root].at(0) {
            Truth::True => return Replayed::True,
            // The search goes on while an unknown value may hide an earlier failure.
            Truth::False => culprit = Some(Culprit::find(&circuit, &word, &mut demands)),
            Truth::Unknown => {}
        }
        if !search.refine(&word, demands) {
            break Undecided::Continues;
        }
    };
    let failure = culprit.map(|culprit| Box::new(culprit.describe(model, &program)));
    failure.map_or(Replayed::Unknown(why), Replayed::False)
}
