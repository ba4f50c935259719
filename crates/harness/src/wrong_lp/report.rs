//! What `lp.json` and a bug report say of a built-in solver's call, or of a tool's answer.

use modecheck_engine::Backend;
use modecheck_lp::{Reply, Start};
use modecheck_model::linear_program::LinearProgram;
use modecheck_model::{Rational, Vector};
use serde_json::{Map, Value, json};

use super::call::JudgedCall;
use super::contract::Contract;
use super::judge::Judgement;
use super::said::{Said, exact_vectors};
use super::truth::{Truth, value_at};
use super::{Claim, ErrorClass};
use crate::record::lp_answer::{LpAnswer, LpStatus};

/// The text of `lp.json`, in the names and the sense of the MPS file.
pub(super) fn refutation(
    call: &JudgedCall,
    truth: &Truth,
    (claim, class): (Claim, ErrorClass),
    solver: Backend,
    contract: &Contract,
) -> String {
    let (program, judgement) = (&call.program, call.judgement.as_ref());
    let objective = &program.objective.terms;
    let reply = |reply| show_reply(program, reply);
    let missed_point = judgement.and_then(|it| it.missed_point.as_ref());
    let point = Said::of_reply(&call.reply)
        .point
        .filter(|_| !objective.is_zero());
    let refutation = json!({
        "format": 1,
        "solver": solver,
        "claim": claim,
        "claimed_minimum": point.map(|point| objective.dot(&point.values)),
        "refuted": judgement.is_some(),
        "truth": show_truth(program, truth),
        "missed_point": missed_point.map(|point| by_column(program, point)),
        // JSON has no infinity.
        "violation": judgement.map_or(0.0, |j| j.violation.min(f64::MAX)),
        "tolerance": contract.tolerance,
        "class": class,
        "reply": reply(&call.reply),
        "start": match call.start {
            Start::Cold => "cold",
            Start::Warm => "warm",
            Start::WithoutPresolve => "without-presolve",
        },
        "cold_reply": call.cold_reply.as_ref().map(reply),
        "reproduced": call.is_reproduced,
    });
    format!("{refutation:#}\n")
}

/// The same for a tool's answer, in the numbers of the file that it was given.
pub(super) fn refutation_of_answer(
    file: &LinearProgram,
    answer: &LpAnswer,
    truth: &Truth,
    (claim, class): (Claim, ErrorClass),
    judgement: Option<&Judgement>,
    contract: Option<&Contract>,
) -> String {
    let [point, dual, farkas, ray] = exact_vectors(file, answer);
    let missed_point = judgement.and_then(|it| it.missed_point.as_ref());
    let refutation = json!({
        "format": 1,
        "claim": claim,
        "refuted": judgement.is_some(),
        "truth": show_truth(file, truth),
        "missed_point": missed_point.map(|point| by_column(file, point)),
        "violation": judgement.map_or(0.0, |j| j.violation.min(f64::MAX)),
        "tolerance": contract.map(|it| it.tolerance),
        "class": class,
        "reply": {
            "status": match answer.status {
                LpStatus::Optimal => "optimal",
                LpStatus::Infeasible => "infeasible",
                LpStatus::Unbounded => "unbounded",
                LpStatus::InfeasibleOrUnbounded => "infeasible-or-unbounded",
            },
            "objective": answer.objective.as_ref().map(|it| &it.value),
            "point": point.map(|it| by_column(file, &it)),
            "dual": dual.map(|it| by_row(file, &it)),
            "farkas": farkas.map(|it| by_row(file, &it)),
            "direction": ray.map(|it| by_column(file, &it)),
        },
    });
    format!("{refutation:#}\n")
}

fn show_reply(program: &LinearProgram, reply: &Reply) -> Value {
    match reply {
        Reply::Infeasible => json!({"status": "infeasible"}),
        Reply::Unbounded => json!({"status": "unbounded"}),
        Reply::Optimal(values) => {
            let names = program.columns.iter().map(|column| column.name.clone());
            let point = Map::from_iter(names.zip(values.iter().map(|value| json!(value))));
            json!({"status": "optimal", "point": point})
        }
    }
}

/// Entries that are left out are 0.
fn named<'a>(vector: &Vector, name: impl Fn(usize) -> &'a str) -> Map<String, Value> {
    let entry = |(index, value): &(usize, Rational)| (name(*index).into(), json!(value));
    vector.into_iter().map(entry).collect()
}

fn by_column(program: &LinearProgram, vector: &Vector) -> Map<String, Value> {
    named(vector, |column| &program.columns[column].name)
}

fn by_row(program: &LinearProgram, vector: &Vector) -> Map<String, Value> {
    named(vector, |row| &program.rows[row].name)
}

fn show_truth(file: &LinearProgram, truth: &Truth) -> Value {
    let optimum = if file.objective.is_maximized {
        "maximum"
    } else {
        "minimum"
    };
    match truth {
        Truth::Infeasible { multipliers } => {
            json!({"status": "infeasible", "ray": by_row(file, multipliers)})
        }
        Truth::Feasible { point } => json!({"status": "feasible", "point": by_column(file, point)}),
        Truth::Optimal { point, multipliers } => json!({
            "status": "optimal",
            optimum: value_at(file, point),
            "point": by_column(file, point),
            "dual": by_row(file, multipliers),
        }),
        Truth::Unbounded { point, direction } => json!({
            "status": "unbounded",
            "point": by_column(file, point),
            "direction": by_column(file, direction),
        }),
    }
}

/// A paragraph of Markdown about `lp.mps` and `lp.json`.
pub(super) fn explanation(call: &JudgedCall) -> String {
    let mut sentences = vec![
        "`lp.mps` is the first LP whose answer was not the exact one, in the very doubles that the \
         solver was given."
            .into(),
    ];
    if call.has_split_row {
        sentences.push("A range that MPS cannot give exactly is two rows there.".into());
    }
    sentences.push(match &call.judgement {
        Some(judgement) => blame(judgement),
        None => "The solver's answer is right for those doubles, so it is not at fault. The error \
                 comes from rounding the model's numbers to them, or from how modecheck read the \
                 answer."
            .into(),
    });
    sentences.push(reproduction(call).into());
    sentences.push("`lp.json` has the solver's reply, and the exact answer for that file.".into());
    sentences.join("\n")
}

/// A paragraph of Markdown about a tool's answer. `dialect` is a reading of the file that suits it.
pub(super) fn explanation_of_answer(
    judgement: Option<&Judgement>,
    is_exact: bool,
    dialect: Option<&str>,
) -> String {
    let ruling = match (judgement, dialect) {
        (Some(Judgement { claim, .. }), Some(dialect)) => format!(
            "The solver {claim}, but its answer fits a reading of the file that {dialect}. Readers \
             differ on that, so it is not confirmed as a bug. With `plain_objective = true` in its \
             description, the tool is given a minimisation with no constant."
        ),
        (Some(Judgement { claim, .. }), None) if is_exact => format!(
            "The solver {claim}. It is described as exact, and the digits that it prints do not \
             account for that."
        ),
        (Some(judgement), None) => blame(judgement),
        (None, _) if is_exact => {
            "The solver's answer is right to the digits that it prints, so it is not at fault."
                .into()
        }
        (None, _) => {
            "The solver is not at fault. Rounding the file's numbers to doubles, or its own \
                      numbers to the digits that it prints, accounts for its answer."
                .into()
        }
    };
    format!("{ruling}\n`lp.json` has the solver's answer, and the exact one.")
}

fn blame(judgement: &Judgement) -> String {
    let Judgement {
        claim, violation, ..
    } = judgement;
    let ruling = match judgement.class {
        ErrorClass::Bug => "Neither its tolerance nor rounding accounts for that.",
        ErrorClass::Unconfirmed => {
            "That is beyond its tolerance, but it is not confirmed as a bug."
        }
        ErrorClass::Rounding => "The rounding of doubles can account for that, so it is no bug.",
        ErrorClass::Tolerance => "Its tolerance allows that, so it is no bug.",
    };
    match violation.is_finite() {
        true => format!("The solver {claim}, with a violation of {violation:.1e}. {ruling}"),
        false => format!("The solver {claim}. {ruling}"),
    }
}

fn reproduction(call: &JudgedCall) -> &'static str {
    match (call.is_reproduced, call.start) {
        (true, _) => "Given only that LP, from cold and with default options, it answers alike.",
        (false, Start::Warm) => {
            "The file alone does not reproduce this. It needs the warm start that earlier solves \
             left, so run the model to see it."
        }
        (false, Start::WithoutPresolve) => {
            "The file alone does not reproduce this. It came from a second try with presolve off, \
             so run the model to see it."
        }
        (false, Start::Cold) => {
            "The file alone does not reproduce this, so run the model to see it."
        }
    }
}
