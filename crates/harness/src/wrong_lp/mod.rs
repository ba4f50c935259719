//! The single LP behind a floating-point solver's wrong verdict, and whether the solver is to blame.

mod call;
mod claim;
mod contract;
mod doubles;
mod exact;
mod judge;
mod report;

use modecheck_engine::backend::{Backend, lp_of};
use modecheck_lp::{Mistake, Optimum, Reply, Session, solve_cold};
use serde::{Deserialize, Serialize};

use self::call::JudgedCall;
pub use self::claim::{Claim, ErrorClass};
pub use self::contract::Contract;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WrongLp {
    pub claim: Claim,
    pub class: ErrorClass,
    /// Whether the claim is false of the doubles too, and not only of the LP in fractions.
    pub is_refuted: bool,
    pub mps: String,
    /// The claim and the exact answer, as the text of a JSON file.
    pub refutation: String,
    /// What a bug report says of those two files.
    pub explanation: String,
}

impl WrongLp {
    /// `None` if the solver had no part in the mistake, or if judging it fails.
    pub fn new(mistake: &Mistake, backend: Backend) -> Option<Self> {
        let session = Session::new(lp_of(backend)?, &Default::default());
        let contract = Contract::of(session.backend())?;
        let judged =
            |call| JudgedCall::new(call, &contract, |lp| solve_cold(lp, &session).ok()).ok();
        let calls: Vec<JudgedCall> = mistake.calls.iter().map(judged).collect::<Option<_>>()?;
        let wrong = calls.iter().filter_map(|call| {
            let judgement = call.judgement.as_ref()?;
            Some((call, (judgement.claim, judgement.class)))
        });
        let (call, (claim, class)) = match wrong.min_by_key(|(_, (_, class))| *class) {
            Some(gravest) => gravest,
            None => {
                let (call, claim) = misleading(&calls, mistake)?;
                (call, (claim, ErrorClass::Rounding))
            }
        };
        Some(Self {
            claim,
            class,
            is_refuted: call.judgement.is_some(),
            mps: doubles::mps(&call.lp),
            refutation: report::refutation(call, (claim, class), backend, &contract).ok()?,
            explanation: report::explanation(call),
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
