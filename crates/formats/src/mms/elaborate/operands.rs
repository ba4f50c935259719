//! What a name in an expression stands for.

use super::expression::{Over, TIME};
use super::indices::with_indices;
use super::{Elaborator, size};
use crate::error::{ParseError, Parsed, quote};
use crate::mms::syntax::Reference;
use crate::names::nearest;
use modecheck_model::Rational;

impl Elaborator<'_> {
    /// The value of an index or a constant, if the name is one.
    pub(super) fn constant_named(
        &mut self,
        name: &Reference<'_>,
        over: Over,
    ) -> Parsed<Option<Rational>> {
        let word = &name.name;
        self.size.spend(size::of_text(&word.text))?;
        let index = self.index_value(&word.text);
        let is_constant = self.scope.constants.get(&word.text).is_some();
        if name.member().is_some() || !is_constant && (index.is_none() || name.suffix.is_some()) {
            return Ok(None);
        }
        self.size.is_computing = true;
        let indices = self.index_values(name)?;
        let other = match over {
            Over::Modes => {
                let whole = with_indices(name, &indices);
                self.scope
                    .get_mode(&whole.text, name.is_quoted)
                    .map(|_| "a mode")
            }
            Over::VariablesAndTime if word.text == "time" && !name.is_quoted => Some("the time"),
            _ => None,
        };
        if let Some(other) = other {
            return Err(word.error(&format!("could be {other} or a constant; rename either")));
        }
        match self.scope.constants.get(&word.text) {
            Some(value) => value.entry(word, &indices).cloned().map(Some),
            None => Ok(index.map(Rational::from)),
        }
    }

    /// The index of the variable or the mode that a name stands for.
    pub(super) fn term_named(&mut self, reference: &Reference<'_>, over: Over) -> Parsed<usize> {
        let name = match over {
            Over::Modes => return self.mode_named(reference),
            _ => self.name(reference)?,
        };
        let is_time = name.text == "time" && !reference.is_quoted;
        match over {
            Over::Constants(wanted) => {
                let found = quote(&name.text);
                let cause = match self.scope.noun(&name.text) {
                    Some(noun) => format!("expected {wanted}, found the {noun} {found}"),
                    None => {
                        let indices = self.indices.iter().filter_map(|it| it.name.as_deref());
                        let known = self.scope.constants.names().chain(indices);
                        let advice = match nearest(&reference.name.text, known) {
                            Some(meant) if reference.name.text.chars().count() > 1 => {
                                format!("did you mean {}?", quote(meant))
                            }
                            _ => "no `const` or `for` gives it a value here".into(),
                        };
                        format!("expected {wanted}, found the unknown constant {found}; {advice}")
                    }
                };
                Err(ParseError::invalid(name.offset, cause))
            }
            Over::VariablesAndTime if is_time && self.scope.vars.get("time").is_some() => {
                let cause = "could be the time or the variable of that name; write `\"time\"` for \
                             the variable, or rename it";
                Err(name.error(cause))
            }
            Over::VariablesAndTime if is_time => Ok(TIME),
            Over::VariablesAndTime => self.scope.variable(&name, &["time"]),
            _ => self.scope.variable(&name, &[]),
        }
    }

    fn mode_named(&mut self, reference: &Reference<'_>) -> Parsed<usize> {
        let name = self.first_name(reference)?;
        let Some(member) = reference.member() else {
            let mode = self.scope.get_mode(&name.text, reference.is_quoted);
            return mode.ok_or_else(|| self.scope.unknown_mode(&name));
        };
        let component = self.scope.components.find(&name)?;
        let mode = self.first_name(member)?;
        self.scope.mode_in(component, &mode)
    }
}
