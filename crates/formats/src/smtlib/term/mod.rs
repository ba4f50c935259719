//! Reading a term. The open parentheses are kept in a list, so any depth is safe.

mod application;

use modecheck_model::script::{Op, Sort, TermId, Terms};
use rustc_hash::FxHashMap;

use super::declarations::Function;
use super::lexer::{Lexer, Token, TokenKind};
use super::number::{is_negative_number, number};
use super::symbols::{Binder, FunctionId, Meaning, Symbols, is_reserved};
use crate::error::{ParseError, Parsed, quote};

/// What an open parenthesis waits for.
#[derive(Clone, Copy)]
enum Awaited {
    Arguments(Op),
    CallArguments(FunctionId),
    /// The term of the latest name in a `let`'s list.
    Binding,
    /// The body of a `let`, after which this many bindings are left.
    LetBody(usize),
    /// The body of a function, and then the caller goes on as the last of `callers` says.
    FunctionBody(FunctionId),
    /// The term in `(! term attributes)`.
    Annotated,
    /// The term in `(as term sort)`.
    Qualified,
}

#[derive(Clone, Copy)]
struct Frame {
    awaited: Awaited,
    /// Where its first word stands.
    offset: usize,
    /// How many of `operands` belong to the frames around it.
    base: usize,
}

struct Caller {
    position: usize,
    line: usize,
    first_visible: usize,
}

pub(super) struct TermReader<'a> {
    pub lexer: Lexer<'a>,
    pub terms: Terms,
    pub symbols: Symbols<'a>,
    pub functions: Vec<Function<'a>>,
    /// Set while a function is defined: each term is then a placeholder of its sort.
    pub checks_sorts_only: bool,
    /// The `:named` attribute of the whole term that was read last.
    pub name: Option<&'a str>,
    frames: Vec<Frame>,
    operands: Vec<TermId>,
    /// The names in the lists of `let` that are still open.
    binders: Vec<Binder>,
    callers: Vec<Caller>,
    calls: FxHashMap<(FunctionId, Vec<TermId>), TermId>,
    expanded_bytes: usize,
    computed_bytes: usize,
}

impl<'a> TermReader<'a> {
    pub fn new(lexer: Lexer<'a>) -> Self {
        // Growing the tables would take a fifth of the time. These are the usual densities.
        let bytes = lexer.text.len().min(4 << 20);
        Self {
            lexer,
            terms: Terms::with_capacity(bytes / 20),
            symbols: Symbols::with_capacity(bytes / 100),
            functions: Vec::new(),
            checks_sorts_only: false,
            name: None,
            frames: Vec::new(),
            operands: Vec::new(),
            binders: Vec::new(),
            callers: Vec::new(),
            calls: FxHashMap::default(),
            expanded_bytes: 0,
            computed_bytes: 0,
        }
    }

    pub fn term_of(&mut self, sort: Sort) -> Parsed<TermId> {
        let before = self.lexer.clone();
        let term = self.term()?;
        match self.terms.sort(term) == sort {
            true => Ok(term),
            false => Err(wrong_sort(before.peek()?.offset, sort)),
        }
    }

    fn term(&mut self) -> Parsed<TermId> {
        self.name = None;
        loop {
            let token = self.lexer.token()?;
            let mut finished = match token.kind {
                TokenKind::Open => {
                    self.open()?;
                    continue;
                }
                TokenKind::Close => self.close(token)?,
                TokenKind::Symbol | TokenKind::Quoted => Some(self.named(token)?),
                TokenKind::Number => Some(self.terms.number(number(token.text, token.offset)?)),
                _ => return Err(token.unexpected("a term")),
            };
            while let Some(term) = finished {
                finished = match self.frames.last() {
                    None => return Ok(term),
                    Some(Frame {
                        awaited: Awaited::Arguments(_),
                        ..
                    }) => {
                        self.operands.push(term);
                        None
                    }
                    Some(&frame) => self.hand_to(frame, term)?,
                };
            }
        }
    }

    #[inline]
    fn named(&mut self, name: Token<'a>) -> Parsed<TermId> {
        // To the standard `-1` is a symbol. Z3 reads a number, and people write it so.
        if is_negative_number(name.text) && name.kind == TokenKind::Symbol {
            return Ok(self.terms.number(-number(&name.text[1..], name.offset)?));
        }
        match (self.symbols.meaning(name.text), name.text) {
            (Some(Meaning::Term(term)), _) => Ok(term),
            (Some(Meaning::Function(id)), _) => Err(self.functions[id].wrong_count(name.offset)),
            (None, "true" | "false") => Ok(self.terms.boolean(name.text == "true")),
            (None, _) => Err(self.symbols.unknown(name)),
        }
    }

    #[inline]
    fn open(&mut self) -> Parsed<()> {
        let head = self.lexer.token()?;
        let awaited = match Op::from_symbol(head.text) {
            Some(op) if head.is_symbol() => Awaited::Arguments(op),
            _ => self.open_other(head)?,
        };
        self.frames.push(Frame {
            awaited,
            offset: head.offset,
            base: self.operands.len(),
        });
        Ok(())
    }

    fn open_other(&mut self, head: Token<'a>) -> Parsed<Awaited> {
        match (head.kind, head.text) {
            (TokenKind::Symbol, "let") => {
                self.lexer.expect(TokenKind::Open, "a list of bindings")?;
                self.lexer.expect(TokenKind::Open, BINDING)?;
                let name = self.binder()?;
                self.binders.push(name);
                Ok(Awaited::Binding)
            }
            (TokenKind::Symbol, "!") => Ok(Awaited::Annotated),
            (TokenKind::Symbol, "as") => Ok(Awaited::Qualified),
            (TokenKind::Symbol, word) if is_reserved(word) => Err(self.symbols.unknown(head)),
            (TokenKind::Symbol | TokenKind::Quoted, name) => match self.symbols.meaning(name) {
                Some(Meaning::Function(id)) => Ok(Awaited::CallArguments(id)),
                Some(Meaning::Term(_)) => {
                    let cause = format!("{} takes no arguments", quote(name));
                    Err(ParseError::invalid(head.offset, cause))
                }
                None => Err(self.symbols.unknown(head)),
            },
            _ => Err(head.unexpected("the name of a function")),
        }
    }

    /// The term that this `)` ends, unless a function's body must be read first.
    #[inline]
    fn close(&mut self, token: Token<'a>) -> Parsed<Option<TermId>> {
        let frame = self
            .frames
            .pop()
            .ok_or_else(|| token.unexpected("a term"))?;
        let term = match frame.awaited {
            Awaited::Arguments(op) => Some(self.apply(op, frame)?),
            Awaited::CallArguments(id) => self.call(id, frame)?,
            _ => return Err(token.unexpected("a term")),
        };
        if term.is_some() {
            self.operands.truncate(frame.base);
        }
        Ok(term)
    }

    /// Gives the innermost frame a term. If that ends the frame, this is the frame's own term.
    fn hand_to(&mut self, frame: Frame, term: TermId) -> Parsed<Option<TermId>> {
        match frame.awaited {
            Awaited::Arguments(_) | Awaited::CallArguments(_) => {
                self.operands.push(term);
                return Ok(None);
            }
            Awaited::Binding => {
                self.operands.push(term);
                self.end_binding(frame)?;
                return Ok(None);
            }
            Awaited::LetBody(count) => {
                self.lexer.close()?;
                self.symbols.keep_bindings(count);
            }
            Awaited::FunctionBody(id) => {
                let caller = self.callers.pop().expect("each body has a caller");
                self.symbols.keep_bindings(self.symbols.first_visible);
                self.symbols.first_visible = caller.first_visible;
                (self.lexer.position, self.lexer.line) = (caller.position, caller.line);
                let arguments = self.operands.drain(frame.base..).collect();
                self.calls.insert((id, arguments), term);
            }
            Awaited::Annotated => self.attributes(term)?,
            Awaited::Qualified => {
                let sort = self.sort()?;
                if sort != self.terms.sort(term) {
                    return Err(wrong_sort(frame.offset, sort));
                }
                self.lexer.close()?;
            }
        }
        self.frames.pop();
        Ok(Some(term))
    }

    /// The names of one list are bound together, once all its terms are read.
    fn end_binding(&mut self, frame: Frame) -> Parsed<()> {
        self.lexer.close()?;
        if self.lexer.has_item(BINDING)? {
            let name = self.binder()?;
            self.binders.push(name);
            return Ok(());
        }
        let (group, terms) = (
            self.symbols.binding_count(),
            self.operands.drain(frame.base..),
        );
        let names = self.binders.drain(self.binders.len() - terms.len()..);
        for (name, term) in names.zip(terms) {
            self.symbols.bind(name, term, group)?;
        }
        self.frames.last_mut().expect("it is `frame`").awaited = Awaited::LetBody(group);
        Ok(())
    }

    fn attributes(&mut self, term: TermId) -> Parsed<()> {
        let wanted = "an attribute, such as `:named a`";
        let mut key = self.lexer.expect(TokenKind::Keyword, wanted)?;
        while key.kind != TokenKind::Close {
            match (key.kind, key.text) {
                (TokenKind::Keyword, ":named") if self.checks_sorts_only => {
                    let cause = "a term in a function with parameters cannot be `:named`";
                    return Err(ParseError::invalid(key.offset, cause));
                }
                (TokenKind::Keyword, ":named") => {
                    let name = self.lexer.symbol("a name")?;
                    self.symbols.declare(name, Meaning::Term(term))?;
                    let is_whole = |it: &Frame| matches!(it.awaited, Awaited::Annotated);
                    if self.frames.len() <= 2 && self.frames.iter().all(is_whole) {
                        self.name = Some(name.text);
                    }
                }
                (TokenKind::Keyword, _) => self.lexer.skip_value()?,
                _ => return Err(key.unexpected(wanted)),
            }
            key = self.lexer.read()?;
        }
        Ok(())
    }
}

const BINDING: &str = "a binding, such as `(a (+ x 1))`";

fn wrong_sort(offset: usize, wanted: Sort) -> Box<ParseError> {
    ParseError::invalid(offset, format!("this term must be of sort {wanted:?}"))
}
