//! Arithmetic, lists and objectives.

use std::borrow::Cow;

use super::Parser;
use crate::error::{ParseError, Parsed};
use crate::lexer::TokenKind;
use crate::mms::syntax::{Expr, ExprKind, Goal, Literal};
use modecheck_model::Measure;

/// The most factors in a term. A longer product could get round the limit on exponents.
const MAX_FACTORS: usize = 16;

pub(super) const OPERAND: &str = "a number or a variable";

/// Makes one node of a number and the factor after it, as in `3/2` or `2*x`, and says if it did.
fn absorb<'a>(left: &mut Expr<'a>, right: &Expr<'a>) -> bool {
    let (ExprKind::Number(number), false) = (&mut left.kind, left.is_divisor) else {
        return false;
    };
    match (&right.kind, right.is_divisor) {
        (ExprKind::Number(divisor), true) if !divisor.is_zero() => *number = &*number / divisor,
        (ExprKind::Name(it), false) if it.suffix.is_none() && !it.is_quoted => {
            let Cow::Borrowed(word) = it.name.text else {
                return false;
            };
            left.kind = ExprKind::Scaled(std::mem::take(number), word, it.name.offset);
        }
        _ => return false,
    }
    left.is_negated ^= right.is_negated;
    true
}

impl<'a> Parser<'_, 'a> {
    pub(super) fn expression(&mut self) -> Parsed<Expr<'a>> {
        self.expression_of(OPERAND)
    }

    /// Reads an expression, which an error at its start calls `wanted`.
    pub(super) fn expression_of(&mut self, wanted: &str) -> Parsed<Expr<'a>> {
        let first = self.factor(wanted)?;
        self.expression_from(first)
    }

    /// Reads the rest of an expression whose first factor has been read.
    pub(super) fn expression_from(&mut self, factor: Expr<'a>) -> Parsed<Expr<'a>> {
        let at_sign = |it: &Self| it.cursor.at(TokenKind::Plus) || it.cursor.at(TokenKind::Minus);
        let first = self.product_from(factor)?;
        if !at_sign(self) {
            return Ok(first);
        }
        let (offset, mut terms) = (first.offset, Vec::with_capacity(2));
        terms.push(first);
        while at_sign(self) {
            let factor = self.factor(OPERAND)?;
            terms.push(self.product_from(factor)?);
        }
        Ok(Expr::new(ExprKind::Sum(terms), offset))
    }

    fn product_from(&mut self, first: Expr<'a>) -> Parsed<Expr<'a>> {
        let goes_on = |it: &Self| it.cursor.at(TokenKind::Times) || it.cursor.at(TokenKind::Slash);
        if !goes_on(self) {
            return Ok(first);
        }
        let (offset, mut last, mut earlier) = (first.offset, first, Vec::new());
        for count in 1.. {
            if !goes_on(self) {
                break;
            }
            let is_divisor = self.cursor.advance().kind == TokenKind::Slash;
            if count == MAX_FACTORS {
                let cause = format!("the term is past the limit of {MAX_FACTORS} factors");
                return Err(ParseError::past_limit(self.cursor.token.offset, cause));
            }
            let mut factor = match is_divisor {
                true => self.factor("a number to divide by")?,
                false => self.factor(OPERAND)?,
            };
            factor.is_divisor = is_divisor;
            if !absorb(&mut last, &factor) {
                earlier.push(std::mem::replace(&mut last, factor));
            }
        }
        if earlier.is_empty() {
            return Ok(last);
        }
        earlier.push(last);
        Ok(Expr::new(ExprKind::Product(earlier), offset))
    }

    /// Reads a factor with its signs.
    fn factor(&mut self, wanted: &str) -> Parsed<Expr<'a>> {
        let (offset, is_negated) = (self.cursor.token.offset, self.cursor.signs());
        let close = "an operator or `)`";
        let kind = if self.cursor.at(TokenKind::Number) {
            let number = self.cursor.number(wanted)?;
            if self.lacks_times() {
                return Err(self.cursor.expected("`*` between a number and a variable"));
            }
            ExprKind::Number(number)
        } else if self.cursor.at(TokenKind::Open) {
            let inner = self.enclosed(TokenKind::Close, close, |it| it.expression_of(wanted))?;
            ExprKind::Group(Box::new(inner))
        } else if self.at_call("sum") {
            self.cursor.advance();
            let total = self.enclosed(TokenKind::Close, close, |parser| {
                let term = parser.expression()?;
                parser.each_of(term)
            })?;
            ExprKind::Total(Box::new(total))
        } else {
            ExprKind::Name(self.reference(wanted)?)
        };
        Ok(Expr {
            is_negated,
            ..Expr::new(kind, offset)
        })
    }

    /// Whether this word and a parenthesis come next, which no name is followed by.
    pub(super) fn at_call(&self, word: &str) -> bool {
        self.cursor.token.is_word(word) && self.cursor.peek().kind == TokenKind::Open
    }

    /// Whether the token, which follows a number, is another factor.
    fn lacks_times(&self) -> bool {
        self.cursor.at(TokenKind::Word)
            && self.scope.is_declared(self.cursor.token.text)
            && !(self.at_reserved_word() || self.at_for() || self.at_binary_operator())
    }

    /// Reads the value of a constant.
    pub fn literal(&mut self) -> Parsed<Literal<'a>> {
        // These two brackets are one token, since they also spell `G`.
        if self.cursor.token.text == "[]" {
            self.cursor.pass_as(TokenKind::Number);
            return Ok(Literal::List(Vec::new()));
        }
        if !self.cursor.at(TokenKind::OpenBracket) {
            return self
                .expression_of("a number or a list")
                .map(Literal::Number);
        }
        self.enclosed(TokenKind::CloseBracket, "`,` or `]`", |parser| {
            let mut entries = Vec::new();
            while !parser.cursor.at(TokenKind::CloseBracket) {
                let entry = parser.literal()?;
                entries.push(parser.each(entry)?);
                if !parser.cursor.eat_list_comma() {
                    break;
                }
            }
            Ok(Literal::List(entries))
        })
    }

    /// Reads `minimize MEASURE EXPR` or `maximize MEASURE EXPR`, if that comes next.
    pub fn goal(&mut self) -> Parsed<Option<Goal<'a>>> {
        use Measure::*;
        let token = self.cursor.token;
        let is_maximized = match token.text {
            "minimize" => false,
            "maximize" => true,
            _ if self.cursor.starts_line() => return Ok(None),
            "minimise" | "Minimize" | "min" => {
                return Err(token.error("this is written `minimize`"));
            }
            "maximise" | "Maximize" | "max" => {
                return Err(token.error("this is written `maximize`"));
            }
            _ => return Ok(None),
        };
        self.cursor.advance();
        let mut measures = [Initial, Total, Average, Peak].into_iter();
        let Some(measure) = measures.find(|it| self.cursor.eat_word(&it.to_string())) else {
            return Err(self
                .cursor
                .expected("`initial`, `total`, `average` or `peak`"));
        };
        Ok(Some(Goal {
            is_maximized,
            measure,
            expr: self.expression()?,
        }))
    }
}
