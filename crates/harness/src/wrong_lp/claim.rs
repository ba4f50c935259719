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
