//! One call of a floating-point solver: its reply is judged, and its LP is solved again alone.

use modecheck_lp::{Call, FloatLp, FloatRow, LpError, Reply, Start};
use modecheck_model::linear_program::LinearProgram;

use super::ErrorClass;
use super::contract::Contract;
use super::doubles::{as_read_back, exact_program};
use super::judge::{Judgement, judge};

pub(super) struct JudgedCall {
    /// The LP as its file has it.
    pub lp: FloatLp,
    pub program: LinearProgram,
    /// Whether the file needs two rows for some range.
    pub has_split_row: bool,
    pub start: Start,
    pub reply: Reply,
    /// `None` if the reply is right for these doubles.
    pub judgement: Option<Judgement>,
    /// What a new solver says of the file, unless it fails.
    pub cold_reply: Option<Reply>,
    /// Whether that is wrong in the same way, or right in the same way.
    pub is_reproduced: bool,
}

impl JudgedCall {
    /// `solve` gives the reply of a new solver with its default options.
    pub fn new(
        call: &Call,
        contract: &Contract,
        solve: impl Fn(&FloatLp) -> Option<Reply>,
    ) -> Result<Self, LpError> {
        let lp = as_read_back(&call.lp);
        let program = exact_program(&lp);
        let mut judgement = judge(&program, &call.reply, contract)?;
        let gist = |it: &Judgement| (it.claim, it.class == ErrorClass::Bug);
        let original = judgement.as_ref().map(gist);
        let repeats = |reply: &Option<Reply>| -> Result<bool, LpError> {
            Ok(match reply {
                Some(reply) if *reply == call.reply => true,
                Some(reply) => judge(&program, reply, contract)?.as_ref().map(gist) == original,
                None => false,
            })
        };
        let cold_reply = solve(&lp);
        // Some readers skip rows that have no bounds, and a fault must show with those too.
        let mut bare = lp.clone();
        let is_bounded = |row: &FloatRow| row.bounds.0.is_finite() || row.bounds.1.is_finite();
        bare.rows.retain(is_bounded);
        let is_reproduced = repeats(&cold_reply)? && (bare == lp || repeats(&solve(&bare))?);
        if let Some(judgement) = &mut judgement
            && judgement.class == ErrorClass::Bug
            && !is_reproduced
        {
            judgement.class = ErrorClass::Unconfirmed;
        }
        Ok(Self {
            has_split_row: lp.rows.len() > call.lp.rows.len(),
            lp,
            program,
            start: call.start,
            reply: call.reply.clone(),
            judgement,
            cold_reply,
            is_reproduced,
        })
    }
}

#[cfg(test)]
mod tests {
    use modecheck_lp::FloatColumn;

    use super::*;
    use crate::wrong_lp::report;

    /// A warm solver that calls `x ≥ 1`, beside a row with no bounds, infeasible.
    fn ruling(solve: impl Fn(&FloatLp) -> Option<Reply>) -> (ErrorClass, String) {
        let free = (f64::NEG_INFINITY, f64::INFINITY);
        let row = |bounds| FloatRow {
            terms: vec![(0, 1.0)],
            bounds,
        };
        let call = Call {
            lp: FloatLp {
                columns: vec![FloatColumn {
                    cost: 0.0,
                    bounds: free,
                }],
                rows: vec![row((1.0, f64::INFINITY)), row(free)],
            },
            start: Start::Warm,
            reply: Reply::Infeasible,
        };
        let judged = JudgedCall::new(&call, &Contract::HIGHS, solve).unwrap();
        let text = report::explanation(&judged);
        (judged.judgement.unwrap().class, text)
    }

    #[test]
    fn a_bug_is_one_that_the_file_reproduces() {
        let (class, text) = ruling(|_| Some(Reply::Infeasible));
        assert_eq!(class, ErrorClass::Bug);
        assert!(!text.contains("warm start"), "{text}");
    }

    #[test]
    fn any_other_breach_is_unconfirmed() {
        let right = || Reply::Optimal(vec![1.0]);
        let needs_free_row = |lp: &FloatLp| match lp.rows.len() {
            2 => Some(Reply::Infeasible),
            _ => Some(right()),
        };
        for (class, text) in [
            ruling(|_| Some(right())),
            ruling(|_| None),
            ruling(needs_free_row),
        ] {
            assert_eq!(class, ErrorClass::Unconfirmed);
            assert!(text.contains("warm start"), "{text}");
        }
    }
}
