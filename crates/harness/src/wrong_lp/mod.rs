//! The single LP behind a floating-point solver's wrong verdict, and whether the solver is to blame.

mod call;
mod contract;
mod judge;
mod mps;
mod program;
mod report;

use std::fmt;

use modecheck_lp::{Mistake, Optimum, Reply, Session, solve_cold};
use serde::{Deserialize, Serialize};

use self::call::JudgedCall;
use self::contract::Contract;
use modecheck_engine::Backend;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WrongLp {
    pub claim: Claim,
    pub excuse: Excuse,
    /// Whether the claim is false of the doubles too, and not only of the LP in fractions.
    pub is_refuted: bool,
    pub mps: String,
    /// The claim and the exact answer, as the text of a JSON file.
    pub refutation: String,
    /// What a bug report says of those two files.
    pub explanation: String,
}

/// What a solver said of an LP.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Claim {
    Feasible,
    Infeasible,
    Unbounded,
    BetterThanOptimal,
    WorseThanOptimal,
    /// The LP has solutions, and the solver's point is not one.
    FalsePoint,
}

/// What accounts for a wrong claim, from the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Excuse {
    /// Nothing: it breaks the solver's contract, and does so again on the LP's file alone.
    Bug,
    /// It breaks the contract, but not on the file alone.
    Unconfirmed,
    /// The numbers are too large or too long for doubles to resolve the difference.
    Rounding,
    /// The claim is true to within the solver's tolerance.
    Tolerance,
}

impl WrongLp {
    /// `None` if the solver had no part in the mistake, or if judging it fails.
    pub fn new(mistake: &Mistake, backend: Backend) -> Option<Self> {
        let session = Session::new(
            modecheck_engine::backend::lp_of(backend)?,
            &Default::default(),
        );
        let contract = Contract::of(session.backend())?;
        let judged =
            |call| JudgedCall::new(call, &contract, |lp| solve_cold(lp, &session).ok()).ok();
        let calls: Vec<JudgedCall> = mistake.calls.iter().map(judged).collect::<Option<_>>()?;
        let wrong = calls.iter().filter_map(|call| {
            let judgement = call.judgement.as_ref()?;
            Some((call, (judgement.claim, judgement.excuse)))
        });
        let (call, (claim, excuse)) = match wrong.min_by_key(|(_, (_, excuse))| *excuse) {
            Some(gravest) => gravest,
            None => {
                let (call, claim) = misleading(&calls, mistake)?;
                (call, (claim, Excuse::Rounding))
            }
        };
        Some(Self {
            claim,
            excuse,
            is_refuted: call.judgement.is_some(),
            mps: mps::write(&call.lp),
            refutation: report::refutation(call, (claim, excuse), backend, &contract).ok()?,
            explanation: report::explanation(call),
        })
    }
}

/// Of replies that are all right for their doubles, the one that is wrong of the LP in fractions.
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

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Feasible => "calls an infeasible LP feasible",
            Self::Infeasible => "calls a feasible LP infeasible",
            Self::Unbounded => "calls a bounded LP unbounded",
            Self::BetterThanOptimal => "overshoots an LP's optimum",
            Self::WorseThanOptimal => "falls short of an LP's optimum",
            Self::FalsePoint => "gives a point that is no solution of an LP",
        })
    }
}

impl fmt::Display for Excuse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bug => "beyond its tolerance",
            Self::Unconfirmed => "but not when given that LP alone",
            Self::Rounding => "within the rounding of doubles",
            Self::Tolerance => "within its tolerance",
        })
    }
}
