//! An LP as bounded variables tied by homogeneous equations.

use index_vec::IndexVec;
use modecheck_rational::{Bounds, Rational};

use crate::Terms;
use crate::scalar::Scalar;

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
    /// See [`Lp::mark_as_staircase`](crate::Lp::mark_as_staircase).
    pub is_staircase: bool,
}

impl<T: Scalar> SparseLp<T> {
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
        terms.push((var, T::integer(-1)));
        for (column, coefficient) in &terms {
            self.columns[*column].push((equation, coefficient.clone()));
        }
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
    pub fn holds_at(&self, point: &[Rational]) -> bool {
        (self.bounds.iter().zip(point)).all(|(bounds, value)| bounds.contains(value))
    }

    /// Whether a form is negative wherever the bounds hold.
    pub fn is_negative(&self, form: &Terms) -> bool {
        let greatest = form.iter().map(|(var, coefficient)| {
            let Bounds { lower, upper } = &self.bounds[*var];
            let end = if coefficient.is_positive() {
                upper
            } else {
                lower
            };
            end.as_ref().map(|end| end * coefficient)
        });
        let greatest: Option<Rational> = greatest.sum();
        greatest.is_some_and(|greatest| greatest.is_negative())
    }
}
