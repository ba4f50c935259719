//! Arithmetic, chains of comparisons, lists and objectives.

use super::Parser;
use crate::error::{ParseError, Parsed, quote};
use crate::lexer::TokenKind;
use crate::mms::syntax::{Chain, Each, Expr, ExprKind, Goal, Link, Literal, relation};
use modecheck_model::Measure;

/// The most factors in a term. A longer product could get round the limit on exponents.
const MAX_FACTORS: usize = 16;

const OPERAND: &str = "a number or a variable";
pub(super) const RELATION: &str = "`<=`, `>=` or `=`";

/// The statements whose constraints cannot be strict.
#[derive(Clone, Copy)]
pub(super) enum Closed {
    Zone,
    Start,
    Limit,
}

/// Whether a name that comes before this token is part of a constraint.
pub(super) fn continues_constraint(kind: TokenKind) -> bool {
    use TokenKind::*;
    relation(kind).is_some() || matches!(kind, Plus | Minus | Times | Slash)
}

fn not_closed(link: &Link<'_>, place: Closed) -> Box<ParseError> {
    let operator = quote(link.operator.text);
    let (loose, strict) = match link.operator.kind {
        TokenKind::Below => (Some("<="), "<"),
        TokenKind::Above => (Some(">="), ">"),
        _ => (None, "!="),
    };
    let in_formula = match loose {
        Some(loose) => format!("write `{loose}`, or put a strict constraint"),
        None => "put a constraint".into(),
    } + &format!(" such as `(x {strict} 1)` in the formula");
    link.operator.error(match (place, loose) {
        (Closed::Zone, _) => {
            format!("zones are closed, so {operator} cannot stand in one; {in_formula}")
        }
        (Closed::Start, _) => {
            format!("the set of starts is closed, so {operator} cannot stand here; {in_formula}")
        }
        (Closed::Limit, Some(loose)) => format!(
            "a limit is never strict, so {operator} cannot stand in one; write `{loose}` with the \
             last value that is allowed"
        ),
        (Closed::Limit, None) => format!("{operator} cannot stand in a limit; write {RELATION}"),
    })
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
        let (offset, mut terms) = (first.offset, Vec::with_capacity(4));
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
        let (offset, mut factors) = (first.offset, Vec::with_capacity(2));
        factors.push(first);
        while goes_on(self) {
            let is_divisor = self.cursor.advance().kind == TokenKind::Slash;
            if factors.len() == MAX_FACTORS {
                let cause = format!("the term is past the limit of {MAX_FACTORS} factors");
                return Err(ParseError::past_limit(self.cursor.token.offset, cause));
            }
            let factor = match is_divisor {
                true => self.factor("a number to divide by")?,
                false => self.factor(OPERAND)?,
            };
            factors.push(Expr {
                is_divisor,
                ..factor
            });
        }
        Ok(Expr::new(ExprKind::Product(factors), offset))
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

    /// Reads the links of a chain whose first expression has been read.
    pub(super) fn chain_from(&mut self, first: Expr<'a>) -> Parsed<Chain<'a>> {
        let mut links: Vec<Link<'a>> = Vec::with_capacity(2);
        while let Some((relation, is_negated)) = relation(self.cursor.token.kind) {
            let operator = self.cursor.advance();
            let right = self.expression()?;
            let left = links.last().map_or(&first, |link| &link.right);
            // Without this check, `0 <= 1,5*x <= 3` would be read as two constraints.
            if self.cursor.at_tight_comma() && left.is_numeric() && right.is_numeric() {
                return Err(self.cursor.expected("a variable in this constraint"));
            }
            links.push(Link {
                operator,
                relation,
                is_negated,
                right,
            });
        }
        match links.is_empty() {
            true => Err(self.cursor.expected(RELATION)),
            false => Ok(Chain { first, links }),
        }
    }

    /// The same for a chain that may have no strict link.
    pub(super) fn closed_from(&mut self, first: Expr<'a>, place: Closed) -> Parsed<Chain<'a>> {
        let chain = self.chain_from(first)?;
        match chain.links.iter().find(|link| link.is_negated) {
            Some(link) => Err(not_closed(link, place)),
            None => Ok(chain),
        }
    }

    /// Reads such a chain and its `for`s.
    pub(super) fn closed_item(&mut self, place: Closed) -> Parsed<Each<'a, Chain<'a>>> {
        let first = self.expression_of(match place {
            Closed::Zone => OPERAND,
            Closed::Start => "a variable",
            Closed::Limit => "a constraint on modes",
        })?;
        let chain = self.closed_from(first, place)?;
        self.each(chain)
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
