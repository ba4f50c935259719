//! Writing one query as a script of its own.

use std::fmt::Write;

use modecheck_model::print::printable;
use modecheck_model::script::{Assertion, Logic, Sort, Term, TermId, Terms, Value};
use modecheck_model::{FreshNames, Verdict};
use rustc_hash::FxHashMap;

use super::difference::is_difference_logic;
use super::names::{claim, name_constants, show_symbol};
use super::number::write_number;
use super::sharing::{Command, Sharing};

/// How a written query asks for the model of a `sat`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ModelRequest {
    /// It does not.
    #[default]
    None,
    /// With `(get-model)`.
    GetModel,
    /// With `(get-value …)` of every constant, if there is one.
    GetValue,
}

/// What a written query holds besides its assertions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WriteOptions {
    /// Its `:status`.
    pub status: Option<Verdict>,
    /// Whether and how it asks for a model.
    pub model: ModelRequest,
}

/// A script with one `check-sat`, which reads back to terms of the same shapes.
///
/// Large shared terms get names. The logic is QF_LRA if some atom is not in QF_RDL.
pub fn write_query(
    terms: &Terms,
    logic: Logic,
    assertions: &[Assertion],
    options: &WriteOptions,
) -> String {
    let roots: Vec<TermId> = assertions.iter().map(|it| it.term).collect();
    let subterms = terms.subterms(&roots);
    let logic = match logic == Logic::QfRdl && is_difference_logic(terms, &subterms) {
        true => Logic::QfRdl,
        false => Logic::QfLra,
    };
    let mut out = String::new();
    if options.model != ModelRequest::None {
        out.push_str("(set-option :produce-models true)\n");
    }
    let _ = writeln!(out, "(set-logic {})", logic.symbol());
    if let Some(status) = options.status {
        let _ = writeln!(out, "(set-info :status {status})");
    }

    let mut names = FreshNames::default();
    let constants = name_constants(terms, &subterms, &mut names);
    let labels: Vec<_> = assertions
        .iter()
        .map(|it| Some(claim(&mut names, it.name.as_ref()?, "a")))
        .collect();
    let constants: Vec<String> = constants
        .iter()
        .map(|it| show_symbol(&it.1).into())
        .collect();
    let mut symbols = FxHashMap::default();
    let is_constant = |term: &&TermId| matches!(terms.get(**term), Term::Constant(_));
    for (&term, symbol) in subterms.iter().filter(is_constant).zip(&constants) {
        let _ = writeln!(
            out,
            "(declare-fun {symbol} () {})",
            sort_symbol(terms.sort(term))
        );
        symbols.insert(term, symbol.clone());
    }
    let sharing = Sharing::of(terms, &roots, &subterms);
    let bound = |command| sharing.bound.get(&command).map_or(&[][..], Vec::as_slice);
    for &term in &sharing.defined {
        let symbol = names.claim("t");
        let _ = write!(
            out,
            "(define-fun {symbol} () {} ",
            sort_symbol(terms.sort(term))
        );
        let bound = bound(Command::Definition(term));
        write_with_lets(&mut out, terms, term, bound, &mut symbols, &mut names);
        out.push_str(")\n");
        symbols.insert(term, symbol);
    }
    for (position, label) in labels.into_iter().enumerate() {
        out.push_str(if label.is_some() {
            "(assert (! "
        } else {
            "(assert "
        });
        let bound = bound(Command::Assertion(position));
        write_with_lets(
            &mut out,
            terms,
            roots[position],
            bound,
            &mut symbols,
            &mut names,
        );
        if let Some(label) = &label {
            let _ = write!(out, " :named {})", show_symbol(label));
        }
        out.push_str(")\n");
    }

    out.push_str("(check-sat)\n");
    match options.model {
        ModelRequest::GetModel => out.push_str("(get-model)\n"),
        ModelRequest::GetValue if !constants.is_empty() => {
            let _ = writeln!(out, "(get-value ({}))", constants.join(" "));
        }
        _ => {}
    }
    out
}

/// A term with nothing named, cut off with `…` once it is longer than `length` bytes.
pub fn show_term(terms: &Terms, term: TermId, length: usize) -> String {
    let mut out = String::new();
    write_term(&mut out, terms, term, &FxHashMap::default(), length);
    out
}

/// A value as SMT-LIB spells it.
pub fn show_value(value: &Value) -> String {
    let mut out = String::new();
    match value {
        Value::Bool(value) => out = value.to_string(),
        Value::Real(value) => write_number(&mut out, value),
    }
    out
}

/// Values of constants, as `get-model` gives them.
pub fn show_model(model: &[(String, Value)]) -> String {
    let define = |(name, value): &(String, Value)| {
        let sort = sort_symbol(match value {
            Value::Bool(_) => Sort::Bool,
            Value::Real(_) => Sort::Real,
        });
        let (name, value) = (show_symbol(name), show_value(value));
        format!("  (define-fun {} () {sort} {value})\n", printable(&name))
    };
    format!("(\n{})\n", String::from_iter(model.iter().map(define)))
}

fn sort_symbol(sort: Sort) -> &'static str {
    match sort {
        Sort::Bool => "Bool",
        Sort::Real => "Real",
    }
}

/// Appends a term, inside a `let` for each level of the `bound` ones.
fn write_with_lets(
    out: &mut String,
    terms: &Terms,
    term: TermId,
    bound: &[(usize, TermId)],
    symbols: &mut FxHashMap<TermId, String>,
    names: &mut FreshNames,
) {
    let levels = bound.chunk_by(|one, other| one.0 == other.0);
    for level in levels.clone() {
        let mut opening = "(let (";
        for &(_, term) in level {
            let symbol = names.claim("t");
            out.extend([std::mem::replace(&mut opening, " "), "(", &symbol, " "]);
            write_term(out, terms, term, symbols, usize::MAX);
            out.push(')');
            symbols.insert(term, symbol);
        }
        out.push_str(")\n  ");
    }
    write_term(out, terms, term, symbols, usize::MAX);
    out.extend(levels.map(|_| ')'));
}

/// Appends a term, in which each one with a symbol is that symbol, until `out` is `length` long.
fn write_term(
    out: &mut String,
    terms: &Terms,
    term: TermId,
    symbols: &FxHashMap<TermId, String>,
    length: usize,
) {
    let mut open = Vec::new();
    let mut next = Some(term);
    loop {
        match next {
            None => {
                open.pop();
                out.push(')');
            }
            Some(_) if out.len() > length => return out.push('…'),
            Some(term) => match (symbols.get(&term), terms.get(term)) {
                (Some(symbol), _) => out.push_str(symbol),
                (_, Term::Bool(value)) => out.push_str(if value { "true" } else { "false" }),
                (_, Term::Number(value)) => write_number(out, value),
                (_, Term::Constant(id)) => out.push_str(&show_symbol(&terms.constants()[id].name)),
                (_, Term::Apply(op, arguments)) => {
                    out.extend(["(", op.symbol()]);
                    open.push(arguments.iter().copied());
                }
            },
        }
        let Some(arguments) = open.last_mut() else {
            return;
        };
        next = arguments.next();
        out.extend(next.map(|_| ' '));
    }
}
