//! The decision procedures of modecheck.
//!
//! A formula is rewritten to a *plan*: facts about *waypoints*, the instants that a witness picks.
//! `search` picks an option of each disjunction and an order of the waypoints. Each order is a
//! `chain` of legs, which LPs decide. `docs/algorithm.md` explains the method.

mod answer;
mod arithmetic;
mod chain;
mod decimals;
mod escape;
mod geometry;
mod inequalities;
mod optimum;
mod outside;
mod plant;
mod query;
mod route;
mod schedule;
mod script;
mod search;
mod usability;

use modecheck_lp::{LpError, Session};
use modecheck_model::certificate::{Certificate, StepWriter, Steps};
use modecheck_model::plan::Plan;
use modecheck_model::plant::is_plain;
use modecheck_model::{Formula, Model};

pub use answer::{Answer, Limit, Options, SolveError, Tried, Unknown};
pub use optimum::{Best, Between, Minimized, NoOptimum, minimize, minimize_plain};
pub use plant::{is_in_class, with_dwell};
pub use script::{ScriptResult, decide_script};

/// How many conflicts pass between two chances to log the progress.
const CONFLICTS_PER_REPORT: u64 = 1000;
use {answer::Solved, query::Query};

/// A callback that gets the proof of a `sat` before the work on its schedule starts.
pub type OnProof<'a> = &'a dyn Fn(&Certificate);

/// Does some non-Zeno infinite schedule from the model's start satisfy the formula?
pub fn decide(model: &Model, formula: &Formula, options: &Options) -> Result<Answer, SolveError> {
    decide_watched(model, formula, options, &|_| {})
}

/// Like [`decide`], and hands a `sat`'s proof to `on_proof` before it builds the schedule.
pub fn decide_watched(
    model: &Model,
    formula: &Formula,
    options: &Options,
    on_proof: OnProof,
) -> Result<Answer, SolveError> {
    match is_plain(model) {
        true => decide_plain(model, formula, options, on_proof),
        false => plant::decide(model, formula, options, on_proof),
    }
}

fn decide_plain(
    model: &Model,
    formula: &Formula,
    options: &Options,
    on_proof: OnProof,
) -> Solved<Answer> {
    let mut session = open_session(options)?;
    if options.audit {
        session = session.audited();
    }
    let plan = Plan::new(model, formula);
    let (waypoints, choices, goals) = (plan.parents.len(), plan.choices.len(), plan.goals);
    log::info!("the formula is {}", method(model, formula));
    log::info!("its plan has {waypoints} waypoints, {choices} choices and {goals} goals");
    let mut answer = Answer::unknown(match plan.weakening() {
        Some(why) => Unknown::Outside {
            why,
            tried: Tried::default(),
        },
        None => Unknown::Timeout,
    });
    let query = Query {
        model,
        formula,
        options,
        session: &session,
        on_proof,
    };
    let searched = outside::beside_plan(&plan, &query, &mut answer);
    match outside::follow_up(searched, &query, &mut answer) {
        Err(SolveError::Lp(LpError::Timeout)) => {}
        other => other?,
    }
    (answer.counters.lp_calls, answer.counters.pivots) = (session.calls(), session.pivots());
    answer.mistake = session.into_mistake();
    Ok(answer)
}

/// The steps of a refutation, if they were kept.
fn finish(proof: Option<StepWriter>) -> Solved<Option<Steps>> {
    let steps = proof.map(StepWriter::finish).transpose();
    steps.map_err(|why| SolveError::Storage(why.to_string()))
}

fn open_session(options: &Options) -> Solved<Session> {
    match options.backend.is_available() {
        true => Ok(Session::new(options.backend, &options.budget)),
        false => Err(LpError::Unavailable.into()),
    }
}

/// Whether the formula is decided, and how, in a sentence.
pub fn method(model: &Model, formula: &Formula) -> String {
    if !is_plain(model) {
        return plant::method(model, formula);
    }
    match Plan::new(model, formula).weakening() {
        None => "decided, by a search over the orders of its waypoints".into(),
        Some(why) => outside::method(model, formula, why),
    }
}

/// Runs a recursive step, on a new piece of stack if this one is nearly used up.
fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, step)
}
