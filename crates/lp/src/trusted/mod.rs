//! Third-party floating-point solvers, whose answers are trusted without a check.

#[cfg(feature = "highs")]
mod highs;
mod pure_rust;

use index_vec::{IndexVec, index_vec};
use modecheck_rational::Rational;

use crate::Bounds;
use crate::sparse_lp::SparseLp;
use crate::{Backend, FloatLp, LpError, Reply, Session, Terms, Var};
use pure_rust::PureRust;

/// How near to a bound, relative to the size of its terms, a value counts as being on it.
const ON_BOUND: f64 = 1e-9;

/// A solver sees the problem in doubles, unscaled. It need fill in only the columns' values.
trait Solver {
    fn name(&self) -> &'static str;

    /// Takes in new variables and the bounds in `changed`, if it keeps a model between solves.
    fn sync(&mut self, _problem: &SparseLp<f64>, _changed: &[Var]) -> Result<(), LpError> {
        Ok(())
    }

    fn maximize(
        &mut self,
        problem: &SparseLp<f64>,
        costs: &IndexVec<Var, f64>,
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
        Backend::Minilp => PureRust::Minilp.solve(lp, session),
        Backend::Microlp => PureRust::Microlp.solve(lp, session),
        _ => Err(LpError::Unavailable),
    }
}

/// As [`solve_cold`], but where minilp steps to infinity, further LPs tell whether that means unbounded.
pub fn solve_to_status(lp: &FloatLp, session: &Session) -> Result<Reply, LpError> {
    let reply = solve_cold(lp, session);
    let is_infinite = match &reply {
        Ok(Reply::Optimal(point)) => point.iter().any(|value| !value.is_finite()),
        other => matches!(other, Err(LpError::Failed { .. })),
    };
    match is_infinite && session.backend() == Backend::Minilp {
        true => PureRust::Minilp.solve_to_status(lp, session),
        false => reply,
    }
}

pub(crate) struct Trusted {
    solver: Option<Box<dyn Solver>>,
    problem: SparseLp<f64>,
}

impl Trusted {
    pub fn new(backend: Backend) -> Option<Self> {
        let solver: Option<Box<dyn Solver>> = match backend {
            Backend::Certified | Backend::Exact => return None,
            #[cfg(feature = "highs")]
            Backend::Highs => Some(Box::new(highs::Highs::new())),
            #[cfg(not(feature = "highs"))]
            Backend::Highs => None,
            Backend::Minilp => Some(Box::new(PureRust::Minilp)),
            Backend::Microlp => Some(Box::new(PureRust::Microlp)),
        };
        Some(Self {
            solver,
            problem: SparseLp::default(),
        })
    }

    pub fn sync(&mut self, exact: &SparseLp<Rational>, changed: &[Var]) -> Result<(), LpError> {
        let solver = self.solver.as_mut().ok_or(LpError::Unavailable)?;
        let name = solver.name();
        let bounds = |var: Var| -> Result<Bounds<f64>, LpError> {
            let end =
                |end: &Option<Rational>| end.as_ref().map(|end| double(end, name)).transpose();
            Ok(Bounds {
                lower: end(&exact.bounds[var].lower)?,
                upper: end(&exact.bounds[var].upper)?,
            })
        };
        for var in exact.vars_from(self.problem.bounds.len()) {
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
        exact: &SparseLp<Rational>,
        objective: &Terms,
        session: &Session,
    ) -> Result<Reply<Rational>, LpError> {
        let solver = self.solver.as_mut().ok_or(LpError::Unavailable)?;
        // Solvers differ on an empty row such as `0 ≥ 1`, so it is answered here.
        let is_empty_and_violated = |var| {
            exact.terms(var).is_some_and(<[_]>::is_empty)
                && !exact.bounds[var].contains(&Rational::ZERO)
        };
        if exact.bounds.indices().any(is_empty_and_violated) {
            return Ok(Reply::Infeasible);
        }
        let mut costs = index_vec![0.0; exact.bounds.len()];
        for (var, cost) in doubles(objective, solver.name())? {
            costs[var] = cost;
        }
        match solver.maximize(&self.problem, &costs, session)? {
            Reply::Infeasible => Ok(Reply::Infeasible),
            Reply::Unbounded if objective.is_empty() => {
                Err(solver.failure("it calls a constant objective unbounded".into()))
            }
            Reply::Unbounded => Ok(Reply::Unbounded),
            Reply::Optimal(columns) => match read_point(exact, &self.problem, &columns) {
                Some(point) => Ok(Reply::Optimal(point)),
                None => Err(solver.failure("its solution is not finite".into())),
            },
        }
    }
}

fn double(value: &Rational, solver: &'static str) -> Result<f64, LpError> {
    Some(value.to_f64())
        .filter(|double| double.is_finite())
        .ok_or(LpError::OutOfRange(solver))
}

fn doubles(terms: &[(Var, Rational)], solver: &'static str) -> Result<Terms<f64>, LpError> {
    let term = |(var, value): &(Var, Rational)| Ok((*var, double(value, solver)?));
    terms.iter().map(term).collect()
}

/// The solver's point in rationals. A value that is near a bound or past it is put on that bound.
fn read_point(
    exact: &SparseLp<Rational>,
    problem: &SparseLp<f64>,
    columns: &[f64],
) -> Option<Vec<Rational>> {
    let values = problem.complete(|var| Some(columns[var.index()]))?;
    let read = |(var, &value): (Var, &f64)| {
        let terms = problem.terms(var).unwrap_or_default().iter();
        let size = terms.fold(value.abs(), |size, (column, factor)| {
            size.max((factor * values[*column]).abs())
        });
        // Moving a column must not move any row by more than that row's own tolerance.
        let entries = problem.columns[var].iter();
        let leverage = entries.fold(1.0, |largest, entry| entry.1.abs().max(largest));
        let tolerance = ON_BOUND * size.max(1.0 / leverage);
        let (bounds, exact) = (&problem.bounds[var], &exact.bounds[var]);
        match (bounds.lower, bounds.upper) {
            _ if !value.is_finite() => None,
            (Some(lower), _) if value <= lower + tolerance => exact.lower.clone(),
            (_, Some(upper)) if value >= upper - tolerance => exact.upper.clone(),
            _ => {
                Rational::approximate(value, tolerance, 1000).or_else(|| Rational::from_f64(value))
            }
        }
    };
    values.iter_enumerated().map(read).collect()
}

/// The ends of an interval, with infinities for those that it lacks.
fn ends(bounds: &Bounds<f64>) -> (f64, f64) {
    let lower = bounds.lower.unwrap_or(f64::NEG_INFINITY);
    (lower, bounds.upper.unwrap_or(f64::INFINITY))
}

/// The best value of a column that no row mentions, if there is one.
fn best_alone(bounds: &Bounds<f64>, cost: f64) -> Option<f64> {
    match cost {
        0.0 => bounds.lower.or(bounds.upper).or(Some(0.0)),
        0.0.. => bounds.upper,
        _ => bounds.lower,
    }
}
