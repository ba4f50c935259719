//! Declarations, definitions and sorts.

use std::ops::Range;

use modecheck_model::Rational;
use modecheck_model::script::{Sort, TermId, Terms};

use super::lexer::TokenKind;
use super::symbols::{Binder, Meaning};
use super::term::TermReader;
use crate::error::{ParseError, Parsed, quote};

/// A `define-fun` with parameters. Its body is read again for each new list of arguments, since
/// only they show whether `(* a b)` is linear.
pub(super) struct Function<'a> {
    pub name: &'a str,
    pub parameters: Vec<(Binder, Sort)>,
    pub sort: Sort,
    pub body: Range<usize>,
}

impl Function<'_> {
    pub fn wrong_count(&self, offset: usize) -> Box<ParseError> {
        let (name, count) = (quote(self.name), self.parameters.len());
        let plural = if count == 1 { "" } else { "s" };
        ParseError::invalid(offset, format!("{name} takes {count} argument{plural}"))
    }

    pub fn check_arguments(
        &self,
        terms: &Terms,
        arguments: &[TermId],
        offset: usize,
    ) -> Parsed<()> {
        if arguments.len() != self.parameters.len() {
            return Err(self.wrong_count(offset));
        }
        for (position, (&(_, sort), &argument)) in (1..).zip(self.parameters.iter().zip(arguments))
        {
            if terms.sort(argument) != sort {
                let name = quote(self.name);
                let cause = format!("argument {position} of {name} must be of sort {sort:?}");
                return Err(ParseError::invalid(offset, cause));
            }
        }
        Ok(())
    }
}

impl<'a> TermReader<'a> {
    /// `declare-fun` if it has a list of sorts, and else `declare-const`.
    pub fn declare(&mut self, has_list: bool) -> Parsed<()> {
        let name = self.lexer.symbol("a name")?;
        if has_list {
            self.lexer.expect(TokenKind::Open, "`()`")?;
            let next = self.lexer.read()?;
            if next.kind == TokenKind::End {
                return Err(next.unexpected("`)`"));
            } else if next.kind != TokenKind::Close {
                let found = quote(name.text);
                let cause = format!("{found} is an uninterpreted function, and QF_LRA has none");
                return Err(ParseError::refused(name.offset, cause));
            }
        }
        let sort = self.sort()?;
        let constant = self.terms.declare(name.text, sort);
        self.symbols.declare(name, Meaning::Term(constant))
    }

    /// `define-fun` if it has a list of parameters, and else `define-const`.
    pub fn define(&mut self, has_list: bool) -> Parsed<()> {
        let name = self.lexer.symbol("a name")?;
        let mut parameters = Vec::new();
        if has_list {
            self.lexer.expect(TokenKind::Open, "a list of parameters")?;
            while self.lexer.has_item("a parameter, such as `(x Real)`")? {
                parameters.push((self.binder()?, self.sort()?));
                self.lexer.close()?;
            }
        }
        let sort = self.sort()?;
        if parameters.is_empty() {
            let term = self.term_of(sort)?;
            return self.symbols.declare(name, Meaning::Term(term));
        }
        let function = Function {
            name: name.text,
            body: self.check_body(&parameters, sort)?,
            parameters,
            sort,
        };
        let id = self.functions.len();
        self.functions.push(function);
        self.symbols.declare(name, Meaning::Function(id))
    }

    /// Checks the names and sorts in a function's body, and says where it stands.
    fn check_body(&mut self, parameters: &[(Binder, Sort)], sort: Sort) -> Parsed<Range<usize>> {
        for &(name, sort) in parameters {
            let term = self.placeholder(sort);
            self.symbols.bind(name, term, 0)?;
        }
        let start = self.lexer.position;
        self.checks_sorts_only = true;
        self.term_of(sort)?;
        self.checks_sorts_only = false;
        self.symbols.keep_bindings(0);
        Ok(start..self.lexer.position)
    }

    /// Some term of this sort.
    pub fn placeholder(&mut self, sort: Sort) -> TermId {
        match sort {
            Sort::Bool => self.terms.boolean(true),
            Sort::Real => self.terms.number(Rational::ONE),
        }
    }

    pub fn binder(&mut self) -> Parsed<Binder> {
        let name = self.lexer.symbol("a name")?;
        let (id, offset) = (self.symbols.new_name(name)?, name.offset);
        Ok(Binder { id, offset })
    }

    pub fn define_sort(&mut self) -> Parsed<()> {
        let name = self.lexer.symbol("a name")?;
        self.lexer.expect(TokenKind::Open, "`()`")?;
        if self.lexer.peek()?.is_symbol() {
            let cause = "a sort with parameters is not supported";
            return Err(ParseError::refused(name.offset, cause));
        }
        self.lexer.close()?;
        let sort = self.sort()?;
        self.symbols.declare_sort(name, sort)
    }

    pub fn sort(&mut self) -> Parsed<Sort> {
        let first = self.lexer.read()?;
        let name = match first.kind {
            TokenKind::Symbol | TokenKind::Quoted => match self.symbols.sort(first.text) {
                Some(sort) => return Ok(sort),
                None => first,
            },
            TokenKind::Open => match self.lexer.symbol("a sort")? {
                index if index.text == "_" => self.lexer.symbol("a sort")?,
                name if self.symbols.sort(name.text).is_none() => name,
                _ => return Err(first.unexpected("a sort")),
            },
            _ => return Err(first.unexpected("a sort")),
        };
        let found = quote(name.text);
        let cause = format!("the sort {found} is not in QF_LRA, whose sorts are Bool and Real");
        Err(ParseError::refused(name.offset, cause))
    }
}
