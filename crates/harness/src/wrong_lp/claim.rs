//! What a solver wrongly claimed, and what accounts for it.

use std::fmt;

use serde::{Deserialize, Serialize};

pub use crate::record::row::ErrorClass;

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
    /// The LP has an optimum, and the solver says that it is infeasible or unbounded.
    NoOptimum,
    /// The objective's value is not the one at the solver's own point.
    FalseObjective,
    FalseDual,
    FalseFarkas,
    FalseRay,
}

impl Claim {
    pub fn is_of_optimum(self) -> bool {
        matches!(self, Self::BetterThanOptimal | Self::WorseThanOptimal)
    }

    /// The tag of its faults. Claims with one tag are taken for one cause.
    pub(super) fn tag(self) -> &'static str {
        match self {
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unbounded | Self::NoOptimum => "unbounded",
            Self::BetterThanOptimal => "better-than-optimal",
            Self::WorseThanOptimal => "worse-than-optimal",
            Self::FalsePoint => "false-point",
            Self::FalseObjective => "false-objective",
            Self::FalseDual => "false-dual",
            Self::FalseFarkas => "false-farkas",
            Self::FalseRay => "false-ray",
        }
    }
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
            Self::NoOptimum => "calls an LP with an optimum infeasible or unbounded",
            Self::FalseObjective => "gives an objective value that its point does not have",
            Self::FalseDual => "gives a dual that does not prove its optimum",
            Self::FalseFarkas => "gives a Farkas vector that does not prove infeasibility",
            Self::FalseRay => "gives a ray that is no improving direction",
        })
    }
}

impl ErrorClass {
    /// The end of a sentence about the claim.
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Bug => "beyond its tolerance",
            Self::Unconfirmed => "but not when given that LP alone",
            Self::Rounding => "within the rounding of doubles",
            Self::Tolerance => "within its tolerance",
        }
    }
}
