//! The tokens of models, schedules and `.spec` nets.

use std::borrow::Cow;

pub(super) use modecheck_model::print::words::{is_blank, word_length};
use modecheck_model::print::words::{is_prime, starts_word};

use super::error::ParseError;
use super::number::is_minus;

/// What a token is. Each operator stands for all its spellings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    Word,
    Quoted,
    Number,
    Comma,
    Colon,
    Semicolon,
    /// The dot of `room[1].on`. Within a word, a dot is a part of it.
    Dot,
    /// Two or more dots.
    Dots,
    Prime,
    Plus,
    Minus,
    Times,
    Slash,
    AtMost,
    AtLeast,
    Equal,
    Below,
    Above,
    Unequal,
    Not,
    And,
    Or,
    Implies,
    Iff,
    Eventually,
    Always,
    Open,
    Close,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    /// A quote that its line does not close.
    Unclosed,
    /// Text that starts no token.
    Stray,
    Newline,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub offset: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.offset + self.text.len()
    }

    pub fn error(&self, cause: impl Into<String>) -> Box<ParseError> {
        ParseError::invalid(self.offset, cause)
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.kind == TokenKind::Word && self.text == word
    }

    /// Whether it may stand between the two bounds of an interval.
    pub fn separates_bounds(&self) -> bool {
        matches!(
            self.kind,
            TokenKind::Comma | TokenKind::Colon | TokenKind::Semicolon
        ) || self.text == ".."
    }
}

/// Whether the character is a no-break space or the like.
pub(super) fn is_odd_space(c: char) -> bool {
    !c.is_ascii() && c.is_whitespace()
}

/// The text with a plain space for each such one, so that names which look alike are alike.
pub(super) fn plain_spaces(text: &str) -> Cow<'_, str> {
    match text.is_ascii() {
        true => text.into(),
        false => text.replace(is_odd_space, " ").into(),
    }
}

pub(super) fn is_curly_quote(c: char) -> bool {
    matches!(c, '“' | '”' | '„' | '«' | '»')
}

fn number_length(text: &str) -> usize {
    let continues = |&(index, b): &(usize, u8)| {
        b.is_ascii_digit() || b == b'.' && !text[index + 1..].starts_with('.')
    };
    let mantissa = text.bytes().enumerate().take_while(continues).count();
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else {
        return mantissa;
    };
    let unsigned = exponent.strip_prefix(|c| c == '+' || is_minus(c));
    let unsigned = unsigned.unwrap_or(exponent);
    match unsigned.bytes().take_while(u8::is_ascii_digit).count() {
        0 => mantissa,
        digits => text.len() - unsigned.len() + digits,
    }
}

/// Within straight quotes a curly one is an ordinary character.
fn quoted(text: &str, opening: char) -> (TokenKind, usize) {
    let mut escaped = false;
    for (index, c) in text.char_indices().skip(1) {
        if c == '\n' || c == '\r' {
            break;
        }
        if !escaped && (c == '"' || opening != '"' && is_curly_quote(c)) {
            return (TokenKind::Quoted, index + c.len_utf8());
        }
        escaped = !escaped && c == '\\';
    }
    (TokenKind::Unclosed, opening.len_utf8())
}

/// The arrow that the text starts with, such as `->`, `-->` or `<=>`. The `<-` of `x<-1` is not one.
fn arrow(text: &str) -> Option<(TokenKind, usize)> {
    let (kind, shaft) = match text.strip_prefix('<') {
        Some(shaft) => (TokenKind::Iff, shaft),
        None => (TokenKind::Implies, text),
    };
    let strokes = shaft.chars().take(3);
    let strokes = strokes.take_while(|&c| c == '=' || is_minus(c));
    let rest = shaft[strokes.map(char::len_utf8).sum()..].strip_prefix('>')?;
    let written = &text[..text.len() - rest.len()];
    // These are an `F`, a comparison, and either `>=` or `->`.
    (!matches!(written, "<>" | ">" | "=>")).then_some((kind, written.len()))
}

fn symbol(first: char, second: Option<char>) -> (TokenKind, usize) {
    let pair = match (first, second) {
        ('<', Some('=')) => TokenKind::AtMost,
        ('>', Some('=')) => TokenKind::AtLeast,
        ('=', Some('=')) => TokenKind::Equal,
        ('!', Some('=')) => TokenKind::Unequal,
        ('=', Some('<' | '>')) => TokenKind::Stray,
        ('<', Some('>')) => TokenKind::Eventually,
        ('[', Some(']')) => TokenKind::Always,
        ('&', Some('&')) => TokenKind::And,
        ('|', Some('|')) => TokenKind::Or,
        ('/', Some('\\')) => TokenKind::And,
        ('\\', Some('/')) => TokenKind::Or,
        _ => return (single_symbol(first), first.len_utf8()),
    };
    (pair, first.len_utf8() + 1)
}

fn single_symbol(c: char) -> TokenKind {
    match c {
        '\n' | '\r' => TokenKind::Newline,
        ',' => TokenKind::Comma,
        '.' => TokenKind::Dot,
        ':' => TokenKind::Colon,
        ';' => TokenKind::Semicolon,
        '+' => TokenKind::Plus,
        '*' | '×' | '·' | '⋅' => TokenKind::Times,
        '/' => TokenKind::Slash,
        '≤' | '⩽' => TokenKind::AtMost,
        '≥' | '⩾' => TokenKind::AtLeast,
        '=' => TokenKind::Equal,
        '<' => TokenKind::Below,
        '>' => TokenKind::Above,
        '≠' => TokenKind::Unequal,
        '!' | '¬' | '~' => TokenKind::Not,
        '&' | '∧' => TokenKind::And,
        '|' | '∨' => TokenKind::Or,
        '→' | '⇒' | '⟶' | '⟹' => TokenKind::Implies,
        '↔' | '⇔' | '⟷' | '⟺' | '≡' => TokenKind::Iff,
        '◇' | '◊' | '♢' | '⋄' => TokenKind::Eventually,
        '□' | '◻' | '☐' => TokenKind::Always,
        '(' => TokenKind::Open,
        ')' => TokenKind::Close,
        '[' => TokenKind::OpenBracket,
        ']' => TokenKind::CloseBracket,
        '{' => TokenKind::OpenBrace,
        '}' => TokenKind::CloseBrace,
        _ if is_minus(c) => TokenKind::Minus,
        _ if is_prime(c) => TokenKind::Prime,
        _ => TokenKind::Stray,
    }
}

/// The first token of `text` from `offset` on. Line breaks are tokens only if `lines` is set.
pub(super) fn token_at(text: &str, offset: usize, lines: bool) -> Token<'_> {
    let mut rest = &text[offset..];
    loop {
        rest = rest.trim_start_matches(|c| match c {
            ' ' => true,
            '!'..='~' => false,
            '\n' | '\r' => !lines,
            _ => is_blank(c),
        });
        if !rest.starts_with('#') {
            break;
        }
        let comment = rest.bytes().take_while(|&b| b != b'\n' && b != b'\r');
        rest = &rest[comment.count()..];
    }
    let mut chars = rest.chars();
    let (kind, length) = match (chars.next(), chars.next()) {
        (None, _) => (TokenKind::End, 0),
        (Some('0'..='9'), _) | (Some('.'), Some('0'..='9')) => {
            (TokenKind::Number, number_length(rest))
        }
        (Some('.'), Some('.')) => (
            TokenKind::Dots,
            rest.bytes().take_while(|&b| b == b'.').count(),
        ),
        (Some(c), _) if starts_word(c) => (TokenKind::Word, word_length(rest)),
        (Some(c), _) if c == '"' || is_curly_quote(c) => quoted(rest, c),
        (Some(first), second) => arrow(rest).unwrap_or_else(|| symbol(first, second)),
    };
    Token {
        kind,
        text: &rest[..length],
        offset: text.len() - rest.len(),
    }
}
