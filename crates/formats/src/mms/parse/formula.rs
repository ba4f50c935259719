//! Formulas. The parser keeps its own stack, so no input can exhaust the thread's.

use std::mem::take;

use super::chain::{RELATION, continues_constraint};
use super::precedence::{Pending, Subtree, check_depth};
use super::{Parser, check_nesting};
use crate::error::Parsed;
use crate::lexer::TokenKind;
use crate::mms::syntax::{Expr, ExprKind, Infix, Junction, Ltl, Operator, Prefix, relation};

const CLOSE: &str = "an operator or `)`";

/// The operators that wait for an operand, in each pair of parentheses that is open.
#[derive(Default)]
struct Stack<'a> {
    innermost: Pending<'a>,
    /// What waits outside each pair, and whether the pair is that of an `all` or an `any`.
    outer: Vec<(Pending<'a>, Option<Junction>)>,
}

impl Stack<'_> {
    /// Leaves the innermost pair if it is a plain one with no operator in it.
    fn leave_bare_pair(&mut self) -> bool {
        let is_bare = self.innermost.is_empty();
        let pair = self.outer.pop_if(|pair| is_bare && pair.1.is_none());
        pair.map(|pair| self.innermost = pair.0).is_some()
    }
}

impl<'a> Parser<'_, 'a> {
    pub fn formula(&mut self) -> Parsed<Ltl<'a>> {
        let mut stack = Stack::default();
        loop {
            self.prefixes(&mut stack.innermost)?;
            let quantifier = self.quantifier();
            if self.cursor.at(TokenKind::Open) {
                stack.outer.push((take(&mut stack.innermost), quantifier));
                check_depth(stack.outer.len(), self.cursor.advance().offset)?;
                continue;
            }
            let mut operand = self.atom(&mut stack)?;
            while let Some(last) = self.infix(&mut stack.innermost, operand)? {
                operand = stack.innermost.finish(last);
                check_depth(operand.1, self.cursor.token.offset)?;
                let Some((enclosing, quantifier)) = stack.outer.pop() else {
                    return Ok(operand.0);
                };
                stack.innermost = enclosing;
                if let Some(junction) = quantifier {
                    let each = Box::new(self.each_of(operand.0)?);
                    operand = Subtree(Ltl::Quantified(junction, each), operand.1 + 1);
                }
                self.cursor.expect(TokenKind::Close, CLOSE)?;
            }
        }
    }

    /// Passes an `all` or an `any` that has its parenthesis.
    fn quantifier(&mut self) -> Option<Junction> {
        let quantifiers = [("all", Junction::And), ("any", Junction::Or)];
        let (_, junction) = quantifiers.into_iter().find(|it| self.at_call(it.0))?;
        self.cursor.advance();
        Some(junction)
    }

    fn prefixes(&mut self, pending: &mut Pending<'a>) -> Parsed<()> {
        loop {
            let offset = self.cursor.token.offset;
            let letters = self.prefix_letters();
            check_depth(pending.depth() + letters.len(), offset)?;
            if letters.is_empty() {
                return Ok(());
            }
            self.cursor.pass_operator();
            for (position, letter) in letters.char_indices() {
                let kind = match letter {
                    'F' => Prefix::Eventually,
                    'G' => Prefix::Always,
                    _ => Prefix::Not,
                };
                let deadline = match kind != Prefix::Not && position + 1 == letters.len() {
                    true => self.deadline(letter)?,
                    false => None,
                };
                pending.prefixes.push(Operator {
                    kind,
                    offset,
                    deadline,
                });
            }
        }
    }

    /// Reads a binary operator and stores `operand` as its left side. With none, returns `operand`.
    fn infix(
        &mut self,
        pending: &mut Pending<'a>,
        operand: Subtree<'a>,
    ) -> Parsed<Option<Subtree<'a>>> {
        let token = self.cursor.token;
        let mut junctions = [Junction::And, Junction::Or].into_iter();
        if let Some(junction) = junctions.find(|it| self.eat_junction(*it)) {
            pending.push_junction(operand, junction);
            return Ok(None);
        }
        let Some(kind) = self.eat_infix() else {
            return self.refuse_foreign_infix().map(|()| Some(operand));
        };
        let deadline = match kind {
            Infix::Until => self.deadline('U')?,
            Infix::Release => self.deadline('R')?,
            Infix::WeakUntil if self.cursor.at(TokenKind::OpenBracket) => {
                let cause = "`W` takes no deadline, since logics differ on what that means; write \
                             it out, as in `(a U[0,5] b) | G[0,5] a`";
                return Err(token.error(cause));
            }
            _ => None,
        };
        let operator = Operator {
            kind,
            offset: token.offset,
            deadline,
        };
        pending.push_infix(operand, operator);
        Ok(None)
    }

    fn atom(&mut self, stack: &mut Stack<'a>) -> Parsed<Subtree<'a>> {
        if let Some(constant) = self.eat_constant() {
            return Ok(Subtree(Ltl::Constant(constant), 1));
        }
        let token = self.cursor.token;
        self.refuse_foreign_operand(self.cursor.peek())?;
        let first = self.expression_of("a formula")?;
        let first = self.widen(first, stack)?;
        let first = match self.at_relation() {
            true => first,
            false => match first.into_name() {
                Ok(zone) => {
                    // Of a misspelt operator and the operand after it, the first is the error.
                    if zone.suffix.is_none() && self.starts_operand(self.cursor.token) {
                        self.scope.zone(&zone.name)?;
                    }
                    return Ok(Subtree(Ltl::Zone(zone), 1));
                }
                Err(first) => first,
            },
        };
        let chain = self.chain_from(first, None)?;
        if stack.outer.is_empty() {
            let cause = "a constraint in a formula needs parentheses, as in `F (x >= 1)`";
            return Err(token.error(cause));
        }
        let is_strict = chain.links.iter().any(|link| link.is_negated);
        let depth = 1 + usize::from(is_strict) + usize::from(chain.links.len() > 1);
        Ok(Subtree(Ltl::Chain(Box::new(chain)), depth))
    }

    fn at_relation(&self) -> bool {
        relation(self.cursor.token.kind).is_some()
    }

    /// Takes over the parentheses that turn out to be an expression's, as in `((a + b)/2 <= x)`.
    fn widen(&mut self, mut expr: Expr<'a>, stack: &mut Stack<'a>) -> Parsed<Expr<'a>> {
        let is_zone = |expr: &Expr<'_>| {
            let name = expr.as_name().filter(|it| it.suffix.is_none());
            name.is_some_and(|it| self.scope.zones.get(&it.name.text).is_some())
        };
        if !self.cursor.at(TokenKind::Close) || is_zone(&expr) {
            return Ok(expr);
        }
        let (mut levels, mut unfinished) = (0, None);
        while self.cursor.at(TokenKind::Close) && stack.leave_bare_pair() {
            let close = self.cursor.advance();
            unfinished.get_or_insert(close);
            if continues_constraint(self.cursor.token.kind) {
                levels += 1;
                check_nesting(levels, close.offset)?;
                let offset = expr.offset;
                let group = Expr::new(ExprKind::Group(Box::new(expr)), offset);
                (expr, unfinished) = (self.expression_from(group)?, None);
            }
        }
        match unfinished.filter(|_| expr.as_name().is_none()) {
            Some(close) => Err(close.error(format!("expected {RELATION}, found `)`"))),
            None => Ok(expr),
        }
    }
}
