//! The LP that callers build and change, and the choice of the engine that solves it.

use std::mem;

use index_vec::IndexVec;
use modecheck_rational::Rational;

use crate::certified::{Proposal, Proposer};
use crate::simplex::{DualResult, PrimalResult, Simplex};
use crate::sparse_lp::SparseLp;
use crate::trusted::Trusted;
use crate::{
    Backend, Bounds, Feasibility, Infeasibility, LpError, Optimum, Reply, Session, Terms, Var,
    audit,
};

/// A linear program that can be changed and solved again.
///
/// A timeout can leave a pivot half done. The budget then stays spent, so every later solve fails
/// too, and [`Self::value`] means nothing.
pub struct Lp<'s> {
    session: &'s Session,
    problem: SparseLp<Rational>,
    /// The variables whose bounds were set since the last solve.
    changed: Vec<Var>,
    /// Includes every variable whose bounds are crossed.
    crossed: Vec<Var>,
    exact: Simplex<Rational>,
    proposer: Option<Proposer>,
    trusted: Option<Trusted>,
    point: LastPoint,
}

/// Where the last solution is.
enum LastPoint {
    InExactSimplex,
    Estimated,
    Listed(IndexVec<Var, Rational>),
}

impl<'s> Lp<'s> {
    /// A problem with no variables.
    pub fn new(session: &'s Session) -> Self {
        Self {
            session,
            problem: SparseLp::default(),
            changed: Vec::new(),
            crossed: Vec::new(),
            exact: Simplex::default(),
            proposer: (session.backend() == Backend::Certified).then(Proposer::default),
            trusted: Trusted::new(session.backend()),
            point: LastPoint::InExactSimplex,
        }
    }

    pub(crate) fn with_problem(session: &'s Session, problem: SparseLp<Rational>) -> Self {
        Self {
            problem,
            ..Self::new(session)
        }
    }

    /// Adds a column.
    pub fn add_var(&mut self, bounds: Bounds) -> Var {
        let var = self.problem.add_var(bounds);
        self.note_if_crossed(var)
    }

    /// Adds a row: a variable that equals a sum over columns, which may repeat.
    pub fn add_row(
        &mut self,
        terms: impl IntoIterator<Item = (Var, Rational)>,
        bounds: Bounds,
    ) -> Var {
        let terms = merged(terms);
        let is_column = |term: &(Var, _)| self.problem.equation_of[term.0].is_none();
        assert!(terms.iter().all(is_column), "a row is a sum of columns");
        let var = self.problem.add_row(terms, bounds);
        self.note_if_crossed(var)
    }

    /// Says that each equality has new columns, which it ties to those of the equalities before it.
    /// The first basis then solves them in that order, which saves a long pivot for each.
    pub fn mark_as_staircase(&mut self) {
        self.problem.is_staircase = true;
    }

    fn note_if_crossed(&mut self, var: Var) -> Var {
        if self.problem.bounds[var].is_crossed() {
            self.crossed.push(var);
        }
        var
    }

    /// The bounds of a column or row.
    pub fn bounds(&self, var: Var) -> &Bounds {
        &self.problem.bounds[var]
    }

    /// Changes the bounds of a column or row. [`Bounds::FREE`] switches a row off.
    pub fn set_bounds(&mut self, var: Var, bounds: Bounds) {
        if self.problem.bounds[var] != bounds {
            self.problem.bounds[var] = bounds;
            self.changed.push(var);
            self.note_if_crossed(var);
        }
    }

    /// The value of a column or row in the solution last found. It is exact, except from a trusted
    /// back end or after [`Self::estimate`].
    pub fn value(&self, var: Var) -> Rational {
        match (&self.point, &self.proposer) {
            (LastPoint::Listed(point), _) => point[var].clone(),
            (LastPoint::Estimated, Some(proposer)) => proposer.estimate(var),
            _ => self.exact.values[var].clone(),
        }
    }

    /// Finds a point within all the bounds, or says why there is none.
    pub fn solve(&mut self) -> Result<Feasibility, LpError> {
        match self.estimate()? {
            Feasibility::Feasible => self.confirm(),
            infeasible => Ok(infeasible),
        }
    }

    /// Like [`Self::solve`], but "feasible" and its point may be a guess. "Infeasible" is not.
    pub fn estimate(&mut self) -> Result<Feasibility, LpError> {
        if let Some(crossed) = self.begin()? {
            return Ok(Feasibility::Infeasible(crossed));
        }
        if self.trusted.is_some() {
            return Ok(match self.ask_trusted(&Vec::new())? {
                Optimum::Infeasible(why) => Feasibility::Infeasible(why),
                _ => Feasibility::Feasible,
            });
        }
        match self.propose()? {
            Proposal::Ray(ray) => Ok(Feasibility::Infeasible(Infeasibility::Ray(ray))),
            Proposal::Point => {
                self.point = LastPoint::Estimated;
                Ok(Feasibility::Feasible)
            }
            Proposal::Nothing => self.solve_exactly(),
        }
    }

    /// After an [`Self::estimate`] that said "feasible", and no change: makes it a [`Self::solve`].
    pub fn confirm(&mut self) -> Result<Feasibility, LpError> {
        let (LastPoint::Estimated, Some(proposer)) = (&self.point, &self.proposer) else {
            return Ok(Feasibility::Feasible);
        };
        match proposer.rounded_point(&self.problem) {
            Some(point) => self.point = LastPoint::Listed(point),
            None => return self.solve_exactly(),
        }
        Ok(Feasibility::Feasible)
    }

    /// Maximises a sum over columns and rows.
    pub fn maximize(&mut self, objective: &[(Var, Rational)]) -> Result<Optimum, LpError> {
        if let Some(crossed) = self.begin()? {
            return Ok(Optimum::Infeasible(crossed));
        }
        let objective = self.over_columns(objective);
        if self.trusted.is_some() {
            return self.ask_trusted(&objective);
        }
        match (self.propose()?, &mut self.proposer) {
            (Proposal::Ray(ray), _) => return Ok(Optimum::Infeasible(Infeasibility::Ray(ray))),
            (Proposal::Point, Some(proposer)) => proposer.optimise(&objective, self.session)?,
            _ => {}
        }
        if let Feasibility::Infeasible(why) = self.solve_exactly()? {
            return Ok(Optimum::Infeasible(why));
        }
        match self.exact.primal(&self.problem, &objective, self.session)? {
            PrimalResult::Optimal(dual) => Ok(self.attained(&objective, Some(dual))),
            PrimalResult::Unbounded => Ok(Optimum::Unbounded),
            PrimalResult::NumericalFailure => unreachable!("rationals have no rounding errors"),
        }
    }

    fn propose(&mut self) -> Result<Proposal, LpError> {
        match &mut self.proposer {
            Some(proposer) => proposer.propose(&self.problem, &mut self.exact, self.session),
            None => Ok(Proposal::Nothing),
        }
    }

    /// Passes the changes on to the engine in charge, and looks for crossed bounds.
    fn begin(&mut self) -> Result<Option<Infeasibility>, LpError> {
        self.session.check_time()?;
        self.session.count_call();
        self.crossed
            .retain(|&var| self.problem.bounds[var].is_crossed());
        if let Some(&var) = self.crossed.first() {
            return Ok(Some(Infeasibility::CrossedBounds(var)));
        }
        let changed = mem::take(&mut self.changed);
        match (&mut self.trusted, &mut self.proposer) {
            (Some(trusted), _) => trusted.sync(&self.problem, &changed)?,
            (_, Some(proposer)) => proposer.sync(&self.problem, &changed),
            _ => self.exact.sync(&self.problem, &changed),
        }
        Ok(None)
    }

    fn solve_exactly(&mut self) -> Result<Feasibility, LpError> {
        if let Some(proposer) = &self.proposer {
            proposer.copy_basis_to(&self.problem, &mut self.exact);
        }
        let result = self.exact.dual(&self.problem, self.session)?;
        if let Some(proposer) = &mut self.proposer {
            proposer.copy_basis_from(&self.exact);
        }
        self.point = LastPoint::InExactSimplex;
        Ok(match result {
            DualResult::Feasible => Feasibility::Feasible,
            DualResult::Infeasible(row) => Feasibility::Infeasible(Infeasibility::Ray(row.ray)),
            DualResult::NumericalFailure => unreachable!("rationals have no rounding errors"),
        })
    }

    fn ask_trusted(&mut self, objective: &Terms) -> Result<Optimum, LpError> {
        let trusted = self.trusted.as_mut().ok_or(LpError::Unavailable)?;
        self.session.recorded.take();
        let optimum = match trusted.maximize(&self.problem, objective, self.session)? {
            Reply::Infeasible => Optimum::Infeasible(Infeasibility::Claimed),
            Reply::Unbounded => Optimum::Unbounded,
            Reply::Optimal(point) => {
                self.point = LastPoint::Listed(point.into());
                self.attained(objective, None)
            }
        };
        audit::compare(self.session, &self.problem, objective, &optimum)?;
        Ok(optimum)
    }

    fn attained(&self, objective: &Terms, dual: Option<Terms>) -> Optimum {
        let term = |(var, weight): &(Var, Rational)| self.value(*var) * weight;
        let value = objective.iter().map(term).sum();
        Optimum::Attained { value, dual }
    }

    /// The same form, with each row replaced by its definition.
    fn over_columns(&self, form: &[(Var, Rational)]) -> Terms {
        let mut terms = Vec::new();
        for (var, weight) in form {
            match self.problem.terms(*var) {
                Some(row) => terms.extend(row.iter().map(|(at, value)| (*at, value * weight))),
                None => terms.push((*var, weight.clone())),
            }
        }
        merged(terms)
    }
}

/// The terms sorted by variable, with repeats added up and zeros left out.
fn merged(terms: impl IntoIterator<Item = (Var, Rational)>) -> Terms {
    let mut terms = Terms::from_iter(terms);
    terms.sort_by_key(|term| term.0);
    let runs = terms.chunk_by(|a, b| a.0 == b.0);
    let sums = runs.map(|run| (run[0].0, run.iter().map(|term| &term.1).sum::<Rational>()));
    sums.filter(|term| !term.1.is_zero()).collect()
}
