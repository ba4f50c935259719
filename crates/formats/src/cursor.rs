//! A position among the tokens of a text, and the errors that all the token parsers share.

use std::borrow::Cow;

use super::error::{ParseError, Parsed, quote};
use super::lexer::{Token, TokenKind, token_at, word_length};
use super::names::{Name, is_operator_word, starts_statement, unquote};
use super::number::Numbers;
use modecheck_model::Rational;

/// What a line break means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineBreaks {
    /// It ends a statement, except after a comma or an operator and within parentheses.
    Statements,
    /// It ends a statement.
    Strict,
    /// It is white space.
    Ignored,
}

pub(super) struct Cursor<'a> {
    text: &'a str,
    lines: LineBreaks,
    /// The next token to be read.
    pub token: Token<'a>,
    previous: Token<'a>,
    open_parentheses: usize,
    /// The offset of the last comma between two digits, which may be meant as a decimal comma.
    tight_comma: Option<usize>,
    numbers: Numbers,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, lines: LineBreaks) -> Self {
        Self::from_offset(text, 0, lines)
    }

    pub fn from_offset(text: &'a str, offset: usize, lines: LineBreaks) -> Self {
        Self {
            text,
            lines,
            token: token_at(text, offset, false),
            previous: token_at("", 0, false),
            open_parentheses: 0,
            tight_comma: None,
            numbers: Numbers::default(),
        }
    }

    /// Moves on, and returns the token that it leaves.
    pub fn advance(&mut self) -> Token<'a> {
        match self.token.kind {
            TokenKind::Open => self.open_parentheses += 1,
            TokenKind::Close => self.open_parentheses = self.open_parentheses.saturating_sub(1),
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
        if next.kind == TokenKind::Newline && self.passes_line_break() {
            return token_at(self.text, next.offset, false);
        }
        next
    }

    fn passes_line_break(&self) -> bool {
        use TokenKind::*;
        match (self.lines, self.token.kind) {
            (LineBreaks::Ignored, _) | (_, Newline) => true,
            (LineBreaks::Strict, _) => false,
            _ if self.open_parentheses > 0 => true,
            (_, Word) => is_operator_word(self.token.text),
            (_, kind) => !matches!(kind, Quoted | Number | Colon | Prime | Close),
        }
    }

    pub fn at(&self, kind: TokenKind) -> bool {
        self.token.kind == kind
    }

    pub fn at_name(&self) -> bool {
        self.at(TokenKind::Word) || self.at(TokenKind::Quoted)
    }

    pub fn at_line_end(&self) -> bool {
        self.at(TokenKind::Newline) || self.at(TokenKind::End)
    }

    /// Whether a line break lies between the previous token and this one.
    pub fn starts_line(&self) -> bool {
        self.text[self.previous.end()..self.token.offset].contains(['\n', '\r'])
    }

    /// Whether the token is a comma with a digit on each side.
    pub fn at_tight_comma(&self) -> bool {
        self.at(TokenKind::Comma)
            && self.previous.kind == TokenKind::Number
            && self.previous.end() == self.token.offset
            && self.text[self.token.end()..].starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.at(kind);
        if found {
            self.advance();
        }
        found
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.token.is_word(word) && self.eat(TokenKind::Word)
    }

    pub fn expect(&mut self, kind: TokenKind, wanted: &str) -> Parsed<()> {
        match self.eat(kind) {
            true => Ok(()),
            false => Err(self.expected(wanted)),
        }
    }

    pub fn expect_word(&mut self, word: &str, wanted: &str) -> Parsed<()> {
        match self.eat_word(word) {
            true => Ok(()),
            false => Err(self.expected(wanted)),
        }
    }

    /// Passes the comma of `[1,5]`. No later error will suggest that it is a decimal comma.
    pub fn window_comma(&mut self) -> Parsed<()> {
        self.tight_comma = None;
        if !self.token.separates_bounds() {
            return Err(self.expected("`,`"));
        }
        self.advance();
        Ok(())
    }

    /// The same for the comma of a list in brackets, if there is one.
    pub fn eat_list_comma(&mut self) -> bool {
        self.at(TokenKind::Comma) && self.window_comma().is_ok()
    }

    /// Passes an operator. Even if it is a word such as `and`, the statement goes on after it.
    pub fn pass_operator(&mut self) {
        self.pass_as(TokenKind::And);
    }

    /// Passes the token, and treats the line breaks after it as if it were of this kind.
    pub fn pass_as(&mut self, kind: TokenKind) {
        self.token.kind = kind;
        self.advance();
    }

    /// The tokens from the current one on, whatever lines they are on. After the last come `End`s for ever.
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
            TokenKind::Word => Cow::Borrowed(self.token.text),
            TokenKind::Quoted => unquote(self.token)?,
            _ => return Err(self.expected(wanted)),
        };
        let offset = self.advance().offset;
        Ok(Name { text, offset })
    }

    /// A number with no sign and no fraction bar.
    pub fn number(&mut self, wanted: &str) -> Parsed<Rational> {
        if !self.at(TokenKind::Number) {
            return Err(self.expected(wanted));
        }
        let Token { text, offset, .. } = self.token;
        let rest = &self.text[self.token.end()..];
        if let word @ 1.. = word_length(rest) {
            let written = quote(&self.text[offset..][..text.len() + word]);
            let product = quote(&format!("{text}*{}", &rest[..word]));
            let cause = format!("{written} is no number or name; for a product write {product}");
            return Err(ParseError::invalid(offset, cause));
        }
        let number = self.numbers.read(text, offset)?;
        self.advance();
        Ok(number)
    }

    /// If `/ number` comes next, reads it and divides by it.
    pub fn divide(&mut self, dividend: Rational) -> Parsed<Rational> {
        if !self.eat(TokenKind::Slash) {
            return Ok(dividend);
        }
        let (offset, negative) = (self.token.offset, self.signs());
        match self.number("a number to divide by")? {
            divisor if divisor.is_zero() => Err(ParseError::invalid(offset, "division by zero")),
            divisor if negative => Ok(-dividend / divisor),
            divisor => Ok(dividend / divisor),
        }
    }

    /// Passes any signs, and says whether they come to a minus.
    pub fn signs(&mut self) -> bool {
        let mut negative = false;
        while self.at(TokenKind::Plus) || self.at(TokenKind::Minus) {
            negative ^= self.advance().kind == TokenKind::Minus;
        }
        negative
    }

    /// A number such as `3`, `-3/2` or `1e-3`.
    pub fn fraction(&mut self, wanted: &str) -> Parsed<Rational> {
        let negative = self.signs();
        let number = self.number(wanted)?;
        self.divide(if negative { -number } else { number })
    }

    /// The error for finding the current token in place of `wanted`.
    #[cold]
    pub fn expected(&self, wanted: &str) -> Box<ParseError> {
        let (Token { kind, text, offset }, previous) = (self.token, self.previous);
        let new_statement =
            self.lines == LineBreaks::Statements && self.starts_line() && starts_statement(text);
        let (offset, cause) = match (kind, text) {
            (TokenKind::Unclosed, _) => (offset, "this quote is not closed on its line".into()),
            (TokenKind::Stray, "=<") => (offset, "`=<` is no operator; write `<=`".into()),
            (TokenKind::Stray, "=>") => (offset, "`=>` is no operator; write `>=` or `->`".into()),
            (TokenKind::End, _) if previous.kind == TokenKind::End => {
                (0, format!("the text is empty: expected {wanted}"))
            }
            _ if self.at_line_end() || new_statement => {
                let after = quote(previous.text);
                let cause = format!("unfinished statement: expected {wanted} after {after}");
                (previous.end(), cause)
            }
            _ => (offset, format!("expected {wanted}, found {}", quote(text))),
        };
        ParseError::invalid(offset, cause + &self.hint().unwrap_or_default())
    }

    fn hint(&self) -> Option<String> {
        let first = self.token.text.chars().next();
        if let Some(c) = first.filter(|c| self.at(TokenKind::Stray) && !c.is_ascii_graphic()) {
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
