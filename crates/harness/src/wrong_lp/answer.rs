//! An outside tool's answer to a file. The file may maximise, and have a constant and decimals.
//! A tool with no contract is exact.

use modecheck_lp::{Budget, LpError};
use modecheck_model::linear_program::LinearProgram;

use super::doubles::rounded;
use super::exact::{Solution, fits, plain, solve};
use super::judge::{Judge, Judgement};
use super::misreading::{dialects, tags};
use super::proof::{LARGEST_SHOWN, Proof};
use super::said::Said;
use super::truth::Truth;
use super::{Claim, Contract, ErrorClass, WrongLp, report};
use crate::record::lp_answer::{LpAnswer, LpStatus};

/// What is false, if the answer's own vectors, or its objective against its point, break the
/// contract beyond any tolerance, rounding and printing. It solves no LP.
pub fn check_vectors(
    program: &LinearProgram,
    answer: &LpAnswer,
    contract: Option<&Contract>,
) -> Option<Claim> {
    let said = Some(Said::of_answer(program, answer, contract)).filter(Said::has_vector)?;
    let read = as_read_by(program, contract)?;
    let judgement = Judge::new(&read, contract, &Budget::default()).false_vector(&said)?;
    Some(judgement.claim)
}

/// Whether a status that denies an optimum is true when read generously: `Unbounded` may mean only
/// that the dual is infeasible. `None` if the budget runs out.
pub fn could_be_meant(program: &LinearProgram, answer: &LpAnswer, budget: &Budget) -> Option<bool> {
    let program = plain(program);
    let truth = solve(&program, budget).ok()?;
    Judge::new(&program, None, budget)
        .has_status(answer.status, &truth)
        .ok()
}

/// The whole judgement of an answer that is refuted, or that [`check_vectors`] flags. `None` if the
/// budget runs out.
pub fn assess(
    program: &LinearProgram,
    answer: &LpAnswer,
    contract: Option<&Contract>,
    budget: &Budget,
) -> Option<WrongLp> {
    let (file, program) = (program, plain(program));
    let said = Said::of_answer(file, answer, contract);
    let solution = solve(&program, budget).ok()?;
    let mut judgement = judge_file(file, &solution, &said, contract, budget).ok()?;
    let mut dialect = None;
    if let Some(judgement) = judgement.as_mut().filter(|it| it.is_bug()) {
        dialect = fitting_dialect(file, &solution, answer, contract, budget).ok()?;
        if dialect.is_some() {
            judgement.class = ErrorClass::Unconfirmed;
        }
    }
    let judgement = judgement.as_ref();
    let (claim, class) = match judgement {
        Some(judgement) => (judgement.claim, judgement.class),
        None => (
            apparent_claim(&program, &said, &solution),
            ErrorClass::Rounding,
        ),
    };
    let truth = Truth::new(&program, solution, fits(file, LARGEST_SHOWN), budget).ok()?;
    let proof = Proof {
        file,
        said: &said,
        truth: &truth,
        judgement,
    };
    Some(WrongLp {
        claim,
        class,
        is_refuted: judgement.is_some(),
        mps: String::new(),
        refutation: report::refutation_of_answer(
            file,
            answer,
            &truth,
            (claim, class),
            judgement,
            contract,
        ),
        explanation: report::explanation_of_answer(
            judgement,
            contract.is_none(),
            dialect.as_deref(),
        ),
        tags: tags(&program, &said, claim, judgement, contract, budget).ok()?,
        expected: proof.expected(),
        got: proof.got(),
        proof: proof.markdown(),
    })
}

/// The plain program in the numbers that the tool works with, unless one is too large for it.
fn as_read_by(file: &LinearProgram, contract: Option<&Contract>) -> Option<LinearProgram> {
    match contract {
        Some(_) => rounded(&plain(file)),
        None => Some(plain(file)),
    }
}

/// `solution` is that of the file's own numbers. A bug must be one for those and for the doubles.
fn judge_file(
    file: &LinearProgram,
    solution: &Solution,
    said: &Said,
    contract: Option<&Contract>,
    budget: &Budget,
) -> Result<Option<Judgement>, LpError> {
    let Some(read) = as_read_by(file, contract) else {
        return Ok(None);
    };
    let program = plain(file);
    let of_file = Judge::new(&program, contract, budget).judge(said, solution)?;
    if read == program || of_file.is_none() {
        return Ok(of_file);
    }
    let truth = solve(&read, budget)?;
    // Rounding can leave dependent equations with no solution. A solver that passes over that, as
    // its tolerance lets it, still owes the optimum.
    let is_infeasible = |it: &Solution| matches!(it, Solution::Infeasible { .. });
    if said.status == LpStatus::Optimal && is_infeasible(&truth) && !is_infeasible(solution) {
        return Ok(of_file);
    }
    let of_doubles = Judge::new(&read, contract, budget).judge(said, &truth)?;
    // The proof is in the file's numbers, so only the class comes from the doubles.
    Ok(of_file.zip(of_doubles).map(|(mut judgement, of_doubles)| {
        judgement.class = judgement.class.max(of_doubles.class);
        judgement.missed_point.take_if(|_| !of_doubles.is_bug());
        judgement
    }))
}

/// The first way to read the objective under which the answer is no bug.
fn fitting_dialect(
    file: &LinearProgram,
    solution: &Solution,
    answer: &LpAnswer,
    contract: Option<&Contract>,
    budget: &Budget,
) -> Result<Option<String>, LpError> {
    let mut minimised = None;
    for (words, reading) in dialects(file, answer) {
        let solution = match &mut minimised {
            _ if reading.objective.is_maximized == file.objective.is_maximized => solution,
            Some(known) => &*known,
            unknown => &*unknown.insert(solve(&plain(&reading), budget)?),
        };
        let said = Said::of_answer(&reading, answer, contract);
        if !judge_file(&reading, solution, &said, contract, budget)?.is_some_and(|it| it.is_bug()) {
            return Ok(Some(words));
        }
    }
    Ok(None)
}

/// How an answer that is not at fault differs from the exact one.
fn apparent_claim(program: &LinearProgram, said: &Said, solution: &Solution) -> Claim {
    let costs = &program.objective.terms;
    let at_point = said.value_at_point(costs);
    match (
        said.status,
        solution,
        said.value.as_ref().or(at_point.as_ref()),
    ) {
        (LpStatus::Infeasible, ..) => Claim::Infeasible,
        (LpStatus::InfeasibleOrUnbounded, ..) => Claim::NoOptimum,
        (_, Solution::Infeasible { .. }, _) => Claim::Feasible,
        (LpStatus::Unbounded, ..) => Claim::Unbounded,
        (_, Solution::Optimal { point, .. }, Some(it)) if it.value < costs.dot(point) => {
            Claim::BetterThanOptimal
        }
        _ => Claim::WorseThanOptimal,
    }
}
