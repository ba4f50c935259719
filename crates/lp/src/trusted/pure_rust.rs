//! minilp and its fork microlp. Neither can change a row's bounds, so each solve starts anew.

use std::panic::{AssertUnwindSafe, catch_unwind};

use index_vec::{IndexVec, index_vec};

use super::{Solver, best_alone, ends};
use crate::sparse_lp::SparseLp;
use crate::{Call, FloatColumn, FloatLp, FloatRow, LpError, Reply, Session, Start, Var};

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

/// Gives `solve` the problem in the form that both solvers take: rows are one-sided or equations
/// and never empty, and every column is in a row. The columns left out are optimised afterwards.
fn run(
    problem: &SparseLp<f64>,
    costs: &IndexVec<Var, f64>,
    solve: impl FnOnce(&FloatLp) -> Result<Reply, LpError>,
) -> Result<Reply, LpError> {
    let mut lp = FloatLp::default();
    let mut column_of: IndexVec<Var, _> = index_vec![None; costs.len()];
    for (var, bounds) in problem.bounds.iter_enumerated() {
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
            let mut column = |var: Var| {
                *column_of[var].get_or_insert_with(|| {
                    lp.columns.push(FloatColumn {
                        cost: -costs[var],
                        bounds: ends(&problem.bounds[var]),
                    });
                    lp.columns.len() - 1
                })
            };
            let terms = terms.iter().map(|&(var, a)| (column(var), a)).collect();
            lp.rows.push(FloatRow { terms, bounds });
        }
    }
    let reply = solve(&lp)?;
    let Reply::Optimal(values) = reply else {
        return Ok(reply);
    };
    let value = |var: Var| {
        let solved = column_of[var].map(|column| values[column]);
        solved.or_else(|| best_alone(&problem.bounds[var], costs[var]))
    };
    let point: Option<_> = costs.indices().map(value).collect();
    Ok(point.map_or(Reply::Unbounded, Reply::Optimal))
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

#[derive(PartialEq)]
pub(super) enum PureRust {
    Minilp,
    Microlp,
}

impl PureRust {
    /// One solve of `lp`, which an audit records. A panic is the solver's failure.
    pub fn solve(&self, lp: &FloatLp, session: &Session) -> Result<Reply, LpError> {
        session.check_time()?;
        let solve = || match self {
            Self::Minilp => Ok(by_minilp(lp)),
            Self::Microlp => by_microlp(lp, session),
        };
        let reply = catch_unwind(AssertUnwindSafe(solve)).map_err(|panic| {
            let message = panic.downcast_ref::<String>().map(String::as_str);
            let message = message.or(panic.downcast_ref::<&str>().copied());
            self.failure(format!("it panicked: {}", message.unwrap_or("no message")))
        })??;
        session.record(|| Call {
            lp: lp.clone(),
            start: Start::Cold,
            reply: reply.clone(),
        });
        Ok(reply)
    }

    /// On an unbounded LP minilp steps to infinity, and then returns that or panics. So it is first
    /// asked whether an improving direction exists.
    pub fn solve_to_status(&self, lp: &FloatLp, session: &Session) -> Result<Reply, LpError> {
        let has_point = |lp| Ok(matches!(self.solve(&lp, session)?, Reply::Optimal(_)));
        if *self == Self::Minilp && lp.may_be_unbounded() && has_point(lp.improving_rays())? {
            return Ok(match has_point(lp.without_objective())? {
                true => Reply::Unbounded,
                false => Reply::Infeasible,
            });
        }
        self.solve(lp, session)
    }
}

fn by_minilp(lp: &FloatLp) -> Reply {
    let (problem, vars) = load!(minilp, lp);
    match problem.solve() {
        Ok(solution) => Reply::Optimal(vars.iter().map(|&var| solution[var]).collect()),
        Err(minilp::Error::Infeasible) => Reply::Infeasible,
        Err(minilp::Error::Unbounded) => Reply::Unbounded,
    }
}

fn by_microlp(lp: &FloatLp, session: &Session) -> Result<Reply, LpError> {
    let (mut problem, vars) = load!(microlp, lp);
    if let Some(left) = session.budget().left() {
        problem.set_time_limit(left);
    }
    match problem.solve() {
        Ok(outcome) => {
            session.count_pivots(outcome.stats().lp_iterations);
            let solution = outcome.solution().filter(|_| outcome.is_optimal());
            let solution = solution.ok_or(LpError::Timeout)?;
            let values = vars.iter().map(|&var| solution.var_value(var));
            Ok(Reply::Optimal(values.collect()))
        }
        Err(microlp::Error::Infeasible) => Ok(Reply::Infeasible),
        Err(microlp::Error::Unbounded) => Ok(Reply::Unbounded),
        Err(error) => Err(PureRust::Microlp.failure(error.to_string())),
    }
}

impl Solver for PureRust {
    fn name(&self) -> &'static str {
        match self {
            Self::Minilp => "minilp",
            Self::Microlp => "microlp",
        }
    }

    fn maximize(
        &mut self,
        problem: &SparseLp<f64>,
        costs: &IndexVec<Var, f64>,
        session: &Session,
    ) -> Result<Reply, LpError> {
        run(problem, costs, |lp| self.solve_to_status(lp, session))
    }
}
