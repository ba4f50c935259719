//! A linear program on a built-in floating-point solver, which sees just that program in doubles.

use modecheck_budget::Budget;
use modecheck_engine::backend::lp_of;
use modecheck_engine::{Backend, Options};
use modecheck_lp::{Call, LpError, Reply, Session, Start, solve_to_status};
use modecheck_model::linear_program::LinearProgram;
use modecheck_model::{OptimalValue, Rational, Verdict};

use crate::record::lp_answer::{Key, LpAnswer, LpStatus, Printed};
use crate::record::result::RunResult;
use crate::wrong_lp::{Contract, WrongLp, as_doubles, check_vectors};

fn call(program: &LinearProgram, session: &Session) -> Result<Call, LpError> {
    let lp = as_doubles(program).ok_or(LpError::OutOfRange("a floating-point solver"))?;
    let (reply, start) = (solve_to_status(&lp, session)?, Start::Cold);
    Ok(Call { lp, start, reply })
}

pub(super) fn solve(
    program: &LinearProgram,
    optimize: bool,
    session: &Session,
) -> Result<RunResult, LpError> {
    let objective = &program.objective;
    let mut result = RunResult::with_verdict(Verdict::Sat);
    match call(program, session)?.reply {
        Reply::Infeasible => result.verdict = Some(Verdict::Unsat),
        Reply::Unbounded => result.optimum = Some(OptimalValue::unbounded(objective.is_maximized)),
        Reply::Optimal(point) => {
            let point: Option<Vec<_>> = point.into_iter().map(Rational::from_f64).collect();
            let point = point.ok_or_else(|| LpError::Failed {
                solver: "the solver",
                cause: "its solution is not finite".into(),
            })?;
            let value = objective.terms.dot_dense(&point) + &objective.constant;
            // The shortest decimal that stands for the same double is easier to read.
            let shortest = value.to_f64().to_string().parse();
            result.optimum = Some(OptimalValue::Attained(shortest.unwrap_or(value)));
            let entry = |(column, value)| (Key::Position(column), Printed::exactly(value));
            result.lp_answer = Some(Box::new(LpAnswer {
                primal: Some(point.into_iter().enumerate().map(entry).collect()),
                ..LpAnswer::of(LpStatus::Optimal)
            }));
        }
    }
    result.optimum.take_if(|_| !optimize);
    Ok(result)
}

/// The result, marked as invalid if its point breaks the solver's contract.
pub(super) fn checked(
    program: &LinearProgram,
    backend: Backend,
    mut result: RunResult,
) -> RunResult {
    let contract = lp_of(backend).and_then(Contract::of);
    let answer = result.lp_answer.take();
    match answer.and_then(|answer| check_vectors(program, &answer, contract.as_ref())) {
        Some((claim, class)) => result.with_false_vector(claim, class),
        None => result,
    }
}

pub(super) fn audit(program: &LinearProgram, options: &Options) -> Option<WrongLp> {
    let session = Session::new(
        lp_of(options.backend)?,
        &Budget::default().within(options.timeout),
    );
    WrongLp::of_call(&call(program, &session).ok()?, options.backend)
}
