//! Simplex steps on long numbers. Each solves its basis afresh, by lifting.
//!
//! Signs decide what is a valid pivot, and they are exact. Which valid pivot is the best is decided
//! on leading bits, except in the primal ratio test, where a wrong choice would lose feasibility.

use index_vec::{IndexVec, index_vec};
use modecheck_rational::{Fraction, Rational};
use modecheck_simplex::BasisStatus::{self, AtLower, AtUpper, Basic, Free};

use super::basis::Simplex;
use super::{Found, logarithm, made_up_cost, primal_patience, uneven_cost, words};
use crate::lifting::{LiftedBasis, Point};
use crate::outcome::reduced;
use crate::sparse_lp::SparseLp;
use crate::{LpError, Session, Terms, Var};

/// The largest cost starts with this many bits. All are cut to whole numbers after each step.
const COST_BITS: u32 = 44;

pub(super) struct Long<'a> {
    problem: &'a SparseLp<Rational>,
    session: &'a Session,
    pub statuses: IndexVec<Var, BasisStatus>,
    /// A step whose numbers have fewer words is short.
    least_words: usize,
    /// The dual method's reduced costs, once it has needed them.
    costs: IndexVec<Var, i64>,
    /// As in the steps on short numbers.
    weights: IndexVec<Var, i64>,
    /// The dual steps so far, and the primal ones since the last that moved.
    dual_steps: usize,
    stalled: usize,
}

enum Step {
    End(Found),
    Pivot {
        entering: Var,
        leaving: Var,
        bound: BasisStatus,
        words: usize,
    },
}

impl<'a> Long<'a> {
    pub fn new(
        problem: &'a SparseLp<Rational>,
        statuses: &[BasisStatus],
        least_words: usize,
        session: &'a Session,
    ) -> Self {
        Self {
            statuses: statuses.iter().copied().collect(),
            costs: IndexVec::new(),
            weights: index_vec![0; statuses.len()],
            dual_steps: 0,
            stalled: 0,
            problem,
            session,
            least_words,
        }
    }

    /// `None` after `patience` short steps in a row, or if a basis cannot be lifted.
    pub fn solve(
        &mut self,
        objective: Option<&Terms>,
        patience: usize,
    ) -> Result<Option<(Found, Point)>, LpError> {
        let mut short_steps = 0;
        loop {
            self.session.check_time()?;
            let statuses = self.statuses.raw.clone();
            let Some(basis) = LiftedBasis::new(self.problem, &statuses, self.session)? else {
                return Ok(None);
            };
            let point = basis.point()?;
            let step = match (self.dual_step(&basis, &point, objective)?, objective) {
                (Step::End(Found::Feasible), Some(objective)) => {
                    self.primal_step(&basis, &point, objective)?
                }
                (step, _) => step,
            };
            match step {
                Step::End(found) => return Ok(Some((found, point))),
                Step::Pivot {
                    entering,
                    leaving,
                    bound,
                    words,
                } => {
                    self.statuses[entering] = Basic;
                    self.statuses[leaving] = bound;
                    self.session.count_pivots(1);
                    short_steps = if words < self.least_words {
                        short_steps + 1
                    } else {
                        0
                    };
                    if short_steps == patience {
                        return Ok(None);
                    }
                }
            }
        }
    }

    fn can_gain(&self, (var, rate): &(Var, Fraction)) -> bool {
        (self.problem).can_move(*var, self.statuses[*var], rate.is_positive())
    }

    fn dual_step(
        &mut self,
        basis: &LiftedBasis,
        point: &Point,
        objective: Option<&Terms>,
    ) -> Result<Step, LpError> {
        // Cutting the costs could let it cycle. Least indices, with no costs, cannot.
        let bland = self.dual_steps > 1000 + 10 * self.statuses.len();
        let excess = |(var, value)| Some((var, self.problem.excess(var, value)?));
        let violated = Vec::from_iter(point.iter_enumerated().filter_map(excess));
        let merit =
            |(var, excess): &&(Var, Fraction)| logarithm(excess.bits()) - self.weights[*var];
        let worst = if bland {
            violated.first()
        } else {
            violated.iter().max_by_key(merit)
        };
        let Some(&(leaving, ref excess)) = worst else {
            return Ok(Step::End(Found::Feasible));
        };
        let count = violated.len();
        (self.session).log_progress(format_args!(
            "dual simplex in rationals, {count} violated bounds"
        ));
        let ray = basis.ray(leaving, excess.is_negative())?;
        if !ray.iter().any(|term| self.can_gain(term)) {
            return Ok(Step::End(Found::Infeasible(reduced(&ray, self.session)?)));
        }
        if self.costs.is_empty() {
            self.invent_costs(basis, objective)?;
        }
        let row = Vec::from_iter(
            ray.iter()
                .map(|term| (term.0, term.1.leading_bits(), self.can_gain(term))),
        );
        let length = |(var, (size, exponent), _): &&(Var, (i64, i64), bool)| match bland {
            true => (0, 0),
            false => rank(
                (i128::from(self.costs[*var]).abs() << 64) / i128::from(size.abs()),
                -exponent,
            ),
        };
        let helpful = row.iter().filter(|term| term.2);
        let &(entering, pivot, _) = helpful.min_by_key(length).expect("one can gain");
        let bound = if excess.is_negative() {
            AtLower
        } else {
            AtUpper
        };
        let cost = self.costs[entering];
        for &(var, rate, _) in &row {
            let status = if var == leaving {
                bound
            } else {
                self.statuses[var]
            };
            self.set_cost(var, status, self.costs[var] - share(cost, rate, pivot));
        }
        self.costs[entering] = 0;
        self.update_weights(basis, &ray, entering, pivot.1 + 31)?;
        self.dual_steps += 1;
        let words = words(ray.iter().map(|term| term.1.bits()));
        Ok(Step::Pivot {
            entering,
            leaving,
            bound,
            words,
        })
    }

    /// Goes on with the costs and weights of short dual steps, so that their progress is kept.
    pub fn resume(&mut self, short: &Simplex) {
        let costs = short.costs.iter_enumerated();
        self.adopt_costs(costs.map(|(var, cost)| (var, cost.clone().into())));
        for (var, weight) in short.basis.iter().zip(&short.weights) {
            self.weights[*var] = *weight;
        }
    }

    /// Those of the objective if there is one, so that a basis that was nearly optimal stays so.
    fn invent_costs(
        &mut self,
        basis: &LiftedBasis,
        objective: Option<&Terms>,
    ) -> Result<(), LpError> {
        let costs: Terms<Fraction> = match objective {
            Some(objective) => basis
                .reduced(objective)?
                .into_iter()
                .map(|(var, gain)| (var, -gain))
                .collect(),
            None => (self.statuses.iter_enumerated())
                .map(|(var, status)| (var, made_up_cost(var, *status).into()))
                .collect(),
        };
        self.adopt_costs(costs);
        Ok(())
    }

    fn adopt_costs(&mut self, costs: impl IntoIterator<Item = (Var, Fraction)>) {
        let mut leading = index_vec![(0, 0); self.statuses.len()];
        for (var, cost) in costs.into_iter().filter(|cost| !cost.1.is_zero()) {
            leading[var] = cost.leading_bits();
        }
        let exponents = leading.iter().filter(|it| it.0 != 0).map(|it| it.1);
        let largest = exponents.max().unwrap_or(0);
        self.costs = index_vec![0; self.statuses.len()];
        for (var, cost) in leading.into_iter_enumerated() {
            let cost = share(1 << COST_BITS, cost, (1 << 31, largest));
            self.set_cost(var, self.statuses[var], cost);
        }
    }

    /// A cost whose sign is wrong for the status is replaced by a small one.
    fn set_cost(&mut self, var: Var, status: BasisStatus, cost: i64) {
        let (least, most) = (uneven_cost(var), 1 << 60);
        self.costs[var] = match status {
            AtLower => cost.clamp(least, most),
            AtUpper => cost.clamp(-most, -least),
            Free | Basic => 0,
        };
    }

    /// Devex on binary logarithms. The row's entries for the rows' own variables are the multipliers.
    fn update_weights(
        &mut self,
        basis: &LiftedBasis,
        row: &Terms<Fraction>,
        entering: Var,
        pivot: i64,
    ) -> Result<(), LpError> {
        let multipliers = row
            .iter()
            .filter(|term| self.problem.equation_of[term.0].is_some());
        let largest = multipliers
            .clone()
            .map(|term| logarithm(term.1.bits()))
            .max();
        let own = largest.unwrap_or(0) + i64::from(multipliers.count().max(1).ilog2() / 2) - pivot;
        for (var, rate) in basis.edge(entering)?.iter_enumerated() {
            if !rate.is_zero() {
                self.weights[var] = self.weights[var].max(own + logarithm(rate.bits()));
            }
        }
        self.weights[entering] = own;
        Ok(())
    }

    fn primal_step(
        &mut self,
        basis: &LiftedBasis,
        point: &Point,
        objective: &Terms,
    ) -> Result<Step, LpError> {
        (self.session).log_progress(format_args!("primal simplex in rationals"));
        let gains = basis.reduced(objective)?;
        let mut gainful = gains.iter().filter(|term| self.can_gain(term));
        let bland = self.stalled > primal_patience(self.problem);
        let steepest = match bland {
            true => gainful.next(),
            false => gainful.max_by_key(|term| size(&term.1)),
        };
        let Some(&(entering, ref gain)) = steepest else {
            return Ok(Step::End(Found::Optimal(gains)));
        };
        // Of the bounds that are met first, the largest pivot stalls least. Bland's rule takes the first.
        let mut first: Option<(Var, bool, Fraction, Fraction)> = None;
        for (var, rate) in basis.edge(entering)?.into_iter_enumerated() {
            let rises = rate.sign() == gain.sign();
            if let Some(end) = self.problem.bounds[var]
                .end(rises)
                .filter(|_| !rate.is_zero())
            {
                self.session.check_time_after(rate.bits().1 as usize / 8)?;
                let room = point[var].minus(end);
                let is_better = |(_, _, least, pivot): &(_, _, Fraction, Fraction)| {
                    let order = match room.is_zero() || least.is_zero() {
                        true => least.is_zero().cmp(&room.is_zero()),
                        false => room.cmp_quotients(&rate, least, pivot),
                    };
                    order.is_lt() || order.is_eq() && !bland && size(&rate) > size(pivot)
                };
                if first.as_ref().is_none_or(is_better) {
                    first = Some((var, rises, room, rate));
                }
            }
        }
        let Some((leaving, rises, room, _)) = first else {
            return Ok(Step::End(Found::Unbounded));
        };
        self.stalled = if room.is_zero() { self.stalled + 1 } else { 0 };
        let bound = if rises { AtUpper } else { AtLower };
        let words = words(gains.iter().map(|term| term.1.bits()));
        Ok(Step::Pivot {
            entering,
            leaving,
            bound,
            words,
        })
    }
}

/// A key that orders numbers by their size, as far as leading bits tell.
fn size(value: &Fraction) -> (i64, i128) {
    let (leading, exponent) = value.leading_bits();
    rank(leading.abs().into(), exponent)
}

/// A key that orders the numbers `size · 2^exponent`, for sizes that are not negative.
fn rank(size: i128, exponent: i64) -> (i64, i128) {
    match size.checked_ilog2() {
        Some(bits) => (exponent + i64::from(bits), size << (126 - bits)),
        None => (i64::MIN, 0),
    }
}

/// `value · part / whole`, for two numbers given by their leading bits, and at most 2⁶¹ in size.
fn share(value: i64, part: (i64, i64), whole: (i64, i64)) -> i64 {
    let scaled = ((i128::from(value) * i128::from(part.0)) << 32) / i128::from(whole.0);
    let shift = (32 + whole.1 - part.1).clamp(0, 127);
    (scaled >> shift).clamp(-1 << 61, 1 << 61) as i64
}
