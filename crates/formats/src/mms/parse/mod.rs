//! From tokens to the syntax tree.

mod chain;
mod deadline;
mod expression;
mod formula;
mod names;
mod precedence;
mod spellings;
mod statements;

pub use precedence::MAX_FORMULA_DEPTH;

use super::scope::Scope;
use super::syntax::{Chain, Each, Junction, MAX_NESTING};
use crate::cursor::Cursor;
use crate::error::{ParseError, Parsed};
use crate::lexer::TokenKind;

/// A position in a text.
pub(super) struct Parser<'p, 'a> {
    cursor: &'p mut Cursor<'a>,
    /// Tells whether a word such as `always` is an operator or a name, and words some errors.
    scope: &'p Scope<'p>,
    /// Whether keywords and operators are names only in quotes.
    reserves_words: bool,
    /// How many parentheses and brackets of an expression are open.
    nesting: usize,
}

impl<'p, 'a> Parser<'p, 'a> {
    pub fn new(cursor: &'p mut Cursor<'a>, scope: &'p Scope<'p>) -> Self {
        Self {
            cursor,
            scope,
            reserves_words: true,
            nesting: 0,
        }
    }

    /// Reads what stands between the current token and `closer`, on any number of lines.
    fn enclosed<T>(
        &mut self,
        closer: TokenKind,
        wanted: &str,
        inside: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.nesting += 1;
        check_nesting(self.nesting, self.cursor.token.offset)?;
        self.cursor.pass_as(TokenKind::Open);
        let inside = inside(self)?;
        if !self.cursor.at(closer) {
            return Err(self.cursor.expected(wanted));
        }
        self.cursor.pass_as(TokenKind::Close);
        self.nesting -= 1;
        Ok(inside)
    }

    /// Reads the whole of a `--target`: the alternatives, each a list of chains.
    pub fn targets(&mut self) -> Parsed<Vec<Vec<Each<'a, Chain<'a>>>>> {
        self.reserves_words = false;
        let (mut targets, mut target) = (Vec::new(), Vec::new());
        loop {
            if !self.cursor.eat_word("true") {
                target.push(self.closed_item(chain::Closed::Zone)?);
            }
            if self.cursor.eat(TokenKind::Comma) || self.eat_junction(Junction::And) {
                continue;
            }
            targets.push(std::mem::take(&mut target));
            if !self.eat_junction(Junction::Or) {
                let wanted = "`,`, `|` or the end of the target";
                return self.cursor.expect(TokenKind::End, wanted).map(|()| targets);
            }
        }
    }
}

fn check_nesting(levels: usize, offset: usize) -> Parsed<()> {
    if levels > MAX_NESTING {
        let cause = format!("the expression is nested past the limit of {MAX_NESTING} levels");
        return Err(ParseError::past_limit(offset, cause));
    }
    Ok(())
}
