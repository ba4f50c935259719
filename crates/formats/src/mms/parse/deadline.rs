//! Deadlines such as `[0,5]`, and advice for intervals that are written in other ways.

use super::Parser;
use crate::error::{ParseError, Parsed, quote};
use crate::lexer::{Token, TokenKind};
use crate::mms::syntax::Deadline;
use modecheck_model::Rational;

/// How many tokens ahead are searched for a misspelt interval.
const MOST_TOKENS: usize = 12;

/// An interval as it was written, in whatever notation.
struct WrittenInterval {
    opens: String,
    /// None for an interval without an end.
    closes: Option<String>,
    /// Whether it leaves out a finite end.
    is_open: bool,
}

/// Takes a number such as `2` or `3/2` off the front.
fn number(tokens: &mut &[Token<'_>]) -> Option<String> {
    let length = match tokens {
        [_, slash, _, ..] if slash.kind == TokenKind::Slash => 3,
        _ => 1,
    };
    let (taken, rest) = tokens.split_at_checked(length)?;
    if taken[0].kind != TokenKind::Number {
        return None;
    }
    *tokens = rest;
    Some(taken.iter().map(|token| token.text).collect())
}

/// Takes the first token off the front, if it passes the test.
fn eat(tokens: &mut &[Token<'_>], test: impl Fn(&Token<'_>) -> bool) -> bool {
    let found = tokens.first().is_some_and(test);
    *tokens = &tokens[usize::from(found)..];
    found
}

fn is_infinity(token: &Token<'_>) -> bool {
    let mut spellings = ["inf", "infinity", "infty", "oo", "∞", "*", "$"].iter();
    spellings.any(|spelling| spelling.eq_ignore_ascii_case(token.text))
}

/// An interval such as `<= 2` or `> 1`.
fn one_sided(tokens: &[Token<'_>]) -> Option<WrittenInterval> {
    let (relation, mut rest) = tokens.split_first()?;
    let bound = number(&mut rest)?;
    let (opens, closes) = match relation.kind {
        TokenKind::AtMost | TokenKind::Below => ("0".into(), Some(bound)),
        TokenKind::AtLeast | TokenKind::Above => (bound, None),
        TokenKind::Equal => (bound.clone(), Some(bound)),
        _ => return None,
    };
    Some(WrittenInterval {
        opens,
        closes,
        is_open: matches!(relation.kind, TokenKind::Below | TokenKind::Above),
    })
}

/// An interval such as `(0,2]`, `]0,2]`, `[1,inf)` or `{0 to 2}`.
fn two_sided(tokens: &[Token<'_>]) -> Option<WrittenInterval> {
    use TokenKind::*;
    let (first, mut rest) = tokens.split_first()?;
    if !matches!(first.kind, Open | OpenBracket | CloseBracket | OpenBrace) {
        return None;
    }
    let opens = number(&mut rest)?;
    let is_separated = eat(&mut rest, |it| {
        it.separates_bounds() || it.kind == Dots || it.is_word("to")
    });
    // After a parenthesis anything else may be a constraint.
    if !is_separated && first.kind == Open {
        return None;
    }
    eat(&mut rest, |it| {
        it.kind == Plus || !is_separated && it.kind == Minus
    });
    let closes = number(&mut rest);
    if closes.is_none() && !eat(&mut rest, is_infinity) && !is_separated {
        return None;
    }
    let last = rest.first()?.kind;
    let is_open = matches!(first.kind, Open | CloseBracket)
        || closes.is_some() && matches!(last, Close | OpenBracket);
    matches!(last, Close | CloseBracket | OpenBracket | CloseBrace).then_some(WrittenInterval {
        opens,
        closes,
        is_open,
    })
}

/// The error for these tokens after `operator`, if they spell an interval.
pub(super) fn misspelt<'a>(
    operator: char,
    offset: usize,
    tokens: impl Iterator<Item = Token<'a>>,
) -> Option<Box<ParseError>> {
    let tokens = Vec::from_iter(tokens.take(MOST_TOKENS));
    let mut rest = &tokens[..];
    eat(&mut rest, |it| matches!(it.text, "_" | "^"));
    let mut inner = rest;
    eat(&mut inner, |it| {
        matches!(
            it.kind,
            TokenKind::OpenBrace | TokenKind::OpenBracket | TokenKind::Open
        )
    });
    let interval = two_sided(rest).or_else(|| one_sided(inner));
    let braced = || two_sided(inner).filter(|_| rest[0].kind == TokenKind::OpenBrace);
    let WrittenInterval {
        opens,
        closes,
        is_open,
    } = interval.or_else(braced)?;
    // A bad number has an error of its own.
    let mut numbers = closes.iter().chain([&opens]);
    if numbers.any(|number| number.parse::<Rational>().is_err()) {
        return None;
    }
    let meant = quote(&match (&closes, operator) {
        (Some(closes), _) => format!("{operator}[{opens},{closes}]"),
        (None, _) if opens == "0" => operator.to_string(),
        (None, 'U' | 'R') => format!("a {operator}[{opens},{opens}] (a {operator} b)"),
        (None, _) => format!("{operator}[{opens},{opens}] {operator} a"),
    });
    let cause = match (is_open, &closes) {
        (true, _) => format!(
            "this interval is open, and a deadline includes both of its ends; write {meant} if \
             they may count, or else move the bound inwards"
        ),
        (false, None) => format!("a deadline has a finite end; for this interval write {meant}"),
        (false, Some(_)) => format!("this deadline is written {meant}"),
    };
    Some(ParseError::invalid(offset, cause))
}

impl<'a> Parser<'_, 'a> {
    /// Reads the `[a,b]` of this operator, if that comes next.
    pub(super) fn deadline(&mut self, operator: char) -> Parsed<Option<Box<Deadline<'a>>>> {
        let (first, tokens) = (self.cursor.token, self.cursor.ahead());
        let advice = || misspelt(operator, first.offset, tokens);
        match first.kind {
            TokenKind::OpenBracket => {}
            TokenKind::Word if first.text != "_" || self.scope.is_declared("_") => return Ok(None),
            _ => return advice().map_or(Ok(None), Err),
        }
        let deadline = self.bounds().map_err(|error| advice().unwrap_or(error))?;
        Ok(Some(Box::new(deadline)))
    }

    fn bounds(&mut self) -> Parsed<Deadline<'a>> {
        const BOUND: &str = "a number, as in `F[0,5]`";
        let offset = self.cursor.advance().offset;
        let opens = self.expression_of(BOUND)?;
        self.cursor.window_comma()?;
        if is_infinity(&self.cursor.token) && !self.scope.is_declared(self.cursor.token.text) {
            return Err(self.cursor.expected("a finite end"));
        }
        let closes = self.expression_of(BOUND)?;
        self.cursor.expect(TokenKind::CloseBracket, "`]`")?;
        Ok(Deadline {
            offset,
            opens,
            closes,
        })
    }
}
