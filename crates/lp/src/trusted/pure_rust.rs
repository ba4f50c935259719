//! minilp and its fork microlp. Neither can change a row's bounds, so each solve starts anew.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Solver, best_alone, ends};
use crate::problem::Problem;
use crate::{Call, FloatColumn, FloatLp, FloatRow, LpError, Reply, Session, Start};

const INFINITY: f64 = f64::INFINITY;

impl FloatLp {
    /// Whether some column can lower the cost without meeting a bound of its own.
    fn may_be_unbounded(&self) -> bool {
        self.columns.iter().any(|&FloatColumn { cost, bounds }| {
            cost < 0.0 && bounds.1.is_infinite() || cost > 0.0 && bounds.0.is_infinite()
        })
    }

    fn without_objective(&self) -> Self {
        let mut lp = self.clone();
        // Costs are negated gains, so this is the same double as when only feasibility is asked.
        lp.columns.iter_mut().for_each(|column| column.cost = -0.0);
        lp
    }

    /// The directions that keep every bound and lower the cost, as a question of feasibility.
    fn improving_rays(&self) -> Self {
        let mut rays = self.without_objective();
        let columns = rays.columns.iter_mut().map(|column| &mut column.bounds);
        for (lower, upper) in columns.chain(rays.rows.iter_mut().map(|row| &mut row.bounds)) {
            for end in [lower, upper].into_iter().filter(|end| end.is_finite()) {
                *end = 0.0;
            }
        }
        let gains = self.columns.iter().map(|column| -column.cost).enumerate();
        rays.rows.push(FloatRow {
            terms: gains.filter(|&(_, gain)| gain != 0.0).collect(),
            bounds: (1.0, INFINITY),
        });
        rays
    }
}

/// Hands `solve` the problem as the two take it, with one-sided rows, none empty, and no column
/// that is in none. Then settles the columns left out.
fn run(
    problem: &Problem<f64>,
    costs: &[f64],
    solve: impl FnOnce(&FloatLp) -> Result<Reply, LpError>,
) -> Result<Reply, LpError> {
    let mut lp = FloatLp::default();
    let mut column_of = vec![None; costs.len()];
    for (var, bounds) in problem.bounds.iter().enumerate() {
        let Some(terms) = problem.terms(var).filter(|terms| !terms.is_empty()) else {
            continue;
        };
        let sides = match (bounds.lower, bounds.upper) {
            (Some(lower), Some(upper)) if lower == upper => [Some((lower, lower)), None],
            (lower, upper) => [
                lower.map(|end| (end, INFINITY)),
                upper.map(|end| (-INFINITY, end)),
            ],
        };
        for bounds in sides.into_iter().flatten() {
            let mut column = |var: usize| {
                *column_of[var].get_or_insert_with(|| {
                    lp.columns.push(FloatColumn {
                        cost: -costs[var],
                        bounds: ends(&problem.bounds[var]),
                    });
                    lp.columns.len() - 1
                })
            };
            let terms = terms
                .iter()
                .map(|&(var, factor)| (column(var), factor))
                .collect();
            lp.rows.push(FloatRow { terms, bounds });
        }
    }
    let reply = solve(&lp)?;
    let Reply::Optimal(values) = reply else {
        return Ok(reply);
    };
    let value = |var: usize| {
        column_of[var]
            .map(|column| values[column])
            .or_else(|| best_alone(&problem.bounds[var], costs[var]))
    };
    Ok((0..costs.len())
        .map(value)
        .collect::<Option<_>>()
        .map_or(Reply::Unbounded, Reply::Optimal))
}

/// One solve of `lp`, which an audit records. A panic is the solver's failure.
fn call(
    solver: &dyn Solver,
    lp: &FloatLp,
    session: &Session,
    solve: impl FnOnce() -> Result<Reply, LpError>,
) -> Result<Reply, LpError> {
    let reply = catch_unwind(AssertUnwindSafe(solve)).map_err(|panic| {
        let message = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        solver.failure(format!("it panicked: {}", message.unwrap_or("no message")))
    })??;
    session.record(|| Call {
        lp: lp.clone(),
        start: Start::Cold,
        reply: reply.clone(),
    });
    Ok(reply)
}

/// The two crates have the same names for unrelated types.
macro_rules! load {
    ($solver:ident, $lp:expr) => {{
        use $solver::ComparisonOp::{Eq, Ge, Le};
        let mut problem = $solver::Problem::new($solver::OptimizationDirection::Minimize);
        let add = |column: &FloatColumn| problem.add_var(column.cost, column.bounds);
        let vars = Vec::from_iter($lp.columns.iter().map(add));
        for row in &$lp.rows {
            let sides = match row.bounds {
                (lower, upper) if lower == upper => [(Eq, lower), (Le, INFINITY)],
                (lower, upper) => [(Ge, lower), (Le, upper)],
            };
            for (sense, end) in sides.into_iter().filter(|side| side.1.is_finite()) {
                let terms = row.terms.iter().map(|&(column, a)| (vars[column], a));
                problem.add_constraint(Vec::from_iter(terms), sense, end);
            }
        }
        (problem, vars)
    }};
}

pub(super) struct Minilp;

impl Minilp {
    pub fn solve(&self, lp: &FloatLp, session: &Session) -> Result<Reply, LpError> {
        call(self, lp, session, || {
            let (problem, vars) = load!(minilp, lp);
            Ok(match problem.solve() {
                Ok(solution) => Reply::Optimal(vars.iter().map(|&var| solution[var]).collect()),
                Err(minilp::Error::Infeasible) => Reply::Infeasible,
                Err(minilp::Error::Unbounded) => Reply::Unbounded,
            })
        })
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
        session: &Session,
    ) -> Result<Reply, LpError> {
        run(problem, costs, |lp| {
            // On an unbounded LP minilp steps to infinity, and then returns that or panics.
            let has_point = |lp: FloatLp| {
                let reply = self.solve(&lp, session);
                reply.map(|reply| matches!(reply, Reply::Optimal(_)))
            };
            if lp.may_be_unbounded() && has_point(lp.improving_rays())? {
                Ok(match has_point(lp.without_objective())? {
                    true => Reply::Unbounded,
                    false => Reply::Infeasible,
                })
            } else {
                self.solve(lp, session)
            }
        })
    }
}

pub(super) struct Microlp;

impl Microlp {
    pub fn solve(&self, lp: &FloatLp, session: &Session) -> Result<Reply, LpError> {
        call(self, lp, session, || {
            let (mut problem, vars) = load!(microlp, lp);
            if let Some(left) = session.budget().left() {
                problem.set_time_limit(left);
            }
            match problem.solve() {
                Ok(outcome) => {
                    session.count_pivots(outcome.stats().lp_iterations);
                    let solution = outcome
                        .solution()
                        .filter(|_| outcome.is_optimal())
                        .ok_or(LpError::Timeout)?;
                    Ok(Reply::Optimal(
                        vars.iter().map(|&var| solution.var_value(var)).collect(),
                    ))
                }
                Err(microlp::Error::Infeasible) => Ok(Reply::Infeasible),
                Err(microlp::Error::Unbounded) => Ok(Reply::Unbounded),
                Err(error) => Err(self.failure(error.to_string())),
            }
        })
    }
}

impl Solver for Microlp {
    fn name(&self) -> &'static str {
        "microlp"
    }

    fn maximize(
        &mut self,
        problem: &Problem<f64>,
        costs: &[f64],
        session: &Session,
    ) -> Result<Reply, LpError> {
        run(problem, costs, |lp| self.solve(lp, session))
    }
}
