//! Solving an LP of which no basis is known.

use crate::presolve::Presolve;
use crate::{Control, Outcome, Simplex, Timeout};

impl Simplex {
    /// Like [`Self::solve`], but it ignores the current basis and starts with presolve.
    pub fn solve_afresh(
        &mut self,
        costs: Option<&[f64]>,
        control: Control,
    ) -> Result<Outcome, Timeout> {
        let own = costs.map_or_else(|| vec![0.0; self.vars()], Vec::from);
        let mut presolve = Presolve::run(self, own, control)?;
        let mut reduced = presolve.reduced();
        let outcome = match costs {
            Some(_) => reduced.simplex.minimize_afresh(&reduced.costs, control)?,
            None => reduced.simplex.find_feasible(control)?,
        };
        let (statuses, culprit) = presolve.postsolve(&mut reduced, outcome);
        self.set_statuses(&statuses);
        if let Some(culprit) = culprit {
            self.catch_up(control)?;
            self.start_with(culprit);
        }
        match costs {
            Some(costs) if !matches!(outcome, Outcome::Infeasible { .. }) => {
                self.minimize(costs, control)
            }
            _ => self.solve(costs, control),
        }
    }
}
