//! An outside tool's answer to a file. The file may maximise, and have a constant and decimals.
//! A tool with no contract is exact.

use modecheck_lp::{Budget, LpError};
use modecheck_model::linear_program::LinearProgram;

use super::doubles::rounded;
use super::exact::{Solution, fits, plain, solve};
use super::judge::{Judge, Judgement, equal_within};
use super::misreading::{dialects, tags};
use super::proof::{LARGEST_SHOWN, Proof};
use super::said::Said;
use super::truth::Truth;
use super::{Claim, Contract, ErrorClass, WrongLp, report};
use crate::record::lp_answer::{LpAnswer, LpStatus};

/// An error is *gross* if it is this many times the tolerance.
const GROSS: f64 = 100.0;

/// What is false, if the answer's own vectors, or its objective against its point, break the
/// contract beyond any tolerance, rounding and printing. That is a bug unless they fit another
/// reading of the objective. It solves no LP.
pub fn check_vectors(
    program: &LinearProgram,
    answer: &LpAnswer,
    contract: Option<&Contract>,
) -> Option<(Claim, ErrorClass)> {
    let false_claim = |file: &LinearProgram| {
        let said = Some(Said::of_answer(file, answer, contract)).filter(Said::has_vector)?;
        let read = as_read_by(file, contract)?;
        let judgement = Judge::new(&read, contract, &Budget::default()).false_vector(&said)?;
        Some(judgement.claim)
    };
    let claim = false_claim(program)?;
    let readings = dialects(program, answer);
    match readings.iter().all(|(_, it)| false_claim(it).is_some()) {
        true => Some((claim, ErrorClass::Bug)),
        false => Some((claim, ErrorClass::Unconfirmed)),
    }
}

/// Whether a status that denies an optimum is true when read generously: `Unbounded` may mean only
/// that the dual is infeasible, and the solver may have ignored the sense. `None` if the budget runs out.
pub fn could_be_meant(file: &LinearProgram, answer: &LpAnswer, budget: &Budget) -> Option<bool> {
    let readings = dialects(file, answer);
    for reading in [file].into_iter().chain(readings.iter().map(|it| &it.1)) {
        let program = plain(reading);
        let truth = solve(&program, budget).ok()?;
        let judge = Judge::new(&program, None, budget);
        if judge.has_status(answer.status, &truth).ok()? {
            return Some(true);
        }
    }
    Some(false)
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
    let is_gross = judgement
        .as_ref()
        .is_some_and(|it| is_gross(it, &program, &said, &solution, contract));
    let mut dialect = None;
    if let Some(judgement) = judgement.as_mut().filter(|it| it.is_bug() || is_gross) {
        dialect = fitting_dialect(file, &solution, answer, judgement, contract, budget).ok()?;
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
        is_gross,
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

/// Whether the error is far beyond the tolerance as it is stated.
fn is_gross(
    judgement: &Judgement,
    program: &LinearProgram,
    said: &Said,
    solution: &Solution,
    contract: Option<&Contract>,
) -> bool {
    let slight = GROSS
        * contract
            .map_or(0.0, |it| it.tolerance)
            .max(equal_within().to_f64());
    let costs = &program.objective.terms;
    let value = said.value.clone().or_else(|| said.value_at_point(costs));
    match (judgement.claim, value, solution) {
        (Claim::Feasible | Claim::FalsePoint, ..) => judgement.violation > slight,
        (_, Some(value), Solution::Optimal { point, .. }) => {
            let optimum = costs.dot(point);
            (value.value - &optimum).abs().to_f64() > slight * optimum.abs().to_f64().max(1.0)
        }
        _ => true,
    }
}

/// The first way to read the objective under which the answer is right, or at least no longer a bug.
fn fitting_dialect(
    file: &LinearProgram,
    solution: &Solution,
    answer: &LpAnswer,
    judgement: &Judgement,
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
        let left = judge_file(&reading, solution, &said, contract, budget)?;
        if left.is_none_or(|it| judgement.is_bug() && !it.is_bug()) {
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
