//! HiGHS, kept alive between solves. Its safe crate cannot change a row's bounds.
#![allow(unsafe_code)]

use std::ffi::{c_char, c_int, c_void};

use highs::{HighsModelStatus as Status, Model, RowProblem};
use highs_sys::{self as sys, HighsInt};
use index_vec::IndexVec;

use super::{Solver, best_alone, ends};
use crate::sparse_lp::SparseLp;
use crate::{Budget, Call, FloatColumn, FloatLp, FloatRow, LpError, Reply, Session, Start, Var};

const NAME: &str = "HiGHS";

pub(super) struct Highs {
    model: Model,
    /// For each variable, its number among HiGHS's columns or among its rows.
    numbers: IndexVec<Var, HighsInt>,
    /// The variable of each of HiGHS's columns.
    columns: Vec<Var>,
    next_start: Start,
}

fn int(value: usize) -> Result<HighsInt, LpError> {
    value.try_into().map_err(|_| LpError::OutOfRange(NAME))
}

/// Our input is well formed, so HiGHS rejects it only for the size of its numbers.
fn accepted(status: HighsInt) -> Result<(), LpError> {
    match status {
        sys::STATUS_ERROR => Err(LpError::OutOfRange(NAME)),
        _ => Ok(()),
    }
}

/// HiGHS calls this between pivots, with the pointer to a [`Budget`] that [`Highs::run`] gave it.
unsafe extern "C" fn interrupt_if_cancelled(
    _: c_int,
    _: *const c_char,
    _: *const sys::HighsCallbackDataOut,
    reply: *mut sys::HighsCallbackDataIn,
    budget: *mut c_void,
) {
    // SAFETY: the budget outlives the run, and HiGHS gives an interrupt callback a reply to fill.
    unsafe { (*reply).user_interrupt = (*budget.cast::<Budget>()).is_cancelled().into() };
}

/// Runs the C++ constructors of HiGHS's globals, once, if they have not run before `main`.
///
/// They cost as much as all the rest of a small check, so `build/link.rs` has the linker move them
/// to a section of their own. In any other program that section holds only `NOTHING`.
fn construct_globals() {
    #[cfg(target_os = "linux")]
    {
        type Constructor = Option<unsafe extern "C" fn()>;
        #[used]
        #[unsafe(link_section = "highs_constructors")]
        static mut NOTHING: Constructor = None;
        unsafe extern "C" {
            static __start_highs_constructors: [Constructor; 0];
            static __stop_highs_constructors: [Constructor; 0];
        }
        static ONCE: std::sync::Once = std::sync::Once::new();
        ONCE.call_once(|| {
            std::hint::black_box(&raw const NOTHING);
            let mut next = (&raw const __start_highs_constructors).cast::<Constructor>();
            while next < (&raw const __stop_highs_constructors).cast() {
                // SAFETY: the linker puts these two symbols around an array of constructors, which
                // take no arguments, and which nothing else calls.
                unsafe {
                    if let Some(constructor) = next.read_volatile() {
                        constructor();
                    }
                    next = next.wrapping_add(1);
                }
            }
        });
    }
}

/// Passes the whole LP at once, as reading a file does.
pub(super) fn solve_cold(lp: &FloatLp, session: &Session) -> Result<Reply, LpError> {
    construct_globals();
    let mut problem = RowProblem::default();
    let range = |(lower, upper): (f64, f64)| lower..=upper;
    let add = |column: &FloatColumn| problem.add_column(column.cost, range(column.bounds));
    let columns = Vec::from_iter(lp.columns.iter().map(add));
    for row in &lp.rows {
        let terms = row.terms.iter().map(|&(at, factor)| (columns[at], factor));
        problem.add_row(range(row.bounds), terms);
    }
    let model = Model::try_new(problem).map_err(|_| LpError::OutOfRange(NAME))?;
    Highs::with_model(model).run(session)
}

impl Highs {
    pub fn new() -> Self {
        construct_globals();
        Self::with_model(Model::new(RowProblem::default()))
    }

    fn with_model(mut model: Model) -> Self {
        model.set_option("threads", 1);
        Self {
            model,
            numbers: IndexVec::new(),
            columns: Vec::new(),
            next_start: Start::Cold,
        }
    }

    fn run(&mut self, session: &Session) -> Result<Reply, LpError> {
        if let Some(left) = session.budget().left() {
            // SAFETY: the pointer is to a live model.
            let spent = unsafe { sys::Highs_getRunTime(self.model.as_ptr()) };
            self.model
                .set_option("time_limit", spent + left.as_secs_f64());
        }
        let (highs, mut pivots) = (self.model.as_mut_ptr(), 0);
        let budget = std::ptr::from_ref(session.budget()).cast_mut().cast();
        // SAFETY: the pointer is to a live model, and the name is a C string. The callback only
        // reads the budget, and only during this run: each run sets it anew.
        let status = unsafe {
            sys::Highs_setCallback(highs, Some(interrupt_if_cancelled), budget);
            sys::Highs_startCallback(highs, sys::kHighsCallbackSimplexInterrupt);
            sys::Highs_run(highs);
            sys::Highs_getIntInfoValue(highs, c"simplex_iteration_count".as_ptr(), &mut pivots);
            sys::Highs_getModelStatus(highs)
        };
        self.next_start = Start::Warm;
        session.count_pivots(pivots.try_into().unwrap_or(0));
        match Status::try_from(status).unwrap_or(Status::Unknown) {
            Status::Optimal => Ok(Reply::Optimal(self.column_values())),
            Status::Infeasible => Ok(Reply::Infeasible),
            Status::Unbounded => Ok(Reply::Unbounded),
            Status::ReachedTimeLimit | Status::ReachedInterrupt => Err(LpError::Timeout),
            other => Err(self.failure(format!("it ended with status {other:?}"))),
        }
    }

    fn column_values(&self) -> Vec<f64> {
        let (highs, skip) = (self.model.as_ptr(), std::ptr::null_mut());
        // SAFETY: the pointer is to a live model.
        let columns = unsafe { sys::Highs_getNumCol(highs) };
        let mut values = vec![0.0; columns.try_into().unwrap_or(0)];
        // SAFETY: the buffer has an entry for each column, and HiGHS skips the null ones.
        unsafe { sys::Highs_getSolution(highs, values.as_mut_ptr(), skip, skip, skip) };
        values
    }

    /// The LP that the calls so far have built in HiGHS.
    fn given(&self, problem: &SparseLp<f64>, costs: &[f64]) -> FloatLp {
        let column = |(&var, &cost): (&Var, &f64)| FloatColumn {
            cost,
            bounds: ends(&problem.bounds[var]),
        };
        let term = |&(var, factor): &(Var, f64)| (self.numbers[var] as usize, factor);
        let row = |var: Var| {
            Some(FloatRow {
                terms: problem.terms(var)?.iter().map(term).collect(),
                bounds: ends(&problem.bounds[var]),
            })
        };
        FloatLp {
            columns: self.columns.iter().zip(costs).map(column).collect(),
            rows: problem.bounds.indices().filter_map(row).collect(),
        }
    }
}

impl Solver for Highs {
    fn name(&self) -> &'static str {
        NAME
    }

    fn sync(&mut self, problem: &SparseLp<f64>, changed: &[Var]) -> Result<(), LpError> {
        let highs = self.model.as_mut_ptr();
        let known = self.numbers.len();
        let (mut lowers, mut uppers, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        let (mut indices, mut values) = (Vec::new(), Vec::new());
        for var in problem.vars_from(known) {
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
        problem: &SparseLp<f64>,
        costs: &IndexVec<Var, f64>,
        session: &Session,
    ) -> Result<Reply, LpError> {
        if self.columns.is_empty() {
            let values = (problem.bounds.iter()).filter_map(|bounds| best_alone(bounds, 0.0));
            return Ok(Reply::Optimal(values.collect()));
        }
        let minimised: Vec<f64> = self.columns.iter().map(|&var| -costs[var]).collect();
        let last = int(minimised.len() - 1)?;
        // SAFETY: there is a cost for each column of the range.
        accepted(unsafe {
            sys::Highs_changeColsCostByRange(self.model.as_mut_ptr(), 0, last, minimised.as_ptr())
        })?;
        let mut start = self.next_start;
        let mut reply = self.run(session);
        if let Err(LpError::Failed { .. }) = reply {
            // A warm start or the presolve can end undecided where a plain cold start does not.
            // SAFETY: the pointer is to a live model.
            unsafe { sys::Highs_clearSolver(self.model.as_mut_ptr()) };
            self.model.set_option("presolve", "off");
            reply = self.run(session);
            self.model.set_option("presolve", "choose");
            start = Start::WithoutPresolve;
        }
        let reply = reply?;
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
            point[var.index()] = value;
        }
        Ok(Reply::Optimal(point))
    }
}
