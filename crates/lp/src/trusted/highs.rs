//! HiGHS, kept alive between solves. Its safe crate cannot change a row's bounds.
#![allow(unsafe_code)]

use std::time::Instant;

use highs::{HighsModelStatus as Status, Model, RowProblem};
use highs_sys::{self as sys, HighsInt};

use super::{Claim, Solver, best_alone, ends};
use crate::problem::Problem;
use crate::{LpError, Session};

const NAME: &str = "HiGHS";

pub(super) struct Highs {
    model: Model,
    /// For each variable, its number among HiGHS's columns or among its rows.
    numbers: Vec<HighsInt>,
    /// The variable of each of HiGHS's columns.
    columns: Vec<usize>,
}

fn int(value: usize) -> Result<HighsInt, LpError> {
    value.try_into().map_err(|_| LpError::OutOfRange(NAME))
}

/// Our input is well formed, so HiGHS rejects it only for the size of its numbers.
fn accepted(status: HighsInt) -> Result<(), LpError> {
    if status == sys::STATUS_ERROR {
        Err(LpError::OutOfRange(NAME))
    } else {
        Ok(())
    }
}

impl Highs {
    pub fn new() -> Self {
        let mut model = Model::new(RowProblem::default());
        model.set_option("threads", 1);
        Self {
            model,
            numbers: Vec::new(),
            columns: Vec::new(),
        }
    }

    fn run(&mut self, session: &Session) -> Status {
        if let Some(deadline) = session.deadline() {
            // SAFETY: the pointer is to a live model.
            let spent = unsafe { sys::Highs_getRunTime(self.model.as_ptr()) };
            let left = deadline.saturating_duration_since(Instant::now());
            self.model
                .set_option("time_limit", spent + left.as_secs_f64());
        }
        let (highs, mut pivots) = (self.model.as_mut_ptr(), 0);
        // SAFETY: the pointer is to a live model, and the name is a C string.
        let status = unsafe {
            sys::Highs_run(highs);
            sys::Highs_getIntInfoValue(highs, c"simplex_iteration_count".as_ptr(), &mut pivots);
            sys::Highs_getModelStatus(highs)
        };
        session.count_pivots(pivots.try_into().unwrap_or(0));
        Status::try_from(status).unwrap_or(Status::Unknown)
    }

    fn solution(&self, problem: &Problem<f64>) -> Vec<f64> {
        let mut columns = [(); 2].map(|()| vec![0.0; self.columns.len()]);
        let mut rows = [(); 2].map(|()| vec![0.0; problem.equations.len()]);
        let ([column_values, column_duals], [row_values, row_duals]) = (&mut columns, &mut rows);
        // SAFETY: the buffers have an entry for each of the model's columns and rows.
        unsafe {
            sys::Highs_getSolution(
                self.model.as_ptr(),
                column_values.as_mut_ptr(),
                column_duals.as_mut_ptr(),
                row_values.as_mut_ptr(),
                row_duals.as_mut_ptr(),
            );
        }
        let mut point = vec![0.0; problem.bounds.len()];
        for (&var, &value) in self.columns.iter().zip(column_values.iter()) {
            point[var] = value;
        }
        point
    }
}

impl Solver for Highs {
    fn name(&self) -> &'static str {
        NAME
    }

    fn sync(&mut self, problem: &Problem<f64>, changed: &[usize]) -> Result<(), LpError> {
        let highs = self.model.as_mut_ptr();
        let known = self.numbers.len();
        let (mut lowers, mut uppers, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        let (mut indices, mut values) = (Vec::new(), Vec::new());
        for var in known..problem.bounds.len() {
            let (lower, upper) = ends(&problem.bounds[var]);
            self.numbers
                .push(int(problem.equation_of[var].unwrap_or(self.columns.len()))?);
            if let Some(terms) = problem.terms(var) {
                lowers.push(lower);
                uppers.push(upper);
                starts.push(int(indices.len())?);
                indices.extend(terms.iter().map(|term| self.numbers[term.0]));
                values.extend(terms.iter().map(|term| term.1));
            } else {
                self.columns.push(var);
                // SAFETY: the pointer is to a live model.
                accepted(unsafe { sys::Highs_addVar(highs, lower, upper) })?;
            }
        }
        let (rows, entries) = (int(starts.len())?, int(indices.len())?);
        // SAFETY: the first three arrays have `rows` items, and the last two `entries`.
        accepted(unsafe {
            sys::Highs_addRows(
                highs,
                rows,
                lowers.as_ptr(),
                uppers.as_ptr(),
                entries,
                starts.as_ptr(),
                indices.as_ptr(),
                values.as_ptr(),
            )
        })?;
        for &var in changed.iter().filter(|&&var| var < known) {
            let (lower, upper) = ends(&problem.bounds[var]);
            let change = match problem.equation_of[var] {
                Some(_) => sys::Highs_changeRowBounds,
                None => sys::Highs_changeColBounds,
            };
            // SAFETY: the pointer is to a live model, which has this row or column.
            accepted(unsafe { change(highs, self.numbers[var], lower, upper) })?;
        }
        Ok(())
    }

    fn maximize(
        &mut self,
        problem: &Problem<f64>,
        costs: &[f64],
        session: &Session,
    ) -> Result<Claim<f64>, LpError> {
        if self.columns.is_empty() {
            return Ok(Claim::Optimal(
                problem
                    .bounds
                    .iter()
                    .filter_map(|bounds| best_alone(bounds, 0.0))
                    .collect(),
            ));
        }
        let minimised: Vec<f64> = self.columns.iter().map(|&var| -costs[var]).collect();
        let last = int(minimised.len() - 1)?;
        // SAFETY: there is a cost for each column of the range.
        accepted(unsafe {
            sys::Highs_changeColsCostByRange(self.model.as_mut_ptr(), 0, last, minimised.as_ptr())
        })?;
        let mut status = self.run(session);
        if !matches!(
            status,
            Status::Optimal | Status::Infeasible | Status::Unbounded | Status::ReachedTimeLimit
        ) {
            // A warm start or the presolve can end undecided where a plain cold start does not.
            // SAFETY: the pointer is to a live model.
            unsafe { sys::Highs_clearSolver(self.model.as_mut_ptr()) };
            self.model.set_option("presolve", "off");
            status = self.run(session);
            self.model.set_option("presolve", "choose");
        }
        match status {
            Status::Optimal => Ok(Claim::Optimal(self.solution(problem))),
            Status::Infeasible => Ok(Claim::Infeasible),
            Status::Unbounded => Ok(Claim::Unbounded),
            Status::ReachedTimeLimit => Err(LpError::Timeout),
            other => Err(self.failure(format!("it ended with status {other:?}"))),
        }
    }
}
