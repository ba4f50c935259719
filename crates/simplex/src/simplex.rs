//! The state of the simplex, and the ways in which a caller changes the problem.

use modecheck_sparse::{Entry, NONE};

use crate::lu::{Lu, Work};
use crate::matrix::{Matrix, Sparse};
use crate::ratio_test::RatioTest;
use crate::shortlist::Shortlist;
use crate::{BasisStatus, Range};

/// A non-basic variable's room to move, as bits.
pub(crate) const RISE: u8 = 1;
pub(crate) const FALL: u8 = 2;

/// What is kept for each position of the basis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Basic {
    pub var: u32,
    pub value: f64,
    pub range: Range,
    /// An estimate of the squared length of its row of the inverse basis.
    pub weight: f64,
}

/// An LP of bounded variables tied by homogeneous equations, with a basis. Columns and rows are
/// numbered together from 0, in the order in which they were added. The entries should be near 1.
#[derive(Clone, Debug, Default)]
pub struct Simplex {
    pub(crate) matrix: Matrix,
    /// The bounds as given, and as the method has changed them for a while.
    pub(crate) given: Vec<Range>,
    pub(crate) ranges: Vec<Range>,
    pub(crate) statuses: Vec<BasisStatus>,
    pub(crate) freedoms: Vec<u8>,
    /// The values of the non-basic variables. The others have 0 here.
    pub(crate) values: Vec<f64>,
    /// The costs, with their perturbation and shifts.
    pub(crate) costs: Vec<f64>,
    pub(crate) reduced_costs: Vec<f64>,
    pub(crate) positions: Vec<u32>,
    pub(crate) basis: Vec<Basic>,

    pub(crate) lu: Lu,
    /// How many equations `lu` covers, or `None` if it is not that of the basis.
    pub(crate) factorised: Option<usize>,
    /// Moves of non-basic variables that the basic values do not show yet.
    pub(crate) moves: Vec<Entry<f64>>,
    /// How far a value may be outside its bounds, and a reduced cost on the wrong side of 0.
    pub(crate) tolerance: Tolerance,
    /// The positions whose variables are out of bounds.
    pub(crate) violated: Shortlist,

    /// The pivot's row of the inverse basis, and of the tableau.
    pub(crate) multipliers: Work<1>,
    pub(crate) row: Sparse,
    pub(crate) single: Work<1>,
    pub(crate) double: Work<2>,
    pub(crate) triple: Work<3>,
    pub(crate) ratio_test: RatioTest,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance {
    pub primal: f64,
    pub dual: f64,
}

impl Tolerance {
    /// Lets the ratio tests choose large pivots on the way to an optimum.
    pub const LOOSE: Self = Self {
        primal: 1e-7,
        dual: 1e-7,
    };
    /// Makes it likely that the basis passes in rationals.
    pub const TIGHT: Self = Self {
        primal: 1e-10,
        dual: 1e-10,
    };
}

impl Default for Tolerance {
    fn default() -> Self {
        Self::TIGHT
    }
}

impl Simplex {
    /// The number of columns and rows.
    pub fn vars(&self) -> usize {
        self.given.len()
    }

    /// Adds a column.
    pub fn add_var(&mut self, range: Range) -> usize {
        let var = self.vars();
        self.matrix.add_var();
        self.given.push(range);
        self.ranges.push(range);
        self.statuses.push(BasisStatus::Free);
        self.freedoms.push(0);
        self.values.push(0.0);
        self.positions.push(NONE);
        self.place(var, BasisStatus::AtLower);
        var
    }

    /// Adds a row: a basic variable that equals a sum over distinct columns.
    pub fn add_row(&mut self, terms: impl IntoIterator<Item = Entry<f64>>, range: Range) -> usize {
        let var = self.add_var(range);
        self.matrix.add_row(terms);
        self.basis.push(Basic {
            var: var as u32,
            value: 0.0,
            range,
            weight: 1.0,
        });
        self.make_basic(var, self.basis.len() - 1);
        self.violated.grow(self.basis.len());
        var
    }

    /// Changes the bounds of a column or row. They must not cross.
    pub fn set_range(&mut self, var: usize, range: Range) {
        (self.given[var], self.ranges[var]) = (range, range);
        if self.statuses[var] == BasisStatus::Basic {
            let position = self.positions[var] as usize;
            self.basis[position].range = range;
            return self.reprice(position);
        }
        let before = self.values[var];
        self.place(var, self.statuses[var]);
        if self.values[var] != before && self.factorised.is_some() {
            self.moves.push((var as u32, self.values[var] - before));
        }
    }

    /// The value of a column or row after a solve.
    pub fn value(&self, var: usize) -> f64 {
        match self.statuses[var] {
            BasisStatus::Basic => self.basis[self.positions[var] as usize].value,
            _ => self.values[var],
        }
    }

    /// The basis.
    pub fn statuses(&self) -> &[BasisStatus] {
        &self.statuses
    }

    /// Adopts a basis, which has as many basic variables as there are rows.
    pub fn set_statuses(&mut self, statuses: &[BasisStatus]) {
        if statuses == self.statuses {
            return;
        }
        let mut entering = Vec::new();
        let mut vacant = Vec::new();
        for (var, &status) in statuses.iter().enumerate() {
            let was_basic = self.statuses[var] == BasisStatus::Basic;
            match status {
                BasisStatus::Basic => entering.extend((!was_basic).then_some(var)),
                _ => {
                    vacant.extend(was_basic.then_some(self.positions[var] as usize));
                    self.place(var, status);
                }
            }
        }
        assert_eq!(
            entering.len(),
            vacant.len(),
            "a basis has a variable for each row"
        );
        for (var, position) in entering.into_iter().zip(vacant) {
            self.make_basic(var, position);
            self.basis[position].weight = 1.0;
        }
        self.repartition();
        self.factorised = None;
    }

    /// After [`Outcome::Infeasible`](crate::Outcome::Infeasible): the multipliers of the equations
    /// whose sum has that variable with the factor 1, and no other basic one.
    pub fn multipliers(&self) -> impl Iterator<Item = Entry<f64>> {
        (self.multipliers.result.iter()).map(|&(equation, [value])| (equation, value))
    }

    /// Puts a variable outside the basis, at the `preferred` bound if it has that one.
    #[inline]
    pub(crate) fn place(&mut self, var: usize, preferred: BasisStatus) {
        let Range { lower, upper } = self.ranges[var];
        let wants_upper = preferred == BasisStatus::AtUpper || lower == f64::NEG_INFINITY;
        let (status, value, freedom) = if wants_upper && upper != f64::INFINITY {
            (BasisStatus::AtUpper, upper, FALL)
        } else if lower != f64::NEG_INFINITY {
            (BasisStatus::AtLower, lower, RISE)
        } else {
            (BasisStatus::Free, 0.0, RISE | FALL)
        };
        (self.statuses[var], self.values[var]) = (status, value);
        self.freedoms[var] = if lower == upper { 0 } else { freedom };
    }

    #[inline]
    pub(crate) fn make_basic(&mut self, var: usize, position: usize) {
        (self.statuses[var], self.positions[var]) = (BasisStatus::Basic, position as u32);
        (self.freedoms[var], self.values[var]) = (0, 0.0);
        let basic = &mut self.basis[position];
        (basic.var, basic.range) = (var as u32, self.ranges[var]);
    }

    pub(crate) fn repartition(&mut self) {
        let is_basic = |var: u32| self.statuses[var as usize] == BasisStatus::Basic;
        (0..self.basis.len()).for_each(|equation| self.matrix.partition(equation, is_basic));
    }

    #[inline]
    pub(crate) fn reprice(&mut self, position: usize) {
        let merit = self.basis[position].merit(self.tolerance.primal);
        self.violated.set(position, merit);
    }
}

impl Basic {
    /// Dual steepest edge: the squared violation, for each unit of squared length.
    #[inline]
    pub fn merit(&self, tolerance: f64) -> f64 {
        let violation = self.range.violation(self.value);
        let violation = if violation > tolerance {
            violation
        } else {
            0.0
        };
        violation * violation / self.weight
    }
}
