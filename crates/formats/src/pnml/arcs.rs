//! What the labels of an arc say.

use super::amounts::Amounts;
use super::labels::{Label, Labels, agreed, is_among};
use super::tool_data::{self, Owner};
use super::xml::Element;
use super::{snakes, timing};
use crate::error::{Parsed, quote};
use modecheck_model::Rational;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ArcKind {
    Normal,
    Read,
    Inhibitor,
}

impl ArcKind {
    /// With no timing, TAPAAL's `timed` and `transport` arcs move tokens as any other does.
    pub fn named(name: &str) -> Option<Self> {
        let kinds = [
            ("normal regular ordinary timed transport", Self::Normal),
            ("read test", Self::Read),
            ("inhibitor tapnInhibitor", Self::Inhibitor),
        ];
        let found = kinds.into_iter().find(|(names, _)| is_among(name, names));
        found.map(|(_, kind)| kind)
    }
}

pub(super) struct ArcLabels<'a> {
    pub kind: ArcKind,
    pub weight: Rational,
    /// The variables that stand for tokens in a net from SNAKES.
    pub variables: Vec<&'a Element>,
}

impl<'a> ArcLabels<'a> {
    /// An arc is `inward` if it leads into its transition.
    pub fn read(arc: &'a Element, inward: bool, amounts: &mut Amounts<'a>) -> Parsed<Self> {
        let mut labels = Labels::of(arc);
        let mut kinds = kinds(arc, &mut labels)?;
        let (mut weights, mut variables) = (Vec::new(), Vec::new());
        for label in labels.take("inscription hlinscription weight")? {
            if let Some(mut annotation) = snakes::annotation(label)? {
                // On an output, SNAKES's test looks at the place's type and not at its tokens.
                if annotation.kind == ArcKind::Read && !inward {
                    annotation.weight = Rational::ZERO;
                }
                kinds.push((label, annotation.kind));
                weights.push((label, annotation.weight));
                variables.extend(annotation.variables);
            } else if !is_weightless(label, arc)? {
                weights.extend(amounts.read(label)?.map(|weight| (label, weight)));
            }
        }
        // PIPE's tagged token moves along tagged arcs only.
        for (label, tagged) in labels.take_texts("tagged")? {
            if tagged != "false" {
                return Err(label.refusal("`tagged` arcs are not supported"));
            }
        }
        labels.skip("source target transportID");
        if is_whole_transport(arc) {
            labels.skip("transition");
        }
        labels.finish_object()?;
        let read = Self {
            kind: agreed(kinds)?.unwrap_or(ArcKind::Normal),
            weight: agreed(weights)?.unwrap_or(Rational::ONE),
            variables,
        };
        tool_data::check(arc, &mut Owner::Arc(&read))?;
        Ok(read)
    }
}

/// Whether this arc of TAPAAL's leads from a place through a `transition` to a place.
pub(super) fn is_whole_transport(arc: &Element) -> bool {
    arc.attribute("transition").is_some()
        && (arc.name == "transportArc" || arc.attribute("type") == Some("transport"))
}

fn kinds<'a>(arc: &'a Element, labels: &mut Labels<'a>) -> Parsed<Vec<(Label<'a>, ArcKind)>> {
    let mut kinds = match arc.name.as_str() {
        "inhibitorArc" => vec![(arc.into(), ArcKind::Inhibitor)],
        "transportArc" => vec![(arc.into(), ArcKind::Normal)],
        _ => Vec::new(),
    };
    for (label, name) in labels.take_texts("type arctype")? {
        let unknown = || label.refusal(format!("{} arcs are not supported", quote(name)));
        kinds.push((label, ArcKind::named(name).ok_or_else(unknown)?));
    }
    Ok(kinds)
}

/// Whether the label is TAPAAL's `inscription`, which is not the weight: it is an interval on an
/// input, and always 1 on an output.
fn is_weightless(label: Label<'_>, arc: &Element) -> Parsed<bool> {
    if label.name != "inscription" {
        return Ok(false);
    }
    let text = label.text()?;
    if timing::is_interval(text) {
        return timing::check_text(label, text).map(|()| true);
    }
    Ok(text == "1" && label.as_child().is_none() && arc.attribute("weight").is_some())
}
