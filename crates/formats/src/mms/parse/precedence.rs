//! How the operators of a formula group, and how deep that makes it.

use crate::error::{ParseError, Parsed};
use crate::mms::syntax::{Infix, Junction, Ltl, Operator, Prefix};

/// The greatest depth of a formula that is read. Code may therefore recurse on formulas.
///
/// `F (a & F (b & …))` takes two levels for each `F`.
pub const MAX_FORMULA_DEPTH: usize = 2_500;

/// A formula, with the depth that it will have once its abbreviations are written out.
pub(super) struct Subtree<'a>(pub Ltl<'a>, pub usize);

pub(super) fn check_depth(depth: usize, offset: usize) -> Parsed<()> {
    if depth > MAX_FORMULA_DEPTH {
        let cause = format!("the formula is nested past the limit of {MAX_FORMULA_DEPTH} levels");
        return Err(ParseError::past_limit(offset, cause));
    }
    Ok(())
}

/// Left operands with their operators, which group to the right.
type Lefts<'a> = Vec<(Subtree<'a>, Operator<'a, Infix>)>;

/// The operators that still wait for their right operand, within one pair of parentheses.
#[derive(Default)]
pub(super) struct Pending<'a> {
    pub prefixes: Vec<Operator<'a, Prefix>>,
    untils: Lefts<'a>,
    conjuncts: Vec<Subtree<'a>>,
    disjuncts: Vec<Subtree<'a>>,
    premises: Lefts<'a>,
    equivalents: Lefts<'a>,
}

fn join<'a>(parts: &mut Vec<Subtree<'a>>, last: Subtree<'a>, junction: Junction) -> Subtree<'a> {
    if parts.is_empty() {
        return last;
    }
    parts.push(last);
    let depth = parts.iter().map(|part| part.1).max().unwrap_or(0) + 1;
    let parts = parts.drain(..).map(|part| part.0).collect();
    Subtree(Ltl::Junction(junction, parts), depth)
}

fn fold<'a>(lefts: &mut Lefts<'a>, last: Subtree<'a>) -> Subtree<'a> {
    lefts.drain(..).rev().fold(last, |right, (left, operator)| {
        let deeper = left.1.max(right.1);
        let depth = match operator.kind {
            Infix::Until => deeper + 1,
            Infix::Implies => (left.1 + 1).max(right.1) + 1,
            Infix::WeakUntil => deeper + 2,
            Infix::Release | Infix::Iff => deeper + 3,
        };
        Subtree(Ltl::Infix(operator, Box::new([left.0, right.0])), depth)
    })
}

impl<'a> Pending<'a> {
    /// How many levels the waiting operators are sure to add.
    pub fn depth(&self) -> usize {
        self.prefixes.len() + self.untils.len() + self.premises.len() + self.equivalents.len()
    }

    pub fn is_empty(&self) -> bool {
        self.depth() + self.conjuncts.len() + self.disjuncts.len() == 0
    }

    /// Takes an operand and the operator after it.
    pub fn push_infix(&mut self, operand: Subtree<'a>, operator: Operator<'a, Infix>) {
        let (left, lefts) = match operator.kind {
            Infix::Iff => (self.implication(operand), &mut self.equivalents),
            Infix::Implies => (self.disjunction(operand), &mut self.premises),
            _ => (self.unary(operand), &mut self.untils),
        };
        lefts.push((left, operator));
    }

    /// Takes an operand and the `&` or `|` after it.
    pub fn push_junction(&mut self, operand: Subtree<'a>, junction: Junction) {
        let (part, parts) = match junction {
            Junction::And => (self.until(operand), &mut self.conjuncts),
            Junction::Or => (self.conjunction(operand), &mut self.disjuncts),
        };
        parts.push(part);
    }

    /// Takes the last operand, and gives the whole formula.
    pub fn finish(&mut self, operand: Subtree<'a>) -> Subtree<'a> {
        let last = self.implication(operand);
        fold(&mut self.equivalents, last)
    }

    fn unary(&mut self, operand: Subtree<'a>) -> Subtree<'a> {
        let prefixes = self.prefixes.drain(..).rev();
        prefixes.fold(operand, |node, prefix| {
            Subtree(Ltl::Prefix(prefix, Box::new(node.0)), node.1 + 1)
        })
    }

    fn until(&mut self, operand: Subtree<'a>) -> Subtree<'a> {
        let last = self.unary(operand);
        fold(&mut self.untils, last)
    }

    fn conjunction(&mut self, operand: Subtree<'a>) -> Subtree<'a> {
        let last = self.until(operand);
        join(&mut self.conjuncts, last, Junction::And)
    }

    fn disjunction(&mut self, operand: Subtree<'a>) -> Subtree<'a> {
        let last = self.conjunction(operand);
        join(&mut self.disjuncts, last, Junction::Or)
    }

    fn implication(&mut self, operand: Subtree<'a>) -> Subtree<'a> {
        let last = self.disjunction(operand);
        fold(&mut self.premises, last)
    }
}
