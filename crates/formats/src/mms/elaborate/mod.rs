//! From the syntax tree to a model: names are looked up, constants computed and `for`s run.

mod expression;
mod formula;
mod indices;
mod operands;
mod size;
mod start;
mod statements;

use super::constants::Constants;
use super::scope::Scope;
use crate::error::{ParseError, ReadError};
use crate::names::NameTable;
use indices::Binding;
use modecheck_model::{Model, Rational, Vector};
use size::Size;

/// Values for variables, each given at most once.
#[derive(Default)]
struct Values {
    entries: Vec<(usize, Rational)>,
    given: Vec<bool>,
}

impl Values {
    /// Returns whether the variable had no value yet.
    fn set(&mut self, var: usize, value: Rational) -> bool {
        self.given.resize(self.given.len().max(var + 1), false);
        self.entries.push((var, value));
        !std::mem::replace(&mut self.given[var], true)
    }

    fn take(&mut self) -> Vector {
        for (var, _) in &self.entries {
            self.given[*var] = false;
        }
        self.entries.drain(..).collect()
    }
}

/// A model in the making.
pub(super) struct Elaborator<'a> {
    pub scope: Scope<'a>,
    model: Model,
    checks: NameTable<'a>,
    /// The items `VAR = constant` of `start`.
    start: Values,
    /// The rates of the mode that is being read.
    rates: Values,
    /// The indices in force, outermost first. An error leaves them as they were at that point.
    indices: Vec<Binding>,
    size: Size,
}

impl<'a> Elaborator<'a> {
    pub fn new(scope: Scope<'a>) -> Self {
        Self {
            scope,
            model: Model::default(),
            checks: NameTable::new("check"),
            start: Values::default(),
            rates: Values::default(),
            indices: Vec::new(),
            size: Size::new(),
        }
    }

    pub fn begin_statement(&mut self) {
        self.size.is_computing = false;
    }

    pub fn finish(mut self) -> (Model, Constants) {
        self.settle_start();
        (self.model, self.scope.constants)
    }

    /// The error with its place in the text, and the values that the indices had.
    pub fn locate(&self, error: ParseError, text: &str) -> ReadError {
        let named = self.indices.iter().filter_map(Binding::show);
        match Vec::from_iter(named).join(", ") {
            values if values.is_empty() => error.locate(text),
            values => error.locate(text).with_note(&format!("where {values}")),
        }
    }
}
