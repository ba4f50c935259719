//! Replies that claim too little: the solver missed a solution, or a better one.

use modecheck_lp::LpError;
use modecheck_model::linear_program::{Bounds, LinearProgram};
use modecheck_model::{Rational, Vector};

use super::{Judge, Judgement, MODERATE, is_moderate, largest, magnitude};
use crate::record::lp_answer::Printed;
use crate::wrong_lp::claim::{Claim, ErrorClass};
use crate::wrong_lp::doubles::exact;
use crate::wrong_lp::exact::{
    Line, add_penalty, any_point, best_point, fits, half_spaces, improving_directions, keep_near,
    own_part, smallest_point,
};
use crate::wrong_lp::said::PrintedEntries;

/// Past this many rows or columns, any moderate solution will do in place of the smallest.
const LARGE: usize = 100;

impl Judge<'_> {
    /// The program has a solution, and the solver saw none. By Farkas' lemma, a ray that is off by
    /// `v` exists exactly if every solution has an entry `1/v` times the size of the bounds.
    pub(super) fn false_infeasible(self) -> Result<Judgement, LpError> {
        let smallest = self.small_point(self.program)?.unwrap_or_default();
        let halves = half_spaces(self.program);
        let sizes = halves.iter().map(|row| row.bound.abs().to_f64());
        let size = sizes.fold(1.0, f64::max);
        let as_read = self.as_read();
        let of_read = match as_read == *self.program {
            true => Some(smallest.clone()),
            false => self.small_point(&as_read)?,
        };
        let class = match of_read {
            None => ErrorClass::Tolerance,
            Some(_) if !is_moderate(&smallest) => ErrorClass::Rounding,
            Some(point) if !is_moderate(&point) => ErrorClass::Tolerance,
            Some(_) => ErrorClass::Bug,
        };
        Ok(Judgement {
            claim: Claim::Infeasible,
            violation: (size / largest(&smallest).to_f64()).min(1.0),
            class,
            missed_point: (class == ErrorClass::Bug).then_some(smallest),
            breach: None,
        })
    }

    /// A solution that is moderate if any is.
    fn small_point(self, program: &LinearProgram) -> Result<Option<Vector>, LpError> {
        if !self.is_built_in && !fits(program, LARGE) {
            let point = any_point(program, self.budget)?;
            if point.as_ref().is_none_or(is_moderate) {
                return Ok(point);
            }
        }
        smallest_point(program, self.budget)
    }

    /// The solver calls this value optimal, perhaps at a point, and there is a better one. The
    /// violation is how much better a moderate solution can be.
    pub(super) fn worse_than_optimal(
        self,
        value: &Printed,
        point: Option<&PrintedEntries>,
    ) -> Result<Judgement, LpError> {
        let objective = &self.program.objective.terms;
        let best = best_point(&moderate(self.program), self.budget)?;
        let shortfall = best.map_or(Rational::ZERO, |best| &value.value - objective.dot(&best));
        let violation = shortfall.to_f64().max(0.0);
        let judgement = |class| Judgement::new(Claim::WorseThanOptimal, violation, class);
        if shortfall <= self.margin(value) || self.has_infinite_cost() {
            return Ok(judgement(ErrorClass::Rounding));
        }
        let (better, as_read) = (
            self.clearly_better(self.program, value, point)?,
            self.as_read(),
        );
        if better.is_none()
            || as_read != *self.program && self.clearly_better(&as_read, value, point)?.is_none()
        {
            return Ok(judgement(ErrorClass::Tolerance));
        }
        Ok(Judgement {
            missed_point: better,
            ..judgement(ErrorClass::Bug)
        })
    }

    /// The program is unbounded, and the solver says that it has an optimum, but gives none. That is
    /// a bug if, from a moderate solution, a direction gains more than the tolerance can explain.
    pub(super) fn missed_direction(self) -> Result<Judgement, LpError> {
        let mut class = ErrorClass::Bug;
        for program in [self.program.clone(), self.as_read()] {
            let mut search = improving_directions(program.clone(), Rational::ONE);
            for form in Line::all(&program).map(|line| line.terms(&program)) {
                let distance = add_penalty(&mut search, self.dual_tolerance(&form));
                keep_near(&mut search, &form, Rational::ZERO, &distance);
            }
            let explained =
                best_point(&search, self.budget)?.map(|it| search.objective.terms.dot(&it));
            if explained.is_none_or(|it| it >= Rational::ONE) {
                class = ErrorClass::Tolerance;
            } else if self.has_infinite_cost()
                || !self
                    .small_point(&program)?
                    .is_some_and(|it| is_moderate(&it))
            {
                class = class.max(ErrorClass::Rounding);
            }
        }
        Ok(Judgement::new(
            Claim::WorseThanOptimal,
            f64::INFINITY,
            class,
        ))
    }

    fn has_infinite_cost(self) -> bool {
        largest(&self.program.objective.terms).to_f64() >= self.contract.infinity
    }

    /// By how much the multiplier of a row, or the reduced cost of a column, may have the wrong sign.
    pub(super) fn dual_tolerance(self, form: &Vector) -> Rational {
        let round_off = exact(self.leeway.round_off) * exact(self.leeway.largest_cost);
        let tolerance = exact(self.leeway.dual) + round_off;
        // The solver may have scaled a small row up.
        match form.is_zero() {
            true => tolerance,
            false => tolerance / largest(form).min(Rational::ONE),
        }
    }

    /// A moderate solution that is better than `value` by more than the tolerance on reduced costs
    /// can explain, which is that tolerance for each unit by which a column or a row moves.
    ///
    /// Only what is not basic has a reduced cost, and that sits at a bound, or at 0 if it has none.
    /// So where the solver's point is not known, the move is counted from the farthest of those.
    fn clearly_better(
        self,
        program: &LinearProgram,
        value: &Printed,
        point: Option<&PrintedEntries>,
    ) -> Result<Option<Vector>, LpError> {
        let mut goal = &value.value - self.margin(value);
        if let Some(point) = point {
            goal -=
                exact(self.leeway.round_off) * magnitude(&program.objective.terms, &point.values);
        }
        let mut search = moderate(program);
        let columns = (0..program.columns.len()).map(Line::Column);
        for line in columns.chain((0..program.rows.len()).map(Line::Row)) {
            let form = line.terms(program);
            if form.is_zero() {
                continue;
            }
            let cost = self.dual_tolerance(&form);
            let starts = match (point, line.bounds(program)) {
                (Some(point), _) => {
                    let start = point.value_of(&form);
                    goal -= &cost * start.error;
                    vec![start.value]
                }
                (
                    None,
                    Bounds {
                        lower: None,
                        upper: None,
                    },
                ) => vec![Rational::ZERO],
                (None, Bounds { lower, upper }) => lower.iter().chain(upper).cloned().collect(),
            };
            let distance = add_penalty(&mut search, cost);
            for start in starts {
                keep_near(&mut search, &form, start, &distance);
            }
        }
        let best = best_point(&search, self.budget)?;
        let best = best.filter(|best| search.objective.terms.dot(best) < goal);
        Ok(best.map(|best| own_part(program, &best)))
    }
}

/// The program with only its moderate solutions.
fn moderate(program: &LinearProgram) -> LinearProgram {
    let mut program = program.clone();
    let limits = Bounds::new(Some((-MODERATE).into()), Some(MODERATE.into()));
    for column in 0..program.columns.len() {
        program.add_row(Vector::unit(column), limits.clone());
    }
    program
}
