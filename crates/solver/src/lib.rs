//! The decision procedures of modecheck.

mod answer;

use modecheck_model::plan::Plan;
use modecheck_model::{Formula, Model};

pub use answer::{Answer, Counters, Options, SolveError, Unknown};

/// Does some non-Zeno infinite schedule from the model's start satisfy the formula?
pub fn decide(
    _model: &Model,
    _formula: &Formula,
    _options: &Options,
) -> Result<Answer, SolveError> {
    Err(modecheck_lp::LpError::Unavailable.into())
}

/// Whether the formula is decided, and how, in a sentence.
pub fn method(model: &Model, formula: &Formula) -> String {
    match Plan::new(model, formula).weakening() {
        None => "decided, by a search over the orders of its waypoints".into(),
        Some(why) => format!("not decided ({why})"),
    }
}
