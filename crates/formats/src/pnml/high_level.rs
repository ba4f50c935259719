//! The labels of high-level nets, where they only count plain tokens.
//!
//! The standard calls a plain token `dot`. TAPAAL writes such labels into uncoloured nets too.

use super::amounts::Amounts;
use super::labels::{Label, Labels, is_among};
use super::xml::Element;
use crate::error::Parsed;
use modecheck_model::Rational;

/// Parts of the `type` of a coloured net.
const COLOURED_TYPES: [&str; 5] = ["symmetricnet", "highlevel", "hlpn", "colour", "color"];

pub(super) fn check_net_type(label: Label<'_>, address: &str) -> Parsed<()> {
    let address = address.trim_end_matches('/').to_lowercase();
    let kind = address.rsplit('/').next().unwrap_or_default();
    match COLOURED_TYPES.iter().any(|part| kind.contains(part)) {
        true => Err(label.coloured()),
        false => Ok(()),
    }
}

/// A net may declare the sort of plain tokens, and nothing else.
pub(super) fn check_declaration(element: &Element) -> Parsed<()> {
    let is_list = is_among(&element.name, "declaration text structure declarations");
    match (element.name.as_str(), &element.children[..]) {
        ("namedsort", [sort]) if sort.name == "dot" => Ok(()),
        (_, children) if is_list => children.iter().try_for_each(check_declaration),
        _ => Err(Label::from(element).coloured()),
    }
}

/// The term in the label's `structure`. The `text` beside it is only a comment on that.
pub(super) fn term(label: Label<'_>) -> Parsed<Option<&Element>> {
    let Some(element) = label.as_child() else {
        return Ok(None);
    };
    let Some([term]) = element.child("structure")?.map(|each| &each.children[..]) else {
        return Ok(None);
    };
    let mut labels = Labels::of(element);
    labels.skip("text structure");
    labels.finish()?;
    Ok(Some(term))
}

/// Whether this is the plain token, or its sort.
pub(super) fn is_dot(term: &Element) -> bool {
    match (term.name.as_str(), &term.children[..]) {
        ("dot" | "dotconstant", []) => true,
        ("usersort" | "useroperator", []) => term
            .attribute("declaration")
            .is_some_and(|name| name.eq_ignore_ascii_case("dot")),
        ("all", [sort]) => is_dot(sort),
        _ => false,
    }
}

/// The number of tokens in a marking or an inscription.
pub(super) fn amount(label: Label<'_>, amounts: &mut Amounts<'_>) -> Parsed<Rational> {
    let mut terms = vec![term(label)?.ok_or_else(|| label.coloured())?];
    let mut total = Rational::ZERO;
    while let Some(term) = terms.pop() {
        if is_dot(term) {
            total += &Rational::ONE;
            continue;
        }
        let operands = Option::<Vec<_>>::from_iter(term.children.iter().map(operand));
        match (term.name.as_str(), operands.as_deref()) {
            ("add", Some(operands)) => terms.extend(operands),
            ("numberof", Some([count, token]))
                if count.name == "numberconstant" && is_dot(token) =>
            {
                total += &amounts.number(count.required("value")?, count.offset)?;
            }
            _ => return Err(label.coloured()),
        }
    }
    Ok(total)
}

fn operand(subterm: &Element) -> Option<&Element> {
    match (subterm.name.as_str(), &subterm.children[..]) {
        ("subterm", [term]) => Some(term),
        _ => None,
    }
}
