//! Replies that claim too little: the solver missed a solution, or a better one.

use modecheck_lp::LpError;
use modecheck_model::linear_program::{Bounds, LinearProgram};
use modecheck_model::{Rational, Vector};

use super::{Judge, Judgement, MODERATE, is_moderate, largest, magnitude, margin};
use crate::wrong_lp::claim::{Claim, ErrorClass};
use crate::wrong_lp::contract::ROUND_OFF;
use crate::wrong_lp::doubles::exact;
use crate::wrong_lp::exact::{
    add_penalty, best_point, half_spaces, keep_near, own_part, smallest_point,
};

impl Judge<'_> {
    /// The program has a solution, and the solver saw none. By Farkas' lemma, a ray that is off by
    /// `v` exists exactly if every solution has an entry `1/v` times the size of the bounds.
    pub(super) fn false_infeasible(self) -> Result<Judgement, LpError> {
        let smallest = smallest_point(self.program)?.unwrap_or_default();
        let halves = half_spaces(self.program);
        let sizes = halves.iter().map(|row| row.bound.abs().to_f64());
        let size = sizes.fold(1.0, f64::max);
        let class = match smallest_point(&self.as_read())? {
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
        })
    }

    /// The solver calls this point optimal, and there is a better one. The violation is how much
    /// better a moderate solution can be.
    pub(super) fn worse_than_optimal(self, point: &Vector) -> Result<Judgement, LpError> {
        let objective = &self.program.objective.terms;
        let value = objective.dot(point);
        let best = best_point(&moderate(self.program))?;
        let shortfall = best.map_or(Rational::ZERO, |best| &value - objective.dot(&best));
        let has_infinite_cost = largest(objective).to_f64() >= self.contract.infinity;
        let better = self.clearly_better(self.program, point)?;
        let class = if shortfall <= margin(&value) || has_infinite_cost {
            ErrorClass::Rounding
        } else if better.is_none() || self.clearly_better(&self.as_read(), point)?.is_none() {
            ErrorClass::Tolerance
        } else {
            ErrorClass::Bug
        };
        Ok(Judgement {
            claim: Claim::WorseThanOptimal,
            violation: shortfall.to_f64().max(0.0),
            class,
            missed_point: better.filter(|_| class == ErrorClass::Bug),
        })
    }

    /// A moderate solution that is better than `point` by more than the tolerance on reduced costs
    /// can explain, which is that tolerance for each unit by which a column or a row moves.
    fn clearly_better(
        self,
        program: &LinearProgram,
        point: &Vector,
    ) -> Result<Option<Vector>, LpError> {
        let objective = &program.objective.terms;
        let tolerance = exact(self.contract.tolerance) + exact(ROUND_OFF) * largest(objective);
        let mut search = moderate(program);
        let columns = (0..program.columns.len()).map(Vector::unit);
        let rows = program.rows.iter().map(|row| row.terms.clone());
        for form in columns.chain(rows).filter(|form| !form.is_zero()) {
            // The solver may have scaled a small row up.
            let cost = &tolerance / largest(&form).min(Rational::ONE);
            let distance = add_penalty(&mut search, cost);
            keep_near(&mut search, &form, form.dot(point), &distance);
        }
        let value = objective.dot(point);
        let goal = &value - margin(&value) - exact(ROUND_OFF) * magnitude(objective, point);
        let best = best_point(&search)?;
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
