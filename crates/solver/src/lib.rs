//! The decision procedures of modecheck.
//!
//! A formula is rewritten to a plan of waypoints. A search picks its options and orders its
//! waypoints, and each order is a chain of legs that LPs and usability decide.

mod answer;
mod chain;
mod escape;
mod geometry;
mod limits;
mod optimum;
mod outside;
mod route;
mod schedule;
mod search;
mod usability;

use modecheck_lp::{LpError, Session};
use modecheck_model::certificate::{Certificate, Tail};
use modecheck_model::plan::Plan;
use modecheck_model::{Formula, Model, Verdict};

pub use answer::{Answer, Counters, Options, SolveError, Unknown};
use geometry::Geometry;
pub use optimum::{Best, Minimized, NoOptimum, minimize};
use search::{Outcome, Search};

/// Is shown the proof of a `sat` before the work on its schedule starts.
pub type OnProof<'a> = &'a dyn Fn(&Certificate);

/// Does some non-Zeno infinite schedule from the model's start satisfy the formula?
pub fn decide(model: &Model, formula: &Formula, options: &Options) -> Result<Answer, SolveError> {
    decide_watched(model, formula, options, &|_| {})
}

/// [`decide`], for a caller that may stop waiting for the schedule, and must not lose the verdict.
pub fn decide_watched(
    model: &Model,
    formula: &Formula,
    options: &Options,
    on_proof: OnProof,
) -> Result<Answer, SolveError> {
    if !options.backend.is_available() {
        return Err(LpError::Unavailable.into());
    }
    let session = Session::new(options.backend, &options.budget);
    let session = if options.audit {
        session.audited()
    } else {
        session
    };
    let plan = Plan::new(model, formula);
    let mut answer = Answer::open(match plan.weakening() {
        Some(why) => Unknown::Outside {
            why,
            depth: 0,
            timed_out: false,
        },
        None => Unknown::Timeout,
    });
    let searched = search_plan(
        model,
        &plan,
        u64::MAX,
        options,
        &session,
        on_proof,
        &mut answer,
    );
    match outside::follow_up(
        searched,
        model,
        formula,
        options,
        &session,
        on_proof,
        &mut answer,
    ) {
        Err(SolveError::Lp(LpError::Timeout)) => {
            if let Err(Unknown::Outside { timed_out, .. }) = &mut answer.verdict {
                *timed_out = true;
            }
        }
        other => other?,
    }
    (answer.counters.lp_calls, answer.counters.pivots) = (session.calls(), session.pivots());
    answer.mistake = session.into_mistake();
    Ok(answer)
}

/// Fills in as much of the answer as the plan, the nodes and the time allow.
fn search_plan(
    model: &Model,
    plan: &Plan,
    max_nodes: u64,
    options: &Options,
    session: &Session,
    on_proof: OnProof,
    answer: &mut Answer,
) -> Result<(), SolveError> {
    let system = plan.system(model);
    let geometry = Geometry::new(&system, &plan.rows, &plan.opposites);
    let mut search = Search::new(plan, &geometry, options, session);
    search.max_nodes = max_nodes;
    let outcome = search.run();
    answer.counters.nodes = search.nodes;
    match outcome? {
        Outcome::Refuted(refutation) => {
            answer.verdict = Ok(Verdict::Unsat);
            answer.certificate =
                (!refutation.nodes.is_empty()).then_some(Certificate::Refutation(refutation.nodes));
        }
        Outcome::Sat(mut certificate) => {
            answer.verdict = Ok(Verdict::Sat);
            if options.schedule
                && let Some(proof) = &mut certificate
            {
                on_proof(proof);
                // Another option or order may allow a loop. If time runs out, the spiral will do.
                if matches!(proof, Certificate::Witness(it) if matches!(it.tail, Tail::Spiral { .. }))
                {
                    search.insist_on_loops();
                    if let Ok(Outcome::Sat(Some(periodic))) = search.run() {
                        *proof = periodic;
                    }
                }
                if let Certificate::Witness(witness) = proof {
                    schedule::tidy(&geometry, plan, witness, session);
                }
            }
            answer.schedule = match &certificate {
                Some(Certificate::Witness(witness)) if options.schedule => {
                    Some(schedule::of_witness(&geometry, plan, witness))
                }
                Some(Certificate::Schedule(schedule)) if options.schedule => Some(schedule.clone()),
                _ => None,
            };
            answer.certificate = certificate.filter(|certificate| {
                options.certificate || matches!(certificate, Certificate::Schedule(_))
            });
        }
        Outcome::Undecided | Outcome::Abandoned => {}
    }
    Ok(())
}

/// Whether the formula is decided, and how, in a sentence.
pub fn method(model: &Model, formula: &Formula) -> String {
    match Plan::new(model, formula).weakening() {
        None => "decided, by a search over the orders of its waypoints".into(),
        Some(why) => outside::method(model, formula, why),
    }
}

/// Runs a recursive step, on a new piece of stack if this one is nearly used up.
fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, step)
}
