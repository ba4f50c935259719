//! The order of the methods, and the changes to the problem that each works under.

use crate::basis::jitter;
use crate::dual::Goal;
use crate::simplex::Tolerance;
use crate::{BasisStatus, Control, Outcome, Range, Simplex, Timeout};

/// The share by which costs are changed, so that few reduced costs tie.
const PERTURBATION: f64 = 1e-5;
/// The size of the costs of a search for a feasible basis. They only need to break ties. Near the
/// tolerance, they leave the ratio test free to choose large pivots, which can halve the steps.
const MADE_UP_COST: f64 = 10.0 * Tolerance::LOOSE.dual;
/// How far away a missing bound is put, and then put if that was too near.
const FAR_BOUNDS: [f64; 2] = [1e5, 1e8];
/// How often the two methods take turns at removing what the other has shifted.
const MOST_TURNS: usize = 8;

impl Simplex {
    /// Looks for a feasible basis, and from there, if there are costs, for one that minimises them.
    pub fn solve(&mut self, costs: Option<&[f64]>, control: Control) -> Result<Outcome, Timeout> {
        match (self.find_feasible(control)?, costs) {
            (Outcome::Solved, Some(costs)) => self.minimize(costs, control),
            (outcome, _) => Ok(outcome),
        }
    }

    /// Looks for a feasible basis.
    ///
    /// It makes up costs for which the current basis is dual feasible, so every basis is a warm start.
    pub fn find_feasible(&mut self, control: Control) -> Result<Outcome, Timeout> {
        self.find_feasible_within(self.step_limit(), control)
    }

    /// Like [`Self::find_feasible`], but it gives up after this many steps.
    pub fn find_feasible_within(
        &mut self,
        steps: usize,
        control: Control,
    ) -> Result<Outcome, Timeout> {
        let is_warm = self.factorised.is_some();
        self.catch_up(control)?;
        if self.violated.best().is_none() {
            return Ok(Outcome::Solved);
        }
        let costs = (self.statuses.iter().enumerate())
            .map(|(var, it)| it.side() * MADE_UP_COST * (1.0 + jitter(var)));
        self.reduced_costs.clear();
        self.reduced_costs.extend(costs);
        self.costs.resize(self.vars(), 0.0);
        self.tolerance.dual = Tolerance::LOOSE.dual;
        self.dual(Goal::Feasibility { is_warm }, steps, control)
    }

    /// Looks for a basis that minimises the sum of the variables times their costs, which should be
    /// near 1.
    pub fn minimize(&mut self, costs: &[f64], control: Control) -> Result<Outcome, Timeout> {
        self.catch_up(control)?;
        let mut outcome = Outcome::Solved;
        for tolerance in [Tolerance::LOOSE, Tolerance::TIGHT] {
            self.tolerance = tolerance;
            if outcome == Outcome::Solved {
                outcome = self.alternate(costs, control)?;
            }
        }
        self.restore_ranges();
        Ok(outcome)
    }

    /// From the slack basis. That may be feasible, but if flips make it dual feasible, that is better.
    pub(crate) fn minimize_afresh(
        &mut self,
        costs: &[f64],
        control: Control,
    ) -> Result<Outcome, Timeout> {
        self.catch_up(control)?;
        self.set_costs(costs);
        for var in 0..self.vars() {
            if self.gain(var) > 0.0 {
                self.place(var, BasisStatus::at(self.reduced_costs[var] < 0.0));
            }
        }
        self.minimize(costs, control)
    }

    fn alternate(&mut self, costs: &[f64], control: Control) -> Result<Outcome, Timeout> {
        let mut is_unbounded = false;
        for turn in 0..MOST_TURNS {
            self.restore_ranges();
            self.set_costs(costs);
            let is_optimal =
                |it: &Self| (0..it.vars()).all(|var| it.gain(var) <= it.tolerance.dual);
            if self.violated.best().is_some() {
                if turn == 0 {
                    self.perturb_costs();
                    self.solve_within_far_bounds(control)?;
                }
                self.make_dual_feasible();
                match self.dual(Goal::Optimum, self.step_limit(), control)? {
                    Outcome::Solved => self.set_costs(costs),
                    other => return Ok(other),
                }
            } else if is_unbounded {
                return Ok(Outcome::Unbounded);
            } else if is_optimal(self) {
                return Ok(Outcome::Solved);
            }
            if is_optimal(self) {
                continue;
            }
            match self.primal(control)? {
                Outcome::GaveUp => break,
                outcome => is_unbounded = outcome == Outcome::Unbounded,
            }
        }
        Ok(Outcome::GaveUp)
    }

    /// Gives the dual method a start, where some variable would gain without end: a far bound on it.
    /// Such bounds are seldom met at the optimum, so this usually does all the work.
    fn solve_within_far_bounds(&mut self, control: Control) -> Result<(), Timeout> {
        for far in FAR_BOUNDS {
            let is_stuck = |&var: &usize| {
                self.gain(var) > Tolerance::LOOSE.dual && self.ranges[var].width() == f64::INFINITY
            };
            let stuck = Vec::from_iter((0..self.vars()).filter(is_stuck));
            if stuck.is_empty() {
                break;
            }
            for var in stuck {
                let (value, far) = (self.values[var], far * (1.0 + jitter(var)));
                let (range, rises) = (&mut self.ranges[var], self.reduced_costs[var] < 0.0);
                match rises {
                    true => range.upper = value + far,
                    false => range.lower = value - far,
                }
                self.place(var, BasisStatus::at(rises));
            }
            self.compute_values();
            self.make_dual_feasible();
            self.dual(Goal::Optimum, self.step_limit(), control)?;
            self.restore_ranges();
        }
        Ok(())
    }

    fn perturb_costs(&mut self) {
        let size = PERTURBATION * self.tolerance.dual / Tolerance::LOOSE.dual;
        for (var, cost) in self.costs.iter_mut().enumerate() {
            let Range { lower, upper } = self.ranges[var];
            let side = match (lower.is_finite(), upper.is_finite()) {
                _ if lower == upper => 0.0,
                (true, true) if self.statuses[var] == BasisStatus::Basic => cost.signum(),
                (true, true) => self.reduced_costs[var].signum(),
                (true, false) => 1.0,
                (false, true) => -1.0,
                (false, false) => 0.0,
            };
            *cost += side * size * (1.0 + cost.abs()) * (1.0 + jitter(var));
        }
        self.compute_reduced_costs();
    }

    pub(crate) fn set_costs(&mut self, costs: &[f64]) {
        self.costs.clear();
        self.costs.extend(costs);
        self.compute_reduced_costs();
    }

    /// Goes back to the given bounds, and to values without the rounding errors of many updates.
    fn restore_ranges(&mut self) {
        for var in 0..self.vars() {
            if self.ranges[var] == self.given[var] {
                continue;
            }
            self.ranges[var] = self.given[var];
            match self.statuses[var] {
                BasisStatus::Basic => {
                    self.basis[self.positions[var] as usize].range = self.ranges[var]
                }
                status => self.place(var, status),
            }
        }
        self.compute_values();
    }

    /// Rounding can keep doubles going for ever.
    pub(crate) fn step_limit(&self) -> usize {
        1000 + 20 * self.vars()
    }
}
