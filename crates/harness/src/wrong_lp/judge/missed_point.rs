//! Replies that claim too little: the solver missed a solution, or a better one.

use modecheck_lp::{Bounds, LpError};
use modecheck_model::{Rational, Vector};

use super::{Judge, Judgement, MODERATE, is_moderate, largest, magnitude, margin};
use crate::wrong_lp::contract::ROUND_OFF;
use crate::wrong_lp::program::{Program, exact};
use crate::wrong_lp::{Claim, Excuse};

impl Judge<'_> {
    /// The program has a solution, and the solver saw none. By Farkas' lemma, a ray that is off by
    /// `v` exists exactly if every solution has an entry `1/v` times the size of the bounds.
    pub(super) fn false_infeasible(self) -> Result<Judgement, LpError> {
        let smallest = self.program.smallest_point()?.unwrap_or_default();
        let bounds = self.program.half_spaces().into_iter();
        let size = bounds
            .map(|row| row.bound.abs().to_f64())
            .fold(1.0, f64::max);
        let excuse = match self.as_read().smallest_point()? {
            None => Excuse::Tolerance,
            Some(_) if !is_moderate(&smallest) => Excuse::Rounding,
            Some(point) if !is_moderate(&point) => Excuse::Tolerance,
            Some(_) => Excuse::Bug,
        };
        Ok(Judgement {
            claim: Claim::Infeasible,
            violation: (size / largest(&smallest).to_f64()).min(1.0),
            excuse,
            missed_point: (excuse == Excuse::Bug).then_some(smallest),
        })
    }

    /// The solver calls this point optimal, and there is a better one. The violation is how much
    /// better a moderate solution can be.
    pub(super) fn worse_than_optimal(self, point: &Vector) -> Result<Judgement, LpError> {
        let objective = &self.program.objective;
        let value = objective.dot(point);
        let best = moderate(self.program).best_point()?;
        let shortfall = best.map_or(Rational::ZERO, |best| objective.dot(&best) - &value);
        let has_infinite_cost = largest(objective).to_f64() >= self.contract.infinity;
        let better = self.clearly_better(self.program, point)?;
        let excuse = if shortfall <= margin(&value) || has_infinite_cost {
            Excuse::Rounding
        } else if better.is_none() || self.clearly_better(&self.as_read(), point)?.is_none() {
            Excuse::Tolerance
        } else {
            Excuse::Bug
        };
        Ok(Judgement {
            claim: Claim::WorseThanOptimal,
            violation: shortfall.to_f64().max(0.0),
            excuse,
            missed_point: better.filter(|_| excuse == Excuse::Bug),
        })
    }

    /// A moderate solution that gains more over `point` than reduced costs within the tolerance can
    /// hide: that tolerance for each unit by which a column or a row moves.
    fn clearly_better(self, program: &Program, point: &Vector) -> Result<Option<Vector>, LpError> {
        let objective = &program.objective;
        let tolerance = exact(self.contract.tolerance) + exact(ROUND_OFF) * largest(objective);
        let mut search = moderate(program);
        let columns = (0..program.columns.len()).map(Vector::unit);
        let rows = program.rows.iter().map(|(terms, _)| terms.clone());
        for form in columns.chain(rows).filter(|form| !form.is_zero()) {
            // The solver may have scaled a small row up.
            let distance = search.add_penalty(&tolerance / largest(&form).min(Rational::ONE));
            search.keep_near(&form, &form.dot(point), &distance);
        }
        let value = objective.dot(point);
        let goal = margin(&value) + value + exact(ROUND_OFF) * magnitude(objective, point);
        let best = search.best_point()?;
        let best = best.filter(|best| search.objective.dot(best) > goal);
        Ok(best.map(|best| program.own_part(&best)))
    }
}

/// The program with only its moderate solutions.
fn moderate(program: &Program) -> Program {
    let mut program = program.clone();
    let limit = |column| (Vector::unit(column), Bounds::between(-MODERATE, MODERATE));
    program.rows.extend((0..program.columns.len()).map(limit));
    program
}
