//! minilp and its fork microlp. Neither can change a row's bounds, so each solve starts anew.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use super::{Claim, Solver, best_alone, ends};
use crate::problem::{Entries, Problem};
use crate::{LpError, Session};

#[derive(Clone, Copy)]
enum Sense {
    AtMost,
    AtLeast,
    Equal,
}

/// A problem as the two take it: one-sided rows, none empty, and no column that is in none.
struct Input {
    columns: Vec<(f64, (f64, f64))>,
    rows: Vec<(Entries<f64>, Sense, f64)>,
}

impl Input {
    /// Whether some column can raise the objective without meeting a bound of its own.
    fn may_be_unbounded(&self) -> bool {
        self.columns.iter().any(|&(cost, (lower, upper))| {
            cost > 0.0 && upper.is_infinite() || cost < 0.0 && lower.is_infinite()
        })
    }

    fn without_objective(&self) -> Self {
        Self {
            columns: Vec::from_iter(self.columns.iter().map(|&(_, ends)| (0.0, ends))),
            rows: self.rows.clone(),
        }
    }

    /// The directions that keep every bound and raise the objective, as a question of feasibility.
    fn improving_rays(&self) -> Self {
        let mut rays = self.without_objective();
        for (_, (lower, upper)) in &mut rays.columns {
            for end in [lower, upper].into_iter().filter(|end| end.is_finite()) {
                *end = 0.0;
            }
        }
        rays.rows.iter_mut().for_each(|row| row.2 = 0.0);
        let costs = self.columns.iter().map(|column| column.0).enumerate();
        let objective = costs.filter(|&(_, cost)| cost != 0.0).collect();
        rays.rows.push((objective, Sense::AtLeast, 1.0));
        rays
    }
}

/// Hands the solver its input, and settles the columns left out of it.
fn run(
    solver: &dyn Solver,
    problem: &Problem<f64>,
    costs: &[f64],
    solve: impl FnOnce(Input) -> Result<Claim<f64>, LpError>,
) -> Result<Claim<f64>, LpError> {
    let mut input = Input {
        columns: Vec::new(),
        rows: Vec::new(),
    };
    let mut column_of = vec![None; costs.len()];
    for (var, bounds) in problem.bounds.iter().enumerate() {
        let Some(terms) = problem.terms(var).filter(|terms| !terms.is_empty()) else {
            continue;
        };
        let sides = match (bounds.lower, bounds.upper) {
            (Some(lower), Some(upper)) if lower == upper => [Some((Sense::Equal, lower)), None],
            (lower, upper) => [
                lower.map(|end| (Sense::AtLeast, end)),
                upper.map(|end| (Sense::AtMost, end)),
            ],
        };
        for (sense, end) in sides.into_iter().flatten() {
            let mut column = |var: usize| {
                *column_of[var].get_or_insert_with(|| {
                    input.columns.push((costs[var], ends(&problem.bounds[var])));
                    input.columns.len() - 1
                })
            };
            let terms = terms
                .iter()
                .map(|&(var, factor)| (column(var), factor))
                .collect();
            input.rows.push((terms, sense, end));
        }
    }
    let claim = catch_unwind(AssertUnwindSafe(|| solve(input))).map_err(|panic| {
        let message = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        solver.failure(format!("it panicked: {}", message.unwrap_or("no message")))
    })??;
    let Claim::Optimal(values) = claim else {
        return Ok(claim);
    };
    let value = |var: usize| {
        column_of[var]
            .map(|column| values[column])
            .or_else(|| best_alone(&problem.bounds[var], costs[var]))
    };
    Ok((0..costs.len())
        .map(value)
        .collect::<Option<_>>()
        .map_or(Claim::Unbounded, Claim::Optimal))
}

/// The two crates have the same names for unrelated types.
macro_rules! load {
    ($solver:ident, $input:expr) => {{
        let mut lp = $solver::Problem::new($solver::OptimizationDirection::Maximize);
        let vars: Vec<_> = $input
            .columns
            .iter()
            .map(|&(cost, ends)| lp.add_var(cost, ends))
            .collect();
        for (terms, sense, end) in $input.rows {
            let terms: Vec<_> = terms
                .into_iter()
                .map(|(column, factor)| (vars[column], factor))
                .collect();
            let sense = match sense {
                Sense::AtMost => $solver::ComparisonOp::Le,
                Sense::AtLeast => $solver::ComparisonOp::Ge,
                Sense::Equal => $solver::ComparisonOp::Eq,
            };
            lp.add_constraint(terms, sense, end);
        }
        (lp, vars)
    }};
}

pub(super) struct Minilp;

impl Minilp {
    fn solve(input: Input) -> Claim<f64> {
        let (lp, vars) = load!(minilp, input);
        match lp.solve() {
            Ok(solution) => Claim::Optimal(vars.iter().map(|&var| solution[var]).collect()),
            Err(minilp::Error::Infeasible) => Claim::Infeasible,
            Err(minilp::Error::Unbounded) => Claim::Unbounded,
        }
    }
}

impl Solver for Minilp {
    fn name(&self) -> &'static str {
        "minilp"
    }

    fn maximize(
        &mut self,
        problem: &Problem<f64>,
        costs: &[f64],
        _: &Session,
    ) -> Result<Claim<f64>, LpError> {
        run(self, problem, costs, |input| {
            // On an unbounded LP minilp steps to infinity, and then returns that or panics.
            let has_point = |input| matches!(Self::solve(input), Claim::Optimal(_));
            Ok(
                if input.may_be_unbounded() && has_point(input.improving_rays()) {
                    match has_point(input.without_objective()) {
                        true => Claim::Unbounded,
                        false => Claim::Infeasible,
                    }
                } else {
                    Self::solve(input)
                },
            )
        })
    }
}

pub(super) struct Microlp;

impl Solver for Microlp {
    fn name(&self) -> &'static str {
        "microlp"
    }

    fn maximize(
        &mut self,
        problem: &Problem<f64>,
        costs: &[f64],
        session: &Session,
    ) -> Result<Claim<f64>, LpError> {
        run(self, problem, costs, |input| {
            let (mut lp, vars) = load!(microlp, input);
            if let Some(deadline) = session.deadline() {
                lp.set_time_limit(deadline.saturating_duration_since(Instant::now()));
            }
            match lp.solve() {
                Ok(outcome) => {
                    session.count_pivots(outcome.stats().lp_iterations);
                    let solution = outcome
                        .solution()
                        .filter(|_| outcome.is_optimal())
                        .ok_or(LpError::Timeout)?;
                    Ok(Claim::Optimal(
                        vars.iter().map(|&var| solution.var_value(var)).collect(),
                    ))
                }
                Err(microlp::Error::Infeasible) => Ok(Claim::Infeasible),
                Err(microlp::Error::Unbounded) => Ok(Claim::Unbounded),
                Err(error) => Err(self.failure(error.to_string())),
            }
        })
    }
}
