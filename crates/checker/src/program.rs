//! Checking the proof of a linear program's answer, by substitution and weak duality.

use modecheck_model::certificate::ProgramProof;
use modecheck_model::linear_program::{Bounds, LinearProgram};
use modecheck_model::print::show_name;
use modecheck_model::{Rational, Vector};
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
        for (part, value) in values(program, point)? {
            if !part.bounds.contains(&value) {
                return Err(InvalidProof::Point(part.name(), value));
            }
        }
    }
    // The rest speaks of minimising, so a maximised objective and its dual are negated.
    let objective = &program.objective;
    let sign = Rational::from(if objective.is_maximized { -1 } else { 1 });
    let costs = objective.terms.scaled(&sign);
    match proof {
        ProgramProof::Feasible { .. } => Ok(()),
        ProgramProof::Infeasible { .. } if parts(program).any(|it| it.bounds.is_crossed()) => {
            Ok(())
        }
        ProgramProof::Infeasible { farkas } => match least(program, &Vector::default(), farkas)? {
            least if least.is_positive() => Ok(()),
            least => Err(InvalidProof::NoContradiction(least)),
        },
        ProgramProof::Optimal { point, dual } => {
            let (value, least) = (
                costs.dot(point),
                least(program, &costs, &dual.scaled(&sign))?,
            );
            let as_stated = |value: Rational| value * &sign + &objective.constant;
            match value == least {
                true => Ok(()),
                false => Err(InvalidProof::Gap(as_stated(value), as_stated(least))),
            }
        }
        ProgramProof::Unbounded { direction, .. } => {
            for (part, change) in values(program, direction)? {
                if change.is_positive() && part.bounds.upper.is_some()
                    || change.is_negative() && part.bounds.lower.is_some()
                {
                    return Err(InvalidProof::Direction(part.name()));
                }
            }
            match costs.dot(direction).is_negative() {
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

fn dense(vector: &Vector, noun: &'static str, count: usize) -> Result<Vec<Rational>, InvalidProof> {
    match vector.support().find(|&index| index >= count) {
        Some(index) => Err(InvalidProof::NoSuch(noun, index)),
        None => Ok(vector.to_dense(count)),
    }
}

/// Each row and column, with its value at a point.
fn values<'a>(
    program: &'a LinearProgram,
    point: &Vector,
) -> Result<impl Iterator<Item = (Part<'a>, Rational)>, InvalidProof> {
    let columns = dense(point, "column", program.columns.len())?;
    let rows = Vec::from_iter(program.rows.iter().map(|row| row.terms.dot_dense(&columns)));
    Ok(parts(program).zip(rows.into_iter().chain(columns)))
}

/// A lower bound on `costs · x` over all solutions. That form is the rows times their multipliers,
/// plus the columns times what is left, and each of those terms is least at one of its bounds.
fn least(
    program: &LinearProgram,
    costs: &Vector,
    multipliers: &Vector,
) -> Result<Rational, InvalidProof> {
    let multipliers = dense(multipliers, "row", program.rows.len())?;
    let mut reduced_costs = costs.to_dense(program.columns.len());
    for (row, multiplier) in program.rows.iter().zip(&multipliers) {
        if !multiplier.is_zero() {
            row.terms.add_to(&-multiplier, &mut reduced_costs);
        }
    }
    let terms = parts(program).zip(multipliers.into_iter().chain(reduced_costs));
    let least_term = |(part, factor): (Part, Rational)| {
        let end = if factor.is_positive() {
            &part.bounds.lower
        } else {
            &part.bounds.upper
        };
        let end = end
            .as_ref()
            .ok_or_else(|| InvalidProof::MissingBound(part.name()))?;
        Ok(factor * end)
    };
    terms
        .filter(|(_, factor)| !factor.is_zero())
        .map(least_term)
        .sum()
}
