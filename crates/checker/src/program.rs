//! Checking the proof of a linear program's answer, by substitution and weak duality.

use std::borrow::Cow;

use modecheck_model::certificate::{FractionVector, ProgramProof};
use modecheck_model::linear_program::{Bounds, LinearProgram};
use modecheck_model::print::show_name;
use modecheck_model::{Fraction, FractionSum, Rational, Vector};
use thiserror::Error;

/// The first rule that a linear program's proof breaks.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[allow(missing_docs, reason = "each message is its variant's description")]
pub enum InvalidProof {
    #[error("there is no {0} {1}")]
    NoSuch(&'static str, usize),
    #[error("at the point, {0} is {1}, which is outside its bounds")]
    Point(String, Rational),
    #[error("the direction leaves the bounds of {0}")]
    Direction(String),
    #[error("the direction does not improve the objective")]
    NoImprovement,
    #[error("the multipliers need a bound that {0} does not have")]
    MissingBound(String),
    #[error("the multipliers add up to 0 >= {0}, which is no contradiction")]
    NoContradiction(Rational),
    #[error("the point has the value {0}, and the multipliers prove only the bound {1}")]
    Gap(Rational, Rational),
}

/// Checks that the proof shows its [verdict](ProgramProof::verdict) and its
/// [optimum](ProgramProof::optimum). Integrality is ignored, so pass the relaxation.
pub fn verify_program(program: &LinearProgram, proof: &ProgramProof) -> Result<(), InvalidProof> {
    if let Some(point) = proof.point() {
        check_values(program, point, |part, value| {
            match part.bounds.contains(value) {
                true => Ok(()),
                false => Err(InvalidProof::Point(part.name(), value.reduced())),
            }
        })?;
    }
    let objective = &program.objective;
    match proof {
        ProgramProof::Feasible { .. } => Ok(()),
        ProgramProof::Infeasible { .. } if parts(program).any(|it| it.bounds.is_crossed()) => {
            Ok(())
        }
        ProgramProof::Infeasible { farkas } => {
            match bound(program, &Vector::default(), farkas, false)? {
                least if least.is_positive() => Ok(()),
                least => Err(InvalidProof::NoContradiction(least.reduced())),
            }
        }
        ProgramProof::Optimal { point, dual } => {
            let value = point.dot(&objective.terms);
            let bound = bound(program, &objective.terms, dual, objective.is_maximized)?;
            let as_stated = |value: Fraction| value.reduced() + &objective.constant;
            match value == bound {
                true => Ok(()),
                false => Err(InvalidProof::Gap(as_stated(value), as_stated(bound))),
            }
        }
        ProgramProof::Unbounded { direction, .. } => {
            check_values(program, direction, |part, change| {
                match change.is_zero() || part.bounds.end(change.is_positive()).is_none() {
                    true => Ok(()),
                    false => Err(InvalidProof::Direction(part.name())),
                }
            })?;
            let change = direction.dot(&objective.terms);
            match !change.is_zero() && change.is_positive() == objective.is_maximized {
                true => Ok(()),
                false => Err(InvalidProof::NoImprovement),
            }
        }
    }
}

/// A row or a column.
struct Part<'a> {
    noun: &'static str,
    name: &'a str,
    bounds: &'a Bounds,
}

impl Part<'_> {
    fn name(&self) -> String {
        format!("{} {}", self.noun, show_name(self.name))
    }
}

/// The rows, and then the columns.
fn parts(program: &LinearProgram) -> impl Iterator<Item = Part<'_>> {
    let rows = program.rows.iter().map(|it| ("row", &it.name, &it.bounds));
    let columns = program
        .columns
        .iter()
        .map(|it| ("column", &it.name, &it.bounds));
    (rows.chain(columns)).map(|(noun, name, bounds)| Part { noun, name, bounds })
}

fn dense<'a>(
    vector: &'a FractionVector,
    noun: &'static str,
    count: usize,
) -> Result<Vec<&'a Fraction>, InvalidProof> {
    static ZERO: Fraction = Fraction::ZERO;
    let mut dense = vec![&ZERO; count];
    for (index, value) in vector.entries() {
        *dense
            .get_mut(*index)
            .ok_or(InvalidProof::NoSuch(noun, *index))? = value;
    }
    Ok(dense)
}

/// Checks each row and column, with its value at a point.
fn check_values(
    program: &LinearProgram,
    point: &FractionVector,
    check: impl Fn(Part, &Fraction) -> Result<(), InvalidProof>,
) -> Result<(), InvalidProof> {
    let (columns, mut parts) = (
        dense(point, "column", program.columns.len())?,
        parts(program),
    );
    for (row, part) in program.rows.iter().zip(&mut parts) {
        let terms = row.terms.entries().iter();
        check(
            part,
            &Fraction::dot(terms.map(|(at, factor)| (factor, columns[*at]))),
        )?;
    }
    parts
        .zip(columns)
        .try_for_each(|(part, value)| check(part, value))
}

/// A lower bound on `costs · x` over all solutions, or else an upper one. That form is the rows times
/// their multipliers, plus the columns times what is left, and each of those terms is least, or
/// greatest, at one of its bounds.
fn bound(
    program: &LinearProgram,
    costs: &Vector,
    multipliers: &FractionVector,
    is_upper: bool,
) -> Result<Fraction, InvalidProof> {
    let multipliers = dense(multipliers, "row", program.rows.len())?;
    let mut columns = vec![Vec::new(); program.columns.len()];
    for (row, &multiplier) in program
        .rows
        .iter()
        .zip(&multipliers)
        .filter(|it| !it.1.is_zero())
    {
        for (column, factor) in &row.terms {
            columns[*column].push((factor, multiplier));
        }
    }
    let reduced_costs = columns
        .into_iter()
        .enumerate()
        .map(|(column, terms)| Cow::Owned(-Fraction::dot(terms).minus(costs.get(column))));
    let mut sum = FractionSum::default();
    for (part, factor) in parts(program).zip(
        multipliers
            .iter()
            .map(|&it| Cow::Borrowed(it))
            .chain(reduced_costs),
    ) {
        if !factor.is_zero() {
            let end = part.bounds.end(factor.is_positive() == is_upper);
            sum.add_product(
                end.ok_or_else(|| InvalidProof::MissingBound(part.name()))?,
                &factor,
            );
        }
    }
    Ok(sum.total())
}
