//! The order of the methods, and the changes to the problem that each works under.

use crate::basis::jitter;
use crate::dual::Goal;
use crate::simplex::Tolerance;
use crate::{BasisStatus, Control, Outcome, Range, Simplex, Timeout};

/// The share by which costs are changed, so that few reduced costs tie.
const PERTURBATION: f64 = 5e-7;
/// How often the two methods take turns at removing what the other has shifted.
const MOST_TURNS: usize = 8;

impl Simplex {
    /// Looks for a feasible basis.
    ///
    /// It makes up costs for which the current basis is dual feasible, so every basis is a warm start.
    pub fn find_feasible(&mut self, control: Control) -> Result<Outcome, Timeout> {
        let is_warm = self.factorised.is_some();
        self.catch_up(control)?;
        if self.violated.best().is_none() {
            return Ok(Outcome::Solved);
        }
        let costs = (self.statuses.iter().enumerate()).map(|(var, it)| it.side() * (1.0 + jitter(var)));
        self.reduced_costs.clear();
        self.reduced_costs.extend(costs);
        self.costs.resize(self.vars(), 0.0);
        self.tolerance.dual = Tolerance::LOOSE.dual;
        self.dual(Goal::Feasibility { is_warm }, control)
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
        self.set_ranges(|range| range);
        Ok(outcome)
    }

    fn alternate(&mut self, costs: &[f64], control: Control) -> Result<Outcome, Timeout> {
        let mut is_unbounded = false;
        for turn in 0..MOST_TURNS {
            self.set_ranges(|range| range);
            self.set_costs(costs);
            let is_optimal = |it: &Self| (0..it.vars()).all(|var| it.gain(var) <= it.tolerance.dual);
            if self.violated.best().is_some() {
                if turn == 0 {
                    self.prepare_dual(control)?;
                }
                self.make_dual_feasible();
                match self.dual(Goal::Optimum, control)? {
                    Outcome::Solved => self.set_costs(costs),
                    other => return Ok(other),
                }
            } else if is_unbounded {
                return Ok(Outcome::Unbounded);
            } else if is_optimal(self) {
                return Ok(Outcome::Solved);
            }
            match self.primal(control)? {
                Outcome::GaveUp => break,
                outcome => is_unbounded = outcome == Outcome::Unbounded,
            }
        }
        Ok(Outcome::GaveUp)
    }

    /// Perturbs the costs, and moves to a basis that is dual feasible, if there is one.
    fn prepare_dual(&mut self, control: Control) -> Result<(), Timeout> {
        let is_stuck = |var| self.gain(var) > Tolerance::LOOSE.dual && self.ranges[var].width() == f64::INFINITY;
        let needs_phase_one = (0..self.vars()).any(is_stuck);
        self.perturb_costs();
        if needs_phase_one {
            // With these bounds every basis is dual feasible, and the objective is minus the sum of
            // the reduced costs that have the wrong sign under the true bounds.
            self.set_ranges(|range| match (range.lower.is_finite(), range.upper.is_finite()) {
                (true, true) => Range::new(0.0, 0.0),
                (true, false) => Range::new(0.0, 1.0),
                (false, true) => Range::new(-1.0, 0.0),
                (false, false) => Range::new(-1000.0, 1000.0),
            });
            self.make_dual_feasible();
            self.dual(Goal::Optimum, control)?;
            self.set_ranges(|range| range);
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

    fn set_costs(&mut self, costs: &[f64]) {
        self.costs.clear();
        self.costs.extend(costs);
        self.compute_reduced_costs();
    }

    /// Works under bounds that are a function of the given ones.
    fn set_ranges(&mut self, change: impl Fn(Range) -> Range) {
        for var in 0..self.vars() {
            self.ranges[var] = change(self.given[var]);
            match self.statuses[var] {
                BasisStatus::Basic => self.basis[self.positions[var] as usize].range = self.ranges[var],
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
