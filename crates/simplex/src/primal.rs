//! The primal simplex method, with projected steepest-edge pricing.

use crate::basis::{discrepancy, gain, jitter};
use crate::shortlist::Shortlist;
use crate::{BasisStatus, Control, Outcome, Progress, Simplex, Timeout};

/// Smaller entries of the entering column are taken for rounding errors.
const LEAST_PIVOT: f64 = 1e-9;
/// Steps without progress before the bounds are perturbed.
const MOST_STALLED_STEPS: usize = 30;
const PERTURBATION: f64 = 1e-6;

/// The length of each edge, measured in the variables that were non-basic at the start.
struct Pricing {
    is_reference: Vec<bool>,
    weights: Vec<f64>,
    gainful: Shortlist,
    /// The entering column, projected and multiplied by the inverse basis, by equation.
    products: Vec<f64>,
}

impl Pricing {
    fn new(simplex: &Simplex) -> Self {
        let is_reference = simplex.statuses.iter().map(|&it| it != BasisStatus::Basic);
        let mut pricing = Self {
            is_reference: is_reference.collect(),
            weights: vec![1.0; simplex.vars()],
            gainful: Shortlist::default(),
            products: vec![0.0; simplex.basis.len()],
        };
        pricing.gainful.grow(simplex.vars());
        pricing.reprice_all(simplex);
        pricing
    }

    fn reprice_all(&mut self, simplex: &Simplex) {
        (0..simplex.vars()).for_each(|var| self.reprice(simplex, var));
    }

    #[inline]
    fn reprice(&mut self, simplex: &Simplex, var: usize) {
        let gain = gain(simplex.freedoms[var], simplex.reduced_costs[var]);
        let gain = if gain > simplex.tolerance.dual {
            gain
        } else {
            0.0
        };
        self.gainful.set(var, gain * gain / self.weights[var]);
    }
}

/// What ends the move of the entering variable.
enum Stop {
    Never,
    OwnBound,
    Basic { position: usize, fall: f64 },
}

impl Simplex {
    /// Goes from a feasible basis to an optimal one. Where rounding breaks feasibility, and to leave
    /// a degenerate vertex, it widens the bounds.
    pub(crate) fn primal(&mut self, control: Control) -> Result<Outcome, Timeout> {
        let mut pricing = Pricing::new(self);
        let (mut stalled, mut postponed, mut must_rebuild) = (0, 0, false);
        for _ in 0..self.step_limit() {
            control.check_time()?;
            if std::mem::take(&mut must_rebuild) || self.needs_refactoring() {
                self.refactorise(control)?;
                self.compute_reduced_costs();
                pricing.reprice_all(self);
            }
            let Some(entering) = pricing.gainful.best() else {
                return Ok(Outcome::Solved);
            };
            let way = -self.reduced_costs[entering].signum();
            let column = self.matrix.column(entering).iter().copied();
            self.lu.load_column(&mut self.single, 0, 1.0, column);
            self.lu.ftran(&mut self.single, true);
            let is_fresh = self.lu.updates() == 0;
            let moved = match self.find_stop(entering, way) {
                Stop::Never if is_fresh => return Ok(Outcome::Unbounded),
                Stop::Never => None,
                Stop::OwnBound => Some(self.cross_range(entering, way, &mut pricing)),
                Stop::Basic { position, fall } => {
                    self.enter(entering, way, position, fall, &mut pricing)
                }
            };
            match moved {
                Some(length) => {
                    stalled = if length > self.tolerance.primal {
                        0
                    } else {
                        stalled + 1
                    };
                    postponed = 0;
                    (control.on_pivot)(Progress {
                        is_dual: false,
                        candidates: &pricing.gainful,
                    });
                }
                None if !is_fresh => must_rebuild = true,
                None if postponed < 64 => {
                    postponed += 1;
                    pricing
                        .gainful
                        .set(entering, 1e-8 * pricing.gainful.merit(entering));
                }
                None => break,
            }
            if stalled > MOST_STALLED_STEPS {
                stalled = 0;
                self.perturb_ranges();
            }
        }
        Ok(Outcome::GaveUp)
    }

    fn perturb_ranges(&mut self) {
        for basic in &mut self.basis {
            let var = basic.var as usize;
            let margin = PERTURBATION * (1.0 + jitter(var)) * (1.0 + basic.value.abs());
            if basic.range.width() > 0.0 {
                basic.range.lower = basic.range.lower.min(basic.value - margin);
                basic.range.upper = basic.range.upper.max(basic.value + margin);
                self.ranges[var] = basic.range;
            }
        }
    }

    /// Harris's ratio test: the largest pivot among the bounds that are met first, up to the tolerance.
    fn find_stop(&self, entering: usize, way: f64) -> Stop {
        let blockers = self
            .single
            .result
            .iter()
            .filter(|it| it.1[0].abs() > LEAST_PIVOT);
        let blockers = blockers.map(|&(position, [fall])| {
            let basic = &self.basis[position as usize];
            let room = match fall * way > 0.0 {
                true => basic.value - basic.range.lower,
                false => basic.range.upper - basic.value,
            };
            (position as usize, fall, room.max(0.0))
        });
        let mut longest = f64::INFINITY;
        for (_, fall, room) in blockers.clone() {
            if room + self.tolerance.primal < longest * fall.abs() {
                longest = (room + self.tolerance.primal) / fall.abs();
            }
        }
        match self.ranges[entering].width() {
            f64::INFINITY if longest == f64::INFINITY => return Stop::Never,
            width if width <= longest => return Stop::OwnBound,
            _ => {}
        }
        let first =
            blockers.filter(|(_, fall, room)| *room <= longest * fall.abs() * (1.0 + 1e-15));
        let largest = first.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        largest.map_or(Stop::Never, |(position, fall, _)| Stop::Basic {
            position,
            fall,
        })
    }

    fn move_basics(&mut self, step: f64) {
        for &(position, [fall]) in &self.single.result {
            self.basis[position as usize].value -= step * fall;
        }
    }

    fn cross_range(&mut self, var: usize, way: f64, pricing: &mut Pricing) -> f64 {
        let length = self.ranges[var].width();
        self.move_basics(way * length);
        self.place(var, BasisStatus::at(way > 0.0));
        pricing.reprice(self, var);
        length
    }

    /// Pivots and says how far the variable has moved, unless rounding errors have grown too large.
    fn enter(
        &mut self,
        entering: usize,
        way: f64,
        position: usize,
        pivot: f64,
        pricing: &mut Pricing,
    ) -> Option<f64> {
        let projected = self.single.result.iter().map(|&(at, [fall])| (at, fall));
        let projected =
            projected.filter(|it| pricing.is_reference[self.basis[it.0 as usize].var as usize]);
        let own = f64::from(u8::from(pricing.is_reference[entering]));
        let weight = own + projected.clone().map(|it| it.1 * it.1).sum::<f64>();
        self.lu
            .load_row(&mut self.double, 0, [(position as u32, 1.0)]);
        self.lu.load_row(&mut self.double, 1, projected);
        self.lu.btran(&mut self.double, true);
        self.matrix.sum_rows(&self.double.result, &mut self.row);
        let by_row = self
            .row
            .entries()
            .iter()
            .find(|it| it.0 as usize == entering);
        let allowed = if self.lu.updates() == 0 { 1e-3 } else { 1e-7 };
        if discrepancy(by_row.map_or(0.0, |entry| entry.1), pivot) > allowed {
            return None;
        }

        let (leaving, is_high) = (self.basis[position].var as usize, pivot * way < 0.0);
        let (value, range) = (self.basis[position].value, &mut self.ranges[leaving]);
        let is_fixed = range.width() == 0.0;
        let bound = if is_high {
            &mut range.upper
        } else {
            &mut range.lower
        };
        let mut step = (value - *bound) / pivot;
        // Harris's test may choose a value that is past its bound. The step must not go backwards.
        if step * way < 0.0 {
            (*bound, step) = (value, 0.0);
            if is_fixed {
                (range.lower, range.upper) = (value, value);
            }
        }
        self.move_basics(step);
        let cost_step = self.reduced_costs[entering] / pivot;
        self.exchange(position, BasisStatus::at(is_high), entering, step, pivot);
        self.basis[position].weight = 1.0;

        for &(equation, [_, product]) in &self.double.result {
            pricing.products[equation as usize] = product;
        }
        for &(var, rate) in self.row.entries() {
            let (var, ratio) = (var as usize, rate / pivot);
            self.reduced_costs[var] -= cost_step * rate;
            if self.freedoms[var] != 0 {
                let terms = self.matrix.column(var).iter();
                let product: f64 = terms.map(|it| it.1 * pricing.products[it.0 as usize]).sum();
                let least = f64::from(u8::from(pricing.is_reference[var])) + own * ratio * ratio;
                let updated = pricing.weights[var] + ratio * (ratio * weight - 2.0 * product);
                pricing.weights[var] = updated.max(least).max(1e-6);
                pricing.reprice(self, var);
            }
        }
        for &(equation, _) in &self.double.result {
            pricing.products[equation as usize] = 0.0;
        }
        (self.reduced_costs[entering], self.reduced_costs[leaving]) = (0.0, -cost_step);
        pricing.weights[leaving] = (weight / (pivot * pivot)).max(1e-6);
        pricing.reprice(self, entering);
        pricing.reprice(self, leaving);
        Some(step.abs())
    }
}
