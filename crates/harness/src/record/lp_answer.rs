//! All that a tool says of a linear program, in the terms of the file that it was given.

use modecheck_model::Rational;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum LpStatus {
    /// It has found a solution, which is optimal if the file has an objective.
    Optimal,
    Infeasible,
    Unbounded,
    /// There is no optimum, for one reason or the other.
    InfeasibleOrUnbounded,
}

/// A number as a program printed it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Printed {
    pub value: Rational,
    /// By how much the program's own number may differ, since printing rounds.
    pub error: Rational,
}

impl Printed {
    pub fn exactly(value: Rational) -> Self {
        let error = Rational::ZERO;
        Self { value, error }
    }
}

/// How a program refers to a row or a column.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Key {
    Name(String),
    /// From 0, in the order of the file. The objective is not counted among the rows.
    Position(usize),
}

/// The entries of a vector. Those that are left out are 0.
pub type PrintedVector = Vec<(Key, Printed)>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LpAnswer {
    pub status: LpStatus,
    pub objective: Option<Printed>,
    /// By column.
    pub primal: Option<PrintedVector>,
    /// By row: how fast the optimum grows with the row's bound.
    pub dual: Option<PrintedVector>,
    /// By row: the multipliers that prove infeasibility, with either sign.
    pub farkas: Option<PrintedVector>,
    /// By column: a direction that improves the objective for ever.
    pub ray: Option<PrintedVector>,
}

impl LpAnswer {
    /// An answer with no numbers.
    pub fn of(status: LpStatus) -> Self {
        Self {
            status,
            objective: None,
            primal: None,
            dual: None,
            farkas: None,
            ray: None,
        }
    }
}
