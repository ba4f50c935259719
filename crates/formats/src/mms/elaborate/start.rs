//! The start: the values that are given, and the constraints on those that a witness picks.

use super::expression::{Over, compare};
use super::{Elaborator, size};
use crate::error::Parsed;
use crate::mms::syntax::{Chain, Each};
use modecheck_model::{Constraint, Relation, plant};

impl Elaborator<'_> {
    pub fn start(&mut self, each: Each<'_, Chain<'_>>) -> Parsed<()> {
        self.each(&each.fors, size::NODE, |this| this.start_item(&each.item))
    }

    fn start_item(&mut self, chain: &Chain<'_>) -> Parsed<()> {
        let (name, link) = match (chain.first.as_name(), &chain.links[..]) {
            (Some(name), [link]) if link.relation == Relation::Equal => (name, link),
            _ => {
                return self.chain(chain, Over::Variables, |this, _, constraint| {
                    this.model.free_start.push(constraint);
                });
            }
        };
        let left = self.linear(&chain.first, Over::Variables)?;
        let right = self.linear(&link.right, Over::Variables)?;
        self.size.spend(size::NODE)?;
        match (&left.terms[..], &right.terms[..]) {
            (&[(var, _)], []) => {
                if !self.start.set(var, right.constant) {
                    let name = self.name(name)?;
                    return Err(name.error("is given a start value twice; keep one"));
                }
            }
            _ => {
                let equation = compare(left, Relation::Equal, &right);
                self.model.free_start.push(equation);
            }
        }
        Ok(())
    }

    /// The value of a variable that other constraints mention becomes one more of them.
    pub(super) fn settle_start(&mut self) {
        let free = plant::free_vars(&self.model);
        let mut values = std::mem::take(&mut self.start.entries);
        let bound = values.extract_if(.., |(var, _)| free.binary_search(var).is_ok());
        let equations = bound.map(|(var, value)| Constraint::on(var, Relation::Equal, value));
        self.model.free_start.extend(equations);
        self.model.start = values.into();
    }
}
