//! The kinds of net that PNML can hold besides place/transition nets, which are refused by name.

use super::xml::Element;
use crate::format::error::{Fault, Parsed, quote};

/// Parts of the `type` of a coloured net.
const COLOURED_TYPES: [&str; 5] = ["symmetricnet", "highlevel", "hlpn", "colour", "color"];
const TIMED_TYPES: [&str; 3] = ["time", "tpn", "tapn"];

pub(super) fn coloured(element: &Element) -> Box<Fault> {
    element.refusal("coloured nets are not supported; unfold this one to a place/transition net")
}

pub(super) fn timed(element: &Element) -> Box<Fault> {
    element.refusal("timed nets are not supported; remove the timing to ask about the plain net")
}

pub(super) fn check_type(net: &Element) -> Parsed<()> {
    let address = net.attribute("type").unwrap_or_default().to_lowercase();
    let kind = address
        .trim_end_matches('/')
        .rsplit('/')
        .next()
        .unwrap_or_default();
    if COLOURED_TYPES.iter().any(|part| kind.contains(part)) {
        return Err(coloured(net));
    }
    if TIMED_TYPES.iter().any(|part| kind.contains(part)) {
        return Err(timed(net));
    }
    Ok(())
}

/// Refuses a part of a net that would change which markings are reachable, were it passed over.
pub(super) fn check_part(part: &Element) -> Parsed<()> {
    match part.name.as_str() {
        "declaration" if !part.children.iter().all(is_empty) => return Err(coloured(part)),
        "transportArc" => return Err(timed(part)),
        "place" | "transition" | "arc" | "inputArc" | "outputArc" | "inhibitorArc" => {}
        name if name.ends_with("Arc") => {
            return Err(part.refusal(format!(
                "arcs of the kind {} are not supported",
                quote(name)
            )));
        }
        _ => return Ok(()),
    }
    let invariant = part
        .label("invariant")?
        .is_some_and(|bound| !bound.ends_with("inf"));
    let interval = part
        .label("inscription")?
        .is_some_and(|text| text.starts_with(['[', '(']));
    if invariant || interval || part.label("timed")? == Some("true") {
        return Err(timed(part));
    }
    if part.label("guard")?.is_some_and(|guard| guard != "true") {
        return Err(part.refusal("transitions with guards on data are not supported"));
    }
    for label in &part.children {
        match label.name.as_str() {
            "hlinitialMarking" | "hlinscription" | "condition" => return Err(coloured(label)),
            "delay" | "interval" => return Err(timed(label)),
            _ => {}
        }
    }
    Ok(())
}

/// Some editors write an empty list of declarations into every net.
fn is_empty(element: &Element) -> bool {
    ["text", "structure", "declarations"].contains(&element.name.as_str())
        && element.children.iter().all(is_empty)
}

pub(super) fn check_priorities(transitions: &[&Element]) -> Parsed<()> {
    for pair in transitions.windows(2) {
        if pair[0].label("priority")? != pair[1].label("priority")? {
            return Err(pair[1].refusal("transitions with different priorities are not supported"));
        }
    }
    Ok(())
}
