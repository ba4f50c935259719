//! An LP as bounded variables tied by homogeneous equations.

use modecheck_rational::Rational;

use crate::scalar::Scalar;

/// A column, or the value of a row. Both have bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub(crate) usize);

impl Var {
    /// Columns and rows are counted together from 0, in the order in which they were added.
    pub fn index(self) -> usize {
        self.0
    }
}

/// A closed interval, perhaps without ends.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bounds<T = Rational> {
    /// The least value.
    pub lower: Option<T>,
    /// The greatest value.
    pub upper: Option<T>,
}

impl Bounds {
    /// No bounds.
    pub const FREE: Self = Self {
        lower: None,
        upper: None,
    };

    /// A lower bound.
    pub fn at_least(lower: impl Into<Rational>) -> Self {
        Self {
            lower: Some(lower.into()),
            upper: None,
        }
    }

    /// An upper bound.
    pub fn at_most(upper: impl Into<Rational>) -> Self {
        Self {
            lower: None,
            upper: Some(upper.into()),
        }
    }

    /// Both bounds.
    pub fn between(lower: impl Into<Rational>, upper: impl Into<Rational>) -> Self {
        Self {
            lower: Some(lower.into()),
            upper: Some(upper.into()),
        }
    }

    /// One value.
    pub fn exactly(value: impl Into<Rational>) -> Self {
        let value = value.into();
        Self::between(value.clone(), value)
    }

    /// Whether `value` is within the bounds.
    pub fn contains(&self, value: &Rational) -> bool {
        self.lower.as_ref().is_none_or(|lower| lower <= value)
            && self.upper.as_ref().is_none_or(|upper| value <= upper)
    }

    pub(crate) fn is_crossed(&self) -> bool {
        matches!((&self.lower, &self.upper), (Some(lower), Some(upper)) if lower > upper)
    }
}

pub(crate) type Entries<T> = Vec<(usize, T)>;

/// Equation `i` reads `Σ aᵢⱼ·xⱼ − rᵢ = 0`, where `rᵢ` is the variable that stands for the row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Problem<T> {
    pub bounds: Vec<Bounds<T>>,
    /// For each variable, its equations.
    pub columns: Vec<Entries<T>>,
    /// For each equation, its variables, with the row's own one last.
    pub equations: Vec<Entries<T>>,
    /// For each variable that stands for a row, its equation.
    pub equation_of: Vec<Option<usize>>,
}

impl<T: Scalar> Problem<T> {
    pub fn add_var(&mut self, bounds: Bounds<T>) -> usize {
        self.bounds.push(bounds);
        self.columns.push(Vec::new());
        self.equation_of.push(None);
        self.bounds.len() - 1
    }

    /// `terms` are over distinct columns.
    pub fn add_row(&mut self, mut terms: Entries<T>, bounds: Bounds<T>) -> usize {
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

    pub fn row_var(&self, equation: usize) -> usize {
        self.equations[equation][self.equations[equation].len() - 1].0
    }

    /// The definition of a variable that stands for a row.
    pub fn terms(&self, var: usize) -> Option<&[(usize, T)]> {
        let entries = &self.equations[self.equation_of[var]?];
        Some(&entries[..entries.len() - 1])
    }

    /// The value of each variable, given those of the columns.
    pub fn complete(&self, mut column_value: impl FnMut(usize) -> Option<T>) -> Option<Vec<T>> {
        let mut point: Vec<T> = Vec::with_capacity(self.bounds.len());
        for var in 0..self.bounds.len() {
            point.push(match self.terms(var) {
                Some(terms) => terms
                    .iter()
                    .fold(T::default(), |mut sum, (column, coefficient)| {
                        sum.add_product(coefficient, &point[*column]);
                        sum
                    }),
                None => column_value(var)?,
            });
        }
        Some(point)
    }
}

impl Problem<Rational> {
    pub fn holds_at(&self, point: &[Rational]) -> bool {
        self.bounds
            .iter()
            .zip(point)
            .all(|(bounds, value)| bounds.contains(value))
    }

    /// Whether a form is negative wherever the bounds hold.
    pub fn is_negative(&self, form: &Entries<Rational>) -> bool {
        let greatest = form.iter().map(|(var, coefficient)| {
            let bounds = &self.bounds[*var];
            let end = if coefficient.is_positive() {
                &bounds.upper
            } else {
                &bounds.lower
            };
            end.as_ref().map(|end| end * coefficient)
        });
        greatest
            .sum::<Option<Rational>>()
            .is_some_and(|greatest| greatest.is_negative())
    }
}
