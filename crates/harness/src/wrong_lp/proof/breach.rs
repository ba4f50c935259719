//! Where a solver's own vector fails.

use modecheck_model::{Rational, Vector};

use super::text::{self, block, number};
use super::{ADD_UP, Proof};
use crate::wrong_lp::Claim;
use crate::wrong_lp::exact::{Line, costs, reduced_costs, sense};
use crate::wrong_lp::judge::Breach;
use crate::wrong_lp::said::PrintedEntries;
use crate::wrong_lp::truth::value_at;

impl Proof<'_> {
    pub(super) fn show_breach(&self, claim: Claim, breach: &Breach) -> Vec<String> {
        let (file, said) = (self.file, self.said);
        let values = |it: &Option<PrintedEntries>| it.as_ref().map(|it| it.values.clone());
        let vector = values(&said.ray)
            .or(values(&said.point))
            .unwrap_or_default();
        let is_ray = claim == Claim::FalseRay;
        let noun = if is_ray { "ray" } else { "point" };
        let mut parts = vec![
            format!("The solver's {noun} is:"),
            text::by_column(file, &vector),
        ];
        let is_dual = claim == Claim::FalseDual;
        match breach {
            Breach::Outside(line) => {
                let (value, bounds) = (line.terms(file).dot(&vector), line.bounds(file));
                let (sentence, verb) = if is_ray {
                    ("Along it, this leaves its bounds:".into(), "changes by")
                } else {
                    let below = bounds.lower.iter().map(|end| end - &value);
                    let excess = below
                        .chain(bounds.upper.iter().map(|end| &value - end))
                        .max();
                    (
                        format!("It breaks this by {}:", number(&excess.unwrap_or_default())),
                        "=",
                    )
                };
                let value = format!("but {} {verb} {}", text::form(file, *line), number(&value));
                parts.extend([
                    sentence,
                    block([text::constraint(file, *line, bounds), value]),
                ]);
            }
            Breach::Objective if is_ray => parts.push(format!(
                "Along it the objective changes by {}, which is no improvement.",
                number(&file.objective.terms.dot(&vector))
            )),
            Breach::Objective => parts.push(format!(
                "The objective is {} there, and the solver says {}.",
                number(&value_at(file, &vector)),
                number(&self.claimed_value().unwrap_or_default())
            )),
            Breach::Sign(multipliers, line) => {
                parts = self.show_multipliers(multipliers, is_dual);
                let (lines, side) = self.show_price(multipliers, *line, is_dual);
                parts.extend([
                    format!("This sign needs {side} bound, and there is none:"),
                    block(lines),
                ]);
            }
            Breach::Slack(multipliers, line) => {
                parts.extend(self.show_multipliers(multipliers, is_dual));
                let (mut lines, side) = self.show_price(multipliers, *line, is_dual);
                let value = number(&line.terms(file).dot(&vector));
                lines.push(format!("but {} = {value}", text::form(file, *line)));
                let sentence = format!(
                    "By complementary slackness, this sign needs the point to be at {side} bound:"
                );
                parts.extend([sentence, block(lines)]);
            }
            Breach::Sum(multipliers) => {
                parts = self.show_multipliers(multipliers, is_dual);
                let target = if is_dual {
                    -&costs(file)
                } else {
                    Vector::default()
                };
                let (sum, total) = self.weighted_sum(&-multipliers, &target);
                parts.extend([ADD_UP.into(), sum]);
                parts.push(match self.claimed_value() {
                    Some(value) => format!(
                        "So the dual's objective is {}, and the solver's optimum is {}.",
                        number(&self.in_file(&-total)),
                        number(&value)
                    ),
                    None => "That is no contradiction.".into(),
                });
            }
        }
        parts
    }

    /// What turns multipliers of the plain program into the file's.
    fn sign(&self, is_dual: bool) -> Rational {
        if is_dual {
            sense(self.file)
        } else {
            Rational::ONE
        }
    }

    fn show_multipliers(&self, multipliers: &Vector, is_dual: bool) -> Vec<String> {
        let (noun, printed) = match is_dual {
            true => ("dual", self.said.duals.last()),
            false => ("Farkas vector", self.said.farkas.as_ref()),
        };
        let shown = multipliers.scaled(&self.sign(is_dual));
        let sentence = if printed.is_some_and(|it| it.values != shown) {
            format!("The solver's {noun} fails with either sign. Negated, it is:")
        } else if is_dual && !self.file.objective.is_maximized {
            format!("The solver's {noun} is:")
        } else {
            format!("The solver's {noun} fails with either sign. As printed, it is:")
        };
        vec![sentence, text::by_row(self.file, &shown)]
    }

    /// A line with its multiplier or reduced cost, and the bound that this sign stands for.
    fn show_price(
        &self,
        multipliers: &Vector,
        line: Line,
        is_dual: bool,
    ) -> (Vec<String>, &'static str) {
        let (file, sign) = (self.file, self.sign(is_dual));
        let costs = if is_dual {
            costs(file)
        } else {
            Vector::default()
        };
        let (price, words) = match line {
            Line::Row(row) => (multipliers.get(row).clone(), "multiplier".into()),
            Line::Column(column) => {
                let mut words = format!("reduced cost {}", number(&(costs.get(column) * &sign)));
                for (row, multiplier) in multipliers {
                    let a = file.rows[*row].terms.get(column);
                    if !a.is_zero() {
                        words += &format!(" - ({})({})", number(a), number(&(multiplier * &sign)));
                    }
                }
                (
                    reduced_costs(file, &costs, multipliers).swap_remove(column),
                    words,
                )
            }
        };
        let side = if price.is_positive() {
            "a lower"
        } else {
            "an upper"
        };
        let value = number(&(price * sign));
        let price = match words == format!("reduced cost {value}") {
            true => words,
            false => format!("{words} = {value}"),
        };
        (
            vec![text::constraint(file, line, line.bounds(file)), price],
            side,
        )
    }
}
