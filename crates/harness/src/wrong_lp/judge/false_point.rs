//! Replies that claim too much: a solution, or a direction, that does not exist.

use modecheck_lp::{Budget, LpError};
use modecheck_model::linear_program::{Bounds, LinearProgram};
use modecheck_model::{Rational, Row, Vector};

use super::{Breach, Judge, Judgement, is_moderate, magnitude, sizes};
use crate::record::lp_answer::Printed;
use crate::wrong_lp::claim::{Claim, ErrorClass};
use crate::wrong_lp::contract::{RESIDUAL, ROUND_OFF};
use crate::wrong_lp::doubles::exact;
use crate::wrong_lp::exact::{
    Line, add_penalty, best_point, half_spaces, improving_directions, sides,
};
use crate::wrong_lp::said::PrintedEntries;

/// After this many LPs, the search for a point that passes by rounding assumes that there is one.
const MOST_CASES: usize = 64;

/// The tolerance is *far* below a number if it is at most this share of it.
const HARMLESS: f64 = 1e-2;

impl Judge<'_> {
    /// The most by which the solver's own point breaks a row or a bound, and what accounts for that.
    pub(super) fn violation_at(self, printed: &PrintedEntries) -> Judgement {
        let point = &printed.values;
        let excess = |row: &Row| row.normal.dot(point) - &row.bound;
        let program = self.without_huge_bounds();
        let allowance = self.allowance(&half_spaces(&program), point);
        let (tolerance, relative) = (exact(self.leeway.primal), exact(self.leeway.relative));
        let class = |row: &Row, excess: &Rational| {
            let terms = row.normal.into_iter();
            let dropped = terms.filter(|(_, a)| self.is_dropped(a)).cloned().collect();
            let excess =
                excess - magnitude(&dropped, point) - magnitude(&row.normal, &printed.errors);
            let round_off = &relative * (row.bound.abs() + magnitude(&row.normal, point));
            if excess <= tolerance {
                ErrorClass::Tolerance
            } else if excess <= &allowance + round_off {
                ErrorClass::Rounding
            } else {
                ErrorClass::Bug
            }
        };
        let halves =
            Line::all(&program).flat_map(|line| sides(&program, line).map(move |it| (line, it)));
        let broken = halves.filter_map(|(line, row)| {
            let excess = Some(excess(&row)).filter(Rational::is_positive)?;
            Some((class(&row, &excess), -excess, line))
        });
        let gravest = broken.min_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
        let violation = half_spaces(self.program).iter().map(excess).max();
        let violation = violation.unwrap_or_default().to_f64().max(0.0);
        match gravest {
            Some((ErrorClass::Bug, _, line)) => {
                Judgement::of_breach(Claim::FalsePoint, violation, Breach::Outside(line))
            }
            Some((class, ..)) => Judgement::new(Claim::FalsePoint, violation, class),
            None => Judgement::new(Claim::FalsePoint, violation, ErrorClass::Tolerance),
        }
    }

    /// By how much any row may be violated at this point, in addition to its own round-off.
    pub(super) fn allowance(self, rows: &[Row], point: &Vector) -> Rational {
        let tolerance = exact(self.leeway.primal);
        if self.contract.checks_rows {
            return tolerance;
        }
        // The coefficients count by themselves too, since a column that is 0 here was still pivoted on.
        let size = |row: &Row| {
            row.bound.abs() + magnitude(&row.normal, point) + sizes(&row.normal).sum::<Rational>()
        };
        let largest = rows.iter().map(size).max().unwrap_or_default();
        tolerance + exact(RESIDUAL) + exact(ROUND_OFF) * largest
    }

    /// The program has no solution, and the solver says that it has, but gives none. The violation
    /// is the least that any point has.
    pub(super) fn false_feasible(self) -> Result<Judgement, LpError> {
        let violation = least_violation(self.program, self.budget)?;
        let as_read = self.as_read();
        let least = match as_read == *self.program {
            true => violation.clone(),
            false => least_violation(&as_read, self.budget)?.min(violation.clone()),
        };
        let class = if least <= exact(self.leeway.primal) {
            ErrorClass::Tolerance
        } else if !self.leeway.is_none && self.may_pass_by_rounding()? {
            ErrorClass::Rounding
        } else {
            ErrorClass::Bug
        };
        Ok(Judgement::new(Claim::Feasible, violation.to_f64(), class))
    }

    /// No solution is as good as this value. So the solver calls the program with one more row feasible.
    pub(super) fn better_than_optimal(self, value: &Printed) -> Result<Judgement, LpError> {
        let mut program = self.program.clone();
        let at_most = Bounds::at_most(&value.value + self.margin(value));
        program.add_row(program.objective.terms.clone(), at_most);
        let as_good = Judge {
            program: &program,
            ..self
        };
        Ok(Judgement {
            claim: Claim::BetterThanOptimal,
            ..as_good.false_feasible()?
        })
    }

    /// The program has this optimal point, and the solver says that some direction improves for ever.
    pub(super) fn false_unbounded(self, best: &Vector) -> Result<Judgement, LpError> {
        let mut judgement = self.false_direction()?;
        let is_in_range = widest_range(self.program) <= self.contract.widest_range;
        if judgement.is_bug() && !(is_moderate(best) && is_in_range) {
            judgement.class = ErrorClass::Rounding;
        }
        Ok(judgement)
    }

    /// No direction improves for ever, and the solver says that one does.
    pub(super) fn false_direction(self) -> Result<Judgement, LpError> {
        // A direction must gain as much as the smallest cost, so the objective's scale does not matter.
        let gain = sizes(&self.program.objective.terms).min();
        let gain = gain.unwrap_or(Rational::ONE);
        let directions = improving_directions(self.without_huge_bounds(), gain);
        let of_directions = Judge {
            program: &directions,
            ..self
        };
        let mut judgement = of_directions.false_feasible()?;
        judgement.claim = Claim::Unbounded;
        if judgement.class == ErrorClass::Rounding && self.has_harmless_numbers() {
            judgement.class = ErrorClass::Bug;
        }
        Ok(judgement)
    }

    /// Whether each pivot and reduced cost of every basis is 0 or far above the tolerance. For
    /// integers it is at least 1 over a determinant, which Hadamard's inequality bounds.
    fn has_harmless_numbers(self) -> bool {
        let rows = self.program.rows.iter().map(|row| &row.terms);
        let lines = Vec::from_iter(rows.chain([&self.program.objective.terms]));
        let length = |line: &&Vector| line.dot(line).to_f64().sqrt().max(1.0);
        let determinant: f64 = lines.iter().map(length).product();
        lines
            .iter()
            .all(|line| sizes(line).all(|it| it.is_integer()))
            && determinant * self.leeway.primal.max(self.leeway.dual) <= HARMLESS
    }

    /// Whether a point of any size could break each row by no more than it may.
    ///
    /// A row's round-off grows with `|x|`, which is not linear. So each column is split into a
    /// positive and a negative part, and where a solution uses both, each sign is tried in turn.
    fn may_pass_by_rounding(self) -> Result<bool, LpError> {
        let program = self.without_huge_bounds();
        let rows = half_spaces(&program);
        let allowance = self.allowance(&rows, &Vector::default());
        let relative = self.leeway.relative;
        let mut split = LinearProgram::default();
        for row in &rows {
            let parts = row.normal.into_iter().flat_map(|(column, a)| {
                let share = if self.is_dropped(a) { 1.0 } else { relative };
                let error = a.abs() * exact(share);
                [(2 * column, a - &error), (2 * column + 1, -a - error)]
            });
            let bound = &row.bound + &allowance + exact(relative) * row.bound.abs();
            split.add_row(parts.collect(), Bounds::at_most(bound));
        }
        // The most that a column can have of a sign that its bounds forbid.
        let slight = &allowance + &allowance;
        for Bounds { lower, upper } in program.columns.iter().map(|column| &column.bounds) {
            let never_positive = upper.as_ref().is_some_and(|end| !end.is_positive());
            let never_negative = lower.as_ref().is_some_and(|end| !end.is_negative());
            for is_forbidden in [never_positive, never_negative] {
                let most = is_forbidden.then(|| slight.clone());
                split.add_column(Bounds::new(Some(Rational::ZERO), most));
            }
        }
        let mut cases = vec![split.columns.clone()];
        for _ in 0..MOST_CASES {
            let Some(case) = cases.pop() else { break };
            split.columns = case;
            let Some(point) = best_point(&split, self.budget)? else {
                continue;
            };
            let parts_of = |column: usize| [2 * column, 2 * column + 1];
            let mut columns = (0..program.columns.len()).map(parts_of);
            let Some(both) = columns.find(|parts| parts.iter().all(|&p| *point.get(p) > slight))
            else {
                return Ok(true);
            };
            for part in both {
                let mut case = split.columns.clone();
                case[part].bounds = Bounds::exactly(0);
                cases.push(case);
            }
        }
        Ok(!cases.is_empty())
    }
}

/// The least amount by which all rows and bounds must give way for a solution to exist.
fn least_violation(program: &LinearProgram, budget: &Budget) -> Result<Rational, LpError> {
    let mut eased = LinearProgram::default();
    for _ in &program.columns {
        eased.add_column(Bounds::default());
    }
    let allowance = add_penalty(&mut eased, Rational::ONE);
    for Row { normal, bound } in half_spaces(program) {
        eased.add_row(normal.plus(&-&allowance), Bounds::at_most(bound));
    }
    Ok(allowance.dot(&best_point(&eased, budget)?.unwrap_or_default()))
}

/// The largest ratio between the sizes of two coefficients of one row or one column.
fn widest_range(program: &LinearProgram) -> f64 {
    let mut columns = vec![Vec::new(); program.columns.len()];
    for (index, row) in program.rows.iter().enumerate() {
        for (column, a) in &row.terms {
            columns[*column].push((index, a.clone()));
        }
    }
    let rows = program.rows.iter().map(|row| row.terms.clone());
    let lines = rows.chain(columns.into_iter().map(Vector::from));
    let range = |line: Vector| Some((sizes(&line).max()? / sizes(&line).min()?).to_f64());
    lines.filter_map(range).fold(1.0, f64::max)
}
