//! The live problem, and which engine answers for it.

use std::mem;

use modecheck_rational::Rational;

use crate::certified::{Proposal, Proposer};
use crate::problem::{Entries, Problem};
use crate::simplex::{Climb, Repair, Simplex};
use crate::trusted::Trusted;
use crate::{
    Backend, Bounds, Feasibility, Infeasibility, LpError, Optimum, Reply, Session, Terms, Var,
    audit,
};

/// A linear program that can be changed and solved again.
pub struct Lp<'s> {
    session: &'s Session,
    problem: Problem<Rational>,
    /// The variables whose bounds were set since the last solve.
    changed: Vec<usize>,
    /// Includes every variable whose bounds are crossed.
    crossed: Vec<usize>,
    exact: Simplex<Rational>,
    proposer: Option<Proposer>,
    trusted: Option<Trusted>,
    point: Point,
}

/// Where the last solution is.
enum Point {
    InExactSimplex,
    Estimated,
    Listed(Vec<Rational>),
}

impl<'s> Lp<'s> {
    /// A problem with no variables.
    pub fn new(session: &'s Session) -> Self {
        Self {
            session,
            problem: Problem::default(),
            changed: Vec::new(),
            crossed: Vec::new(),
            exact: Simplex::default(),
            proposer: (session.backend() == Backend::Certified).then(Proposer::default),
            trusted: Trusted::new(session.backend()),
            point: Point::InExactSimplex,
        }
    }

    pub(crate) fn with_problem(session: &'s Session, problem: Problem<Rational>) -> Self {
        Self {
            problem,
            ..Self::new(session)
        }
    }

    /// Adds a column.
    pub fn add_var(&mut self, bounds: Bounds) -> Var {
        let var = self.problem.add_var(bounds);
        self.watch(var)
    }

    /// Adds a row: a variable that equals a sum over columns, which may repeat.
    pub fn add_row(
        &mut self,
        terms: impl IntoIterator<Item = (Var, Rational)>,
        bounds: Bounds,
    ) -> Var {
        let terms = merged(terms);
        assert!(
            terms
                .iter()
                .all(|term| self.problem.equation_of[term.0].is_none()),
            "a row is a sum of columns"
        );
        let var = self.problem.add_row(terms, bounds);
        self.watch(var)
    }

    fn watch(&mut self, var: usize) -> Var {
        if self.problem.bounds[var].is_crossed() {
            self.crossed.push(var);
        }
        Var(var)
    }

    /// The bounds of a column or row.
    pub fn bounds(&self, var: Var) -> &Bounds {
        &self.problem.bounds[var.0]
    }

    /// Changes the bounds of a column or row. [`Bounds::FREE`] switches a row off.
    pub fn set_bounds(&mut self, var: Var, bounds: Bounds) {
        if self.problem.bounds[var.0] != bounds {
            self.problem.bounds[var.0] = bounds;
            self.changed.push(var.0);
            self.watch(var.0);
        }
    }

    /// The value of a column or row in the solution last found. It is exact, except from a trusted
    /// back end or after [`Self::estimate`].
    pub fn value(&self, var: Var) -> Rational {
        match (&self.point, &self.proposer) {
            (Point::Listed(point), _) => point[var.0].clone(),
            (Point::Estimated, Some(proposer)) => proposer.estimate(var.0),
            _ => self.exact.values[var.0].clone(),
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
        if let Some(proposer) = &mut self.proposer {
            match proposer.propose(&self.problem, &mut self.exact, self.session)? {
                Proposal::Ray(ray) => {
                    return Ok(Feasibility::Infeasible(Infeasibility::Ray(public(ray))));
                }
                Proposal::Point => {
                    self.point = Point::Estimated;
                    return Ok(Feasibility::Feasible);
                }
                Proposal::Nothing => {}
            }
        }
        self.repair_exactly()
    }

    /// After an [`Self::estimate`] that said "feasible", and no change: makes it a [`Self::solve`].
    pub fn confirm(&mut self) -> Result<Feasibility, LpError> {
        let (Point::Estimated, Some(proposer)) = (&self.point, &self.proposer) else {
            return Ok(Feasibility::Feasible);
        };
        match proposer.rounded_point(&self.problem) {
            Some(point) => self.point = Point::Listed(point),
            None => return self.repair_exactly(),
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
        if let Some(proposer) = &mut self.proposer {
            match proposer.propose(&self.problem, &mut self.exact, self.session)? {
                Proposal::Ray(ray) => {
                    return Ok(Optimum::Infeasible(Infeasibility::Ray(public(ray))));
                }
                Proposal::Point => proposer.climb(&objective, self.session)?,
                Proposal::Nothing => {}
            }
        }
        if let Feasibility::Infeasible(why) = self.repair_exactly()? {
            return Ok(Optimum::Infeasible(why));
        }
        Ok(
            match self.exact.climb(&self.problem, &objective, self.session)? {
                Climb::Top(dual) => self.attained(&objective, Some(public(dual))),
                Climb::Unbounded => Optimum::Unbounded,
                Climb::Lost => unreachable!("rationals do not get lost"),
            },
        )
    }

    /// Passes the changes on to the engine in charge, and looks for crossed bounds.
    fn begin(&mut self) -> Result<Option<Infeasibility>, LpError> {
        self.session.check_time()?;
        self.session.count_call();
        self.crossed
            .retain(|&var| self.problem.bounds[var].is_crossed());
        if let Some(&var) = self.crossed.first() {
            return Ok(Some(Infeasibility::CrossedBounds(Var(var))));
        }
        let changed = mem::take(&mut self.changed);
        match (&mut self.trusted, &mut self.proposer) {
            (Some(trusted), _) => trusted.sync(&self.problem, &changed)?,
            (_, Some(proposer)) => proposer.sync(&self.problem, &changed),
            _ => self.exact.sync(&self.problem, &changed),
        }
        Ok(None)
    }

    fn repair_exactly(&mut self) -> Result<Feasibility, LpError> {
        if let Some(proposer) = &self.proposer {
            proposer.hand_over(&self.problem, &mut self.exact);
        }
        let repair = self.exact.repair(&self.problem, self.session)?;
        if let Some(proposer) = &mut self.proposer {
            proposer.take_back(&self.exact);
        }
        self.point = Point::InExactSimplex;
        Ok(match repair {
            Repair::Feasible => Feasibility::Feasible,
            Repair::Infeasible(stuck) => {
                Feasibility::Infeasible(Infeasibility::Ray(public(stuck.ray)))
            }
            Repair::Lost => unreachable!("rationals do not get lost"),
        })
    }

    fn ask_trusted(&mut self, objective: &Entries<Rational>) -> Result<Optimum, LpError> {
        let trusted = self.trusted.as_mut().ok_or(LpError::Unavailable)?;
        self.session.recorded.take();
        let optimum = match trusted.maximize(&self.problem, objective, self.session)? {
            Reply::Infeasible => Optimum::Infeasible(Infeasibility::Claimed),
            Reply::Unbounded => Optimum::Unbounded,
            Reply::Optimal(point) => {
                self.point = Point::Listed(point);
                self.attained(objective, None)
            }
        };
        audit::compare(self.session, &self.problem, objective, &optimum)?;
        Ok(optimum)
    }

    fn attained(&self, objective: &Entries<Rational>, dual: Option<Terms>) -> Optimum {
        let value = objective
            .iter()
            .map(|(var, weight)| self.value(Var(*var)) * weight)
            .sum();
        Optimum::Attained { value, dual }
    }

    fn over_columns(&self, form: &[(Var, Rational)]) -> Entries<Rational> {
        let mut terms = Vec::new();
        for (var, weight) in form {
            match self.problem.terms(var.0) {
                Some(row) => terms.extend(
                    row.iter()
                        .map(|(column, value)| (Var(*column), value * weight)),
                ),
                None => terms.push((*var, weight.clone())),
            }
        }
        merged(terms)
    }
}

pub(crate) fn public(entries: Entries<Rational>) -> Terms {
    entries
        .into_iter()
        .map(|(var, value)| (Var(var), value))
        .collect()
}

fn merged(terms: impl IntoIterator<Item = (Var, Rational)>) -> Entries<Rational> {
    let mut entries: Entries<Rational> = terms
        .into_iter()
        .map(|(var, value)| (var.0, value))
        .collect();
    entries.sort_by_key(|entry| entry.0);
    let sum =
        |run: &[(usize, Rational)]| (run[0].0, run.iter().map(|entry| &entry.1).sum::<Rational>());
    entries
        .chunk_by(|a, b| a.0 == b.0)
        .map(sum)
        .filter(|entry| !entry.1.is_zero())
        .collect()
}
