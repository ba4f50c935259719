//! What `lp.json` and a bug report say of a call.

use modecheck_engine::Backend;
use modecheck_lp::{LpError, Reply, Start};
use modecheck_model::linear_program::LinearProgram;
use modecheck_model::{Rational, Vector};
use serde_json::{Map, Value, json};

use super::call::JudgedCall;
use super::contract::Contract;
use super::exact::{Solution, improving_directions, smallest_point, solve};
use super::judge::{Judgement, point_of};
use super::{Claim, ErrorClass};

/// The text of `lp.json`, in the names and the sense of the MPS file.
pub(super) fn refutation(
    call: &JudgedCall,
    (claim, class): (Claim, ErrorClass),
    solver: Backend,
    contract: &Contract,
) -> Result<String, LpError> {
    let (program, judgement) = (&call.program, call.judgement.as_ref());
    let objective = &program.objective.terms;
    let reply = |reply| show_reply(program, reply);
    let missed_point = judgement.and_then(|it| it.missed_point.as_ref());
    let point = point_of(&call.reply).filter(|_| !objective.is_zero());
    let refutation = json!({
        "format": 1,
        "solver": solver,
        "claim": claim,
        "claimed_minimum": point.map(|point| objective.dot(&point)),
        "refuted": judgement.is_some(),
        "truth": exact_answer(program)?,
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
    Ok(format!("{refutation:#}\n"))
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

fn exact_answer(program: &LinearProgram) -> Result<Value, LpError> {
    let by_row = |multipliers| named(&multipliers, |row| &program.rows[row].name);
    let smallest = |of: &LinearProgram| smallest_point(of).map(|it| Some(by_column(of, &it?)));
    Ok(match solve(program)? {
        Solution::Infeasible { multipliers } => {
            json!({"status": "infeasible", "ray": by_row(multipliers)})
        }
        Solution::Optimal { .. } if program.objective.terms.is_zero() => {
            json!({"status": "feasible", "point": smallest(program)?})
        }
        Solution::Optimal { point, multipliers } => json!({
            "status": "optimal",
            "minimum": program.objective.terms.dot(&point),
            "point": by_column(program, &point),
            "dual": by_row(multipliers),
        }),
        Solution::Unbounded => json!({
            "status": "unbounded",
            "point": smallest(program)?,
            "direction": smallest(&improving_directions(program.clone(), Rational::ONE))?,
        }),
    })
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
    format!("The solver {claim}, with a violation of {violation:.1e}. {ruling}")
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
