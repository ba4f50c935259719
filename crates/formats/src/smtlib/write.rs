//! Writing one query as a script of its own.

use std::fmt::Write;

use modecheck_model::script::{Assertion, Logic, Sort, Term, TermId, Terms, Value};
use modecheck_model::{FreshNames, Verdict};
use rustc_hash::FxHashMap;

use super::difference::is_difference_logic;
use super::names::{claim, name_constants, show_symbol};
use super::number::write_number;

/// A shared term of up to about this many bytes is written out each time.
const MAX_REPEATED_BYTES: usize = 40;

/// About how long the name of a shared term is.
const NAME_BYTES: usize = 6;

/// A term that is nested deeper gets a name, for solvers whose parsers recurse.
const MAX_DEPTH: usize = 200;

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
/// Large shared terms are named by `define-fun`. The logic is QF_LRA if some atom is not in QF_RDL.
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
    for term in worth_naming(terms, &roots, &subterms) {
        let symbol = names.claim("t");
        let _ = write!(
            out,
            "(define-fun {symbol} () {} ",
            sort_symbol(terms.sort(term))
        );
        write_term(&mut out, terms, term, &symbols, usize::MAX);
        out.push_str(")\n");
        symbols.insert(term, symbol);
    }
    for (assertion, label) in assertions.iter().zip(labels) {
        out.push_str(if label.is_some() {
            "(assert (! "
        } else {
            "(assert "
        });
        write_term(&mut out, terms, assertion.term, &symbols, usize::MAX);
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

fn sort_symbol(sort: Sort) -> &'static str {
    match sort {
        Sort::Bool => "Bool",
        Sort::Real => "Real",
    }
}

/// The terms that are shared and large, or deep, each after its subterms.
fn worth_naming(terms: &Terms, roots: &[TermId], subterms: &[TermId]) -> Vec<TermId> {
    #[derive(Clone, Copy, Default)]
    struct Extent {
        uses: usize,
        size: usize,
        depth: usize,
    }

    let mut extents = vec![Extent::default(); terms.len()];
    for used in subterms
        .iter()
        .flat_map(|&it| terms.arguments(it))
        .chain(roots)
    {
        extents[used.index()].uses += 1;
    }
    let mut named = Vec::new();
    for &term in subterms {
        let mut size = match terms.get(term) {
            // It has a name already.
            Term::Constant(id) => {
                extents[term.index()].size = terms.constants()[id].name.len() + 1;
                continue;
            }
            Term::Number(value) => (value.bits().0 as usize + value.bits().1 as usize) / 3 + 2,
            Term::Bool(_) | Term::Apply(..) => 5,
        };
        let mut depth = 0;
        for argument in terms.arguments(term) {
            size += extents[argument.index()].size;
            depth = depth.max(extents[argument.index()].depth + 1);
        }
        let uses = extents[term.index()].uses;
        if uses > 1 && size > MAX_REPEATED_BYTES || depth >= MAX_DEPTH {
            named.push(term);
            (size, depth) = (NAME_BYTES, 0);
        }
        extents[term.index()] = Extent { uses, size, depth };
    }
    named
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
