//! What a solver wrongly claimed, and what accounts for it.

use std::fmt;

use serde::{Deserialize, Serialize};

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

/// What accounts for a wrong claim. They are ordered from the most serious to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ErrorClass {
    /// Nothing: it breaks the solver's contract, and does so again on the LP's file alone.
    Bug,
    /// It breaks the contract, but not on the file alone.
    Unconfirmed,
    /// The numbers are too large or too long for doubles to resolve the difference.
    Rounding,
    /// The claim is true to within the solver's tolerance.
    Tolerance,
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

impl fmt::Display for ErrorClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bug => "beyond its tolerance",
            Self::Unconfirmed => "but not when given that LP alone",
            Self::Rounding => "within the rounding of doubles",
            Self::Tolerance => "within its tolerance",
        })
    }
}
