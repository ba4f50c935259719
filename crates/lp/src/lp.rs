//! The LP that callers build and change, and the choice of the engine that solves it.

use std::mem;

use index_vec::IndexVec;
use modecheck_rational::{Fraction, FractionSum, Rational};
use modecheck_simplex::Outcome;

use crate::certified::Proposer;
use crate::exact::{Exact, Found};
use crate::lifting::Point;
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
    exact: Exact,
    proposer: Option<Proposer>,
    trusted: Option<Trusted>,
    point: LastPoint,
}

/// Where the last solution is.
enum LastPoint {
    InExactSimplex,
    Estimated,
    Listed(IndexVec<Var, Rational>),
    Lifted(Point),
}

impl<'s> Lp<'s> {
    /// A problem with no variables.
    pub fn new(session: &'s Session) -> Self {
        Self {
            session,
            problem: SparseLp::default(),
            changed: Vec::new(),
            crossed: Vec::new(),
            exact: Exact::default(),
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
            (LastPoint::Lifted(point), _) => point[var].reduced(),
            _ => self.exact.value(var).clone(),
        }
    }

    /// Like [`Self::value`], but not always in lowest terms, which is far quicker for long numbers.
    pub fn fraction(&self, var: Var) -> Fraction {
        match &self.point {
            LastPoint::Lifted(point) => point[var].clone(),
            _ => self.value(var).into(),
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
        match self.propose(None)? {
            Outcome::Solved => {
                self.point = LastPoint::Estimated;
                Ok(Feasibility::Feasible)
            }
            outcome => self.settle(None, outcome).map(feasibility),
        }
    }

    /// After an [`Self::estimate`] that said "feasible", and no change: makes it a [`Self::solve`].
    pub fn confirm(&mut self) -> Result<Feasibility, LpError> {
        let (LastPoint::Estimated, Some(proposer)) = (&self.point, &self.proposer) else {
            return Ok(Feasibility::Feasible);
        };
        match proposer.rounded_point(&self.problem) {
            Some(point) => self.point = LastPoint::Listed(point),
            None => return self.settle(None, Outcome::Solved).map(feasibility),
        }
        Ok(Feasibility::Feasible)
    }

    /// Maximises a sum over columns and rows.
    pub fn maximize(&mut self, objective: &[(Var, Rational)]) -> Result<Optimum, LpError> {
        self.maximize_in_fractions(objective)?.reduced(self.session)
    }

    /// Like [`Self::maximize`], but not always in lowest terms, which is far quicker for long numbers.
    pub fn maximize_in_fractions(
        &mut self,
        objective: &[(Var, Rational)],
    ) -> Result<Optimum<Fraction>, LpError> {
        if let Some(crossed) = self.begin()? {
            return Ok(Optimum::Infeasible(crossed));
        }
        let objective = self.over_columns(objective);
        if self.trusted.is_some() {
            return self.ask_trusted(&objective);
        }
        let outcome = self.propose(Some(&objective))?;
        Ok(match self.settle(Some(&objective), outcome)? {
            Found::Infeasible(ray) => Optimum::Infeasible(Infeasibility::Ray(ray)),
            Found::Optimal(dual) => self.attained(&objective, Some(dual)),
            Found::Unbounded => Optimum::Unbounded,
            Found::Feasible => unreachable!("there is an objective"),
        })
    }

    /// Passes the changes on. Without floating point, all is left to exact pivots.
    fn propose(&mut self, objective: Option<&Terms>) -> Result<Outcome, LpError> {
        let changed = mem::take(&mut self.changed);
        match &mut self.proposer {
            Some(proposer) => proposer.propose(&self.problem, &changed, objective, self.session),
            None => {
                self.exact.sync(&self.problem, &changed);
                Ok(Outcome::GaveUp)
            }
        }
    }

    /// Counts a solve, and looks for crossed bounds.
    fn begin(&mut self) -> Result<Option<Infeasibility>, LpError> {
        self.session.check_time()?;
        self.session.count_call();
        self.crossed
            .retain(|&var| self.problem.bounds[var].is_crossed());
        Ok(self
            .crossed
            .first()
            .copied()
            .map(Infeasibility::CrossedBounds))
    }

    /// The exact answer, by the cheapest way from what floating point has proposed.
    fn settle(&mut self, objective: Option<&Terms>, outcome: Outcome) -> Result<Found, LpError> {
        let (problem, session) = (&self.problem, self.session);
        let (found, point) = match &mut self.proposer {
            None => self.exact.solve(problem, objective, session)?,
            Some(proposer) => match proposer.confirm(problem, objective, outcome, session)? {
                Some(confirmed) => confirmed,
                None => {
                    self.exact.set_basis(problem, proposer.statuses());
                    let solved = self.exact.solve(problem, objective, session)?;
                    proposer.set_basis(self.exact.statuses());
                    solved
                }
            },
        };
        if !matches!(found, Found::Infeasible(_)) {
            self.point = point.map_or(LastPoint::InExactSimplex, LastPoint::Lifted);
        }
        Ok(found)
    }

    fn ask_trusted(&mut self, objective: &Terms) -> Result<Optimum<Fraction>, LpError> {
        let trusted = self.trusted.as_mut().ok_or(LpError::Unavailable)?;
        trusted.sync(&self.problem, &mem::take(&mut self.changed))?;
        self.session.recorded.take();
        let optimum = match trusted.maximize(&self.problem, objective, self.session)? {
            Reply::Infeasible => Optimum::Infeasible(Infeasibility::Claimed),
            Reply::Unbounded => Optimum::Unbounded,
            Reply::Optimal(point) => {
                self.point = LastPoint::Listed(point.into());
                self.attained(objective, None)
            }
        };
        audit::compare(
            self.session,
            &self.problem,
            objective,
            &optimum.reduced(self.session)?,
        )?;
        Ok(optimum)
    }

    fn attained(&self, objective: &Terms, dual: Option<Terms<Fraction>>) -> Optimum<Fraction> {
        let mut value = FractionSum::default();
        for (var, weight) in objective {
            value.add_product(weight, &self.fraction(*var));
        }
        let value = value.total();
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

fn feasibility(found: Found) -> Feasibility {
    match found {
        Found::Infeasible(ray) => Feasibility::Infeasible(Infeasibility::Ray(ray)),
        _ => Feasibility::Feasible,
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
