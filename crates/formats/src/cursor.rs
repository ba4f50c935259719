//! A position among the tokens of a text, and the errors that all the token parsers share.

use std::borrow::Cow;

use super::error::{Fault, Parsed, quote};
use super::lexer::{Kind, Token, token_at, word_length};
use super::names::{Name, is_operator_word, starts_statement, unquote};
use super::number::Numbers;
use modecheck_model::Rational;

/// What a line break means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lines {
    /// It ends a statement, except after a comma or an operator and within parentheses.
    Statements,
    /// It ends a statement.
    Strict,
    /// It is white space.
    Ignored,
}

pub(super) struct Cursor<'a> {
    text: &'a str,
    lines: Lines,
    /// The next token to be read.
    pub token: Token<'a>,
    previous: Token<'a>,
    open_parentheses: usize,
    /// The last comma between two digits.
    tight_comma: Option<usize>,
    numbers: Numbers,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, lines: Lines) -> Self {
        Self {
            text,
            lines,
            token: token_at(text, 0, false),
            previous: token_at("", 0, false),
            open_parentheses: 0,
            tight_comma: None,
            numbers: Numbers::default(),
        }
    }

    /// Moves on, and returns the token that it leaves.
    pub fn advance(&mut self) -> Token<'a> {
        match self.token.kind {
            Kind::Open => self.open_parentheses += 1,
            Kind::Close => self.open_parentheses = self.open_parentheses.saturating_sub(1),
            _ => {}
        }
        let next = self.peek();
        self.previous = std::mem::replace(&mut self.token, next);
        if self.at_tight_comma() {
            self.tight_comma = Some(self.token.offset);
        }
        self.previous
    }

    /// The token after the current one.
    pub fn peek(&self) -> Token<'a> {
        let next = token_at(self.text, self.token.end(), true);
        if next.kind == Kind::Newline && self.passes_line_break() {
            return token_at(self.text, next.offset, false);
        }
        next
    }

    fn passes_line_break(&self) -> bool {
        use Kind::*;
        match (self.lines, self.token.kind) {
            (Lines::Ignored, _) | (_, Newline) => true,
            (Lines::Strict, _) => false,
            _ if self.open_parentheses > 0 => true,
            (_, Word) => is_operator_word(self.token.text),
            (_, kind) => !matches!(kind, Quoted | Number | Colon | Prime | Close),
        }
    }

    pub fn at(&self, kind: Kind) -> bool {
        self.token.kind == kind
    }

    pub fn at_name(&self) -> bool {
        self.at(Kind::Word) || self.at(Kind::Quoted)
    }

    pub fn at_line_end(&self) -> bool {
        self.at(Kind::Newline) || self.at(Kind::End)
    }

    /// Whether a line break lies between the previous token and this one.
    pub fn starts_line(&self) -> bool {
        self.text[self.previous.end()..self.token.offset].contains(['\n', '\r'])
    }

    /// Whether the token is a comma with a digit on each side.
    pub fn at_tight_comma(&self) -> bool {
        self.at(Kind::Comma)
            && self.previous.kind == Kind::Number
            && self.previous.end() == self.token.offset
            && self.text[self.token.end()..].starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.advance();
        }
        found
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.token.is_word(word) && self.eat(Kind::Word)
    }

    pub fn expect(&mut self, kind: Kind, wanted: &str) -> Parsed<()> {
        match self.eat(kind) {
            true => Ok(()),
            false => Err(self.expected(wanted)),
        }
    }

    /// Passes the comma of `[1,5]`, which no later fault should take for a decimal comma.
    pub fn window_comma(&mut self) -> Parsed<()> {
        self.tight_comma = None;
        if !self.token.separates_bounds() {
            return Err(self.expected("`,`"));
        }
        self.advance();
        Ok(())
    }

    /// Passes an operator. Even if it is a word such as `and`, the statement goes on after it.
    pub fn pass_operator(&mut self) {
        self.token.kind = Kind::And;
        self.advance();
    }

    /// The tokens from the current one on, whatever lines they are on. It ends in endless `End`s.
    pub fn ahead(&self) -> impl Iterator<Item = Token<'a>> + use<'a> {
        let text = self.text;
        std::iter::successors(Some(self.token), move |token| {
            Some(token_at(text, token.end(), false))
        })
    }

    /// Passes the end of a line, or says that `wanted` could have come instead.
    pub fn end_line(&mut self, wanted: &str) -> Parsed<()> {
        if !self.at_line_end() {
            return Err(self.expected(wanted));
        }
        self.tight_comma = None;
        self.advance();
        Ok(())
    }

    /// Any word, or a name in quotes.
    pub fn name(&mut self, wanted: &str) -> Parsed<Name<'a>> {
        let text = match self.token.kind {
            Kind::Word => Cow::Borrowed(self.token.text),
            Kind::Quoted => unquote(self.token)?,
            _ => return Err(self.expected(wanted)),
        };
        let offset = self.advance().offset;
        Ok(Name { text, offset })
    }

    /// A number with no sign and no fraction bar.
    pub fn number(&mut self, wanted: &str) -> Parsed<Rational> {
        if !self.at(Kind::Number) {
            return Err(self.expected(wanted));
        }
        let Token { text, offset, .. } = self.token;
        let rest = &self.text[self.token.end()..];
        if let word @ 1.. = word_length(rest) {
            let written = quote(&self.text[offset..][..text.len() + word]);
            let product = quote(&format!("{text}*{}", &rest[..word]));
            let cause = format!("{written} is no number or name; for a product write {product}");
            return Err(Fault::invalid(offset, cause));
        }
        let number = self.numbers.read(text, offset)?;
        self.advance();
        Ok(number)
    }

    /// `dividend`, over the number that follows a `/` if one does.
    pub fn divide(&mut self, dividend: Rational) -> Parsed<Rational> {
        if !self.eat(Kind::Slash) {
            return Ok(dividend);
        }
        let (offset, negative) = (self.token.offset, self.signs());
        match self.number("a number to divide by")? {
            divisor if divisor.is_zero() => Err(Fault::invalid(offset, "division by zero")),
            divisor if negative => Ok(-dividend / divisor),
            divisor => Ok(dividend / divisor),
        }
    }

    /// Passes any signs, and says whether they come to a minus.
    pub fn signs(&mut self) -> bool {
        let mut negative = false;
        while self.at(Kind::Plus) || self.at(Kind::Minus) {
            negative ^= self.advance().kind == Kind::Minus;
        }
        negative
    }

    /// A number such as `3`, `-3/2` or `1e-3`.
    pub fn fraction(&mut self, wanted: &str) -> Parsed<Rational> {
        let negative = self.signs();
        let number = self.number(wanted)?;
        self.divide(if negative { -number } else { number })
    }

    /// The fault of finding the current token in place of `wanted`.
    #[cold]
    pub fn expected(&self, wanted: &str) -> Box<Fault> {
        let (Token { kind, text, offset }, previous) = (self.token, self.previous);
        let new_statement =
            self.lines == Lines::Statements && self.starts_line() && starts_statement(text);
        let (offset, cause) = match (kind, text) {
            (Kind::Unclosed, _) => (offset, "this quote is not closed on its line".into()),
            (Kind::Stray, "=<") => (offset, "`=<` is no operator; write `<=`".into()),
            (Kind::Stray, "=>") => (offset, "`=>` is no operator; write `>=` or `->`".into()),
            (Kind::End, _) if previous.kind == Kind::End => {
                (0, format!("the text is empty: expected {wanted}"))
            }
            _ if self.at_line_end() || new_statement => {
                let after = quote(previous.text);
                let cause = format!("unfinished statement: expected {wanted} after {after}");
                (previous.end(), cause)
            }
            _ => (offset, format!("expected {wanted}, found {}", quote(text))),
        };
        Fault::invalid(offset, cause + &self.hint().unwrap_or_default())
    }

    fn hint(&self) -> Option<String> {
        let first = self.token.text.chars().next();
        if let Some(c) = first.filter(|c| self.at(Kind::Stray) && !c.is_ascii_graphic()) {
            return Some(format!(" (U+{:04X})", u32::from(c)));
        }
        let (head, tail) = self.text.split_at(self.tight_comma?);
        if tail[..self.token.offset - head.len()].contains(['\n', '\r']) {
            return None;
        }
        let whole = &head[head.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
        let fraction = token_at(tail, 1, true).text;
        let [written, meant] = [',', '.'].map(|mark| quote(&format!("{whole}{mark}{fraction}")));
        Some(format!("; if {written} has a decimal comma, write {meant}"))
    }
}
