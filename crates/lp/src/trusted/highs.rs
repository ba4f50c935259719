//! HiGHS, kept alive between solves. Its safe crate cannot change a row's bounds.
#![allow(unsafe_code)]

use highs::{HighsModelStatus as Status, Model, RowProblem};
use highs_sys::{self as sys, HighsInt};

use super::{Solver, best_alone, ends};
use crate::problem::Problem;
use crate::{Call, FloatColumn, FloatLp, FloatRow, LpError, Reply, Session, Start};

const NAME: &str = "HiGHS";

pub(super) struct Highs {
    model: Model,
    /// For each variable, its number among HiGHS's columns or among its rows.
    numbers: Vec<HighsInt>,
    /// The variable of each of HiGHS's columns.
    columns: Vec<usize>,
    has_run: bool,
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

/// Passes the whole LP at once, as reading a file does.
pub(super) fn solve_cold(lp: &FloatLp, session: &Session) -> Result<Reply, LpError> {
    let mut problem = RowProblem::default();
    let range = |(lower, upper): (f64, f64)| lower..=upper;
    let add = |column: &FloatColumn| problem.add_column(column.cost, range(column.bounds));
    let columns = Vec::from_iter(lp.columns.iter().map(add));
    for row in &lp.rows {
        let terms = row
            .terms
            .iter()
            .map(|&(column, factor)| (columns[column], factor));
        problem.add_row(range(row.bounds), terms);
    }
    let model = Model::try_new(problem).map_err(|_| LpError::OutOfRange(NAME))?;
    let mut highs = Highs::with_model(model);
    let status = highs.run(session);
    highs.reply(status)
}

impl Highs {
    pub fn new() -> Self {
        Self::with_model(Model::new(RowProblem::default()))
    }

    fn with_model(mut model: Model) -> Self {
        model.set_option("threads", 1);
        Self {
            model,
            numbers: Vec::new(),
            columns: Vec::new(),
            has_run: false,
        }
    }

    fn run(&mut self, session: &Session) -> Status {
        if let Some(left) = session.budget().left() {
            // SAFETY: the pointer is to a live model.
            let spent = unsafe { sys::Highs_getRunTime(self.model.as_ptr()) };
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
        self.has_run = true;
        session.count_pivots(pivots.try_into().unwrap_or(0));
        Status::try_from(status).unwrap_or(Status::Unknown)
    }

    fn reply(&self, status: Status) -> Result<Reply, LpError> {
        match status {
            Status::Optimal => Ok(Reply::Optimal(self.column_values())),
            Status::Infeasible => Ok(Reply::Infeasible),
            Status::Unbounded => Ok(Reply::Unbounded),
            Status::ReachedTimeLimit => Err(LpError::Timeout),
            other => Err(self.failure(format!("it ended with status {other:?}"))),
        }
    }

    fn column_values(&self) -> Vec<f64> {
        let highs = self.model.as_ptr();
        // SAFETY: the pointer is to a live model.
        let sizes = unsafe { [sys::Highs_getNumCol(highs), sys::Highs_getNumRow(highs)] };
        let zeros = |size: HighsInt| [(); 2].map(|()| vec![0.0; size.try_into().unwrap_or(0)]);
        let [mut columns, mut rows] = sizes.map(zeros);
        let ([column_values, column_duals], [row_values, row_duals]) = (&mut columns, &mut rows);
        // SAFETY: the buffers have an entry for each of the model's columns and rows.
        unsafe {
            sys::Highs_getSolution(
                highs,
                column_values.as_mut_ptr(),
                column_duals.as_mut_ptr(),
                row_values.as_mut_ptr(),
                row_duals.as_mut_ptr(),
            );
        }
        let [values, _] = columns;
        values
    }

    /// The LP that the calls so far have built in HiGHS.
    fn given(&self, problem: &Problem<f64>, costs: &[f64]) -> FloatLp {
        let column = |(&var, &cost): (&usize, &f64)| FloatColumn {
            cost,
            bounds: ends(&problem.bounds[var]),
        };
        let term = |&(var, factor): &(usize, f64)| (self.numbers[var] as usize, factor);
        let row = |var: usize| {
            Some(FloatRow {
                terms: problem.terms(var)?.iter().map(term).collect(),
                bounds: ends(&problem.bounds[var]),
            })
        };
        FloatLp {
            columns: self.columns.iter().zip(costs).map(column).collect(),
            rows: (0..problem.bounds.len()).filter_map(row).collect(),
        }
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
    ) -> Result<Reply, LpError> {
        if self.columns.is_empty() {
            return Ok(Reply::Optimal(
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
        let mut start = if self.has_run {
            Start::Warm
        } else {
            Start::Cold
        };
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
            start = Start::WithoutPresolve;
        }
        let reply = self.reply(status)?;
        session.record(|| Call {
            lp: self.given(problem, &minimised),
            start,
            reply: reply.clone(),
        });
        let Reply::Optimal(values) = reply else {
            return Ok(reply);
        };
        let mut point = vec![0.0; problem.bounds.len()];
        for (&var, value) in self.columns.iter().zip(values) {
            point[var] = value;
        }
        Ok(Reply::Optimal(point))
    }
}
