//! Why an answer is wrong, for a person to check on paper, in the file's own names and numbers.

mod breach;
mod text;

use modecheck_model::linear_program::{Bounds, LinearProgram};
use modecheck_model::{Rational, Vector};

use self::text::{block, number};
use super::Claim;
use super::exact::{Line, costs, fits, reduced_costs, sense};
use super::judge::{Breach, Judgement};
use super::said::Said;
use super::truth::{Truth, value_at};
use crate::record::lp_answer::LpStatus;

/// An LP with more rows or columns is not written out.
pub(super) const LARGEST_SHOWN: usize = 12;

pub(super) struct Proof<'a> {
    pub file: &'a LinearProgram,
    pub said: &'a Said,
    pub truth: &'a Truth,
    pub judgement: Option<&'a Judgement>,
}

impl Proof<'_> {
    pub fn expected(&self) -> String {
        match self.truth {
            Truth::Infeasible { .. } => "infeasible".into(),
            Truth::Feasible { point } | Truth::Optimal { point, .. } => {
                format!(
                    "optimal, with objective {}",
                    number(&value_at(self.file, point))
                )
            }
            Truth::Unbounded { .. } => "unbounded".into(),
        }
    }

    pub fn got(&self) -> String {
        let status = match (self.said.status, self.claimed_value()) {
            (LpStatus::Optimal, Some(value)) => {
                format!("optimal, with objective {}", number(&value))
            }
            (LpStatus::Optimal, None) => "optimal".into(),
            (LpStatus::Infeasible, _) => "infeasible".into(),
            (LpStatus::Unbounded, _) => "unbounded".into(),
            (LpStatus::InfeasibleOrUnbounded, _) => "infeasible or unbounded".into(),
        };
        let vector = match self.breach() {
            None => "",
            Some((Claim::FalseObjective, _)) => ", at a point that has another value",
            Some((Claim::FalseDual, _)) => ", and a dual that does not prove it",
            Some((Claim::FalseFarkas, _)) => ", with a Farkas vector that does not prove it",
            Some((Claim::FalseRay, _)) => ", with a ray that does not prove it",
            Some((_, Breach::Outside(Line::Row(_)))) => ", at a point that breaks a row",
            Some(_) => ", at a point that breaks a bound",
        };
        status + vector
    }

    pub fn markdown(&self) -> String {
        let file = self.file;
        let is_shown = fits(file, LARGEST_SHOWN);
        let mut parts = match is_shown {
            true => vec!["The LP is:".into(), text::program(file)],
            false => vec![format!(
                "The LP has {} rows and {} columns. Its exact answer is: {}. `lp.json` has the vectors that prove it.",
                file.rows.len(),
                file.columns.len(),
                self.expected()
            )],
        };
        match self.breach() {
            Some((claim, breach)) => parts.extend(self.show_breach(claim, breach)),
            None if is_shown => parts.extend(self.show_truth()),
            None => {}
        }
        if parts.iter().any(|part| part.contains('≈')) {
            parts.push("A number after ≈ is rounded here, and exact in the LP's files.".into());
        }
        parts.join("\n\n") + "\n"
    }

    fn breach(&self) -> Option<(Claim, &Breach)> {
        let judgement = self.judgement?;
        Some((judgement.claim, judgement.breach.as_ref()?))
    }

    /// The value of the file's objective that goes with one of the plain program.
    fn in_file(&self, value: &Rational) -> Rational {
        value * sense(self.file) + &self.file.objective.constant
    }

    fn claimed_value(&self) -> Option<Rational> {
        let printed = self.said.value.as_ref().map(|it| self.in_file(&it.value));
        printed.or_else(|| Some(value_at(self.file, &self.said.point.as_ref()?.values)))
    }

    fn show_truth(&self) -> Vec<String> {
        let file = self.file;
        let missed = self.judgement.and_then(|it| it.missed_point.as_ref());
        match self.truth {
            Truth::Infeasible { multipliers } => self.show_contradiction(multipliers),
            Truth::Feasible { point }
            | Truth::Optimal { point, .. }
            | Truth::Unbounded { point, .. }
                if self.said.status == LpStatus::Infeasible =>
            {
                self.show_point(missed.unwrap_or(point))
            }
            Truth::Feasible { point } => {
                let mut parts = self.show_point(point);
                parts.push("The objective has no terms, so that is the optimum.".into());
                parts
            }
            Truth::Optimal { point, multipliers } => {
                let mut parts = self.show_point(point);
                let (sum, total) = self.weighted_sum(multipliers, &-&costs(file));
                let side = if file.objective.is_maximized {
                    "most"
                } else {
                    "least"
                };
                let bound = number(&self.in_file(&-total));
                parts.extend([format!("No point does better. {ADD_UP}"), sum]);
                parts.push(format!(
                    "So the objective is at {side} {bound}, and that is the optimum."
                ));
                parts
            }
            Truth::Unbounded { point, direction } => {
                let mut parts = self.show_point(point);
                let change = |row| {
                    let change = number(&Line::Row(row).terms(file).dot(direction));
                    format!("{} changes by {change}", text::name(file, Line::Row(row)))
                };
                let gain = number(&file.objective.terms.dot(direction));
                parts.extend([
                    "From there, take any number of these steps:".into(),
                    text::by_column(file, direction),
                    "No column moves towards a bound, and no row does:".into(),
                    block((0..file.rows.len()).map(change)),
                    format!("Each step changes the objective by {gain}, so the LP is unbounded."),
                ]);
                parts
            }
        }
    }

    fn show_point(&self, point: &Vector) -> Vec<String> {
        let file = self.file;
        let row = |line: Line| {
            let value = number(&line.terms(file).dot(point));
            format!(
                "{}: {}",
                text::name(file, line),
                text::between(&value, line.bounds(file))
            )
        };
        vec![
            "This point is within the bounds:".into(),
            text::by_column(file, point),
            format!(
                "Its objective is {}, and it meets every row:",
                number(&value_at(file, point))
            ),
            block((0..file.rows.len()).map(Line::Row).map(row)),
        ]
    }

    fn show_contradiction(&self, multipliers: &Vector) -> Vec<String> {
        let file = self.file;
        if let Some(line) = Line::all(file).find(|line| line.bounds(file).is_crossed()) {
            let crossed = block([text::constraint(file, line, line.bounds(file))]);
            return vec![
                "These bounds cross, so the LP is infeasible:".into(),
                crossed,
            ];
        }
        // Whole weights are easier on paper.
        let factor = Rational::common_denominator(multipliers.into_iter().map(|it| &it.1));
        let (sum, _) = self.weighted_sum(&multipliers.scaled(&factor), &Vector::default());
        vec![
            ADD_UP.into(),
            sum,
            "That is absurd, so the LP is infeasible.".into(),
        ]
    }

    /// The rows times these weights, each positive one on its upper side, and the columns' bounds that
    /// bring their sum to `target`. It also returns the right side of that sum.
    fn weighted_sum(&self, weights: &Vector, target: &Vector) -> (String, Rational) {
        let file = self.file;
        let rest = reduced_costs(file, target, weights);
        let (mut lines, mut total) = (Vec::new(), Rational::ZERO);
        for line in Line::all(file) {
            let weight = match line {
                Line::Row(row) => weights.get(row),
                Line::Column(column) => &rest[column],
            };
            let Bounds { lower, upper } = line.bounds(file).clone();
            let side = match weight.is_positive() {
                true => Bounds::new(None, upper),
                false => Bounds::new(lower, None),
            };
            // Only a solver's own weights can lack a bound, and those are within its tolerance.
            if let Some(bound) = side.lower.as_ref().or(side.upper.as_ref())
                && !weight.is_zero()
            {
                total += weight * bound;
                lines.push(format!(
                    "{} * ({})",
                    number(weight),
                    text::constraint(file, line, &side)
                ));
            }
        }
        if !fits(file, LARGEST_SHOWN) {
            let sum = format!(
                "({} rows and bounds, whose right sides add up to {})",
                lines.len(),
                number(&total)
            );
            return (block([sum]), total);
        }
        lines.push(format!(
            "sum: {} <= {}",
            text::sum(file, target, &Rational::ZERO),
            number(&total)
        ));
        (block(lines), total)
    }
}

const ADD_UP: &str = "Add up these rows and bounds, where a negative weight turns `>=` into `<=`:";
