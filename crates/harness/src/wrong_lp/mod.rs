//! An LP that a solver gets wrong, and whether the solver is to blame.

mod answer;
mod call;
mod claim;
mod contract;
mod doubles;
mod exact;
mod judge;
mod misreading;
mod proof;
mod report;
mod said;
#[cfg(test)]
mod tests;
mod truth;

use modecheck_engine::backend::{Backend, lp_of};
use modecheck_lp::{Budget, Call, Mistake, Optimum, Reply, Session, solve_cold};
use serde::{Deserialize, Serialize};

pub use self::answer::{assess, check_vectors, could_be_meant};
use self::call::JudgedCall;
pub use self::claim::{Claim, ErrorClass};
pub use self::contract::Contract;
pub use self::doubles::as_doubles;
use self::proof::Proof;
use self::said::Said;
pub use self::said::exact_vectors;
use self::truth::Truth;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WrongLp {
    pub claim: Claim,
    pub class: ErrorClass,
    /// Whether the claim is false of the doubles too, and not only of the LP in fractions.
    pub is_refuted: bool,
    /// Whether a tool's error is far beyond its tolerance as stated, whatever else may excuse it.
    pub is_gross: bool,
    /// The LP in a built-in solver's doubles. It is empty for a tool, which was given a file.
    pub mps: String,
    /// The claim and the exact answer, as the text of a JSON file.
    pub refutation: String,
    /// What a bug report says of those two files.
    pub explanation: String,
    /// Two faults have one cause if they share a tag. The first is the claim's.
    pub tags: Vec<String>,
    /// The true answer, in one line.
    pub expected: String,
    /// The solver's answer, in one line.
    pub got: String,
    /// Markdown that a person can check on paper.
    pub proof: String,
}

impl WrongLp {
    /// `None` if the solver had no part in the mistake, or if judging it fails.
    pub fn new(mistake: &Mistake, backend: Backend) -> Option<Self> {
        Self::of_calls(&mistake.calls, backend, |calls| misleading(calls, mistake))
    }

    /// The same for one solve, whose reply is wrong for the LP in fractions.
    pub fn of_call(call: &Call, backend: Backend) -> Option<Self> {
        let claim = match call.reply {
            Reply::Optimal(_) => Claim::Feasible,
            Reply::Infeasible => Claim::Infeasible,
            Reply::Unbounded => Claim::Unbounded,
        };
        Self::of_calls(std::slice::from_ref(call), backend, |calls| {
            Some((calls.first()?, claim))
        })
    }

    /// The gravest of these calls, or the `fallback` if each is right for its doubles.
    fn of_calls(
        calls: &[Call],
        backend: Backend,
        fallback: impl Fn(&[JudgedCall]) -> Option<(&JudgedCall, Claim)>,
    ) -> Option<Self> {
        let session = Session::new(lp_of(backend)?, &Default::default());
        let contract = Contract::of(session.backend())?;
        let judged =
            |call| JudgedCall::new(call, &contract, |lp| solve_cold(lp, &session).ok()).ok();
        let calls: Vec<JudgedCall> = calls.iter().map(judged).collect::<Option<_>>()?;
        let wrong = calls.iter().filter_map(|call| {
            let judgement = call.judgement.as_ref()?;
            Some((call, (judgement.claim, judgement.class)))
        });
        let (call, (claim, class)) = match wrong.min_by_key(|(_, (_, class))| *class) {
            Some(gravest) => gravest,
            None => {
                let (call, claim) = fallback(&calls)?;
                (call, (claim, ErrorClass::Rounding))
            }
        };
        let (file, judgement, budget) = (&call.program, call.judgement.as_ref(), Budget::default());
        let solution = exact::solve(file, &budget).ok()?;
        let truth = Truth::new(file, solution, true, &budget).ok()?;
        let said = Said::of_reply(&call.reply);
        let proof = Proof {
            file,
            said: &said,
            truth: &truth,
            judgement,
        };
        Some(Self {
            claim,
            class,
            is_refuted: call.judgement.is_some(),
            is_gross: false,
            mps: doubles::mps(&call.lp),
            refutation: report::refutation(call, &truth, (claim, class), backend, &contract),
            explanation: report::explanation(call),
            tags: misreading::tags(file, &said, claim, judgement, Some(&contract), &budget).ok()?,
            expected: proof.expected(),
            got: proof.got(),
            proof: proof.markdown(),
        })
    }
}

/// The call whose reply is wrong for the LP in fractions, though each is right for its doubles.
fn misleading<'a>(calls: &'a [JudgedCall], mistake: &Mistake) -> Option<(&'a JudgedCall, Claim)> {
    use Optimum::{Attained, Infeasible, Unbounded};
    let last = calls.last()?;
    Some(match (&mistake.claimed, &mistake.truth) {
        (Infeasible(_), _) => (last, Claim::Infeasible),
        (_, Infeasible(_)) => (last, Claim::Feasible),
        (Unbounded, _) if last.reply == Reply::Unbounded => (last, Claim::Unbounded),
        // The solver was first asked whether an improving direction exists.
        (Unbounded, _) => (calls.first()?, Claim::Feasible),
        (Attained { value, .. }, Attained { value: best, .. }) if value > best => {
            (last, Claim::BetterThanOptimal)
        }
        _ => (last, Claim::WorseThanOptimal),
    })
}
