//! Tools' answers, from the text of an LP and of what was printed.

mod reports;
mod rules;
mod seeded;

use modecheck_model::Rational;
use modecheck_model::linear_program::{Bounds, LinearProgram};

use super::*;
use crate::record::lp_answer::{Key, LpAnswer, LpStatus, Printed};

const PLAIN: Option<&Contract> = Some(&Contract::HIGHS);
const SCALING: Option<&Contract> = Some(&Contract {
    scales: true,
    ..Contract::HIGHS
});
const EXACT: Option<&Contract> = None;

/// Such as `max 1 2 + 5; 1 1 in ..4; c2 in 0..3`. Columns are not negative unless it says so.
fn lp(text: &str) -> LinearProgram {
    let numbers = |text: &str| {
        text.split_whitespace()
            .map(|it| it.parse::<Rational>().unwrap())
            .enumerate()
            .collect()
    };
    let mut parts = text.split("; ");
    let (sense, objective) = parts.next().unwrap().split_once(' ').unwrap();
    let (costs, constant) = objective.split_once(" + ").unwrap_or((objective, "0"));
    let mut program = LinearProgram::default();
    program.objective.is_maximized = sense == "max";
    program.objective.terms = numbers(costs);
    program.objective.constant = constant.parse().unwrap();
    for _ in costs.split_whitespace() {
        program.add_column(Bounds::at_least(0));
    }
    for part in parts {
        let (left, range) = part.split_once(" in ").unwrap();
        let (lower, upper) = range.split_once("..").unwrap_or((range, range));
        let bounds = Bounds::new(lower.parse().ok(), upper.parse().ok());
        match left.strip_prefix('c') {
            Some(column) => program.columns[column.parse::<usize>().unwrap() - 1].bounds = bounds,
            None => program.add_row(numbers(left), bounds),
        }
    }
    program
}

/// Such as `optimal; value 3~0.1; point 1 2`, where `~` gives a printing error.
fn answer(text: &str) -> LpAnswer {
    let printed = |word: &str| {
        let (value, error) = word.split_once('~').unwrap_or((word, "0"));
        Printed {
            value: value.parse().unwrap(),
            error: error.parse().unwrap(),
        }
    };
    let mut parts = text.split("; ");
    let mut answer = LpAnswer::of(match parts.next().unwrap() {
        "optimal" => LpStatus::Optimal,
        "infeasible" => LpStatus::Infeasible,
        "unbounded" => LpStatus::Unbounded,
        _ => LpStatus::InfeasibleOrUnbounded,
    });
    for part in parts {
        let (key, words) = part.split_once(' ').unwrap();
        let vector = Some(
            (0..)
                .map(Key::Position)
                .zip(words.split(' ').map(printed))
                .collect(),
        );
        match key {
            "value" => answer.objective = Some(printed(words)),
            "point" => answer.primal = vector,
            "dual" => answer.dual = vector,
            "farkas" => answer.farkas = vector,
            _ => answer.ray = vector,
        }
    }
    answer
}

fn assessed(program: &str, said: &str, contract: Option<&Contract>) -> WrongLp {
    assess(&lp(program), &answer(said), contract, &Budget::default()).unwrap()
}
