//! Names with their indices, and the `for`s that give indices their values.

use super::Parser;
use crate::error::{Parsed, quote};
use crate::lexer::TokenKind;
use crate::mms::syntax::{Each, Expr, ExprKind, For, Head, Index, Reference, Suffix};
use crate::names::{Name, is_reserved, starts_statement};

impl<'a> Parser<'_, 'a> {
    pub(super) fn at_reserved_word(&self) -> bool {
        self.reserves_words
            && self.cursor.at(TokenKind::Word)
            && is_reserved(self.cursor.token.text)
    }

    fn name(&mut self, wanted: &str) -> Parsed<Name<'a>> {
        if self.at_reserved_word() {
            return Err(self.cursor.expected(wanted));
        }
        self.cursor.name(wanted)
    }

    /// The word that a statement or a `for` declares.
    pub(super) fn new_name(&mut self, wanted: &str) -> Parsed<Name<'a>> {
        let token = self.cursor.token;
        let next_statement = starts_statement(token.text) && self.cursor.starts_line();
        if self.at_reserved_word() && !next_statement {
            let (word, quoted) = (quote(token.text), quote(&format!("\"{}\"", token.text)));
            let cause = format!("{word} is reserved; choose another name, or write {quoted}");
            return Err(token.error(cause));
        }
        let name = self.name(wanted)?;
        if self.cursor.at(TokenKind::Minus) && self.cursor.token.offset == token.end() {
            return Err(name.error("is followed by `-`; put such a name in quotes, like `\"p-1\"`"));
        }
        Ok(name)
    }

    /// Reads a name where it is used.
    pub(super) fn reference(&mut self, wanted: &str) -> Parsed<Reference<'a>> {
        let is_quoted = self.cursor.at(TokenKind::Quoted);
        let name = self.name(wanted)?;
        self.with_suffix(name, is_quoted, true, &mut Self::index)
    }

    /// Reads a name where it is declared. Only a mode's `may_have_member`.
    pub(super) fn head(&mut self, wanted: &str, may_have_member: bool) -> Parsed<Head<'a>> {
        let is_quoted = self.cursor.at(TokenKind::Quoted);
        let name = self.new_name(wanted)?;
        let mut fors = Vec::new();
        let mut index = |parser: &mut Self| parser.declared_index(&mut fors);
        let item = self.with_suffix(name, is_quoted, may_have_member, &mut index)?;
        Ok(Each { item, fors })
    }

    fn with_suffix(
        &mut self,
        name: Name<'a>,
        is_quoted: bool,
        may_have_member: bool,
        index: &mut dyn FnMut(&mut Self) -> Parsed<Expr<'a>>,
    ) -> Parsed<Reference<'a>> {
        let mut indices = Vec::new();
        while self.cursor.at(TokenKind::OpenBracket) {
            self.enclosed(TokenKind::CloseBracket, "`]`", |parser| {
                let mut follows_comma = false;
                loop {
                    indices.reserve_exact(usize::from(indices.is_empty()));
                    indices.push(Index {
                        value: index(parser)?,
                        follows_comma,
                    });
                    follows_comma = parser.cursor.eat_list_comma();
                    if !follows_comma {
                        return Ok(());
                    }
                }
            })?;
        }
        let mut member = None;
        if may_have_member && self.cursor.eat(TokenKind::Dot) {
            let is_quoted = self.cursor.at(TokenKind::Quoted);
            let name = self.name("a mode's name")?;
            member = Some(self.with_suffix(name, is_quoted, false, index)?);
        }
        let has_suffix = member.is_some() || !indices.is_empty();
        Ok(Reference {
            name,
            is_quoted,
            suffix: has_suffix.then(|| Box::new(Suffix { indices, member })),
        })
    }

    fn index(&mut self) -> Parsed<Expr<'a>> {
        let index = self.expression_of("an index")?;
        if self.cursor.at(TokenKind::Dots) || self.cursor.token.is_word("in") {
            let cause = "a range stands in brackets only where a name is declared; here, write an \
                         index such as `i`, and `for i in 1..n` after the item";
            return Err(self.cursor.token.error(cause));
        }
        Ok(index)
    }

    /// Reads `3`, `1..n` or `i in 1..n`, and adds a range to `fors`.
    fn declared_index(&mut self, fors: &mut Vec<For<'a>>) -> Parsed<Expr<'a>> {
        let range = if self.cursor.at_name() && self.cursor.peek().is_word("in") {
            self.named_range()?
        } else {
            let first = self.expression_of("an index or a range")?;
            if !self.cursor.at(TokenKind::Dots) && !self.cursor.at(TokenKind::Colon) {
                return Ok(first);
            }
            self.range_from(None, first)?
        };
        let offset = range.offset();
        fors.push(range);
        Ok(Expr::new(ExprKind::Running(offset), offset))
    }

    fn named_range(&mut self) -> Parsed<For<'a>> {
        let index = self.new_name("an index's name, as in `for i in 1..n`,")?;
        if !self.cursor.token.is_word("in") {
            return Err(self.cursor.expected("`in`, as in `for i in 1..n`,"));
        }
        self.cursor.pass_operator();
        let first = self.expression_of("a range such as `1..n`")?;
        self.range_from(Some(index), first)
    }

    fn range_from(&mut self, index: Option<Name<'a>>, first: Expr<'a>) -> Parsed<For<'a>> {
        if self.cursor.token.text != ".." {
            return Err(self.cursor.expected("`..`, as in `1..n`,"));
        }
        self.cursor.advance();
        let last = self.expression_of("the end of the range")?;
        Ok(For { index, first, last })
    }

    /// Whether a `for` comes next. No statement starts with one, so it may be on the next line.
    pub(super) fn at_for(&self) -> bool {
        match self.cursor.token.kind {
            TokenKind::Newline => self.cursor.peek().is_word("for"),
            _ => self.cursor.token.is_word("for"),
        }
    }

    /// Reads the `for`s after an item.
    pub(super) fn each<T>(&mut self, item: T) -> Parsed<Each<'a, T>> {
        let mut fors = Vec::new();
        while self.at_for() {
            self.cursor.eat(TokenKind::Newline);
            self.cursor.pass_operator();
            fors.push(self.named_range()?);
        }
        Ok(Each { item, fors })
    }

    /// The same within `sum`, `all` or `any`, which need a `for`.
    pub(super) fn each_of<T>(&mut self, item: T) -> Parsed<Each<'a, T>> {
        if !self.at_for() {
            return Err(self.cursor.expected("an operator or `for i in 1..n`"));
        }
        self.each(item)
    }
}
