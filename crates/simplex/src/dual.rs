//! The dual simplex method, with steepest-edge pricing.

use crate::basis::{discrepancy, jitter};
use crate::lu::Work;
use crate::ratio_test::Columns;
use crate::{BasisStatus, Control, Outcome, Progress, Simplex, Timeout};

const LEAST_WEIGHT: f64 = 1e-4;
const MOST_WEIGHT: f64 = 1e50;
/// Most warm starts end within this many steps, too few for exact pricing weights to pay off.
const APPROXIMATE_STEPS: usize = 50;
/// A row whose pivot would be smaller waits until the others have had their turn.
const SMALL_PIVOT: f64 = 1e-6;

/// What the reduced costs stand for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// The costs.
    Optimum,
    /// Nothing: they are made up, for a search of a feasible point.
    Feasibility { is_warm: bool },
}

/// A step that the ratio test has chosen.
#[derive(Clone, Copy)]
struct Step {
    position: usize,
    /// How far the leaving variable is above its upper bound, or if negative, below its lower.
    excess: f64,
    entering: usize,
    /// The pivot, as computed by row.
    rate: f64,
}

impl Simplex {
    /// Goes from a dual feasible basis to one that is primal feasible too. Where rounding breaks dual
    /// feasibility, it shifts the costs.
    pub(crate) fn dual(
        &mut self,
        goal: Goal,
        steps: usize,
        control: Control,
    ) -> Result<Outcome, Timeout> {
        let (mut pivots, mut postponed) = (0, 0);
        for _ in 0..steps {
            control.check_time()?;
            if self.needs_refactoring() {
                self.rebuild(goal, control)?;
            }
            let Some(position) = self.violated.best() else {
                return Ok(Outcome::Solved);
            };
            if !self.compute_multipliers(position) {
                continue;
            }
            (self.matrix).sum_rows(&self.multipliers.result, &mut self.row);
            let basic = self.basis[position];
            let excess = basic.value - basic.value.max(basic.range.lower).min(basic.range.upper);
            let columns = Columns {
                freedoms: &self.freedoms,
                reduced_costs: &self.reduced_costs,
                ranges: &self.ranges,
            };
            let choice =
                (self.ratio_test).choose(self.row.entries(), excess, columns, self.tolerance);
            let is_fresh = self.lu.updates() == 0;
            let Some((entering, rate)) = choice else {
                if is_fresh || self.row_explains(basic.value, excess) {
                    let (var, too_low) = (basic.var as usize, excess < 0.0);
                    return Ok(Outcome::Infeasible { var, too_low });
                }
                self.rebuild(goal, control)?;
                continue;
            };
            if rate.abs() < SMALL_PIVOT && postponed < 8 {
                postponed += 1;
                self.violated
                    .set(position, 1e-8 * self.violated.merit(position));
                continue;
            }
            let step = Step {
                position,
                excess,
                entering,
                rate,
            };
            let is_exact =
                goal != Goal::Feasibility { is_warm: true } || pivots >= APPROXIMATE_STEPS;
            if self.pivot(step, is_exact) {
                (pivots, postponed) = (pivots + 1, 0);
                (control.on_pivot)(Progress {
                    is_dual: true,
                    candidates: &self.violated,
                });
            } else if !is_fresh {
                self.rebuild(goal, control)?;
            } else if postponed < 64 {
                postponed += 1;
                self.violated
                    .set(position, 1e-8 * self.violated.merit(position));
            } else {
                break;
            }
        }
        Ok(Outcome::GaveUp)
    }

    /// Makes a variable the first to leave, if it is basic and out of bounds.
    pub(crate) fn start_with(&mut self, var: usize) {
        let position = self.positions[var] as usize;
        if self.statuses[var] == BasisStatus::Basic && self.violated.merit(position) > 0.0 {
            self.basis[position].weight = MOST_WEIGHT;
            self.violated.set(position, f64::MAX);
        }
    }

    fn rebuild(&mut self, goal: Goal, control: Control) -> Result<(), Timeout> {
        self.refactorise(control)?;
        if goal == Goal::Optimum {
            self.compute_reduced_costs();
        }
        self.make_dual_feasible();
        Ok(())
    }

    /// Flips each variable that would gain by it, or if it has no other bound, shifts its cost.
    pub(crate) fn make_dual_feasible(&mut self) {
        for var in 0..self.vars() {
            if self.gain(var) <= self.tolerance.dual {
                continue;
            }
            if self.ranges[var].width() < f64::INFINITY {
                let step = self.flip(var);
                self.moves.push((var as u32, step));
            } else {
                let margin = (1.0 + jitter(var)) * self.tolerance.dual;
                self.shift_cost(var, margin * self.statuses[var].side());
            }
        }
        self.apply_moves();
    }

    /// Moves a variable to its other bound, and says how far that is.
    fn flip(&mut self, var: usize) -> f64 {
        let before = self.values[var];
        self.place(
            var,
            BasisStatus::at(self.statuses[var] == BasisStatus::AtLower),
        );
        self.values[var] - before
    }

    fn shift_cost(&mut self, var: usize, reduced_cost: f64) {
        self.costs[var] += reduced_cost - self.reduced_costs[var];
        self.reduced_costs[var] = reduced_cost;
    }

    /// Computes a row of the inverse basis, and says whether its weight was near enough to keep it
    /// as the choice.
    fn compute_multipliers(&mut self, position: usize) -> bool {
        self.lu
            .load_row(&mut self.multipliers, 0, [(position as u32, 1.0)]);
        self.lu.btran(&mut self.multipliers, true);
        let squares = self.multipliers().map(|entry| entry.1 * entry.1);
        let weight = squares.sum::<f64>().clamp(LEAST_WEIGHT, MOST_WEIGHT);
        let estimate = std::mem::replace(&mut self.basis[position].weight, weight);
        let is_too_good = estimate < 0.25 * weight;
        if is_too_good {
            self.reprice(position);
        }
        !is_too_good
    }

    /// Whether the row gives its basic variable this value, which has been updated many times.
    fn row_explains(&self, value: f64, excess: f64) -> bool {
        let terms = self.row.entries().iter();
        let sum: f64 = terms.map(|it| it.1 * self.values[it.0 as usize]).sum();
        (sum + value).abs() < 1e-6 * excess.abs()
    }

    /// Makes the step, unless rounding errors have grown too large.
    fn pivot(&mut self, step: Step, with_weights: bool) -> bool {
        let is_done;
        if with_weights && !self.ratio_test.flips.is_empty() {
            let mut work = std::mem::take(&mut self.triple);
            is_done = self.pivot_in(step, &mut work, Some(1), Some(2));
            self.triple = work;
        } else if with_weights || !self.ratio_test.flips.is_empty() {
            let mut work = std::mem::take(&mut self.double);
            is_done = match with_weights {
                true => self.pivot_in(step, &mut work, Some(1), None),
                false => self.pivot_in(step, &mut work, None, Some(1)),
            };
            self.double = work;
        } else {
            let mut work = std::mem::take(&mut self.single);
            is_done = self.pivot_in(step, &mut work, None, None);
            self.single = work;
        }
        is_done
    }

    /// One ftran serves the entering column, and in the given lanes, the weights and the flips.
    #[inline(always)]
    fn pivot_in<const N: usize>(
        &mut self,
        Step {
            position,
            excess,
            entering,
            rate,
        }: Step,
        work: &mut Work<N>,
        weight_lane: Option<usize>,
        flip_lane: Option<usize>,
    ) -> bool {
        let column = |var: usize| self.matrix.column(var).iter().copied();
        self.lu.load_column(work, 0, 1.0, column(entering));
        if let Some(lane) = weight_lane {
            self.lu.load_column(work, lane, 1.0, self.multipliers());
        }
        if let Some(lane) = flip_lane {
            for var in self.ratio_test.flips.iter().map(|&var| var as usize) {
                let step = self.ranges[var].width() * self.statuses[var].side();
                self.lu.load_column(work, lane, step, column(var));
            }
        }
        self.lu.ftran(work, true);
        let own = work.result.iter().find(|it| it.0 as usize == position);
        let own = own.map_or([0.0; N], |entry| entry.1);
        let allowed = if self.lu.updates() == 0 { 1e-3 } else { 1e-7 };
        if discrepancy(own[0], rate) > allowed {
            return false;
        }

        let flipped = |lanes: &[f64; N]| flip_lane.map_or(0.0, |lane| lanes[lane]);
        let (inverse, weight) = (1.0 / own[0], self.basis[position].weight);
        let (step, tolerance) = ((excess - flipped(&own)) * inverse, self.tolerance.primal);
        for (other, lanes) in &work.result {
            let basic = &mut self.basis[*other as usize];
            basic.value -= step * lanes[0] + flipped(lanes);
            if let Some(lane) = weight_lane {
                let ratio = lanes[0] * inverse;
                let updated = basic.weight + ratio * (ratio * weight - 2.0 * lanes[lane]);
                basic.weight = if updated > LEAST_WEIGHT {
                    updated
                } else {
                    LEAST_WEIGHT
                };
            }
            self.violated.set(*other as usize, basic.merit(tolerance));
        }
        self.basis[position].weight = (weight * inverse * inverse).max(LEAST_WEIGHT);
        for flip in 0..self.ratio_test.flips.len() {
            self.flip(self.ratio_test.flips[flip] as usize);
        }
        // Harris's test may choose a cost that has the wrong sign. The step must not go backwards.
        if self.reduced_costs[entering] * rate * excess < 0.0 {
            self.shift_cost(entering, 0.0);
        }
        self.update_reduced_costs(entering, rate, position);
        self.exchange(
            position,
            BasisStatus::at(excess > 0.0),
            entering,
            step,
            own[0],
        );
        true
    }

    fn update_reduced_costs(&mut self, entering: usize, rate: f64, position: usize) {
        let reduced_costs = &mut self.reduced_costs[..];
        let step = reduced_costs[entering] / rate;
        if step != 0.0 {
            for &(var, rate) in self.row.entries() {
                reduced_costs[var as usize] -= step * rate;
            }
        }
        reduced_costs[entering] = 0.0;
        reduced_costs[self.basis[position].var as usize] = -step;
    }
}

impl BasisStatus {
    /// The way in which a variable can leave its bound, which is the sign of a dual feasible cost.
    #[inline]
    pub(crate) fn side(self) -> f64 {
        match self {
            Self::AtLower => 1.0,
            Self::AtUpper => -1.0,
            Self::Free | Self::Basic => 0.0,
        }
    }
}
