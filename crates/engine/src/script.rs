//! Queries of SMT-LIB scripts.

use modecheck_budget::Counters;
use modecheck_checker::verify_script;
use modecheck_model::Verdict;
use modecheck_model::certificate::ScriptProof;
use modecheck_model::script::{TermId, Terms};
use modecheck_solver::{ScriptResult, decide_script};

use crate::{DecideError, Options, Outcome};

/// What [`solve_script`] found.
#[derive(Clone, Debug)]
pub struct ScriptAnswer {
    /// The verdict, or why there is none.
    pub outcome: Outcome,
    /// The model of a `sat`, and the refutation of an `unsat` if the options ask for a certificate.
    pub proof: Option<ScriptProof>,
    /// The work done.
    pub counters: Counters,
}

/// Do the assertions have a model? One is evaluated on the terms before it counts as `sat`.
pub fn solve_script(
    terms: &Terms,
    assertions: &[TermId],
    options: &Options,
) -> Result<ScriptAnswer, DecideError> {
    if !options.backend.certifies() {
        return Ok(ScriptAnswer {
            outcome: Outcome::Unsupported("it does not take SMT-LIB scripts".into()),
            proof: None,
            counters: Counters::default(),
        });
    }
    let budget = options.budget();
    let decided = decide_script(terms, assertions, &budget, options.certificate);
    let (result, counters) = decided.map_err(|why| DecideError::of_solver(options.backend, why))?;
    let (outcome, proof) = match result {
        ScriptResult::Sat(model) => {
            let named =
                (model.into_iter()).map(|(it, value)| (terms.constants()[it].name.clone(), value));
            let proof = ScriptProof::Model(named.collect());
            let invalid = |why| DecideError::Internal(format!("the model is invalid: {why}"));
            let verdict = verify_script(terms, assertions, &proof).map_err(invalid)?;
            (Outcome::Decided(verdict), Some(proof))
        }
        ScriptResult::Unsat(steps) => (
            Outcome::Decided(Verdict::Unsat),
            steps.map(ScriptProof::Refutation),
        ),
        ScriptResult::Timeout if budget.is_cancelled() => (Outcome::Cancelled, None),
        ScriptResult::Timeout => (Outcome::Timeout, None),
    };
    Ok(ScriptAnswer {
        outcome,
        proof,
        counters,
    })
}
