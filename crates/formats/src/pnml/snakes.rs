//! What SNAKES writes, for nets that have only plain (black) tokens.
//!
//! Its nets carry Python values. Once no marking or arc holds any but the black token, a variable
//! can stand for nothing else.

use super::amounts::Amounts;
use super::arcs::ArcKind;
use super::labels::{Label, Labels, is_among};
use super::transitions::check_guard;
use super::xml::Element;
use crate::error::{Parsed, quote};
use modecheck_model::Rational;

/// The core, and the plugins that leave the firing rule alone.
const PLAIN_PLUGINS: &str = "snakes.nets gv clusters pos labels status ops";

/// An inscription that is more than a number.
pub(super) struct Annotation<'a> {
    pub kind: ArcKind,
    pub weight: Rational,
    pub variables: Vec<&'a Element>,
}

pub(super) fn annotation(label: Label<'_>) -> Parsed<Option<Annotation<'_>>> {
    // Other tools' `value` holds a number, and no element.
    let mut values = label.element.all("value");
    let names = match values.any(|value| !value.children.is_empty()) {
        true => "value",
        false => "test inhibitor multiarc variable expression",
    };
    let Some(outer) = label.holding(names)? else {
        return Ok(None);
    };
    let (kind, tokens) = match outer.name.as_str() {
        "test" => (ArcKind::Read, only_child(outer)?),
        "inhibitor" => (ArcKind::Inhibitor, inhibiting(outer)?),
        _ => (ArcKind::Normal, outer),
    };
    let tokens = match tokens.name.as_str() {
        "multiarc" => &tokens.children[..],
        _ => std::slice::from_ref(tokens),
    };
    let (mut weight, mut variables) = (Rational::ZERO, Vec::new());
    for token in tokens {
        match (token.name.as_str(), &token.children[..]) {
            ("variable", []) => variables.push(token),
            ("value" | "expression" | "tuple", _) => check_black(token)?,
            _ => return Err(Label::from(token).unknown_in(outer)),
        }
        weight += &Rational::ONE;
    }
    Ok(Some(Annotation {
        kind,
        weight,
        variables,
    }))
}

/// The tokens whose presence stops the transition.
fn inhibiting(inhibitor: &Element) -> Parsed<&Element> {
    let mut labels = Labels::of(inhibitor);
    for condition in labels.take("condition")? {
        check_guard(condition)?;
    }
    labels.skip("annotation");
    labels.finish()?;
    let missing = || inhibitor.refusal("an `inhibitor` with no `annotation` is not supported");
    only_child(inhibitor.child("annotation")?.ok_or_else(missing)?)
}

/// The number of tokens in a multiset.
pub(super) fn marking(multiset: &Element, amounts: &mut Amounts<'_>) -> Parsed<Rational> {
    let mut labels = Labels::of(multiset);
    let mut total = Rational::ZERO;
    for item in &multiset.children {
        let (count, value) = (item.child("multiplicity")?, item.child("value")?);
        let (Some(count), Some(value), 2) = (count, value, item.children.len()) else {
            return Err(Label::from(item).unknown_in(multiset));
        };
        check_black(value)?;
        total += &amounts.number(Label::from(count).text()?, count.offset)?;
    }
    labels.skip("item");
    labels.finish()?;
    Ok(total)
}

/// Whether this is the type of a place that takes any token.
pub(super) fn is_universal(sort: &Element) -> bool {
    sort.attribute("domain") == Some("universal") && sort.children.is_empty()
}

/// Checks the list of the plugins that were loaded when the net was saved.
pub(super) fn check_plugins(element: &Element) -> Parsed<()> {
    let name = element.text();
    let short = name.strip_prefix("snakes.plugins.").unwrap_or(name);
    if !name.is_empty() && !is_among(short, PLAIN_PLUGINS) {
        let cause = format!("the SNAKES plugin {} is not supported", quote(name));
        return Err(element.refusal(cause));
    }
    element.children.iter().try_for_each(check_plugins)
}

fn check_black(value: &Element) -> Parsed<()> {
    match (value.name.as_str(), value.text(), &value.children[..]) {
        ("value", "", [token]) if token.name == "token" && token.children.is_empty() => Ok(()),
        _ => Err(Label::from(value).coloured()),
    }
}

fn only_child(element: &Element) -> Parsed<&Element> {
    match &element.children[..] {
        [child] => Ok(child),
        _ => Err(element.refusal(format!(
            "this {} is not supported unless it holds one element",
            quote(&element.name)
        ))),
    }
}
