//! Chains of comparisons.

use super::Parser;
use super::expression::OPERAND;
use crate::error::{ParseError, Parsed, quote};
use crate::lexer::{Token, TokenKind};
use crate::mms::syntax::{Chain, Each, Expr, Link, relation};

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

fn not_closed(token: Token<'_>, place: Closed) -> Box<ParseError> {
    let operator = quote(token.text);
    let (loose, strict) = match token.kind {
        TokenKind::Below => (Some("<="), "<"),
        TokenKind::Above => (Some(">="), ">"),
        _ => (None, "!="),
    };
    let in_formula = match loose {
        Some(loose) => format!("write `{loose}`, or put a strict constraint"),
        None => "put a constraint".into(),
    } + &format!(" such as `(x {strict} 1)` in the formula");
    token.error(match (place, loose) {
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
    /// Reads the links of a chain whose first expression has been read. In a `closed` place none
    /// may be strict.
    pub(super) fn chain_from(
        &mut self,
        first: Expr<'a>,
        closed: Option<Closed>,
    ) -> Parsed<Chain<'a>> {
        let mut links: Vec<Link<'a>> = Vec::with_capacity(1);
        while let Some((relation, is_negated)) = relation(self.cursor.token.kind) {
            let operator = self.cursor.advance();
            if let Some(place) = closed.filter(|_| is_negated) {
                return Err(not_closed(operator, place));
            }
            let right = self.expression()?;
            let left = links.last().map_or(&first, |link| &link.right);
            // Without this check, `0 <= 1,5*x <= 3` would be read as two constraints.
            if self.cursor.at_tight_comma() && left.is_numeric() && right.is_numeric() {
                return Err(self.cursor.expected("a variable in this constraint"));
            }
            links.push(Link {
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

    /// Reads a chain with no strict link, and its `for`s.
    pub(super) fn closed_item(&mut self, place: Closed) -> Parsed<Each<'a, Chain<'a>>> {
        let first = self.expression_of(match place {
            Closed::Zone => OPERAND,
            Closed::Start => "a variable",
            Closed::Limit => "a constraint on modes",
        })?;
        let chain = self.chain_from(first, Some(place))?;
        self.each(chain)
    }
}
