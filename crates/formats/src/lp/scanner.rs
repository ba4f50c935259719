//! The words of an LP file. What a word is depends on where it stands, so the reader asks for each kind.

use modecheck_model::Relation;

use crate::error::{ParseError, quote};
use crate::number::is_minus;

const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// Longer spellings come first. A strict relation means the weak one.
const RELATIONS: [(&str, Relation); 10] = [
    ("<=", Relation::AtMost),
    ("=<", Relation::AtMost),
    (">=", Relation::AtLeast),
    ("=>", Relation::AtLeast),
    ("==", Relation::Equal),
    ("<", Relation::AtMost),
    ("≤", Relation::AtMost),
    (">", Relation::AtLeast),
    ("≥", Relation::AtLeast),
    ("=", Relation::Equal),
];

/// A piece of the text, and where it starts.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    pub offset: usize,
}

impl Word<'_> {
    pub fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }

    pub fn is_infinity(&self) -> bool {
        self.is("inf") || self.is("infinity") || self.is("∞")
    }
}

/// A number or an infinity, with its sign.
#[derive(Clone, Copy)]
pub(super) struct Signed<'a> {
    pub is_negative: bool,
    pub size: Word<'a>,
}

/// A place in the text, past any spaces and comments. A copy serves to look ahead.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    rest: &'a str,
    pub offset: usize,
    /// Whether nothing stands before this place on its line.
    pub starts_line: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut scanner = Self {
            rest: text,
            offset: 0,
            starts_line: true,
        };
        scanner.take(0);
        scanner
    }

    /// Takes this many bytes, and passes the spaces and comments after them.
    fn take(&mut self, length: usize) -> Word<'a> {
        let (text, after) = self.rest.split_at(length);
        let mut rest = after.trim_start();
        while rest.starts_with('\\') {
            rest = rest
                .trim_start_matches(|c| !LINE_ENDS.contains(&c))
                .trim_start();
        }
        let (gap, offset) = (&after[..after.len() - rest.len()], self.offset);
        self.starts_line = gap.contains(LINE_ENDS) || offset + length == 0;
        (self.rest, self.offset) = (rest, offset + length + gap.len());
        Word { text, offset }
    }

    /// DOS ends a file with a control character.
    pub fn is_at_end(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with('\u{1a}')
    }

    pub fn sees(&self, symbol: &str) -> bool {
        self.rest.starts_with(symbol)
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        self.sees(symbol).then(|| self.take(symbol.len())).is_some()
    }

    /// Takes a name that is this keyword, in any case.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        self.attempt(|ahead| ahead.name().filter(|name| name.is(keyword)))
            .is_some()
    }

    /// Moves on only if `read` finds something.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    /// What `read` would find here.
    pub fn peek<T>(mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        read(&mut self)
    }

    pub fn relation(&mut self) -> Option<Relation> {
        let found = RELATIONS.into_iter().find(|(symbol, _)| self.eat(symbol));
        found.map(|(_, relation)| relation)
    }

    /// Takes one or more signs, and tells whether they come to a minus.
    pub fn signs(&mut self) -> Option<bool> {
        let mut is_negative = None;
        while let Some(sign) = self.rest.chars().next().filter(|&c| is_sign(c)) {
            self.take(sign.len_utf8());
            is_negative = Some(is_negative.unwrap_or(false) != is_minus(sign));
        }
        is_negative
    }

    /// Takes what looks like an unsigned number. It may be malformed, as `1,5` is.
    pub fn number(&mut self) -> Option<Word<'a>> {
        let is_digit = |c: char| c.is_ascii_digit();
        if !self
            .rest
            .strip_prefix('.')
            .unwrap_or(self.rest)
            .starts_with(is_digit)
        {
            return None;
        }
        let mut rest = self
            .rest
            .trim_start_matches(|c| is_digit(c) || c == '.' || c == ',');
        let exponent = rest.strip_prefix(['e', 'E']);
        let exponent = exponent.map(|it| it.strip_prefix(is_sign).unwrap_or(it));
        if let Some(digits) = exponent
            .or(rest.strip_prefix('/'))
            .filter(|it| it.starts_with(is_digit))
        {
            rest = digits.trim_start_matches(|c| is_digit(c) || c == '.');
        }
        Some(self.take(self.rest.len() - rest.len()))
    }

    /// Takes a number or an infinity, with any signs.
    pub fn signed(&mut self) -> Option<Signed<'a>> {
        self.attempt(|ahead| {
            let is_negative = ahead.signs().unwrap_or(false);
            let size = (ahead.number()).or_else(|| ahead.name().filter(Word::is_infinity))?;
            Some(Signed { is_negative, size })
        })
    }

    /// Takes a name. It may hold a sign or a colon inside brackets, as Gurobi's `x[-1]` does.
    pub fn name(&mut self) -> Option<Word<'a>> {
        if self.rest.starts_with(['[', '/', ',']) || self.peek(Self::number).is_some() {
            return None;
        }
        let mut depth = 0_usize;
        let length = self.rest.find(|c| {
            let ends = depth == 0 && (is_sign(c) || matches!(c, ':' | '*' | '^' | ']'));
            match c {
                '[' | '(' => depth += 1,
                ']' | ')' => depth = depth.saturating_sub(1),
                _ => {}
            }
            ends || ends_any_word(c)
        });
        let length = length.unwrap_or(self.rest.len());
        (length > 0).then(|| self.take(length))
    }

    /// Takes a row's name and its colon. The colon marks it, so it may start with a digit or hold a sign.
    pub fn label(&mut self) -> Option<Word<'a>> {
        let word = &self.rest[..self.rest.find(ends_any_word).unwrap_or(self.rest.len())];
        let name = self.peek(Self::name).map_or(0, |name| name.text.len());
        let length = word[name..]
            .find(':')
            .map_or(word.len(), |colon| name + colon);
        self.attempt(|ahead| {
            let label = (length > 0).then(|| ahead.take(length))?;
            ahead.eat(":").then_some(label)
        })
    }

    /// The error that something else should stand here.
    pub fn expected(&self, what: &str) -> Box<ParseError> {
        let cause = match self.rest.split_whitespace().next() {
            Some(found) => format!("expected {what}, found {}", quote(found)),
            None => "the file ends without `End`, so it may have been cut short".into(),
        };
        ParseError::invalid(self.offset, cause)
    }
}

fn is_sign(c: char) -> bool {
    c == '+' || is_minus(c)
}

fn ends_any_word(c: char) -> bool {
    c.is_whitespace() || c.is_control() || matches!(c, '\\' | '<' | '>' | '=' | '≤' | '≥')
}
