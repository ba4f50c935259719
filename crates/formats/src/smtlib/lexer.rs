//! The tokens of SMT-LIB's S-expressions, as slices of the text.

use crate::ReadError;
use crate::error::{ParseError, Parsed, line_at, quote};

/// The kinds of token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// `(`.
    Open,
    /// `)`.
    Close,
    /// A symbol without bars, or a reserved word.
    Symbol,
    /// A symbol in bars. Its text is what stands between them.
    Quoted,
    /// A word that starts with `:`.
    Keyword,
    /// A word that starts with a digit or `#`. It may not be a number's right spelling.
    Number,
    /// A string. Its text is what stands between the quotes, with `""` for each `"`.
    String,
    /// The end of the text. The iterator stops instead.
    End,
}

/// A token, and where it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    /// Its kind.
    pub kind: TokenKind,
    /// Its characters.
    pub text: &'a str,
    /// In bytes from the start of the text.
    pub offset: usize,
}

impl Token<'_> {
    /// Whether it is a symbol, with or without bars.
    pub fn is_symbol(&self) -> bool {
        matches!(self.kind, TokenKind::Symbol | TokenKind::Quoted)
    }

    #[cold]
    pub(super) fn unexpected(&self, wanted: &str) -> Box<ParseError> {
        let found = match self.kind {
            TokenKind::End => "the end of the file".into(),
            TokenKind::String => "a string".into(),
            _ => quote(self.text),
        };
        ParseError::invalid(self.offset, format!("expected {wanted}, found {found}"))
    }
}

/// The bytes of a symbol that needs no bars.
pub(super) const IN_SYMBOL: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = b'!';
    while byte <= b'~' {
        table[byte as usize] = !matches!(
            byte,
            b'"' | b'#' | b'\''..=b')' | b',' | b':' | b';' | b'['..=b']' | b'`' | b'{'..=b'}'
        );
        byte += 1;
    }
    table
};

/// What a byte starts.
#[derive(Clone, Copy)]
enum Class {
    Space,
    LineFeed,
    Open,
    Close,
    Letter,
    Digit,
    Other,
}

const CLASSES: [Class; 256] = {
    let mut table = [Class::Other; 256];
    let mut byte = 0;
    while byte < 128 {
        table[byte] = match byte as u8 {
            b' ' | b'\t' => Class::Space,
            b'\n' => Class::LineFeed,
            b'(' => Class::Open,
            b')' => Class::Close,
            b'0'..=b'9' | b'#' => Class::Digit,
            _ if IN_SYMBOL[byte] => Class::Letter,
            _ => Class::Other,
        };
        byte += 1;
    }
    table
};

/// An iterator over the tokens of a text. It skips comments, and stops after an error.
#[derive(Clone, Debug)]
pub struct Lexer<'a> {
    pub(super) text: &'a str,
    pub(super) position: usize,
    /// The line of `position`, from 1.
    pub(super) line: usize,
}

impl<'a> Lexer<'a> {
    /// At the start of the text.
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            position: 0,
            line: 1,
        }
    }

    #[inline(always)]
    pub(super) fn token(&mut self) -> Parsed<Token<'a>> {
        let bytes = self.text.as_bytes();
        let mut offset = self.position;
        let kind = loop {
            match bytes
                .get(offset)
                .map_or(Class::Other, |&byte| CLASSES[usize::from(byte)])
            {
                Class::Space => {}
                Class::LineFeed => self.line += 1,
                Class::Open => return Ok(self.advance(TokenKind::Open, "(", offset)),
                Class::Close => return Ok(self.advance(TokenKind::Close, ")", offset)),
                Class::Letter => break TokenKind::Symbol,
                Class::Digit => break TokenKind::Number,
                Class::Other => return self.rare_token(offset),
            }
            offset += 1;
        };
        Ok(self.advance(kind, self.word(offset), offset))
    }

    #[inline(always)]
    fn advance(&mut self, kind: TokenKind, text: &'a str, offset: usize) -> Token<'a> {
        self.position = offset + text.len();
        Token { kind, text, offset }
    }

    #[inline(always)]
    fn word(&self, start: usize) -> &'a str {
        let rest = self.text.split_at(start).1;
        let mut bytes = rest.as_bytes()[1..].iter();
        let length = bytes.position(|&byte| !IN_SYMBOL[usize::from(byte)]);
        rest.split_at(length.map_or(rest.len(), |it| it + 1)).0
    }

    /// Any token, after any kind of space and comment.
    #[cold]
    fn rare_token(&mut self, start: usize) -> Parsed<Token<'a>> {
        let mut rest = self.text[start..].trim_start();
        while rest.starts_with(';') {
            rest = rest.trim_start_matches(|c| c != '\n' && c != '\r');
            rest = rest.trim_start();
        }
        let offset = self.text.len() - rest.len();
        self.line += line_at(&self.text[start..], offset - start) - 1;
        let unclosed = |what| ParseError::invalid(offset, format!("this {what} is never closed"));
        let (kind, text, marks) = match rest.chars().next() {
            None => (TokenKind::End, "", 0),
            Some(':') => (TokenKind::Keyword, self.word(offset), 0),
            Some('|') => {
                let (name, _) = rest[1..].split_once('|').ok_or_else(|| unclosed("`|`"))?;
                (TokenKind::Quoted, name, 2)
            }
            Some('"') => {
                let inside = string(&rest[1..]).ok_or_else(|| unclosed("string"))?;
                (TokenKind::String, inside, 2)
            }
            Some(c) if matches!(c, '(' | ')' | '#') || c.is_ascii() && IN_SYMBOL[c as usize] => {
                self.position = offset;
                return self.token();
            }
            Some(c) => {
                let found = quote(&c.to_string());
                let cause = format!("{found} may stand only in a string, a comment or `|…|`");
                return Err(ParseError::invalid(offset, cause));
            }
        };
        self.line += line_at(text, text.len()) - 1;
        self.position = offset + text.len() + marks;
        Ok(Token { kind, text, offset })
    }

    /// [`Self::token`] for the places where speed matters less than the size of the code.
    #[inline(never)]
    pub(super) fn read(&mut self) -> Parsed<Token<'a>> {
        self.token()
    }

    /// The line where the next token ends.
    pub(super) fn next_line(&self) -> Parsed<usize> {
        let mut ahead = self.clone();
        ahead.read().map(|_| ahead.line)
    }

    pub(super) fn peek(&self) -> Parsed<Token<'a>> {
        self.clone().read()
    }

    #[inline]
    pub(super) fn expect(&mut self, kind: TokenKind, wanted: &str) -> Parsed<Token<'a>> {
        match self.token()? {
            token if token.kind == kind => Ok(token),
            token => Err(token.unexpected(wanted)),
        }
    }

    pub(super) fn close(&mut self) -> Parsed<()> {
        self.expect(TokenKind::Close, "`)`").map(drop)
    }

    pub(super) fn symbol(&mut self, wanted: &str) -> Parsed<Token<'a>> {
        match self.token()? {
            token if token.is_symbol() => Ok(token),
            token => Err(token.unexpected(wanted)),
        }
    }

    /// Takes the `(` of a list's next item, or else the `)` of the list.
    pub(super) fn has_item(&mut self, wanted: &str) -> Parsed<bool> {
        match self.token()? {
            token if token.kind == TokenKind::Open => Ok(true),
            token if token.kind == TokenKind::Close => Ok(false),
            token => Err(token.unexpected(wanted)),
        }
    }

    /// Skips one S-expression.
    pub(super) fn skip_one(&mut self, wanted: &str) -> Parsed<()> {
        let mut depth = 0_usize;
        loop {
            let token = self.read()?;
            match token.kind {
                TokenKind::Open => depth += 1,
                TokenKind::Close if depth > 0 => depth -= 1,
                TokenKind::Close | TokenKind::End => return Err(token.unexpected(wanted)),
                _ => {}
            }
            if depth == 0 {
                return Ok(());
            }
        }
    }

    /// Skips the value of an attribute, if it has one.
    pub(super) fn skip_value(&mut self) -> Parsed<()> {
        match self.peek()?.kind {
            TokenKind::Keyword | TokenKind::Close => Ok(()),
            _ => self.skip_one("a value"),
        }
    }
}

/// What stands before the first `"` that is not doubled.
fn string(rest: &str) -> Option<&str> {
    let mut end = rest.find('"')?;
    while rest[end + 1..].starts_with('"') {
        end += 2 + rest[end + 2..].find('"')?;
    }
    Some(&rest[..end])
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Result<Token<'a>, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.token() {
            Ok(token) => (token.kind != TokenKind::End).then_some(Ok(token)),
            Err(error) => {
                self.position = self.text.len();
                Some(Err(error.locate(self.text)))
            }
        }
    }
}
