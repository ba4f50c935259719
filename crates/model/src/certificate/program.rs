//! The proof of a linear program's answer.

use serde::{Deserialize, Serialize};

use super::FractionVector;
use crate::linear_program::LinearProgram;
use crate::{OptimalValue, Verdict};

/// Points and directions are by column, and multipliers by row, in the order of the file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum ProgramProof {
    /// The point is a solution.
    Feasible { point: FractionVector },
    /// The rows, added up with these multipliers, cannot be met within the columns' bounds. A
    /// positive multiplier takes a row's lower bound.
    Infeasible { farkas: FractionVector },
    /// The point is a solution, and the multipliers show that none is better.
    Optimal {
        point: FractionVector,
        dual: FractionVector,
    },
    /// The point is a solution, and so is every point along the direction, which improves it.
    Unbounded {
        point: FractionVector,
        direction: FractionVector,
    },
}

impl ProgramProof {
    /// The solution in it, unless it claims that there is none.
    pub fn point(&self) -> Option<&FractionVector> {
        match self {
            Self::Infeasible { .. } => None,
            Self::Feasible { point }
            | Self::Optimal { point, .. }
            | Self::Unbounded { point, .. } => Some(point),
        }
    }

    /// The verdict that it claims.
    pub fn verdict(&self) -> Verdict {
        self.point().map_or(Verdict::Unsat, |_| Verdict::Sat)
    }

    /// The optimum that it claims for this program.
    pub fn optimum(&self, program: &LinearProgram) -> Option<OptimalValue> {
        let objective = &program.objective;
        match self {
            Self::Optimal { point, .. } => Some(OptimalValue::Attained(
                point.dot(&objective.terms).reduced() + &objective.constant,
            )),
            Self::Unbounded { .. } => Some(OptimalValue::unbounded(objective.is_maximized)),
            Self::Feasible { .. } | Self::Infeasible { .. } => None,
        }
    }
}
