//! The exact answer for a file, with all that its proof needs.

use modecheck_lp::{Budget, LpError};
use modecheck_model::linear_program::LinearProgram;
use modecheck_model::{Rational, Vector};

use super::exact::{Solution, any_point, improving_directions, smallest_point};

/// `multipliers` weigh the rows, each positive one on its upper side.
pub(super) enum Truth {
    Infeasible {
        multipliers: Vector,
    },
    /// It has solutions, and no costs.
    Feasible {
        point: Vector,
    },
    Optimal {
        point: Vector,
        multipliers: Vector,
    },
    Unbounded {
        point: Vector,
        direction: Vector,
    },
}

impl Truth {
    /// `program` is plain. `is_tidy` asks for the smallest points, which cost more to find.
    pub fn new(
        program: &LinearProgram,
        solution: Solution,
        is_tidy: bool,
        budget: &Budget,
    ) -> Result<Self, LpError> {
        let find = if is_tidy { smallest_point } else { any_point };
        let point_of =
            |program: &LinearProgram| find(program, budget).map(Option::unwrap_or_default);
        Ok(match solution {
            Solution::Infeasible { multipliers } => Self::Infeasible { multipliers },
            Solution::Optimal { point, .. } if program.objective.terms.is_zero() => {
                Self::Feasible {
                    point: if is_tidy { point_of(program)? } else { point },
                }
            }
            Solution::Optimal { point, multipliers } => Self::Optimal { point, multipliers },
            Solution::Unbounded => Self::Unbounded {
                point: point_of(program)?,
                direction: point_of(&improving_directions(program.clone(), Rational::ONE))?,
            },
        })
    }
}

/// The value of a file's own objective.
pub(super) fn value_at(file: &LinearProgram, point: &Vector) -> Rational {
    file.objective.terms.dot(point) + &file.objective.constant
}
