//! The tokens of SMT-LIB's S-expressions, as slices of the text.

use crate::ReadError;
use crate::error::{ParseError, Parsed, quote};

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

/// An iterator over the tokens of a text. It skips comments, and stops after an error.
#[derive(Clone, Debug)]
pub struct Lexer<'a> {
    pub(super) text: &'a str,
    pub(super) position: usize,
}

impl<'a> Lexer<'a> {
    /// At the start of the text.
    pub fn new(text: &'a str) -> Self {
        Self { text, position: 0 }
    }

    #[inline(always)]
    pub(super) fn token(&mut self) -> Parsed<Token<'a>> {
        let bytes = self.text.as_bytes();
        let mut offset = self.position;
        while let Some(b' ' | b'\n') = bytes.get(offset) {
            offset += 1;
        }
        let (kind, text) = match bytes.get(offset) {
            Some(b'(') => (TokenKind::Open, "("),
            Some(b')') => (TokenKind::Close, ")"),
            Some(b'0'..=b'9' | b'#') => (TokenKind::Number, self.word(offset)),
            Some(&byte) if IN_SYMBOL[usize::from(byte)] => (TokenKind::Symbol, self.word(offset)),
            _ => return self.rare_token(offset),
        };
        self.position = offset + text.len();
        Ok(Token { kind, text, offset })
    }

    #[inline(always)]
    fn word(&self, start: usize) -> &'a str {
        let bytes = self.text.as_bytes();
        let mut end = start + 1;
        while end < bytes.len() && IN_SYMBOL[usize::from(bytes[end])] {
            end += 1;
        }
        &self.text[start..end]
    }

    /// Any token, after any kind of space and comment.
    fn rare_token(&mut self, start: usize) -> Parsed<Token<'a>> {
        let mut rest = self.text[start..].trim_start();
        while rest.starts_with(';') {
            rest = rest.trim_start_matches(|c| c != '\n' && c != '\r');
            rest = rest.trim_start();
        }
        let offset = self.text.len() - rest.len();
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
        self.position = offset + text.len() + marks;
        Ok(Token { kind, text, offset })
    }

    /// [`Self::token`] for the places where speed matters less than the size of the code.
    #[inline(never)]
    pub(super) fn read(&mut self) -> Parsed<Token<'a>> {
        self.token()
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
