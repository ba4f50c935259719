//! Keeping the factorisation, the basic values and the reduced costs in step with the basis.

use modecheck_sparse::NoFactors;

use crate::simplex::{FALL, RISE};
use crate::{BasisStatus, Control, Simplex, Timeout};

/// More new equations than this are cheaper to factorise than to append.
const MOST_APPENDED: usize = 16;

impl Simplex {
    /// Takes in what the caller has changed since the last solve.
    pub(crate) fn catch_up(&mut self, control: Control) -> Result<(), Timeout> {
        let is_basic = |var: u32| self.statuses[var as usize] == BasisStatus::Basic;
        self.matrix.catch_up(is_basic);
        let size = self.basis.len();
        let Some(known) = (self.factorised).filter(|known| size - known <= MOST_APPENDED) else {
            return self.refactorise(control);
        };
        for equation in known..size {
            let (basic, non_basic) = (
                self.matrix.basic_part(equation),
                self.matrix.non_basic_part(equation),
            );
            let others = basic
                .iter()
                .map(|&(var, value)| (self.positions[var as usize], value));
            let others = others.filter(|entry| entry.0 as usize != equation);
            self.lu.add_equation(others.clone(), &mut self.single);
            // The moves are applied below, to this equation too.
            let moved = |var| {
                self.moves
                    .iter()
                    .filter(|it| it.0 == var)
                    .map(|it| it.1)
                    .sum::<f64>()
            };
            let before = |var: u32| self.values[var as usize] - moved(var);
            self.basis[equation].value = (others.map(|it| it.1 * self.basis[it.0 as usize].value))
                .chain(non_basic.iter().map(|it| it.1 * before(it.0)))
                .sum();
            self.reprice(equation);
        }
        self.factorised = Some(size);
        self.apply_moves();
        Ok(())
    }

    /// Factorises the basis and computes its values. Rows' own variables replace columns that make
    /// it singular.
    pub(crate) fn refactorise(&mut self, control: Control) -> Result<(), Timeout> {
        self.factorised = None;
        loop {
            let column = |position: usize| self.matrix.column(self.basis[position].var as usize);
            match self.lu.factorise(self.basis.len(), column, control.budget) {
                Ok(()) => break,
                Err(NoFactors::Timeout) => return Err(Timeout),
                Err(NoFactors::Singular(missing)) => self.repair(&missing),
            }
        }
        self.factorised = Some(self.basis.len());
        self.compute_values();
        Ok(())
    }

    fn repair(&mut self, missing: &[(usize, usize)]) {
        for &(position, _) in missing {
            let basic = self.basis[position];
            let is_high = basic.range.upper - basic.value < basic.value - basic.range.lower;
            self.place(basic.var as usize, BasisStatus::at(is_high));
        }
        for &(position, equation) in missing {
            self.make_basic(self.matrix.row_vars[equation] as usize, position);
            self.basis[position].weight = 1.0;
        }
        self.repartition();
    }

    pub(crate) fn needs_refactoring(&self) -> bool {
        self.lu
            .needs_refactoring(2 * self.matrix.entries() + 8 * self.vars())
    }

    pub(crate) fn compute_values(&mut self) {
        self.moves.clear();
        let values = (0..).zip(self.values.iter().copied());
        self.moves.extend(values.filter(|entry| entry.1 != 0.0));
        self.basis.iter_mut().for_each(|basic| basic.value = 0.0);
        self.apply_moves();
        (0..self.basis.len()).for_each(|position| self.reprice(position));
    }

    pub(crate) fn apply_moves(&mut self) {
        if self.moves.is_empty() {
            return;
        }
        for (var, step) in self.moves.drain(..) {
            let column = self.matrix.column(var as usize).iter().copied();
            self.lu.load_column(&mut self.single, 0, step, column);
        }
        self.lu.ftran(&mut self.single, false);
        for &(position, [fall]) in &self.single.result {
            let basic = &mut self.basis[position as usize];
            basic.value -= fall;
            (self.violated).set(position as usize, basic.merit(self.tolerance.primal));
        }
    }

    pub(crate) fn compute_reduced_costs(&mut self) {
        let costs = (self.basis.iter()).map(|basic| self.costs[basic.var as usize]);
        let costs = (0..).zip(costs).filter(|entry| entry.1 != 0.0);
        self.lu.load_row(&mut self.single, 0, costs);
        self.lu.btran(&mut self.single, false);
        self.reduced_costs.clone_from(&self.costs);
        for &(equation, [multiplier]) in &self.single.result {
            for &(var, value) in self.matrix.non_basic_part(equation as usize) {
                self.reduced_costs[var as usize] -= multiplier * value;
            }
        }
        for basic in &self.basis {
            self.reduced_costs[basic.var as usize] = 0.0;
        }
    }

    /// How fast a variable can lower the objective. If it cannot, this is not positive.
    #[inline]
    pub(crate) fn gain(&self, var: usize) -> f64 {
        gain(self.freedoms[var], self.reduced_costs[var])
    }

    /// Exchanges the variable at `position`, which ends at its bound, for `entering`, which has moved
    /// by `step`. The other basic values are the caller's to update.
    pub(crate) fn exchange(
        &mut self,
        position: usize,
        at: BasisStatus,
        entering: usize,
        step: f64,
        pivot: f64,
    ) {
        let leaving = self.basis[position].var as usize;
        self.basis[position].value = self.values[entering] + step;
        self.place(leaving, at);
        self.make_basic(entering, position);
        self.reprice(position);
        self.matrix.exchange(entering, leaving);
        self.lu.update(position, pivot);
    }
}

#[inline]
pub(crate) fn gain(freedom: u8, reduced_cost: f64) -> f64 {
    let helpful = if reduced_cost < 0.0 { RISE } else { FALL };
    if freedom & helpful == 0 {
        0.0
    } else {
        reduced_cost.abs()
    }
}

impl BasisStatus {
    #[inline]
    pub(crate) fn at(upper: bool) -> Self {
        if upper { Self::AtUpper } else { Self::AtLower }
    }
}

/// How far the pivot by column is from the pivot by row, as a share of the latter.
pub(crate) fn discrepancy(by_column: f64, by_row: f64) -> f64 {
    let share = ((by_column - by_row) / by_row).abs();
    if share.is_nan() { f64::INFINITY } else { share }
}

/// A number from 0 to 1 that looks random.
pub(crate) fn jitter(var: usize) -> f64 {
    let mixed = (var as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ (mixed >> 32)).wrapping_mul(0xd6e8_feb8_6659_fd93);
    (mixed >> 11) as f64 / (1u64 << 53) as f64
}
