//! Other people's floating-point solvers, whose word is taken.

#[cfg(feature = "highs")]
mod highs;
mod pure_rust;

use modecheck_rational::Rational;

use crate::problem::{Bounds, Entries, Problem};
use crate::{Backend, FloatLp, LpError, Reply, Session};

/// How near to a bound, relative to the size of its terms, a value counts as being on it.
const ON_BOUND: f64 = 1e-9;

/// A solver sees the problem in doubles, unscaled. It need fill in only the columns' values.
trait Solver {
    fn name(&self) -> &'static str;

    /// Takes in new variables and the bounds in `changed`, if it keeps a model between solves.
    fn sync(&mut self, _problem: &Problem<f64>, _changed: &[usize]) -> Result<(), LpError> {
        Ok(())
    }

    fn maximize(
        &mut self,
        problem: &Problem<f64>,
        costs: &[f64],
        session: &Session,
    ) -> Result<Reply, LpError>;

    fn failure(&self, cause: String) -> LpError {
        LpError::Failed {
            solver: self.name(),
            cause,
        }
    }
}

/// What the session's solver, new and with its default options, says of exactly this LP.
///
/// It fails with [`LpError::Unavailable`] unless the back end is a trusted one of this build.
pub fn solve_cold(lp: &FloatLp, session: &Session) -> Result<Reply, LpError> {
    match session.backend() {
        #[cfg(feature = "highs")]
        Backend::Highs => highs::solve_cold(lp, session),
        Backend::Minilp => pure_rust::Minilp.solve(lp, session),
        Backend::Microlp => pure_rust::Microlp.solve(lp, session),
        _ => Err(LpError::Unavailable),
    }
}

pub(crate) struct Trusted {
    solver: Option<Box<dyn Solver>>,
    problem: Problem<f64>,
}

impl Trusted {
    pub fn new(backend: Backend) -> Option<Self> {
        let solver: Option<Box<dyn Solver>> = match backend {
            Backend::Certified | Backend::Exact => return None,
            #[cfg(feature = "highs")]
            Backend::Highs => Some(Box::new(highs::Highs::new())),
            #[cfg(not(feature = "highs"))]
            Backend::Highs => None,
            Backend::Minilp => Some(Box::new(pure_rust::Minilp)),
            Backend::Microlp => Some(Box::new(pure_rust::Microlp)),
        };
        Some(Self {
            solver,
            problem: Problem::default(),
        })
    }

    pub fn sync(&mut self, exact: &Problem<Rational>, changed: &[usize]) -> Result<(), LpError> {
        let solver = self.solver.as_mut().ok_or(LpError::Unavailable)?;
        let name = solver.name();
        let bounds = |var: usize| -> Result<Bounds<f64>, LpError> {
            let end =
                |end: &Option<Rational>| end.as_ref().map(|end| double(end, name)).transpose();
            Ok(Bounds {
                lower: end(&exact.bounds[var].lower)?,
                upper: end(&exact.bounds[var].upper)?,
            })
        };
        for var in self.problem.bounds.len()..exact.bounds.len() {
            match exact.terms(var) {
                Some(terms) => self.problem.add_row(doubles(terms, name)?, bounds(var)?),
                None => self.problem.add_var(bounds(var)?),
            };
        }
        for &var in changed {
            self.problem.bounds[var] = bounds(var)?;
        }
        solver.sync(&self.problem, changed)
    }

    pub fn maximize(
        &mut self,
        exact: &Problem<Rational>,
        objective: &Entries<Rational>,
        session: &Session,
    ) -> Result<Reply<Rational>, LpError> {
        let solver = self.solver.as_mut().ok_or(LpError::Unavailable)?;
        // Solvers differ on what to make of `0 ≥ 1`, so no competent caller asks them.
        let is_absurd = |var| {
            exact.terms(var).is_some_and(<[_]>::is_empty)
                && !exact.bounds[var].contains(&Rational::ZERO)
        };
        if (0..exact.bounds.len()).any(is_absurd) {
            return Ok(Reply::Infeasible);
        }
        let mut costs = vec![0.0; exact.bounds.len()];
        for (var, cost) in doubles(objective, solver.name())? {
            costs[var] = cost;
        }
        match solver.maximize(&self.problem, &costs, session)? {
            Reply::Infeasible => Ok(Reply::Infeasible),
            Reply::Unbounded if objective.is_empty() => {
                Err(solver.failure("it calls a constant objective unbounded".into()))
            }
            Reply::Unbounded => Ok(Reply::Unbounded),
            Reply::Optimal(columns) => {
                let point = read_point(exact, &self.problem, &columns);
                point
                    .map(Reply::Optimal)
                    .ok_or_else(|| solver.failure("its solution is not finite".into()))
            }
        }
    }
}

fn double(value: &Rational, solver: &'static str) -> Result<f64, LpError> {
    Some(value.to_f64())
        .filter(|double| double.is_finite())
        .ok_or(LpError::OutOfRange(solver))
}

fn doubles(terms: &[(usize, Rational)], solver: &'static str) -> Result<Entries<f64>, LpError> {
    terms
        .iter()
        .map(|(var, value)| Ok((*var, double(value, solver)?)))
        .collect()
}

/// The point as the solver means it: what is near a bound or past it is on that bound.
fn read_point(
    exact: &Problem<Rational>,
    problem: &Problem<f64>,
    columns: &[f64],
) -> Option<Vec<Rational>> {
    let values = problem.complete(|var| Some(columns[var]))?;
    let read = |(var, &value): (usize, &f64)| {
        let terms = problem.terms(var).unwrap_or_default().iter();
        let size = terms.fold(value.abs(), |size, (column, factor)| {
            size.max((factor * values[*column]).abs())
        });
        // Moving a column must not move any row by more than that row's own tolerance.
        let entries = problem.columns[var].iter();
        let leverage = entries.fold(1.0, |largest, entry| entry.1.abs().max(largest));
        let tolerance = ON_BOUND * size.max(1.0 / leverage);
        match problem.bounds[var] {
            _ if !value.is_finite() => None,
            Bounds {
                lower: Some(lower), ..
            } if value <= lower + tolerance => exact.bounds[var].lower.clone(),
            Bounds {
                upper: Some(upper), ..
            } if value >= upper - tolerance => exact.bounds[var].upper.clone(),
            _ => {
                Rational::approximate(value, tolerance, 1000).or_else(|| Rational::from_f64(value))
            }
        }
    };
    values.iter().enumerate().map(read).collect()
}

/// The ends of an interval, with infinities for those that it lacks.
fn ends(bounds: &Bounds<f64>) -> (f64, f64) {
    (
        bounds.lower.unwrap_or(f64::NEG_INFINITY),
        bounds.upper.unwrap_or(f64::INFINITY),
    )
}

/// The best value of a column that no row mentions, if there is one.
fn best_alone(bounds: &Bounds<f64>, cost: f64) -> Option<f64> {
    match cost {
        0.0 => bounds.lower.or(bounds.upper).or(Some(0.0)),
        0.0.. => bounds.upper,
        _ => bounds.lower,
    }
}
