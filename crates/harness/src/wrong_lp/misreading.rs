//! Other programs that a solver may have solved in place of the one that it was given.

use modecheck_lp::{Budget, LpError};
use modecheck_model::Rational;
use modecheck_model::linear_program::{Bounds, LinearProgram};

use super::exact::{fits, solve};
use super::judge::{Judge, Judgement};
use super::said::Said;
use super::{Claim, Contract};
use crate::record::lp_answer::{LpAnswer, LpStatus};

/// With more rows or columns, there are too many misreadings to try.
const LARGEST_TRIED: usize = 6;

/// The same for an optimum that is excused, which a hunt wants to explain before it shrinks it.
const LARGEST_EXCUSED: usize = 40;

/// The readings of a file's objective on which readers differ, each with what it does.
pub(super) fn dialects(file: &LinearProgram, answer: &LpAnswer) -> Vec<(String, LinearProgram)> {
    let constant = &file.objective.constant;
    let mut constants = vec![(None, constant.clone())];
    if !constant.is_zero() && answer.objective.is_some() {
        constants.push((Some("negates the objective's constant"), -constant));
        constants.push((Some("drops the objective's constant"), Rational::ZERO));
    }
    let mut senses = vec![None];
    if file.objective.is_maximized && answer.status != LpStatus::Infeasible {
        senses.push(Some("ignores the objective's sense"));
    }
    let mut readings = Vec::new();
    for sense in senses {
        for (change, constant) in &constants {
            let words = Vec::from_iter(sense.into_iter().chain(*change));
            if !words.is_empty() {
                let mut reading = file.clone();
                reading.objective.is_maximized &= sense.is_none();
                reading.objective.constant = constant.clone();
                readings.push((words.join(" and "), reading));
            }
        }
    }
    readings
}

/// The claim's tag, and one for each simple misreading of the plain `program` under which the whole
/// answer is right.
pub(super) fn tags(
    program: &LinearProgram,
    said: &Said,
    claim: Claim,
    judgement: Option<&Judgement>,
    contract: Option<&Contract>,
    budget: &Budget,
) -> Result<Vec<String>, LpError> {
    let mut tags = vec![match (said.status, claim) {
        (LpStatus::Unbounded, Claim::Feasible) => Claim::Unbounded.tag(),
        _ => claim.tag(),
    }];
    let largest = match judgement.is_some_and(|it| !it.is_bug() && claim.is_of_optimum()) {
        true => LARGEST_EXCUSED,
        false => LARGEST_TRIED,
    };
    if judgement.is_some() && fits(program, largest) {
        let mut flipped = program.clone();
        flipped.objective.terms = -&program.objective.terms;
        for (tag, readings, said) in [
            ("bound", without_bounds(program), said),
            ("range", without_ranges(program), said),
            ("sense", vec![flipped.clone()], &with_flipped_value(said)),
            // It negated the costs, and printed the value of those.
            ("sense", vec![flipped], said),
        ] {
            for reading in readings.iter().filter(|&it| it != program) {
                if !tags.contains(&tag)
                    && Judge::new(reading, contract, budget)
                        .is_right(said, &solve(reading, budget)?)?
                {
                    tags.push(tag);
                }
            }
        }
    }
    Ok(tags.into_iter().map(String::from).collect())
}

/// The same answer from a solver that maximised the costs. Its dual may then have either sign.
fn with_flipped_value(said: &Said) -> Said {
    let mut said = said.clone();
    if let Some(printed) = &mut said.value {
        printed.value = -&printed.value;
    }
    if let [dual] = said.duals.as_slice() {
        said.duals.push(dual.scaled(&-Rational::ONE));
    }
    said
}

/// One or all columns lose what differs from the default of `x ≥ 0`.
fn without_bounds(program: &LinearProgram) -> Vec<LinearProgram> {
    let changes: [fn(&mut Bounds); 5] = [
        |it| it.upper = None,
        |it| drop(it.lower.take_if(|end| !end.is_zero())),
        |it| it.lower = Some(Rational::ZERO),
        |it| *it = Bounds::new(it.lower.take().filter(Rational::is_zero), None),
        |it| *it = Bounds::at_least(0),
    ];
    one_or_all(program, &changes, |it| {
        it.columns
            .iter_mut()
            .map(|column| &mut column.bounds)
            .collect()
    })
}

/// One or all ranged rows lose a side.
fn without_ranges(program: &LinearProgram) -> Vec<LinearProgram> {
    let changes: [fn(&mut Bounds); 2] = [|it| it.upper = None, |it| it.lower = None];
    one_or_all(program, &changes, |it| {
        let bounds = it.rows.iter_mut().map(|row| &mut row.bounds);
        bounds
            .filter(|it| it.lower.is_some() && it.upper.is_some() && it.lower != it.upper)
            .collect()
    })
}

/// The distinct programs that come of making a change in one of the places, or in all.
fn one_or_all(
    program: &LinearProgram,
    changes: &[fn(&mut Bounds)],
    places: fn(&mut LinearProgram) -> Vec<&mut Bounds>,
) -> Vec<LinearProgram> {
    let count = places(&mut program.clone()).len();
    let mut readings = Vec::new();
    for change in changes {
        for chosen in (0..count).map(|it| it..it + 1).chain(Some(0..count)) {
            let mut reading = program.clone();
            places(&mut reading).drain(chosen).for_each(change);
            if !readings.contains(&reading) {
                readings.push(reading);
            }
        }
    }
    readings
}
