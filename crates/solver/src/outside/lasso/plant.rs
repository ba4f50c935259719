//! What a plant and a dwell ask of a lasso, beside the formula.

use modecheck_model::plant::modes_by_component;
use modecheck_model::{Constraint, Lit, Rational, Vector};

use super::gates::Lasso;
use crate::outside::work::Worked;

/// What a schedule must do beside satisfying a formula.
#[derive(Clone, Default)]
pub(crate) struct LassoDemands {
    /// The least time between two switches of one component.
    pub dwell: Option<Rational>,
    /// A sum of the variables that a round of the loop must not raise.
    pub falling: Option<Vector>,
}

impl Lasso<'_> {
    pub fn keep_to_plant(&mut self, demands: &LassoDemands) -> Worked {
        let model = self.model;
        for row in model.free_start.iter().flat_map(Constraint::rows) {
            let growth = self.growth(&row.normal, 0);
            let holds = self.below(growth, row.bound, false);
            self.require(holds);
        }
        // A mode that runs has the whole step's time, so a limit is linear in the times.
        for row in model.limits.iter().flat_map(Constraint::rows) {
            for step in 0..self.steps {
                let load = row
                    .normal
                    .into_iter()
                    .map(|(mode, it)| (self.duration(step, *mode), it.clone()));
                let excess = Vector::from_iter(load).plus(&self.length(step).scaled(&-&row.bound));
                let holds = self.below(excess, Rational::ZERO, false);
                self.require(holds);
            }
            self.spend()?;
        }
        for (mode, guard) in model
            .modes
            .iter()
            .enumerate()
            .filter_map(|(at, it)| Some((at, it.guard?)))
        {
            let inside = self.zone(model.constraints(guard), true, 2 * self.steps);
            for step in 0..self.steps {
                let is_idle = self.is_idle(step, mode);
                self.require_any(vec![is_idle, inside[2 * step + 1]]);
            }
            self.spend()?;
        }
        if let Some(terms) = &demands.falling {
            let [first, last] = [self.first, self.steps].map(|it| self.growth(terms, it));
            let holds = self.below(last.plus(&-&first), Rational::ZERO, false);
            self.require(holds);
        }
        if let Some(dwell) = &demands.dwell {
            (modes_by_component(model).iter())
                .try_for_each(|modes| self.keep_dwell(modes, dwell))?;
        }
        Ok(())
    }

    /// Of two instants less than the dwell apart, one is no switch of this component.
    fn keep_dwell(&mut self, modes: &[usize], dwell: &Rational) -> Worked {
        let round = self.steps - self.first;
        let mut goes_on = vec![Lit::TRUE];
        for instant in 1..=self.steps {
            let after = if instant == self.steps {
                self.first
            } else {
                instant
            };
            let same = modes.iter().map(|&mode| {
                let runs = [instant - 1, after].map(|step| !self.is_idle(step, mode));
                self.all(runs.into())
            });
            let same = same.collect();
            goes_on.push(self.junction(false, same));
        }
        goes_on.extend_from_within(self.first + 1..);
        for early in 1..=self.steps {
            for late in early + 1..=self.steps.max(early + round) {
                let gap = self.time(late).plus(&-&self.time(early));
                let is_apart = !self.below(gap, dwell.clone(), true);
                self.require_any(vec![goes_on[early], goes_on[late], is_apart]);
            }
            self.spend()?;
        }
        Ok(())
    }
}
