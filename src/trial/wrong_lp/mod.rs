//! The single LP that a floating-point solver got wrong, with the exact answer that refutes it.

mod mps;
mod program;
mod violation;

use std::fmt;

use modecheck_lp::{LpError, Mistake, Optimum};
use modecheck_model::{Constraint, Rational, Relation, Vector};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use self::program::{Program, Solution};
use crate::Backend;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct WrongLp {
    pub claim: Claim,
    /// How far the best evidence for the claim is from being valid.
    pub violation: f64,
    pub excuse: Excuse,
    pub mps: String,
    /// The claim and its refutation, as the text of a JSON file.
    pub refutation: String,
}

/// What a solver said of an LP.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Claim {
    Feasible,
    Infeasible,
    Unbounded,
    BetterThanOptimal,
    WorseThanOptimal,
}

/// What accounts for a wrong claim, from the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Excuse {
    /// Neither of the others does.
    Bug,
    /// The numbers are too large or too long for doubles to resolve the difference.
    Rounding,
    /// The claim is true to within the solver's tolerance.
    Tolerance,
}

/// The absolute tolerance that a solver has by default. minilp states none, and this is its `EPS`.
fn tolerance_of(backend: Backend) -> f64 {
    match backend {
        Backend::Minilp => 1e-8,
        _ => 1e-7,
    }
}

impl WrongLp {
    pub(super) fn new(mistake: &Mistake, backend: Backend) -> Result<Self, LpError> {
        let program = Program::of(mistake);
        let value = |optimum: &Optimum| match optimum {
            Optimum::Attained { value, .. } => Some(value.clone()),
            _ => None,
        };
        let reaching = |goal: Rational| {
            let mut program = program.clone();
            let goal = Constraint::new(program.objective.clone(), Relation::AtLeast, goal);
            program.rows.push(goal);
            program
        };
        // Each claim comes down to one about the feasibility of some program.
        let (claim, question) = match (value(&mistake.claimed), value(&mistake.truth)) {
            _ if matches!(mistake.claimed, Optimum::Infeasible(_)) => {
                (Claim::Infeasible, program.clone())
            }
            _ if mistake.point.is_none() => (Claim::Feasible, program.clone()),
            (None, _) => (Claim::Unbounded, program.rising_directions()),
            (Some(claimed), Some(best)) if claimed > best => {
                (Claim::BetterThanOptimal, reaching(claimed))
            }
            (Some(claimed), best) => {
                let better = best.unwrap_or(claimed + Rational::ONE);
                (Claim::WorseThanOptimal, reaching(better))
            }
        };
        let tolerance = tolerance_of(backend);
        let (violation, excuse) = match claim {
            Claim::Infeasible | Claim::WorseThanOptimal => violation::of_false_ray,
            _ => violation::of_false_point,
        }(&question, tolerance)?;
        // JSON has no infinity.
        let violation = violation.min(f64::MAX);

        let (program, scale) = program.in_decimals();
        let has_objective = !program.objective.is_zero();
        let refutation = json!({
            "format": 1,
            "solver": backend,
            "claim": claim,
            "claimed_minimum": value(&mistake.claimed).filter(|_| has_objective).map(|v| -v * scale),
            "truth": exact_answer(&program)?,
            "violation": violation,
            "tolerance": tolerance,
            "class": excuse,
        });
        Ok(Self {
            claim,
            violation,
            excuse,
            mps: mps::write(&program),
            refutation: format!("{refutation:#}\n"),
        })
    }
}

/// In the names and the sense of the MPS file. Entries that are left out are 0.
fn exact_answer(program: &Program) -> Result<Value, LpError> {
    let named = |vector: &Vector, name: fn(usize) -> String| {
        Map::from_iter(
            vector
                .into_iter()
                .map(|(i, value)| (name(*i), json!(value))),
        )
    };
    let columns = |vector: &Vector| named(vector, mps::column_name);
    Ok(match program.solve()? {
        Solution::Infeasible { multipliers } => {
            json!({"status": "infeasible", "ray": named(&multipliers, mps::row_name)})
        }
        Solution::Optimal { point, .. } if program.objective.is_zero() => {
            json!({"status": "feasible", "point": columns(&point)})
        }
        Solution::Optimal { point, multipliers } => json!({
            "status": "optimal",
            "minimum": -program.objective.dot(&point),
            "point": columns(&point),
            "dual": named(&multipliers, mps::row_name),
        }),
        Solution::Unbounded => json!({
            "status": "unbounded",
            "point": program.any_point()?.as_ref().map(columns),
            "direction": program.rising_directions().any_point()?.as_ref().map(columns),
        }),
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
        })
    }
}

impl fmt::Display for Excuse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bug => "beyond its tolerance",
            Self::Rounding => "within the rounding of doubles",
            Self::Tolerance => "within its tolerance",
        })
    }
}
