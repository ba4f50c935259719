//! What each symbol means at a point of a script.

use modecheck_model::script::{Op, Sort, TermId};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::lexer::{Token, TokenKind};
use super::number::is_negative_number;
use crate::error::{ParseError, Parsed, quote};
use crate::names::nearest;

/// A position in `Symbols::symbols`.
type SymbolId = usize;

/// A position in `TermReader::functions`.
pub(super) type FunctionId = usize;

/// The words that may be a name only in bars.
pub(super) fn is_reserved(word: &str) -> bool {
    matches!(
        word,
        "!" | "_" | "as" | "let" | "exists" | "forall" | "match" | "par"
    )
}

/// The names that the logic itself defines.
pub(super) fn is_built_in(name: &str) -> bool {
    matches!(name, "true" | "false") || Op::from_symbol(name).is_some()
}

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Term(TermId),
    /// A `define-fun` with parameters.
    Function(FunctionId),
}

/// What `let` or a call binds a symbol to.
#[derive(Clone, Copy)]
struct Local {
    term: TermId,
    /// Its position in `Symbols::shadowed`.
    position: u32,
}

#[derive(Default)]
struct Symbol {
    global: Option<Meaning>,
    local: Option<Local>,
    /// Sorts have names of their own.
    sort: Option<Sort>,
    /// Whether a declaration of it has gone out of scope.
    was_removed: bool,
}

enum Declared {
    Term(SymbolId),
    Sort(SymbolId),
}

#[derive(Default)]
pub(super) struct Symbols<'a> {
    ids: FxHashMap<&'a str, SymbolId>,
    symbols: Vec<Symbol>,
    declared: Vec<Declared>,
    /// Each local binding in force, and the one that it hides.
    shadowed: Vec<(SymbolId, Option<Local>)>,
    /// The bindings before this position are a caller's, which a function's body does not see.
    pub first_visible: usize,
}

impl<'a> Symbols<'a> {
    pub fn with_capacity(count: usize) -> Self {
        Self {
            ids: FxHashMap::with_capacity_and_hasher(count, FxBuildHasher),
            symbols: Vec::with_capacity(4 * count),
            ..Self::default()
        }
    }

    /// The symbol that a declaration or a binding is about to give a meaning.
    pub fn new_name(&mut self, name: Token<'a>) -> Parsed<SymbolId> {
        let is_bare = name.kind == TokenKind::Symbol;
        if is_built_in(name.text)
            || is_bare && (is_reserved(name.text) || is_negative_number(name.text))
        {
            let cause = format!(
                "{} is a word of SMT-LIB; choose another name",
                quote(name.text)
            );
            return Err(ParseError::invalid(name.offset, cause));
        }
        let add = || {
            self.symbols.push(Symbol::default());
            self.symbols.len() - 1
        };
        Ok(*self.ids.entry(name.text).or_insert_with(add))
    }

    #[inline]
    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        let symbol = &self.symbols[*self.ids.get(name)?];
        match symbol.local {
            Some(local) if local.position as usize >= self.first_visible => {
                Some(Meaning::Term(local.term))
            }
            _ => symbol.global,
        }
    }

    pub fn sort(&self, name: &str) -> Option<Sort> {
        match name {
            "Bool" => Some(Sort::Bool),
            "Real" => Some(Sort::Real),
            _ => self.symbols[*self.ids.get(name)?].sort,
        }
    }

    pub fn declare(&mut self, name: Token<'a>, meaning: Meaning) -> Parsed<()> {
        let id = self.new_name(name)?;
        self.declared.push(Declared::Term(id));
        match self.symbols[id].global.replace(meaning) {
            Some(_) => Err(already_declared(name)),
            None => Ok(()),
        }
    }

    pub fn declare_sort(&mut self, name: Token<'a>, sort: Sort) -> Parsed<()> {
        if self.sort(name.text).is_some() {
            return Err(already_declared(name));
        }
        let id = self.new_name(name)?;
        self.declared.push(Declared::Sort(id));
        self.symbols[id].sort = Some(sort);
        Ok(())
    }

    pub fn declaration_count(&self) -> usize {
        self.declared.len()
    }

    /// Forgets all declarations but the first `count`.
    pub fn keep_declarations(&mut self, count: usize) {
        for declared in self.declared.drain(count..) {
            match declared {
                Declared::Term(id) => {
                    self.symbols[id].global = None;
                    self.symbols[id].was_removed = true;
                }
                Declared::Sort(id) => self.symbols[id].sort = None,
            }
        }
    }

    pub fn binding_count(&self) -> usize {
        self.shadowed.len()
    }

    /// Binds one of a group of symbols, whose first binding is at position `group`.
    pub fn bind(&mut self, name: Binder, term: TermId, group: usize) -> Parsed<()> {
        let position = self.shadowed.len() as u32;
        let hidden = self.symbols[name.id]
            .local
            .replace(Local { term, position });
        self.shadowed.push((name.id, hidden));
        match hidden.is_some_and(|it| it.position as usize >= group) {
            true => Err(ParseError::invalid(
                name.offset,
                "this name is bound twice in one list",
            )),
            false => Ok(()),
        }
    }

    /// Undoes all bindings but the first `count`.
    pub fn keep_bindings(&mut self, count: usize) {
        for (id, hidden) in self.shadowed.drain(count..).rev() {
            self.symbols[id].local = hidden;
        }
    }

    /// Why a name has no meaning.
    #[cold]
    pub fn unknown(&self, name: Token<'a>) -> Box<ParseError> {
        let found = quote(name.text);
        let refused = |cause| ParseError::refused(name.offset, format!("{found} {cause}"));
        let was_removed = (self.ids.get(name.text)).is_some_and(|&id| self.symbols[id].was_removed);
        let cause = match name.text {
            _ if was_removed => {
                "is no longer declared: `pop`, `reset` or `reset-assertions` has removed it".into()
            }
            "forall" | "exists" => return refused("is a quantifier, and QF_LRA has none"),
            "div" | "mod" | "abs" | "to_real" | "to_int" | "is_int" => {
                return refused("belongs to the integers, and is not in QF_LRA");
            }
            "_" | "^" | "match" | "lambda" | "select" | "store" => {
                return refused("is not in QF_LRA");
            }
            "implies" => "is not declared; write `=>`".into(),
            "iff" => "is not declared; write `=`".into(),
            word if is_built_in(word) || is_reserved(word) => "cannot stand here".into(),
            word => {
                let known = self.ids.keys().filter(|it| self.meaning(it).is_some());
                match nearest(word, known.copied()) {
                    Some(near) => format!("is not declared; did you mean {}?", quote(near)),
                    None => "is not declared".into(),
                }
            }
        };
        ParseError::invalid(name.offset, format!("{found} {cause}"))
    }
}

/// A name in the list of a `let`, or a parameter.
#[derive(Clone, Copy)]
pub(super) struct Binder {
    pub id: SymbolId,
    pub offset: usize,
}

fn already_declared(name: Token<'_>) -> Box<ParseError> {
    ParseError::invalid(
        name.offset,
        format!("{} is already declared", quote(name.text)),
    )
}
