//! Linear inequalities in a normal form, so that equal ones are one atom of a refutation.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::{BoolVar, Lit, Rational, Vector};

/// `form ≤ bound`, or `form < bound`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Inequality {
    /// The number of its left side among the forms of an [`InequalityTable`].
    pub form: usize,
    /// Its right side.
    pub bound: Rational,
    /// Whether the two sides must differ.
    pub is_strict: bool,
}

/// An inequality in normal form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Normal {
    /// It has no variable, and this truth value.
    Constant(bool),
    /// It says that this one has this truth value.
    Is(Inequality, bool),
}

/// The inequalities that Boolean variables stand for.
///
/// The coefficients of each form are coprime integers, and the first is positive.
#[derive(Clone, Debug, Default)]
pub struct InequalityTable {
    forms: IndexSet<Vector, FxBuildHasher>,
    vars: IndexMap<Inequality, BoolVar, FxBuildHasher>,
}

impl InequalityTable {
    /// The forms, in the order in which they first came up.
    pub fn forms(&self) -> &indexmap::set::Slice<Vector> {
        self.forms.as_slice()
    }

    /// The inequalities and their variables, in the order in which they were added.
    pub fn atoms(&self) -> &indexmap::map::Slice<Inequality, BoolVar> {
        self.vars.as_slice()
    }

    /// The normal form of `form ≤ bound`, or of `form < bound`.
    pub fn normal(&mut self, mut form: Vector, bound: Rational, is_strict: bool) -> Normal {
        let Some((_, first)) = form.entries().first() else {
            return Normal::Constant(bound.is_positive() || bound.is_zero() && !is_strict);
        };
        let is_negated = first.is_negative();
        let content = Rational::content(form.entries().iter().map(|entry| &entry.1));
        let factor = if is_negated { -content } else { content }.recip();
        form.scale(&factor);
        let inequality = Inequality {
            form: self.forms.insert_full(form).0,
            bound: bound * factor,
            is_strict: is_strict != is_negated,
        };
        Normal::Is(inequality, !is_negated)
    }

    /// The literal that stands for it. An inequality that has no variable yet gets one from `fresh`.
    pub fn literal(&mut self, normal: Normal, fresh: impl FnOnce() -> BoolVar) -> Lit {
        match normal {
            Normal::Constant(value) => Lit::TRUE.negated_if(!value),
            Normal::Is(it, value) => Lit::new(*self.vars.entry(it).or_insert_with(fresh), value),
        }
    }

    /// The literal that stands for it, if there is one.
    pub fn find(&self, normal: &Normal) -> Option<Lit> {
        match normal {
            Normal::Constant(value) => Some(Lit::TRUE.negated_if(!value)),
            Normal::Is(it, value) => Some(Lit::new(*self.vars.get(it)?, *value)),
        }
    }
}
