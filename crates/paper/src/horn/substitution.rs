//! Gaussian elimination of the variables that equations define.

use modecheck_model::{Rational, Vector};

use super::HornError;
use crate::horn::usage::Usage;

/// `terms · x + constant`
#[derive(Clone, Debug, Default)]
pub(crate) struct Affine {
    pub terms: Vector,
    pub constant: Rational,
}

impl From<Vector> for Affine {
    fn from(terms: Vector) -> Self {
        Self {
            terms,
            constant: Rational::ZERO,
        }
    }
}

/// Some variables as functions of the others.
pub(crate) struct Substitution<'a> {
    is_non_negative: &'a [bool],
    definitions: Vec<Option<Affine>>,
    /// The defined variables. A definition mentions only those that come after it.
    order: Vec<usize>,
}

impl<'a> Substitution<'a> {
    pub fn new(is_non_negative: &'a [bool]) -> Self {
        Self {
            is_non_negative,
            definitions: vec![None; is_non_negative.len()],
            order: Vec::new(),
        }
    }

    /// The same function without any defined variable.
    pub fn apply(&self, mut function: Affine) -> Affine {
        while (function.terms.support()).any(|var| self.definitions[var].is_some()) {
            let mut terms = Vec::new();
            for (var, factor) in &function.terms {
                let Some(definition) = &self.definitions[*var] else {
                    terms.push((*var, factor.clone()));
                    continue;
                };
                let inner = definition.terms.into_iter();
                terms.extend(inner.map(|(var, value)| (*var, value * factor)));
                function.constant += &definition.constant * factor;
            }
            function.terms = terms.into();
        }
        function
    }

    /// Solves `equation = 0` for a variable, and says whether it did. It solves for a non-negative
    /// variable only if the definition cannot be negative.
    pub fn define(&mut self, equation: Affine, usage: &mut Usage) -> Result<bool, HornError> {
        let Affine { terms, constant } = self.apply(equation);
        let entries = terms.entries();
        // The newest variable, so that a point is a function of the times that lead to it.
        let real = entries.iter().rfind(|(var, _)| !self.is_non_negative[*var]);
        let Some((var, pivot)) = real.or(entries.last()) else {
            return Ok(false);
        };
        let factor = -pivot.recip();
        let others = entries.iter().filter(|(other, _)| other != var);
        let definition = Affine {
            terms: Vector::from_iter(others.map(|(other, value)| (*other, value * &factor))),
            constant: constant * &factor,
        };
        let keeps_sign = !definition.constant.is_negative()
            && (definition.terms.into_iter()).all(|(_, value)| value.is_positive());
        if real.is_none() && !keeps_sign {
            return Ok(false);
        }
        usage.store_row(&definition.terms)?;
        self.definitions[*var] = Some(definition);
        self.order.push(*var);
        Ok(true)
    }

    /// Applies the definitions to one another, so that each later use takes one step.
    pub fn settle(&mut self, usage: &mut Usage) -> Result<(), HornError> {
        for &var in self.order.iter().rev() {
            let before = self.definitions[var].take().unwrap_or_default();
            let size = before.terms.entries().len();
            let after = self.apply(before);
            usage.store(after.terms.entries().len().saturating_sub(size))?;
            self.definitions[var] = Some(after);
        }
        Ok(())
    }

    /// Fills in the values of the defined variables.
    pub fn complete(&self, values: &mut [Rational]) {
        for &var in self.order.iter().rev() {
            if let Some(Affine { terms, constant }) = &self.definitions[var] {
                values[var] = terms.dot_dense(values) + constant;
            }
        }
    }
}
