//! An LP as bounded variables tied by homogeneous equations.

use index_vec::IndexVec;
use modecheck_rational::{Bounds, Fraction, FractionSum, Rational};
use modecheck_simplex::BasisStatus;
use modecheck_sparse::Field;

use crate::Terms;

index_vec::define_index_type! {
    /// A column, or the value of a row. Both have bounds, and they are counted together from 0, in
    /// the order in which they were added.
    pub struct Var = usize;
    DISABLE_MAX_INDEX_CHECK = true;
}

/// A sparse vector, indexed by equation unless `I` says otherwise.
pub(crate) type Entries<T, I = usize> = Vec<(I, T)>;

/// Equation `i` reads `Σ aᵢⱼ·xⱼ − rᵢ = 0`, where `rᵢ` is the variable that stands for the row.
#[derive(Clone, Debug, Default)]
pub(crate) struct SparseLp<T> {
    pub bounds: IndexVec<Var, Bounds<T>>,
    /// For each variable, its equations.
    pub columns: IndexVec<Var, Entries<T>>,
    /// For each equation, its variables, with the row's own one last.
    pub equations: Vec<Terms<T>>,
    /// For each variable that stands for a row, its equation.
    pub equation_of: IndexVec<Var, Option<usize>>,
    /// The number of entries in all equations.
    pub entries: usize,
    /// See [`Lp::mark_as_staircase`](crate::Lp::mark_as_staircase).
    pub is_staircase: bool,
}

impl<T: Field + From<i32>> SparseLp<T> {
    /// The variables after the first `known`.
    pub fn vars_from(&self, known: usize) -> impl Iterator<Item = Var> + use<T> {
        (known..self.bounds.len()).map(Var::new)
    }

    pub fn add_var(&mut self, bounds: Bounds<T>) -> Var {
        self.columns.push(Vec::new());
        self.equation_of.push(None);
        self.bounds.push(bounds)
    }

    /// `terms` are over distinct columns.
    pub fn add_row(&mut self, mut terms: Terms<T>, bounds: Bounds<T>) -> Var {
        let (var, equation) = (self.add_var(bounds), self.equations.len());
        self.equation_of[var] = Some(equation);
        terms.reserve_exact(1);
        terms.push((var, T::from(-1)));
        for (column, coefficient) in &terms {
            self.columns[*column].push((equation, coefficient.clone()));
        }
        self.entries += terms.len();
        self.equations.push(terms);
        var
    }

    pub fn row_var(&self, equation: usize) -> Var {
        self.equations[equation][self.equations[equation].len() - 1].0
    }

    /// The definition of a variable that stands for a row.
    pub fn terms(&self, var: Var) -> Option<&[(Var, T)]> {
        let entries = &self.equations[self.equation_of[var]?];
        Some(&entries[..entries.len() - 1])
    }

    /// The value of each variable, given those of the columns.
    pub fn complete(&self, column_value: impl Fn(Var) -> Option<T>) -> Option<IndexVec<Var, T>> {
        let mut point: IndexVec<Var, T> = IndexVec::with_capacity(self.bounds.len());
        for var in self.bounds.indices() {
            let mut value = T::default();
            match self.terms(var) {
                Some(terms) => (terms.iter()).for_each(|(at, a)| value.add_product(a, &point[*at])),
                None => value = column_value(var)?,
            }
            point.push(value);
        }
        Some(point)
    }
}

impl SparseLp<Rational> {
    /// The status of a variable outside the basis: at the `preferred` bound if it has that one.
    pub fn non_basic(&self, var: Var, preferred: BasisStatus) -> (BasisStatus, Rational) {
        match (&self.bounds[var].lower, &self.bounds[var].upper) {
            (_, Some(upper)) if preferred == BasisStatus::AtUpper => {
                (BasisStatus::AtUpper, upper.clone())
            }
            (Some(lower), _) => (BasisStatus::AtLower, lower.clone()),
            (None, Some(upper)) => (BasisStatus::AtUpper, upper.clone()),
            (None, None) => (BasisStatus::Free, Rational::ZERO),
        }
    }

    /// Whether a variable with this status has room in one direction, without entering the basis.
    pub fn can_move(&self, var: Var, status: BasisStatus, up: bool) -> bool {
        match status {
            BasisStatus::AtLower => up && !self.is_fixed(var),
            BasisStatus::AtUpper => !up && !self.is_fixed(var),
            BasisStatus::Free => true,
            BasisStatus::Basic => false,
        }
    }

    pub fn is_fixed(&self, var: Var) -> bool {
        let Bounds { lower, upper } = &self.bounds[var];
        lower.is_some() && lower == upper
    }

    pub fn holds_at(&self, point: &[Rational]) -> bool {
        (self.bounds.iter().zip(point)).all(|(bounds, value)| bounds.contains(value))
    }

    /// Whether a form is negative wherever the bounds hold.
    pub fn is_negative(&self, form: &[(Var, Fraction)]) -> bool {
        let mut greatest = FractionSum::default();
        for (var, coefficient) in form {
            match self.bounds[*var].end(coefficient.is_positive()) {
                Some(end) => greatest.add_product(end, coefficient),
                None => return false,
            }
        }
        greatest.total().is_negative()
    }

    /// How far a value is above a variable's upper bound, or if negative, below its lower.
    pub fn excess(&self, var: Var, value: &Fraction) -> Option<Fraction> {
        match (&self.bounds[var].lower, &self.bounds[var].upper) {
            (Some(lower), _) if value < lower => Some(value.minus(lower)),
            (_, Some(upper)) if value > upper => Some(value.minus(upper)),
            _ => None,
        }
    }
}
