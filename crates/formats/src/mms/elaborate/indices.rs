//! Running `for`s, and filling in the indices of names.

use std::fmt::Write;
use std::ops::RangeInclusive;

use super::{Elaborator, size};
use crate::error::{ParseError, Parsed, quote};
use crate::mms::scope::mode_in_formula;
use crate::mms::syntax::{Expr, For, Index, MAX_NESTING, Reference};
use crate::names::Name;
use modecheck_model::Rational;

/// An index in force.
pub(super) struct Binding {
    pub name: Option<String>,
    /// The [offset](For::offset) of its `for`.
    pub offset: usize,
    pub value: i64,
}

impl Binding {
    /// `i = 9`, if it has a name.
    pub fn show(&self) -> Option<String> {
        Some(format!("{} = {}", self.name.as_ref()?, self.value))
    }
}

fn small(number: &Rational, offset: usize) -> Parsed<i64> {
    number.to_i64().ok_or_else(|| {
        let cause = format!("this index is past the limit of {}", i64::MAX);
        ParseError::past_limit(offset, cause)
    })
}

fn length(range: &RangeInclusive<i64>) -> u64 {
    match range.is_empty() {
        true => 0,
        false => range.end().abs_diff(*range.start()).saturating_add(1),
    }
}

/// The reference's first word, with these values for its indices.
pub(super) fn with_indices<'t>(reference: &Reference<'t>, values: &[i64]) -> Name<'t> {
    let mut name = reference.name.clone();
    for (index, value) in reference.indices().iter().zip(values) {
        let text = name.text.to_mut();
        if index.follows_comma {
            text.pop();
        }
        let opening = if index.follows_comma { ',' } else { '[' };
        write!(text, "{opening}{value}]").expect("a string takes any text");
    }
    name
}

impl Elaborator<'_> {
    /// Runs `body` once for each value of the indices. A round takes `least` steps or more.
    pub(super) fn each(
        &mut self,
        fors: &[For<'_>],
        least: u64,
        mut body: impl FnMut(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        let Some((innermost, outer)) = fors.split_last() else {
            return body(self);
        };
        // Counting the rounds first refuses most of what is too large before any of it is built.
        if self.size.enter(fors[0].offset()) {
            let mut steps = 0_u64;
            self.rounds(outer, &mut |this| {
                let rounds = length(&this.range(innermost)?);
                steps = steps.saturating_add(rounds.saturating_mul(least + 1));
                this.size.foresee(steps, innermost.offset())
            })?;
        }
        self.rounds(fors, &mut body)?;
        self.size.leave();
        Ok(())
    }

    fn rounds(
        &mut self,
        fors: &[For<'_>],
        body: &mut dyn FnMut(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        let Some((first, inner)) = fors.split_first() else {
            return body(self);
        };
        let (offset, level) = (first.offset(), self.indices.len());
        if level == MAX_NESTING {
            let cause = format!("the ranges are nested past the limit of {MAX_NESTING} levels");
            self.indices.clear();
            return Err(ParseError::past_limit(offset, cause));
        }
        let name = first.index.as_ref().map(|it| self.new_index(it));
        let (name, range) = (name.transpose()?, self.range(first)?);
        self.size.spend_at(length(&range), offset)?;
        self.indices.push(Binding {
            name,
            offset,
            value: 0,
        });
        for value in range {
            self.indices[level].value = value;
            self.rounds(inner, body)?;
        }
        self.indices.pop();
        Ok(())
    }

    /// An index that hid another name would more often be a slip than meant.
    fn new_index(&mut self, name: &Name<'_>) -> Parsed<String> {
        self.size.spend(1 + size::of_text(&name.text))?;
        let taken = match self.scope.noun(&name.text) {
            _ if self.index_value(&name.text).is_some() => "an index".into(),
            None | Some("zone") => return Ok(name.text.to_string()),
            Some(noun) => format!("a {noun}"),
        };
        Err(name.error(&format!("is {taken} already; give this index another name")))
    }

    pub(super) fn index_value(&self, name: &str) -> Option<i64> {
        let mut indices = self.indices.iter();
        Some(indices.find(|it| it.name.as_deref() == Some(name))?.value)
    }

    fn range(&mut self, of: &For<'_>) -> Parsed<RangeInclusive<i64>> {
        let mut end = |expr: &Expr<'_>| small(&self.whole(expr, "an end of a range")?, expr.offset);
        Ok(end(&of.first)?..=end(&of.last)?)
    }

    fn whole(&mut self, expr: &Expr<'_>, noun: &str) -> Parsed<Rational> {
        let number = self.constant(expr, "a whole number")?;
        if !number.is_integer() {
            let found = quote(&number.to_string());
            let cause = format!("{noun} is a whole number, and this is {found}");
            return Err(ParseError::invalid(expr.offset, cause));
        }
        Ok(number)
    }

    pub(super) fn index_values(&mut self, reference: &Reference<'_>) -> Parsed<Vec<i64>> {
        let mut values = Vec::new();
        for Index { value, .. } in reference.indices() {
            values.push(small(&self.whole(value, "an index")?, value.offset)?);
        }
        Ok(values)
    }

    /// The name with the value of each index, as in `t[3]`. What follows a dot is left out.
    pub(super) fn first_name<'t>(&mut self, reference: &Reference<'t>) -> Parsed<Name<'t>> {
        let name = with_indices(reference, &self.index_values(reference)?);
        self.size.spend(size::of_text(&name.text))?;
        Ok(name)
    }

    /// The same for the name of a variable or a zone, which has no such dot.
    pub(super) fn name<'t>(&mut self, reference: &Reference<'t>) -> Parsed<Name<'t>> {
        let mut name = self.first_name(reference)?;
        let Some(member) = reference.member() else {
            return Ok(name);
        };
        let is_component = self.scope.components.get(&name.text).is_some();
        name.text = format!("{}.{}", name.text, self.first_name(member)?.text).into();
        match is_component {
            true => Err(mode_in_formula(&name)),
            false => Ok(name),
        }
    }
}
