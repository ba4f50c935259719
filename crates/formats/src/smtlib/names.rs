//! The names that a written query uses.

use std::borrow::Cow;

use modecheck_model::FreshNames;
use modecheck_model::script::{ConstantId, Term, TermId, Terms};

use super::lexer::IN_SYMBOL;
use super::symbols::{is_built_in, is_reserved};

/// Besides these, some solver reserves each word such as `get-model`.
const RESERVED_BY_SOLVERS: [&str; 21] = [
    "assert",
    "echo",
    "exit",
    "pop",
    "push",
    "reset",
    "simplify",
    "include",
    "const",
    "lambda",
    "is",
    "update",
    "char",
    "continued-execution",
    "immediate-exit",
    "theory",
    "NUMERAL",
    "DECIMAL",
    "STRING",
    "BINARY",
    "HEXADECIMAL",
];

/// A name as SMT-LIB spells it: in bars if it needs them.
pub fn show_symbol(name: &str) -> Cow<'_, str> {
    let is_simple = name.starts_with(|c: char| !c.is_ascii_digit())
        && name
            .bytes()
            .all(|byte| IN_SYMBOL[usize::from(byte)] && byte != b'-');
    match is_simple && !is_reserved(name) && !RESERVED_BY_SOLVERS.contains(&name) {
        true => name.into(),
        false => format!("|{name}|").into(),
    }
}

/// Whether Z3, cvc5 and Yices all let a script declare it, at least in bars.
fn is_portable(name: &str) -> bool {
    !is_built_in(name)
        && !matches!(name, "" | "_" | "as" | "abs" | "^")
        && !name.starts_with(['.', '@'])
        && !name.contains(|c: char| c.is_control() || c == '|' || c == '\\')
}

/// `name` if it can be had, and else one like `fallback`.
pub(super) fn claim(names: &mut FreshNames, name: &str, fallback: &str) -> String {
    names.claim(if is_portable(name) { name } else { fallback })
}

/// The names of the constants among `subterms`, in the order of their declarations.
pub(super) fn name_constants(
    terms: &Terms,
    subterms: &[TermId],
    names: &mut FreshNames,
) -> Vec<(ConstantId, String)> {
    let constants = subterms.iter().filter_map(|&term| match terms.get(term) {
        Term::Constant(id) => Some((id, terms.constants()[id].name.as_str())),
        _ => None,
    });
    // A replacement must not take a name that can stay.
    let (kept, replaced): (Vec<_>, Vec<_>) = constants.partition(|it| is_portable(it.1));
    let constants = kept.into_iter().chain(replaced);
    let mut named: Vec<_> = constants
        .map(|(id, name)| (id, claim(names, name, "c")))
        .collect();
    named.sort_by_key(|it| it.0);
    named
}

/// The constants that [`write_query`](super::write_query) declares, with their names there, without
/// bars. Each keeps its own, unless some solver would refuse it.
pub fn written_names(terms: &Terms, assertions: &[TermId]) -> Vec<(ConstantId, String)> {
    name_constants(
        terms,
        &terms.subterms(assertions),
        &mut FreshNames::default(),
    )
}
